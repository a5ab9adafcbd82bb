"""What is read from a released wave: progress, review and exports."""
