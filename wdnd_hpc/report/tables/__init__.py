"""The tables of a report, as numbers. `formats` writes them out."""
