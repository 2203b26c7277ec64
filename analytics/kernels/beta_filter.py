"""A Kalman filter for one bank's beta, with Student's t errors, averaged over how fast beta may move.

    r[t] = β[t] m[t] + e[t]                     e is Student's t(5) with variance `noise[t]`
    β[t] = a[t] + u[t] + λ × `lean[t]`          a is a random walk, u a swing that dies away, λ a constant

Each row of `models` is one filter: its prior chance, the variance of a's steps and u's variance (both times
`scale[t]`), and λ's prior mean and variance. a starts at 1, with variance 1.
"""

import numpy as np

from analytics.kernels.compiling import kernel

FREEDOM = 5.0
INFORMATION = (FREEDOM + 1) * FREEDOM / ((FREEDOM + 3) * (FREEDOM - 2))
"""What a t(5) observation tells of its mean, over a normal one of the same variance."""


def filter_beta(
    series: np.ndarray, models: np.ndarray, kept: float, first: int
) -> tuple[np.ndarray, float, float]:
    """Each date's beta from the returns before it, then the mean and variance of beta's mean from `first` on.

    `series` is (r, m, lean, noise, scale) x dates, all finite. `kept` is the share of a swing that lasts
    for one period.
    """
    state, path, count = np.zeros((15, len(models))), np.empty(series.shape[1]), series.shape[1] - first
    chance, total, tt, a, weight, aa, uu, ww = state[:8]
    chance[:], a[:], weight[:] = models[:, 0] / models[:, 0].sum(), 1.0, models[:, 3]
    aa[:], uu[:], ww[:] = 1.0, models[:, 2] * series[4, 0], models[:, 4]
    _filter(series, models, kept, first, state, path)
    mean = chance @ total / count
    return path, mean, chance @ (tt / count**2 + (total / count - mean) ** 2)


@kernel()
def _filter(
    series: np.ndarray, models: np.ndarray, kept: float, first: int, state: np.ndarray, path: np.ndarray
) -> None:
    """Runs `state` (15 x models) forward, and fills `path`. Two letters name a covariance; w is λ."""
    n_dates, n = series.shape[1], len(models)
    # The sum of beta from `first` on is a fourth state, t, so that later returns revise it.
    chance, total, tt, a, weight = state[0], state[1], state[2], state[3], state[4]
    aa, uu, ww, u, au = state[5], state[6], state[7], state[8], state[9]
    aw, uw, ta, tu, tw = state[10], state[11], state[12], state[13], state[14]
    for t in range(n_dates):
        r, m, lean, noise, scale = series[0, t], series[1, t], series[2, t], series[3, t], series[4, t]
        mixed = mass = 0.0
        for i in range(n):
            ka, ku = aa[i] + au[i] + lean * aw[i], au[i] + uu[i] + lean * uw[i]
            kw = aw[i] + uw[i] + lean * ww[i]
            beta, variance = a[i] + u[i] + lean * weight[i], ka + ku + lean * kw
            mixed += chance[i] * beta
            kt = 0.0
            if t >= first:
                total[i] += beta
                tt[i] += 2 * (ta[i] + tu[i] + lean * tw[i]) + variance
                ta[i], tu[i], tw[i] = ta[i] + ka, tu[i] + ku, tw[i] + kw
                kt = ta[i] + tu[i] + lean * tw[i]
            if t < n_dates - 1:
                surprise, spread = r - beta * m, noise + m * m * variance
                damping = 1 + surprise * surprise / (spread * (FREEDOM - 2))
                chance[i] /= np.sqrt(spread) * damping**3
                gain = m / (noise / INFORMATION + m * m * variance)
                step, shrink = (
                    gain * surprise * (FREEDOM + 1) / ((FREEDOM - 2) * damping * INFORMATION),
                    gain * m,
                )
                a[i], u[i], weight[i] = a[i] + ka * step, kept * (u[i] + ku * step), weight[i] + kw * step
                aa[i] += models[i, 1] * scale - shrink * ka * ka
                uu[i] = kept * kept * (uu[i] - shrink * ku * ku) + models[i, 2] * (1 - kept * kept) * scale
                ww[i] -= shrink * kw * kw
                au[i], uw[i] = kept * (au[i] - shrink * ka * ku), kept * (uw[i] - shrink * ku * kw)
                aw[i] -= shrink * ka * kw
                total[i], tt[i] = total[i] + kt * step, tt[i] - shrink * kt * kt
                ta[i], tw[i] = ta[i] - shrink * kt * ka, tw[i] - shrink * kt * kw
                tu[i] = kept * (tu[i] - shrink * kt * ku)
            mass += chance[i]
        path[t] = mixed
        for i in range(n):
            chance[i] = max(chance[i] / mass, 1e-200)


@kernel()
def running_variance(squares: np.ndarray, start: float) -> np.ndarray:
    """An exponential mean of the earlier `squares`, in which one counts for at most 16 times the mean."""
    path, variance = np.empty(len(squares)), start
    for t in range(len(squares)):
        path[t], variance = variance, 0.94 * variance + 0.06 * min(squares[t], 16 * variance) + 1e-12
    return path
