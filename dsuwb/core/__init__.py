"""What every layer builds on: declaring a setting, compiling, the environment, and stopping a run."""
