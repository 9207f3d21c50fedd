"""Reading demand and writing plans."""
