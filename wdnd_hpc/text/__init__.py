"""Wording that every package shares: messages, times, and text that stays text."""
