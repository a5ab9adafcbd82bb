"""The pickers' own calls."""
