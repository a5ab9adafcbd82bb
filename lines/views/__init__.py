"""The pages. Each view checks access, calls services, and renders."""
