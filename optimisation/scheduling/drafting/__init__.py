"""The first stage: the backlog cut into waves, on estimates."""
