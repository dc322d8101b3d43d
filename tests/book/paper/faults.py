"""Bugs to plant in a copy of the project. `lfrps verify` must catch each: see `make faults`."""

from typing import NamedTuple


class Fault(NamedTuple):
    file: str
    right: str
    wrong: str
    seedless: bool = False  # it shows without the simulation
    any_seed: bool = False  # it must show at another seed too


KERNEL, PRINTED = "lfrps/kernels/em.py", "book/lfrps_book/paper/printed_errors.py"
STATISTICS = "book/lfrps_book/paper/statistics.py"
FAULTS = {
    "sampler: times 1% long": Fault(
        "lfrps/simulation.py", "return quantile(", "return 1.01 * quantile(", any_seed=True
    ),
    "sampler: every block has the same stream": Fault(
        "lfrps/simulation.py", "stream(self.seed, number)", "stream(self.seed, 0)"
    ),
    "E-step: a term of E(Z|x) is 0.1% large": Fault(
        KERNEL, "sum_x + k * theta * c1", "sum_x + 1.001 * k * theta * c1"
    ),
    "E-step: the readable one loses theta": Fault(
        "lfrps/em.py", "u = theta * np.exp(-H)", "u = 0.999 * theta * np.exp(-H)", seedless=True
    ),
    "M-step: theta's mean over n + 0.01": Fault(
        KERNEL, "theta * c0 / n,", "theta * c0 / (n + 0.01),"
    ),
    "M-step: a cannot reach 0": Fault(KERNEL, "max(da, -a),", "max(da, 1e-3 - a),"),
    "stopping: theta left out": Fault(
        KERNEL, "abs(new_theta - theta) * (", "0 * abs(new_theta - theta) * (", any_seed=True
    ),
    "stopping: 3e-5 for 1e-5": Fault(
        "book/lfrps_book/paper/study.py",
        '{"tol": STATED, "looser": LOOSER',
        '{"tol": 3e-5, "looser": LOOSER[:-1]',
        any_seed=True,
    ),
    "Louis: the missing information is 0.1% small": Fault(
        "lfrps/em.py", "return complete - missing", "return complete - 0.999 * missing"
    ),
    "Louis: singular replicates are kept": Fault("lfrps/likelihood.py", "> 1e-12", "> 1e-5"),
    "slips: c33 is mended": Fault(PRINTED, "ratio**2 / x.shape[1]", "ratio**2", any_seed=True),
    "slips: v22 is mended": Fault(PRINTED, "(rate - variance / 4)", "(rate - xx * variance / 4)"),
    "slips: the early stop is at 2e-4": Fault(
        "book/lfrps_book/paper/study.py", '"extra_tol": SUSPECTED', '"extra_tol": 2e-4'
    ),
    "slips: 1/12 becomes 1/11": Fault(
        "book/lfrps_book/paper/application.py", "+ 1 / 12 -", "+ 1 / 11 -", seedless=True
    ),
    "fitter: peaks are not refined": Fault(
        "lfrps/kernels/profile.py", "high - low) < 1e-10", "high - low) < 1e-1", seedless=True
    ),
    "fitter: negative theta is not searched": Fault(
        "lfrps/inference/models.py", "(low if self.extended else 0.0)", "0.0", seedless=True
    ),
    "statistics: variances over n, not n - 1": Fault(STATISTICS, "(len(e) - 1)", "len(e)"),
    "statistics: the median is the 51% point": Fault(
        STATISTICS, "reach, 0.5, 0.5", "reach, 0.51, 0.5"
    ),
    "statistics: AICC has n - k": Fault(
        "lfrps/inference/goodness.py", "/ (n - k - 1)", "/ (n - k)", seedless=True
    ),
    "verdicts: cells get four errors": Fault(STATISTICS, "ERRORS = 3", "ERRORS = 4"),
    "verdicts: a conjecture passes for confirmed": Fault(
        "book/lfrps_book/paper/slips.py", "confirmed = all(", "confirmed = any("
    ),
    "data: one lifetime is a day longer": Fault("data/leukemia.csv", "1549", "1550", seedless=True),
    "data: a printed digit": Fault("data/tables_1_4.csv", "0.2312", "0.2313", seedless=True),
}
