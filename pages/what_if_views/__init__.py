"""The What-if views. Each takes the optimal plan and the format of its sums, and runs only when shown."""
