"""What the routes that take a user's file share."""

from typing import Any

from flask import request

from ...core.settings import Choice, SettingError
from ...importers.channels import MAX_FILE_BYTES
from ...importers.questions import FileError
from ...planning.catalogue import catalogue
from ..wording import in_page_words


def uploaded_bytes() -> bytes:
    # Another site's form cannot send this type without the browser asking us first.
    if request.mimetype != "application/octet-stream":
        raise SettingError("Send the file's bytes as application/octet-stream.")
    request.max_content_length = MAX_FILE_BYTES
    return request.get_data()


def question_of(error: SettingError) -> dict[str, Any]:
    """A refusal as a dialog shows it: the problem, the field to mark, and answers to click on."""
    if not isinstance(error, FileError):
        return {"question": in_page_words(str(error)), "setting": error.setting}
    setting = catalogue()[str(error.setting)]
    labels = setting.labels() if isinstance(setting, Choice) else {}
    choices = [{"value": value, "label": labels.get(value, value)} for value in error.choices]
    return {"question": error.problem, "setting": error.setting, "choices": choices}
