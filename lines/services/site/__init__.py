"""The installation: its first start, upgrades and backups."""
