"""The native engine: Newton's method on loop flows, eight periods or eight designs at a time."""
