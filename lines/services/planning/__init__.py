"""Waves before their release: orders, plans, simulations, advice and allocations."""
