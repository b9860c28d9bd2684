"""The dashboard: the Dash app, its controls, and the routes of the live loop."""
