"""Calls the overview's kernels on a little noise, which has numba compile them or load them from disk."""

import numpy as np
import scipy

from analytics.contagion import spreading
from analytics.kernels import beta_filter, dcc, garch
from analytics.kernels.quantile import QuantileRegression

_NOISE = np.random.default_rng(0).standard_normal((5, 100))


def quantiles() -> None:
    QuantileRegression(_NOISE[1:].T, _NOISE[0], 0.5)


def volatilities() -> None:
    garch.fit_garch(_NOISE[0], asymmetric=True)
    dcc.dcc_states(dcc.fit_dcc(_NOISE[:2]), _NOISE[:2])


def filtered_beta() -> None:
    beta_filter.running_variance(_NOISE[0] ** 2, 1.0)
    beta_filter.filter_beta(_NOISE**2, np.ones((1, 5)), 0.5, 0)


def contagion() -> None:
    claims, equity, shock = spreading.Claims.of(scipy.sparse.csc_array((2, 2))), np.ones(2), np.zeros(2)
    spreading.debtrank(claims, equity, shock)
    spreading.single_hit(claims, equity, shock)
    spreading.cascade(claims, equity, shock, shock > 0, 1.0)
    spreading.clearing(claims, equity, equity, shock, shock, 1.0, 1)


def everything() -> None:
    for family in (quantiles, volatilities, filtered_beta, contagion):
        family()
