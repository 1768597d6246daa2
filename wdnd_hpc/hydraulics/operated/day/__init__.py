"""Stepping through time as EPANET does, and judging each step."""
