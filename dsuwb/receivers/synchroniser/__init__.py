"""Timing, carrier and phase from the code and the samples alone. Nothing here imports the truth."""
