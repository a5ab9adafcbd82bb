"""The shapes in which orders are laid out: lists, grids and groups."""
