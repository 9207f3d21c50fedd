"""Exact lot sizing under a minimum order quantity."""
