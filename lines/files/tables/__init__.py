"""Rows to one tidy table: its header, its columns, totals, grids, and the cells' values."""
