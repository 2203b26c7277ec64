"""Market and bank returns simulated forward from resampled residuals. Arrays are periods x paths."""

import numpy as np

from analytics.kernels.compiling import kernel
from analytics.kernels.dcc import next_state
from analytics.kernels.garch import next_variance


@kernel()
def market_outcomes(
    garch: np.ndarray, variance: float, residuals: np.ndarray, draws: np.ndarray
) -> np.ndarray:
    """Each path's log return over all periods, from `variance` and the `residuals` at the places `draws`."""
    periods, paths = draws.shape
    totals, variances, drawn = np.zeros(paths), np.full(paths, variance), np.empty(paths)
    for period in range(periods):
        for path in range(paths):  # apart, so that the next loop vectorises
            drawn[path] = residuals[np.uint32(draws[period, path])]
        for path in range(paths):
            shock = np.sqrt(variances[path]) * drawn[path]
            totals[path] += shock
            variances[path] = next_variance(garch, variances[path], shock)
    return totals


@kernel()
def bank_outcomes(
    garch: np.ndarray, dcc: np.ndarray, state: np.ndarray, market: np.ndarray, own: np.ndarray
) -> np.ndarray:
    """Each path's log return, given the `market`'s residuals and the bank's `own`, uncorrelated, ones.

    `state` is the opening variance, then Q₁₁ (the market), Q₂₂ and Q₁₂.
    """
    periods, paths = market.shape
    totals, variances = np.zeros(paths), np.full(paths, state[0])
    q11, q22, q12 = np.full(paths, state[1]), np.full(paths, state[2]), np.full(paths, state[3])
    for period in range(periods):
        for path in range(paths):
            rho, common = q12[path] / np.sqrt(q11[path] * q22[path]), market[period, path]
            residual = rho * common + np.sqrt(max(1 - rho * rho, 0.0)) * own[period, path]
            shock = np.sqrt(variances[path]) * residual
            totals[path] += shock
            variances[path] = next_variance(garch, variances[path], shock)
            q11[path], q22[path], q12[path] = next_state(
                dcc, q11[path], q22[path], q12[path], common, residual
            )
    return totals
