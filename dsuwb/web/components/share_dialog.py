"""The dialog with the link, the recipes and the exports."""

from dash import html

from .elements import attributes, button, copyable, dialog
from .recording_dialog import run_section


def share_dialog() -> html.Dialog:
    def saves(*kinds: tuple[str, str]) -> list[html.Button]:
        return [html.Button(label, className="button", **attributes(data_save=kind)) for kind, label in kinds]

    return dialog(
        "share-dialog",
        "Share and reproduce",
        [
            copyable("Link", "share-link"),
            html.P(id="share-remark", className="note"),
            copyable("Command line", "share-command"),
            copyable("Python", "share-python"),
            html.Section(
                html.Header(
                    [
                        html.H3("Settings file"),
                        *saves(("settings", "Save")),
                        button("Load…", "load-settings"),
                    ]
                )
            ),
            html.Section(
                html.Header(
                    [
                        html.H3("All the data"),
                        *saves(("csv", "CSV"), ("json", "JSON"), ("mat", "MATLAB")),
                    ]
                )
            ),
            run_section(),
            html.P(id="share-message", className="question", role="alert"),
        ],
    )
