"""Market and bank returns simulated forward from resampled residuals. Arrays are periods x paths."""

import numpy as np

from analytics.kernels.compiling import kernel
from analytics.kernels.dcc import next_state
from analytics.kernels.garch import next_variance

BATCH = 1024
"""Paths that are followed together, few enough to stay in the nearest cache."""
LOW_BITS = 2**32 - 1


def drawn_dates(n_dates: int, periods: int, paths: int, seed: int) -> np.ndarray:
    """What NumPy's `integers` gives for this seed as int32, in half the time and usually half the bytes."""
    bits, filled = np.random.PCG64(seed), 0
    draws = np.empty(periods * paths, np.promote_types(np.uint16, np.min_scalar_type(n_dates)))
    while filled < len(draws):
        words = bits.random_raw(8 * BATCH).astype("<u8", copy=False).view("<u4")
        filled += _scaled(words, n_dates, draws[filled:])
    return draws.reshape(periods, paths)


@kernel()
def _scaled(words: np.ndarray, bound: int, draws: np.ndarray) -> int:
    """Lemire's method: fill `draws` with numbers below `bound` from random 32-bit `words`, and count them."""
    biased, count, rejected = 2**32 % bound, min(len(words), len(draws)), 0
    for place in range(count):  # This vectorises, and nearly always no word is rejected.
        draws[place] = (words[place] * bound) >> 32
        rejected += (words[place] * bound) & LOW_BITS < biased
    if rejected:
        count = 0
        for word in words:
            if (word * bound) & LOW_BITS >= biased and count < len(draws):
                draws[count], count = (word * bound) >> 32, count + 1
    return count


@kernel()
def market_outcomes(
    garch: np.ndarray, variance: float, residuals: np.ndarray, draws: np.ndarray
) -> np.ndarray:
    """Each path's log return over all periods, from `variance` and the `residuals` at the places `draws`."""
    periods, paths = draws.shape
    totals, variances, drawn = np.zeros(paths), np.empty(BATCH), np.empty(BATCH)
    for first in range(0, paths, BATCH):
        batch = totals[first : first + BATCH]
        for path in range(BATCH):
            variances[path] = variance
        for period in range(periods):
            places = draws[period, first:]
            for path in range(len(batch)):  # apart, so that the next loop vectorises
                drawn[path] = residuals[places[path]]
            for path in range(len(batch)):
                shock = np.sqrt(variances[path]) * drawn[path]
                batch[path] += shock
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
