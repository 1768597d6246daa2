"""The EPANET engine: the judge of every design, and the baseline for speed."""
