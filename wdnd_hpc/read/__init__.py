"""Networks, tables and problem files in."""
