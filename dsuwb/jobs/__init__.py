"""Background jobs: the scheduler, its cache and its executors."""
