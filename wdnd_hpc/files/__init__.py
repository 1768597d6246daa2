"""Networks, tables and problem files in; designs out."""
