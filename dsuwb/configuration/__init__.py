"""All settings under their full names, the presets, and the values that a user's choices come to."""
