"""The paper's three blind channel estimators."""
