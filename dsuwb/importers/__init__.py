"""Users' files, read without guessing: named arrays, measured channels and recordings."""
