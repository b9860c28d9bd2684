"""Gives ``gunicorn app:server``, started in this folder, the options of ``dsuwb serve``."""

from dsuwb.web.server import GUNICORN_OPTIONS

globals().update(GUNICORN_OPTIONS)
