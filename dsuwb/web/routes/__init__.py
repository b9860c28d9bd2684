"""The HTTP routes for files: exports, figures and uploads."""
