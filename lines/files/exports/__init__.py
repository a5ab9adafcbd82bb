"""The files that Pickweb writes."""
