"""The dashboard: ``python app.py``, or ``gunicorn app:server``."""

from dsuwb.cli import main
from dsuwb.web.factory import create_app

if __name__ == "__main__":
    import sys

    raise SystemExit(main(["serve", *sys.argv[1:]]))

app = create_app()
server = app.server
