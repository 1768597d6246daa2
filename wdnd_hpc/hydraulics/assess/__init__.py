"""What a simulation says of a design, and why it fails."""
