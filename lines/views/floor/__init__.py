"""The pages of a released wave, for its supervisor and its pickers."""
