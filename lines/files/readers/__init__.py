"""A table to orders, SKUs or a layout, and these together to a wave."""
