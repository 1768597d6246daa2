"""Lower bounds on the cost of any design that holds, with certificates. docs/bounds.md has the argument."""
