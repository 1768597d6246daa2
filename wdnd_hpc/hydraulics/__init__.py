"""Engines: they give verdicts on designs, and count them."""
