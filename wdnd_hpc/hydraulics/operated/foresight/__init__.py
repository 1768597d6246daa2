"""What a change of pipe does to a limit, at once and by way of the tanks."""
