"""What the routes that take a user's file share."""

from typing import Any

from flask import Request, request
from werkzeug.exceptions import BadRequest, RequestEntityTooLarge

from ...core.settings import Choice, SettingError
from ...importers.channels import MAX_FILE_BYTES
from ...importers.questions import FileError
from ...planning.catalogue import catalogue
from ..wording import in_page_words


class WholeRequest(Request):
    """Refuses a body that is not whole. Behind gunicorn, Werkzeug would hand over its beginning."""

    def get_data(self, cache: bool = True, as_text: bool = False, parse_form_data: bool = False) -> Any:
        body = super().get_data(cache, False, parse_form_data)
        if self.content_length is not None:
            if len(body) < self.content_length:
                raise BadRequest("The request ended before all of it had arrived.")
        elif len(body) == self.max_content_length and self.input_stream.read(1):  # It came in chunks.
            raise RequestEntityTooLarge
        return body.decode(errors="replace") if as_text else body


def uploaded_bytes() -> bytes:
    # Another site's form cannot send this type without the browser asking us first.
    if request.mimetype != "application/octet-stream":
        raise SettingError("Send the file's bytes as application/octet-stream.")
    request.max_content_length = MAX_FILE_BYTES
    return request.get_data(cache=False)


def question_of(error: SettingError) -> dict[str, Any]:
    """A refusal as a dialog shows it: the problem, the field to mark, and answers to click on."""
    if not isinstance(error, FileError):
        return {"question": in_page_words(str(error)), "setting": error.setting}
    setting = catalogue()[str(error.setting)]
    labels = setting.labels() if isinstance(setting, Choice) else {}
    choices = [{"value": value, "label": labels.get(value, value)} for value in error.choices]
    return {"question": error.problem, "setting": error.setting, "choices": choices}
