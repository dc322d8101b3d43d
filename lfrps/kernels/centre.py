"""A central failure time of a sample, and its survival to that time: where the search starts."""

from math import inf

import numpy as np

from ..numerics import Array
from . import TIME, WEIGHT, WIDTH, compiled


@compiled()
def centre(rows: Array) -> tuple[float, float, float, float]:
    """The median failure time, Nelson and Aalen's log survival there, and two counts.

    The counts are of exact failures and of all terms. An interval is taken at its middle.
    """
    ages, failures, exact, size = np.empty(rows.shape[1]), 0.0, 0.0, 0.0
    at_risk = 0.0  # at age 0: every unit, less those that enter later
    for i in range(len(ages)):
        width, weight = rows[WIDTH, i], rows[WEIGHT, i]
        ages[i] = rows[TIME, i] + (width / 2 if width < inf else 0.0)
        failures += weight * (width < inf)
        exact += weight * (width == 0)
        at_risk, size = at_risk + weight, size + abs(weight)
    hazard = failed = age = 0.0
    for i in np.argsort(ages, kind="mergesort"):
        age, weight = ages[i], rows[WEIGHT, i]
        if rows[WIDTH, i] < inf:
            hazard, failed = hazard + weight / max(at_risk, weight), failed + weight
            if failed >= failures / 2 and age > 0:
                break
        at_risk -= weight
    return age, -hazard, exact, size
