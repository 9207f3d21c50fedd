"""How work is run: the stated limits, and the compiler of kernels."""
