"""From the tables of a problem file to options, limits and cases."""
