"""Metrics, intervals and operation counts."""
