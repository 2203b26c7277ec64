"""Draws of the true values that allow for banks being equal, by empirical Bayes with a Cauchy population.

Among equal banks, the one that is highest by luck has draws that all lie too high. So each draw is pulled
towards the median by κ = v / (v + T), where v is the variance of the bank's own error and T that of its
prior. T = τ² / χ²(1) makes the prior a Cauchy law, which leaves an outlier alone. τ has a flat prior.
"""

import numpy as np
import scipy

SPREADS = np.linspace(0.01, 2, 60)
"""τ, in standard deviations of the estimates."""
CHANCES = (np.arange(12) + 0.5) / 12
"""The equally likely points at which χ²(1) is taken."""


def allowing_for_ties(estimate: np.ndarray, errors: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Draws x banks, from the banks' estimates and draws x banks of their errors."""
    common = errors.mean(axis=1, keepdims=True)
    own = errors - common
    variance, centre = own.var(axis=0), np.median(estimate)
    if not variance.any():
        return estimate + errors
    scales = 1 / scipy.special.chdtri(1, CHANCES)
    priors = max(estimate.var(), variance.mean()) * SPREADS[:, None] ** 2 * scales
    totals = priors[:, None, :] + variance[:, None]
    density = np.exp(-0.5 * (estimate - centre)[:, None] ** 2 / totals) / np.sqrt(totals) + 1e-300
    spreads = rng.choice(
        len(SPREADS), len(errors), p=scipy.special.softmax(np.log(density.sum(axis=2)).sum(axis=1))
    )
    steps = (density / density.sum(axis=2, keepdims=True)).cumsum(axis=2)[..., :-1]
    prior = np.array([priors[at, (steps[at] < rng.random((len(estimate), 1))).sum(axis=1)] for at in spreads])
    pull = variance / (variance + prior)
    return common + (1 - pull) * (estimate + own) + pull * rng.normal(centre, np.sqrt(prior))
