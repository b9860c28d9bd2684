"""The package's version. pyproject.toml reads it from here, and a test holds CITATION.cff to it."""

__version__ = "1.2.0"
