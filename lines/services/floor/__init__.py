"""Released waves: dispatch, progress and review."""
