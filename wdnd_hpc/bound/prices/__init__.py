"""Finding good prices. A fault here can weaken a bound, but cannot make it wrong."""
