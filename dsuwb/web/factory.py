"""Builds the Dash app."""

import mimetypes
import threading
from typing import Any

from dash import ALL, Dash, Input
from flask import Flask, Response, jsonify, request
from pydantic import ValidationError
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from ..api.warming import warm_quietly
from ..core.environment import Environment
from ..core.settings import SettingError
from ..jobs.scheduler import BusyError, Scheduler
from ..jobs.setup import start_scheduler
from ..jobs.warm_up import warm_up
from ..receivers.plugins import load_plugins
from .access import SECURITY_HEADERS, Gate
from .components.shell import index_page, shell
from .encoding import encoded
from .live.loop import LiveLoop
from .live.poll import Poll
from .monitoring import Monitor
from .page import site_folder
from .routes.channels import channel_routes
from .routes.files import file_routes
from .routes.introduction import introduction_routes
from .routes.recordings import recording_routes
from .routes.talks import talk_routes
from .routes.uploading import WholeRequest

_TYPES = {".mjs": "text/javascript", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


def set_media_types() -> None:
    """Python takes media types from the system, and Windows may call a script plain text."""
    for suffix, media_type in _TYPES.items():
        mimetypes.add_type(media_type, suffix)


MAX_REQUEST_BYTES = 64_000
"""The largest body of any request but an upload: several times the longest link."""

_CONTROL_PROPERTIES = {"box": "value", "select": "value", "chips": "value", "switch": "checked"}
"""For each kind of control, the property that Dash relays to the page. The page watches sliders itself."""
_RELAY_CONTROLS = """function () {
    const detail = window.dash_clientside.callback_context.inputs_list.flat();
    window.dispatchEvent(new CustomEvent("dsuwb:controls", {detail}));
}"""


def _add_routes(server: Flask, live: LiveLoop) -> None:
    server.register_blueprint(file_routes(live))
    server.register_blueprint(channel_routes())
    server.register_blueprint(recording_routes(live))
    server.register_blueprint(talk_routes(live))
    server.register_blueprint(introduction_routes(live.scheduler))

    @server.post("/api/live")
    def poll() -> Response:
        reply = live.answer(Poll.model_validate(request.get_json()))
        return Response(encoded(reply), mimetype="application/json")

    @server.after_request
    def secure(response: Response) -> Response:
        response.headers.update(SECURITY_HEADERS)
        return response


def _add_refusals(server: Flask) -> None:
    """Every refusal is JSON with a message that the page can show."""

    def refuse(kind: type[Exception], status: int, message: Any) -> None:
        server.register_error_handler(kind, lambda error: (jsonify(message=message(error)), status))

    refuse(SettingError, 400, str)
    # The page waits and asks again when a refusal has this header.
    server.register_error_handler(
        BusyError, lambda error: (jsonify(message=str(error)), 503, {"Retry-After": "1"})
    )
    refuse(
        ValidationError,
        400,
        lambda error: "The request is not understood: {loc}: {msg}.".format(**error.errors()[0]),
    )
    refuse(
        RequestEntityTooLarge,
        413,
        lambda _: "That is too large: a request may carry 10 MB of a file, or 64 kB of anything else.",
    )
    server.register_error_handler(
        HTTPException, lambda error: (jsonify(message=error.description), error.code)
    )


def load_kernels() -> None:
    """Start to load the kernels now, while the first browser loads the page. A cluster has its own."""
    if not Environment.read().scheduler:
        threading.Thread(target=warm_up, name="dsuwb-warm-up", daemon=True).start()


def create_app(scheduler: Scheduler | None = None, warm: bool = False) -> Dash:
    """The app starts a scheduler of its own unless it is given one. ``warm`` fills the cache meanwhile."""
    environment = Environment.read()
    set_media_types()
    load_plugins()
    if scheduler is None:
        scheduler = start_scheduler(environment)
        load_kernels()
    if warm:
        threading.Thread(target=warm_quietly, args=[scheduler], name="dsuwb-warming", daemon=True).start()

    server = Flask(__name__, static_folder=None)
    server.request_class = WholeRequest
    server.config["MAX_CONTENT_LENGTH"] = MAX_REQUEST_BYTES
    app = Dash(
        __name__,
        server=server,  # type: ignore[arg-type]
        title="dsuwb",
        update_title="",
        index_string=index_page(environment.prefix),
        assets_folder=str(site_folder() / "assets"),
        assets_path_ignore=["^modules$"],
        requests_pathname_prefix=environment.prefix,
        routes_pathname_prefix="/",
        pages_folder="",
        suppress_callback_exceptions=True,
        enable_mcp=False,
        add_log_handler=False,
    )
    app.layout = shell()
    inputs = [Input({"role": role, "name": ALL}, name) for role, name in _CONTROL_PROPERTIES.items()]
    app.clientside_callback(_RELAY_CONTROLS, *inputs)
    _add_routes(server, LiveLoop(scheduler, environment.max_job_minutes))
    _add_refusals(server)
    monitor = Monitor(scheduler, environment)
    server.register_blueprint(monitor.routes())
    gate = Gate(server.wsgi_app, environment.prefix, environment.password)
    server.wsgi_app = monitor.watching(gate)  # type: ignore[method-assign, assignment]
    return app
