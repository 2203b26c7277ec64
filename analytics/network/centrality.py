"""How central each bank is. `links` is always a boolean [source, target] matrix."""

import math

import numpy as np
import scipy

MOST_SQUARINGS = 32


def centralities(links: np.ndarray) -> dict[str, np.ndarray]:
    """`in`, `out`, `in_out`, `closeness` and `eigenvector`."""
    others = len(links) - 1
    incoming, outgoing = links.sum(axis=0), links.sum(axis=1)
    return {
        "in": incoming / others,
        "out": outgoing / others,
        "in_out": (incoming + outgoing) / (2 * others),
        "closeness": closeness(links),
        "eigenvector": eigenvector(links),
    }


def closeness(links: np.ndarray) -> np.ndarray:
    """One over the mean outgoing shortest path, an unreachable bank counting n - 1."""
    others = len(links) - 1
    steps = scipy.sparse.csgraph.shortest_path(scipy.sparse.csr_array(links), unweighted=True)
    return others / np.minimum(steps, others).sum(axis=1)


def eigenvector(links: np.ndarray) -> np.ndarray:
    """The leading eigenvector of outgoing links, summing to 1. Missing in a graph without cycles.

    It is the limit of (I + A)^k on equal weights. Sparse networks often repeat their leading eigenvalue, and
    an eigenvalue solver would then favour one of several equal cycles by the order of the banks.
    """
    n_banks = len(links)
    if (
        scipy.sparse.csgraph.connected_components(scipy.sparse.csr_array(links), connection="strong")[0]
        == n_banks
    ):
        return np.full(n_banks, np.nan)
    power, weights = links + np.eye(n_banks), np.zeros(n_banks)
    for _ in range(MOST_SQUARINGS):
        power = power @ power
        power /= power.sum()
        previous, weights = weights, power.sum(axis=1)
        if np.abs(weights - previous).max() < 1e-13:
            break
    # Rounding error must not rank banks that are tied, most of them at zero.
    weights = np.where(weights < 1e-9, 0.0, weights.round(13))
    return weights / weights.sum()


def principal_component_share(returns: np.ndarray) -> np.ndarray:
    """Variance over the system's, times squared loadings x eigenvalues over the first fifth of components.

    From dates x banks. The system's return is the sum of the banks'; missing if that does not vary.
    """
    variances, system_variance = returns.var(axis=0), returns.sum(axis=1).var()
    if system_variance <= 1e-12 * variances.sum():
        return np.full(len(variances), np.nan)
    eigenvalues, loadings = np.linalg.eigh(np.corrcoef(returns, rowvar=False))
    first = math.ceil(len(variances) / 5)
    return variances / system_variance * (loadings[:, -first:] ** 2 @ eigenvalues[-first:])
