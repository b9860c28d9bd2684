"""The Recording page's buttons, the dialog for a file, and saving a run from any page."""

from typing import Any

from dash import html

from ...core.settings import Choice, Setting
from ...importers.recordings.limits import MAX_FILE_BYTES, megabytes
from ...planning.recording_options import FILE_SETTINGS
from .elements import attributes, button, dialog

_FORMATS = (
    f"SigMF, WAV, raw I and Q, .npy or .mat, up to {megabytes(MAX_FILE_BYTES)}. "
    "Choose a .sigmf-meta file together with its .sigmf-data."
)
_IN_VIEW = ("samples_per_chip", "type")
_FOLDED = ("centre", "sample_rate", "variable", "layout", "channel", "echo_chips", "skip", "symbols")
_PLACEHOLDERS = {
    "code": "1,-1,-1,1…  or  +--+…  or  1001…",
    "echo_chips": "Automatic",
    "centre": "0",
    "skip": "0",
    "symbols": "All",
}
_SETTINGS = {setting.name.removeprefix("recording."): setting for setting in FILE_SETTINGS}


def _input(name: str, setting: Setting) -> Any:
    """The script puts a text box into each slot, since Dash has no plain one."""
    if isinstance(setting, Choice):
        options = [html.Option(label, value=value) for value, label in setting.labels().items()]
        return html.Select(options, name=setting.name)
    hint = _PLACEHOLDERS.get(name, "As the file says")
    return html.Span(**attributes(data_box=setting.name, data_placeholder=hint))


def _field(name: str) -> html.Label:
    return html.Label([_SETTINGS[name].title, _input(name, _SETTINGS[name])], title=_SETTINGS[name].help)


def recording_dialog() -> html.Dialog:
    drop = [button("Choose files…", "choose-recording"), html.Span(id="recording-name")]
    code = [_field("code"), button("From a file…", "choose-code")]
    more = [html.Summary("More about the file"), html.Div([*map(_field, _FOLDED)], className="fields")]
    leave = [
        button("Back to a simulated run", "drop-recording"),
        button("Receive", "use-recording", kind="primary"),
    ]
    return dialog(
        "recording-dialog",
        "Your own recording",
        [
            html.Div(drop, id="recording-drop", **attributes(data_most_bytes=str(MAX_FILE_BYTES))),
            html.P(_FORMATS, className="help"),
            html.Div(code, id="recording-code", className="fields"),
            html.Div([*map(_field, _IN_VIEW)], className="fields"),
            html.Details(more, id="recording-more"),
            html.P(id="recording-message", role="status"),
            html.Div(id="recording-choices"),
            html.Footer(leave),
        ],
    )


def recording_bar() -> html.Div:
    simulated = "This is a simulated run. The receivers are given only its samples and our code."
    return html.Div(
        [
            html.Span(simulated, className="of-simulated"),
            html.Span("This is your recording.", className="of-file"),
            button("Open a recording…", "open-recording", kind="primary"),
            button("Save the bits", "save-bits", "As CSV, with a column for each receiver"),
            button("Save as SigMF", "save-run", "With its code and true bits", "of-simulated"),
        ],
        id="recording-bar",
    )


def run_section() -> html.Section:
    """For the Share dialog."""
    save = html.Button("SigMF", className="button", **attributes(data_action="save-run"))
    return html.Section(
        html.Header([html.H3("One run's samples, code and bits"), save]), className="of-simulated"
    )
