"""Stage 1: bytes in, grids of cells out."""
