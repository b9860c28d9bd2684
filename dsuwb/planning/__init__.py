"""What experiments are built from: settings become cases to simulate, and those a plan."""
