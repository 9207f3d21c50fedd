"""The dashboard: one script for each page, which holds all of that page.

To add a page, add a script. Its name is its route, and its `MENU` gives its title and its place in the menu.
"""
