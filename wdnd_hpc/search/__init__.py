"""Searches for cheap designs, and the runner that owns their budget."""
