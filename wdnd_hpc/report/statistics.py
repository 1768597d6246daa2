"""How sure a difference between two algorithms is, with the instance as the unit."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from wdnd_hpc.model import Floats

CONFIDENCE = 0.95
SIGNIFICANT = 0.05


def confidence_margin(values: ArrayLike) -> float:
    """Half the width of Student's interval for the mean; NaN for a single value."""
    sample = np.asarray(values)
    if len(sample) < 2:
        return np.nan
    quantile = stats.t.ppf((1 + CONFIDENCE) / 2, len(sample) - 1)
    return float(quantile * sample.std(ddof=1) / np.sqrt(len(sample)))


def signed_rank_p(differences: ArrayLike) -> float:
    """The two-sided p-value of Wilcoxon's signed-rank test. Ties between the algorithms are dropped."""
    sample = np.asarray(differences)
    return float(stats.wilcoxon(sample[sample != 0]).pvalue) if np.count_nonzero(sample) > 1 else 1.0


def holm(p_values: ArrayLike) -> Floats:
    """Holm's step-down correction, which holds however the tests depend on each other."""
    raw = np.asarray(p_values, dtype=np.float64)
    rising = np.argsort(raw)
    corrected = np.empty_like(raw)
    corrected[rising] = np.maximum.accumulate(raw[rising] * np.arange(len(raw), 0, -1))
    return np.minimum(corrected, 1.0)


def friedman(ranks: Floats) -> tuple[float, float]:
    """Friedman's χ² with the correction for ties, and its p-value. `ranks` is (instances, algorithms)."""
    instances, algorithms = ranks.shape
    centred = ranks - (algorithms + 1) / 2
    if instances < 2 or not centred.any():
        return 0.0, 1.0
    statistic = (algorithms - 1) * float((centred.sum(axis=0) ** 2).sum() / (centred**2).sum())
    return statistic, float(stats.chi2.sf(statistic, algorithms - 1))


def _rank_error(instances: int, algorithms: int) -> float:
    return math.sqrt(algorithms * (algorithms + 1) / (12 * instances))


def nemenyi_p(difference: float, instances: int, algorithms: int) -> float:
    """Of a difference between two mean ranks. It allows for all pairs being compared."""
    spread = abs(difference) / _rank_error(instances, algorithms)
    return float(stats.studentized_range.sf(spread, algorithms, np.inf))


def critical_difference(instances: int, algorithms: int) -> float:
    """The difference between mean ranks beyond which Nemenyi's test is significant."""
    spread = stats.studentized_range.isf(SIGNIFICANT, algorithms, np.inf)
    return float(spread) * _rank_error(instances, algorithms)
