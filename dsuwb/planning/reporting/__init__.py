"""What an experiment finds: curves, charts and tables, apart from how they are drawn."""
