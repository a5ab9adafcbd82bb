"""The board and the backlog."""
