"""The Django application: what is stored, its workflows, and the doors to them."""
