"""The sized network, schedules and drawings out."""
