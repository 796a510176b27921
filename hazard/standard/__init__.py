"""SNI 1726 itself, on arrays. NumPy only, no I/O. Clause numbers are those of 2019."""
