"""Powers and logarithms of lanes, by polynomials that are as exact as float32."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from wdnd_hpc.compiled.kernel import inline
from wdnd_hpc.compiled.lanes import Lanes, exponent, floor, mantissa, scale, spread


def _fit(function: Callable[[np.ndarray], np.ndarray], degree: int) -> tuple[float, ...]:
    """Coefficients for 0 to 1, highest power first."""
    series = Chebyshev.interpolate(function, degree, domain=[0, 1]).convert(kind=Polynomial)
    return tuple(series.coef[::-1].tolist())


def power_law(power: float) -> tuple[float, tuple[float, ...]]:
    """What `raised` needs to know of a power between -1 and 1."""
    return power, _fit(lambda x: (1 + x) ** power, 5 if power > 0.5 else 7)


_TWO_TO_THE = _fit(np.exp2, 5)
_LOG2_OF_ONE_PLUS = _fit(lambda x: np.log2(1 + x), 7)


@inline
def _polynomial(coefficients: tuple[float, ...], x: Lanes) -> Lanes:
    value = spread(coefficients[0])
    for k in range(1, len(coefficients)):
        value = value * x + coefficients[k]
    return value


@inline
def raised(x: Lanes, law: tuple[float, tuple[float, ...]]) -> Lanes:
    """A positive x to a fixed power: (m 2^e)^a = m^a 2^(a e), two factors with no wait between them."""
    power, of_mantissa = law
    doublings = exponent(x) * power
    whole = floor(doublings)
    return scale(
        _polynomial(of_mantissa, mantissa(x) - 1) * _polynomial(_TWO_TO_THE, doublings - whole), whole
    )


@inline
def log2(x: Lanes) -> Lanes:
    return exponent(x) + _polynomial(_LOG2_OF_ONE_PLUS, mantissa(x) - 1)
