"""`anneal` on a large network, a district at a time. docs/large-networks.md explains the method."""

from wdnd_hpc.search.districts.search import Districts, anneal, has_districts

__all__ = ["Districts", "anneal", "has_districts"]
