"""exp and log in plain arithmetic, which the compiler can apply to several rows at once.

Both are good to a few units in the last place. Neither checks its argument.
"""

from math import factorial, log, sqrt

import numpy as np

from .compiling import compiled_no_arrays

_LOG_2 = log(2)
_EXP_SERIES = tuple(1 / factorial(n) for n in range(1, 13))  # of (exp(y) - 1) / y
_ATANH_SERIES = tuple(1 / n for n in range(1, 24, 2))  # of atanh(y) / y, in y²
_FRACTION_BITS, _EXPONENT_BIAS = 52, 1023
_ROOT_HALF = int(np.float64(sqrt(0.5)).view(np.int64))


@compiled_no_arrays(fastmath={"contract"}, forceinline=True)
def _polynomial(c: tuple[float, ...], y: float) -> float:
    """With twelve coefficients, by Estrin's scheme, whose steps need not wait for each other."""
    square = y * y
    low = c[0] + c[1] * y + (c[2] + c[3] * y) * square
    middle = c[4] + c[5] * y + (c[6] + c[7] * y) * square
    high = c[8] + c[9] * y + (c[10] + c[11] * y) * square
    return low + (middle + high * square**2) * square**2


@compiled_no_arrays(fastmath={"contract"}, forceinline=True)
def decay(H: float) -> tuple[float, float]:
    """exp(-H) and 1 - exp(-H), for 0 <= H <= 700."""
    halvings = np.int32(H * (1 / _LOG_2) + 0.5)
    rest = halvings * _LOG_2 - H
    series = rest * _polynomial(_EXP_SERIES, rest)
    power = np.int64((_EXPONENT_BIAS - halvings) << _FRACTION_BITS).view(np.float64)
    return power + power * series, (1 - power) - power * series


@compiled_no_arrays(fastmath={"contract"}, forceinline=True)
def logarithm(x: float) -> float:
    """log x, for 1e-300 < x < 1e300."""
    bits = np.float64(x).view(np.int64)
    doublings = (bits - _ROOT_HALF) >> _FRACTION_BITS
    near_one = np.int64(bits - (doublings << _FRACTION_BITS)).view(np.float64)
    ratio = (near_one - 1) / (near_one + 1)
    return np.int32(doublings) * _LOG_2 + 2 * ratio * _polynomial(_ATANH_SERIES, ratio * ratio)
