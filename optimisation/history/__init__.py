"""Backtests: what a centre's own pick log shows, and what Pickweb would have saved on it."""
