"""The dashboard: one script for each page, which holds all of that page."""
