"""The paper's six algorithms, as settings of one search."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Settings:
    alpha: float = 0.05
    """The greediness factor α: the width of the candidate lists, and the share of pipes perturbed."""
    reduction_factor: int = 1
    """f: the first local search takes pipes down by this many types. It is halved after each, down to 1."""
    pool_size: int = 0
    """ν. With no pool, a candidate is kept only if it is cheaper than the best."""
    protect_paths: bool = False
    """Put off reducing the pipes on the shortest paths to the largest demands."""
    raise_together: bool = False
    """Use the dispersed and concentrated perturbations, not the one that raises pipes one by one."""
    dispersed_probability: float = 0.95


ILS = Settings()
ILS_REDU = replace(ILS, reduction_factor=4)
ILS_POOL = replace(ILS, pool_size=3)
ILS_PERT = replace(ILS, raise_together=True)
ILS_SPT = replace(ILS, protect_paths=True)
ILS_PLUS = Settings(reduction_factor=4, pool_size=3, raise_together=True, protect_paths=True)

VARIANTS = {
    "ils": ILS,
    "ils+": ILS_PLUS,
    "ils-redu": ILS_REDU,
    "ils-pool": ILS_POOL,
    "ils-pert": ILS_PERT,
    "ils-spt": ILS_SPT,
}
