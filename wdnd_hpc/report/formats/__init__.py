"""Tables as CSV, LaTeX, plain text and HTML. In each, a name from the user stays text."""
