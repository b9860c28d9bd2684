"""From a user's choices to a plan: the catalogue of settings, the cases to simulate, and their report."""
