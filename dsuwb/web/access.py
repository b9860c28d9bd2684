"""Who may come in, and under which path."""

import hashlib
import hmac
from collections.abc import Iterable
from typing import TYPE_CHECKING

from werkzeug.utils import redirect
from werkzeug.wrappers import Request, Response

if TYPE_CHECKING:
    from _typeshed.wsgi import StartResponse, WSGIApplication, WSGIEnvironment

HEALTH_PATH = "/healthz"

SECURITY_HEADERS = {
    # Dash and Mantine need inline scripts and styles; nothing may come from, or go to, another host.
    "Content-Security-Policy": "default-src 'self' 'unsafe-inline' data: blob:; base-uri 'self'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}


def _digest(password: str) -> bytes:
    return hashlib.sha256(password.encode(errors="replace")).digest()


class Gate:
    """Wraps the whole app, so that no route, present or future, can slip past the password."""

    def __init__(self, app: "WSGIApplication", prefix: str, password: str) -> None:
        self._app, self._prefix = app, prefix
        self._password = _digest(password) if password else None

    def _admits(self, request: Request) -> bool:
        if self._password is None or request.environ["PATH_INFO"] == HEALTH_PATH:
            return True
        offered = request.authorization.password if request.authorization else None
        return hmac.compare_digest(_digest(offered or ""), self._password)

    def __call__(self, environ: "WSGIEnvironment", start_response: "StartResponse") -> Iterable[bytes]:
        path = environ.setdefault("PATH_INFO", "/")
        if path.startswith(self._prefix):  # A proxy may or may not have taken it off.
            environ["PATH_INFO"] = path[len(self._prefix) - 1 :]
        if not self._admits(Request(environ)):
            challenge = {
                "WWW-Authenticate": 'Basic realm="dsuwb: any name, and the shared password", charset="UTF-8"'
            }
            return Response(
                "This server needs its shared password. Any user name will do.\n", 401, challenge
            )(environ, start_response)
        if path and f"{path}/" == self._prefix:
            return redirect(self._prefix)(environ, start_response)
        return self._app(environ, start_response)
