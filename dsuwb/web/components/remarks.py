"""Remarks as notices above the charts."""

import json
from collections.abc import Iterable

from dash import html

from ...planning.catalogue import as_text
from ...planning.reporting.report import Remark
from .elements import attributes


def _notice(remark: Remark) -> html.Div:
    adopts = attributes(data_adopt=json.dumps(as_text(remark.remedy)))
    remedy = [html.Button(remark.remedy_label, className="button", **adopts)] if remark.remedy else []
    return html.Div(
        [html.Span(remark.text), *remedy], className="notice remark" + " plain" * (not remark.is_warning)
    )


def notices_of(remarks: Iterable[Remark]) -> list[html.Div]:
    return [_notice(remark) for remark in remarks]
