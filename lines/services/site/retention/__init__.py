"""Removing what a centre no longer wants to keep. `pruning` is the way in."""
