"""What the labels of periods mean: their kind, their order, and the length of a period."""
