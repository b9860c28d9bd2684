"""What a simulation records of each run."""
