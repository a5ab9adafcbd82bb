"""When each wave is built and picked, counted in working minutes."""
