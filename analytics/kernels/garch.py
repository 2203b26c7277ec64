"""Gaussian quasi-likelihood of GJR-GARCH(1,1), of which GARCH(1,1) is the case gamma = 0.

    variance[t] = omega + (alpha + gamma × [shock[t-1] < 0]) × shock[t-1]² + beta × variance[t-1]

where shock = return − mean. The recursion starts as in the `arch` package, so that likelihoods compare.
"""

import numpy as np

from analytics.kernels.compiling import inner, kernel
from analytics.kernels.likelihood import ROUNDING, minimise

PARAMETERS = ("mean", "omega", "alpha", "gamma", "beta")

CONSTRAINTS = np.array(
    [
        [0, 1, 0, 0, 0, 1e-8],  # omega, for returns of unit variance
        [0, 0, 1, 0, 0, 0],
        [0, 0, 0, 0, 1, 0],
        [0, 0, -1, -0.5, -1, -1],  # persistence of at most 1
        [0, 0, 1, 1, 0, 0],  # the response to a fall; repeats the second row when gamma is 0
    ]
)
_STARTS = ((0.06, 0.92), (0.15, 0.6), (0.6, 0.1), (0.005, 0.99))
"""Pairs of alpha and beta. A short span with an outlier often has several local optima."""


def fit_garch(returns: np.ndarray, *, asymmetric: bool) -> tuple[np.ndarray, np.ndarray]:
    """`PARAMETERS` and the conditional variances of finite, varying returns, in the returns' own unit.

    The asymmetric model has a mean of zero; the symmetric one estimates it.
    """
    centre = 0.0 if asymmetric else returns.mean()
    scale = np.sqrt(np.mean((returns - centre) ** 2))
    data = likelihood_data(returns / scale, centre / scale)
    starts = np.array([[centre / scale, 1 - alpha - beta, alpha, 0, beta] for alpha, beta in _STARTS])
    free = np.array([not asymmetric, 1, 1, asymmetric, 1], dtype=float)
    constraints = CONSTRAINTS if asymmetric else CONSTRAINTS[:-1]
    values = [_search(data, start, free, constraints) for start in starts]
    best = starts[np.nanargmin(values)]
    best[np.abs(best) <= ROUNDING] = 0.0  # rounding leaves a parameter just beside its bound
    return best * [scale, scale**2, 1, 1, 1], variances(best, data) * scale**2


def likelihood_data(returns: np.ndarray, centre: float = 0.0) -> np.ndarray:
    """What the kernels read: a row of returns, and a row that holds the variance before the first."""
    opening = returns[:75] - centre
    backcast = np.average(opening**2, weights=0.94 ** np.arange(len(opening)))
    return np.stack([returns, np.full(len(returns), backcast)])


@inner()
def next_variance(parameters: np.ndarray, variance: float, shock: float) -> float:
    response = parameters[2] + parameters[3] * (shock < 0)
    return parameters[1] + response * shock * shock + parameters[4] * variance


@kernel()
def variances(parameters: np.ndarray, data: np.ndarray) -> np.ndarray:
    path = np.empty(data.shape[1])
    variance = parameters[1] + (parameters[2] + parameters[3] / 2 + parameters[4]) * data[1, 0]
    for t in range(len(path)):
        path[t] = variance
        variance = next_variance(parameters, variance, data[0, t] - parameters[0])
    return path


@kernel()
def garch_objective(parameters: np.ndarray, data: np.ndarray, scores: np.ndarray) -> float:
    """Minus the log-likelihood, without its constant. Fills `scores` with each observation's gradient."""
    mean, omega, alpha, gamma, beta = (
        parameters[0],
        parameters[1],
        parameters[2],
        parameters[3],
        parameters[4],
    )
    backcast = data[1, 0]
    variance = omega + (alpha + gamma / 2 + beta) * backcast
    by_mean, by_omega, by_alpha, by_gamma, by_beta = 0.0, 1.0, backcast, backcast / 2, backcast
    total, product = 0.0, 1.0
    for t in range(data.shape[1]):
        shock, precision = data[0, t] - mean, 1 / variance
        square, fell = shock * shock, shock < 0
        total += square * precision
        product *= variance
        if t % 8 == 7:  # one logarithm for eight terms, as it costs more than all the rest
            total, product = total + np.log(product), 1.0
        weight = 0.5 * precision * (1 - square * precision)
        scores[0, t] = weight * by_mean - shock * precision
        scores[1, t], scores[2, t] = weight * by_omega, weight * by_alpha
        scores[3, t], scores[4, t] = weight * by_gamma, weight * by_beta
        response = alpha + gamma * fell
        by_mean, by_omega = beta * by_mean - 2 * response * shock, beta * by_omega + 1
        by_alpha, by_gamma = beta * by_alpha + square, beta * by_gamma + square * fell
        by_beta = beta * by_beta + variance
        variance = omega + response * square + beta * variance
    return 0.5 * (total + np.log(product))


@kernel()
def _search(data: np.ndarray, parameters: np.ndarray, free: np.ndarray, constraints: np.ndarray) -> float:
    return minimise(garch_objective, data, parameters, free, constraints)
