"""Exact methods. Each returns order quantities only, or refuses the problem."""
