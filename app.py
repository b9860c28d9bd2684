"""The dashboard: ``python app.py``, or ``gunicorn app:server``."""

from dsuwb.cli import main
from dsuwb.core.environment import Environment
from dsuwb.core.logs import start_logging
from dsuwb.web.factory import create_app

if __name__ == "__main__":
    import sys

    raise SystemExit(main(["serve", *sys.argv[1:]]))

start_logging(Environment.read())
app = create_app()
server = app.server
