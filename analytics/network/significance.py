"""Which of many chi-square statistics are significant, found from a few critical values."""

from typing import Literal

import numpy as np
import scipy

Correction = Literal["bky", "none"]


def significant(statistics: np.ndarray, degrees: int, alpha: float, correction: Correction) -> np.ndarray:
    """Booleans in the shape of `statistics`. A missing statistic is not counted as a test.

    `bky` is the two-stage step-up of Benjamini, Krieger and Yekutieli, which holds the expected share of
    false discoveries to `alpha`.
    """
    if correction == "none":
        return statistics > scipy.special.chdtri(degrees, alpha)
    tested = statistics.ravel("K")
    n_tests, level = int(np.count_nonzero(~np.isnan(tested))), alpha / (1 + alpha)
    rejected, critical = _step_up(tested, n_tests, degrees, level)
    if 0 < rejected < n_tests:
        _, critical = _step_up(tested, n_tests, degrees, level * n_tests / (n_tests - rejected))
    return statistics >= critical


def _step_up(reaching: np.ndarray, n_tests: int, degrees: int, level: float) -> tuple[int, float]:
    """The largest r for which r statistics reach the critical value of `level` x r / tests, and that value.

    If only s < r reach it, no count between s and r can do, so the search jumps straight to s. That needs no
    sorting, which would cost more than the tests.
    """
    rejected = n_tests
    while rejected:
        critical = scipy.special.chdtri(degrees, min(1.0, level * rejected / n_tests))
        reaching = reaching[reaching >= critical]
        if len(reaching) >= rejected:
            return rejected, critical
        rejected = len(reaching)
    return 0, np.inf
