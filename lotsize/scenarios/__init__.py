"""Data with its settings: how it is planned, how it is saved, and the samples."""
