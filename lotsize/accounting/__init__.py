"""Prices and checks any plan, whoever made it, or says why there is none."""
