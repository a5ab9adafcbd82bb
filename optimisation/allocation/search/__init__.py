"""The search for waves, which `allocate` and `schedule` share. Importing it loads Numba."""
