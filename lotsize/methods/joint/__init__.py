"""Plans a group: a bound by Lagrangian decomposition, plans by local search, and HiGHS for small groups."""
