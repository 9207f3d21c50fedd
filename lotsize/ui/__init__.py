"""Widgets and page state of the dashboard."""
