"""Background jobs: the queue, leases, workers and housekeeping."""
