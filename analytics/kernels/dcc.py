"""Engle's DCC(1,1) correlation of two series of standardised residuals z.

    Q[t] = (1 − a − b) × S + a × z[t-1] z[t-1]' + b × Q[t-1],   correlation = Q₁₂ / √(Q₁₁ Q₂₂)

S is the residuals' correlation matrix about zero, and Q starts there.
"""

import numpy as np

from analytics.kernels.compiling import inner, kernel
from analytics.kernels.likelihood import minimise

PARAMETERS = ("a", "b", "mean_correlation")

CONSTRAINTS = np.array([[1, 0, 0, 0], [0, 1, 0, 0], [-1, -1, 0, -0.9999]])
_FREE = np.array([1.0, 1.0, 0.0])
_STARTS = ((0.02, 0.96), (0.05, 0.7), (0.004, 0.994), (0.1, 0.1))
PERFECT = 0.99999
"""Beyond this correlation the two series are one, and the likelihood has no maximum."""


def fit_dcc(residuals: np.ndarray) -> np.ndarray:
    """`PARAMETERS` for a 2 x observations array of finite residuals."""
    moments = residuals @ residuals.T
    mean = np.clip(moments[0, 1] / np.sqrt(moments[0, 0] * moments[1, 1]), -1, 1)
    if abs(mean) > PERFECT:
        return np.array([0.0, 0.0, mean])
    starts = np.array([[a, b, mean] for a, b in _STARTS])
    values = [_search(residuals, start, _FREE, CONSTRAINTS) for start in starts]
    best = starts[np.nanargmin(values)]
    best[1] = max(best[1], 0.0)
    # Without a, the correlation is constant whatever b is.
    return best if best[0] > 1e-10 else np.array([0.0, 0.0, mean])


def correlations(states: np.ndarray) -> np.ndarray:
    return np.clip(states[:, 2] / np.sqrt(states[:, 0] * states[:, 1]), -1, 1)


@inner()
def next_state(
    parameters: np.ndarray, q11: float, q22: float, q12: float, first: float, second: float
) -> tuple[float, float, float]:
    a, b = parameters[0], parameters[1]
    return (
        (1 - a - b) + a * first * first + b * q11,
        (1 - a - b) + a * second * second + b * q22,
        (1 - a - b) * parameters[2] + a * first * second + b * q12,
    )


@kernel()
def dcc_states(parameters: np.ndarray, residuals: np.ndarray) -> np.ndarray:
    """Observations x (Q₁₁, Q₂₂, Q₁₂), each from the residuals before it."""
    states = np.empty((residuals.shape[1], 3))
    q11, q22, q12 = 1.0, 1.0, parameters[2]
    for t in range(len(states)):
        states[t, 0], states[t, 1], states[t, 2] = q11, q22, q12
        q11, q22, q12 = next_state(parameters, q11, q22, q12, residuals[0, t], residuals[1, t])
    return states


@kernel()
def dcc_objective(parameters: np.ndarray, residuals: np.ndarray, scores: np.ndarray) -> float:
    """Minus the correlation part of the log-likelihood. Fills `scores` with each observation's gradient."""
    a, b, mean = parameters[0], parameters[1], parameters[2]
    q11, q22, q12 = 1.0, 1.0, mean
    q11_a = q22_a = q12_a = q11_b = q22_b = q12_b = 0.0
    q12_mean, total, product = 1.0, 0.0, 1.0
    for t in range(residuals.shape[1]):
        x, y = residuals[0, t], residuals[1, t]
        root = 1 / np.sqrt(q11 * q22)
        rho = q12 * root
        if not abs(rho) < 1:
            return np.inf
        inverse = 1 / (1 - rho * rho)
        distance = (x * x + y * y - 2 * rho * x * y) * inverse
        total += distance
        product *= 1 - rho * rho
        if t % 8 == 7:  # one logarithm for eight terms
            total, product = total + np.log(product), 1.0
        by_q12 = (rho * distance - rho - x * y) * inverse * root
        by_product = -0.5 * by_q12 * rho * root
        scores[0, t] = by_q12 * q12_a + by_product * (q11_a * q22 + q22_a * q11)
        scores[1, t] = by_q12 * q12_b + by_product * (q11_b * q22 + q22_b * q11)
        scores[2, t] = by_q12 * q12_mean
        q11_a, q22_a, q12_a = x * x - 1 + b * q11_a, y * y - 1 + b * q22_a, x * y - mean + b * q12_a
        q11_b, q22_b, q12_b = q11 - 1 + b * q11_b, q22 - 1 + b * q22_b, q12 - mean + b * q12_b
        q12_mean = 1 - a - b + b * q12_mean
        q11, q22, q12 = next_state(parameters, q11, q22, q12, x, y)
    return 0.5 * (total + np.log(product))


@kernel()
def _search(data: np.ndarray, parameters: np.ndarray, free: np.ndarray, constraints: np.ndarray) -> float:
    return minimise(dcc_objective, data, parameters, free, constraints)
