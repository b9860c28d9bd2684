"""A talk as one HTML file that needs no server: each slide's runs are computed ahead and packed into it."""
