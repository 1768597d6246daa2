"""What a worker does with one run."""
