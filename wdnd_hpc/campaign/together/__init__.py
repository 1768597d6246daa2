"""Several workers on one design, and the checkpoint of a single solve."""
