"""`anneal`: three kinds of annealing, each for what it does best. docs/anneal.md explains the method."""

from wdnd_hpc.search.anneal.rounds import Anneal

__all__ = ["Anneal"]
