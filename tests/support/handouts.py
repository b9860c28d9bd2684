"""Publishing a talk, and reading back what the file holds."""

import base64
import gzip
import json
import re

from dsuwb.cli import main
from tests.support import FIXTURES

SMALL_TALK = FIXTURES / "format1" / "talk.md"
SMALL_TALKS_LINK = {"symbols": 60, "runs": 2, "receivers": "rake,full_rls"}
"""The settings of its second slide, whose slider is the users."""


def published(talk, folder):
    assert main(["publish", str(talk), "--out", str(folder / "talk.html")]) == 0
    return folder / "talk.html"


def exhibits_in(content):
    packed = re.findall(rb'<script type="text/plain">(.*?)</script>', content)
    return [json.loads(gzip.decompress(base64.b64decode(own))) for own in packed]
