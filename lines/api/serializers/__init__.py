"""The shapes of requests and answers. They check form; services check sense."""
