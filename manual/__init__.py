"""Makes the manual's site and pictures. Its text is the Markdown in docs and at the top of the repository."""
