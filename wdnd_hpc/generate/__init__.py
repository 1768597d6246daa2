"""Synthetic networks with the measured properties of the paper's HydroGen instances."""
