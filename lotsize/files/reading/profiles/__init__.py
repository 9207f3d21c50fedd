"""What each column's header and cells look like, worked out once."""
