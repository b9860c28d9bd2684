"""Measurements of speed, and the search behind the tuned preset. `make bench` runs the former."""
