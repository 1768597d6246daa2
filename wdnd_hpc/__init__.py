"""Least-cost pipe sizing for water networks."""
