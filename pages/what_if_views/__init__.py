"""The views of the What-if page. Each takes the optimal plan, and runs only when it is shown."""
