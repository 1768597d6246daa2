"""The results folder. Its layout is a promise: see docs/results-format.md before changing anything."""
