"""All that a bound rests on: plain NumPy in float64, with no compiled code and no solver."""
