"""A supervisor's changes to a wave that is being picked."""
