"""A grid to a table with named columns."""
