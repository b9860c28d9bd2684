"""Who may come in, and under which path."""

import hashlib
import hmac
import secrets
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any
from urllib.parse import unquote

from werkzeug.http import dump_cookie
from werkzeug.utils import redirect
from werkzeug.wrappers import Request, Response

from .guesses import GuessLimiter, TooManyGuessesError

if TYPE_CHECKING:
    from _typeshed.wsgi import StartResponse, WSGIApplication, WSGIEnvironment

HEALTH_PATH = "/healthz"

_CHALLENGE = 'Basic realm="dsuwb: any name, and the shared password", charset="UTF-8"'
_COOKIE = "dsuwb_been_in"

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
        self._decoded_prefix = unquote(prefix, "latin-1")
        """The prefix as WSGI spells a path: one character for each byte."""
        self._password = _digest(password) if password else None
        self._guesses = GuessLimiter()
        self._token = secrets.token_hex(16)
        """The cookie of those who have logged in. It admits nobody, but skips the wait behind a guesser."""

    def _refusal(self, request: Request, password: bytes) -> Response | None:
        offered = request.authorization.password if request.authorization else None
        is_right = hmac.compare_digest(_digest(offered or ""), password)
        if offered and not self._has_been_in(request):
            try:
                self._guesses.wait_for_turn(request.remote_addr or "", _digest(offered), is_right)
            except TooManyGuessesError:
                text = "Many wrong passwords are being tried from your address. This page tries again.\n"
                return Response(text, 429, {"Retry-After": "2", "Refresh": "2"})
        text = "This server needs its shared password. Any user name will do.\n"
        return None if is_right else Response(text, 401, {"WWW-Authenticate": _CHALLENGE})

    def _has_been_in(self, request: Request) -> bool:
        return hmac.compare_digest(_digest(request.cookies.get(_COOKIE, "")), _digest(self._token))

    def _with_cookie(self, start_response: "StartResponse") -> "StartResponse":
        cookie = dump_cookie(_COOKIE, self._token, path=self._prefix, httponly=True, samesite="Lax")

        def start(status: str, headers: list[tuple[str, str]], error: Any = None, /) -> Any:
            return start_response(status, [*headers, ("Set-Cookie", cookie)], error)

        return start

    def __call__(self, environ: "WSGIEnvironment", start_response: "StartResponse") -> Iterable[bytes]:
        path = environ.setdefault("PATH_INFO", "/")
        if path.startswith(self._decoded_prefix):  # A proxy may or may not have taken it off.
            environ["PATH_INFO"] = path[len(self._decoded_prefix) - 1 :]
        if self._password and environ["PATH_INFO"] != HEALTH_PATH:
            request = Request(environ)
            if refusal := self._refusal(request, self._password):
                return refusal(environ, start_response)
            if not self._has_been_in(request):
                start_response = self._with_cookie(start_response)
        if path and f"{path}/" == self._decoded_prefix:
            return redirect(self._prefix)(environ, start_response)
        return self._app(environ, start_response)
