"""Events sent to a centre's own systems."""
