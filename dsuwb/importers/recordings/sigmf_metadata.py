"""The fields of a ``.sigmf-meta`` file that matter here: SigMF 1.2's core, and our own extension."""

import json
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field, ValidationError

from ...core.settings import quoted
from ..questions import RecordingError
from .limits import MAX_CHIPS, MAX_ECHO_CHIPS, MAX_METADATA_BYTES, MAX_SAMPLES_PER_CHIP, megabytes

_Count = Annotated[int, Field(ge=0, le=2**63)]
_Finite = Annotated[float, Field(allow_inf_nan=False)]


class Capture(BaseModel):
    sample_start: _Count = Field(0, alias="core:sample_start")
    header_bytes: _Count = Field(0, alias="core:header_bytes")
    global_index: _Count | None = Field(None, alias="core:global_index")
    frequency: _Finite | None = Field(None, alias="core:frequency")


class Extension(BaseModel):
    name: str = ""
    optional: bool = True


class Globals(BaseModel):
    datatype: str = Field(alias="core:datatype")
    sample_rate: _Finite | None = Field(None, alias="core:sample_rate", ge=1e-6, le=1e15)
    channels: int = Field(1, alias="core:num_channels", ge=1)
    offset: _Count = Field(0, alias="core:offset")
    trailing_bytes: _Count = Field(0, alias="core:trailing_bytes")
    dataset: str | None = Field(None, alias="core:dataset")
    metadata_only: bool = Field(False, alias="core:metadata_only")
    sha512: str | None = Field(None, alias="core:sha512")
    extensions: list[Extension] | dict[str, Any] | None = Field(None, alias="core:extensions")
    """Before SigMF 1.0 this was an object, with a version or the word "optional" under each name."""

    code: list[_Finite] | None = Field(None, alias="dsuwb:code", max_length=MAX_CHIPS)
    samples_per_chip: _Finite | None = Field(
        None, alias="dsuwb:samples_per_chip", ge=1, le=MAX_SAMPLES_PER_CHIP
    )
    echo_chips: _Count | None = Field(None, alias="dsuwb:echo_chips", le=MAX_ECHO_CHIPS)
    bits: list[Literal[-1, 1]] | None = Field(None, alias="dsuwb:bits", fail_fast=True)
    first_bit_sample: _Count = Field(0, alias="dsuwb:first_bit_sample")
    differential: bool = Field(False, alias="dsuwb:differential")


class Metadata(BaseModel):
    globals: Globals = Field(alias="global")
    captures: list[Capture] = Field([], fail_fast=True)


def required_extensions(stated: Globals) -> list[str]:
    """The names of those without which, as the file says, it cannot be read."""
    if isinstance(stated.extensions, dict):
        return [name for name, version in stated.extensions.items() if version != "optional"]
    return [extension.name for extension in stated.extensions or () if not extension.optional]


def is_metadata(head: bytes) -> bool:
    """Whether a file with these first bytes is JSON of SigMF's kind, in any Unicode encoding."""
    text = head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff \t\r\n")
    return text.startswith(b"{") and any(word in text for word in (b"core:", b'"global"', b'"annotations"'))


def _without_contradiction(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, value in pairs:
        if name in fields and fields[name] != value:
            raise RecordingError(f"the metadata gives {quoted(name)} twice, with different values.")
        fields[name] = value
    return fields


def _parsed(content: bytes) -> Any:
    advice = ""
    try:
        text = content.decode(json.detect_encoding(content))
    except UnicodeDecodeError:  # The fields that matter are ASCII, and so alike in most code pages.
        text, advice = content.decode("cp1252", errors="replace"), " Save it as UTF-8."
    try:
        return json.loads(text.rstrip("\0\x1a"), object_pairs_hook=_without_contradiction)
    except RecordingError:
        raise
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise RecordingError(f"the metadata is not valid JSON at {place}: {error.msg}.{advice}") from None
    except (ValueError, RecursionError):
        raise RecordingError("the metadata is nested too deeply, or holds too long a number.") from None


def read_metadata(content: bytes) -> Metadata:
    if len(content) > MAX_METADATA_BYTES:
        raise RecordingError(f"the metadata is larger than {megabytes(MAX_METADATA_BYTES)}.")
    parsed = _parsed(content)
    if isinstance(parsed, dict) and "collection" in parsed and "global" not in parsed:
        raise RecordingError(
            "this is a SigMF collection, which only lists recordings. Choose one's .sigmf-meta file."
        )
    try:
        return Metadata.model_validate(parsed)
    except ValidationError as error:
        fault = error.errors()[0]
        field = next((str(part) for part in reversed(fault["loc"]) if isinstance(part, str)), "its top level")
        if fault["type"] == "missing":
            raise RecordingError(f"the metadata lacks {field}.") from None
        reason = "It should be an object" if fault["type"] == "model_type" else fault["msg"]
        raise RecordingError(f"the metadata has {quoted(fault['input'])} for {field}. {reason}.") from None
