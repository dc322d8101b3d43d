"""Louis's information as Section 5.2 prints it, misprints included. Only the audit uses it."""

import numpy as np

from lfrps.distributions import PARAMETERS, component_cumhazard
from lfrps.numerics import Array
from lfrps.series import PowerSeries
from lfrps.simulation import PAIRS, Cell

from .slips import CATALOGUE

KEYS = {"lfrg": "louis", "lfrp": "poisson"}  # of each family's slips in the catalogue
SLIPS = {model: CATALOGUE[key]["name"] for model, key in KEYS.items()}


def covariance(
    x: Array, series: PowerSeries, estimates: Array, true_theta: float | None = None
) -> Array:
    """The inverse of the printed matrix, for samples and estimates given a line each.

    With `true_theta`, the further slips that `SLIPS` names for LFRP are made.
    """
    a, b, theta = estimates.T[:, :, None]
    H = component_cumhazard(x, a, b)
    u = theta * np.exp(-H)
    second, third = series.ratios(u)
    z, square = 1 + u * second, 1 + 3 * u * second + u * u * third
    slope = np.exp(series.log_tilt(H, theta) - series.log_tilt(np.array(np.inf), theta))  # C'(u)
    variance, at = square / slope - z * z, theta
    if true_theta is not None:
        variance, at = (square - u * u * third - z * z) / slope, np.array(true_theta)
    ratio = series.mean(at) / at  # C' / C
    c33 = z / theta**2 + ratio * series.ratios(at)[0] - ratio**2 / x.shape[1]
    rate, xx = 1 / (a + b * x) ** 2, x * x
    entries = {
        (0, 0): rate - x * variance,
        (0, 1): x * (rate - xx * variance / 2),
        (0, 2): -x * variance / theta,
        (1, 1): xx * (rate - variance / 4),
        (1, 2): xx * variance / (2 * theta),
        (2, 2): c33 - variance / theta**2,
    }
    matrix = np.empty((len(x), 3, 3))
    for (i, j), rows in entries.items():
        matrix[:, i, j] = matrix[:, j, i] = rows.sum(axis=1)
    return np.linalg.inv(matrix)


def columns(cell: Cell, x: Array, estimates: Array) -> dict[str, Array]:
    """Each replicate's variances and covariances under the slips named in `SLIPS`."""
    true_theta = cell.truth[2] if cell.model == "lfrp" else None
    cov = covariance(x, cell.series, estimates, true_theta)
    variances = {f"slip_var_{name}": cov[:, i, i] for i, name in enumerate(PARAMETERS)}
    return variances | {f"slip_cov_{pair}": cov[:, i, j] for pair, (i, j) in PAIRS.items()}
