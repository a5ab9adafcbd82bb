"""The backlog, and scheduling it over a centre's lines and shifts."""
