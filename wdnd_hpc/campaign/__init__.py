"""Campaigns: what is to be run, where its results are kept, and who runs it."""
