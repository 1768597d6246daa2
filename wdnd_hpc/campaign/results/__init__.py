"""Reading a results folder: where each task stands, and what it found."""
