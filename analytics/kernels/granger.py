"""Granger statistics for all pairs of series, plain or given a third, from one Gram matrix.

No regression is run on the rows. The products of all lags are formed once, and each test is then a small
Schur complement. Every inner loop runs along the causing series, so the compiler vectorises it.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view

from analytics.kernels.compiling import inner, kernel
from analytics.progress import map_threads

COLLINEAR = 1e-10
"""A regressor with less than this share of its variation left is a combination of the others."""
USUAL_LAGS = 5
"""The default. A loop whose length is known when it is compiled keeps its sum in a register."""
_FAST = {"contract"}
_IN_PLACE = {"fastmath": _FAST, "_nrt": False}
"""For loops that allocate nothing, so that numba need not count references."""


@dataclass(frozen=True, eq=False)
class LagProducts:
    """Inner products, net of the constant and the controls. Terms 0..lags-1 are lags; the last is today."""

    between: np.ndarray
    """[i, a, b, j]: term a of series i with lag b of series j."""
    own: np.ndarray
    """[a, b, i]: terms a and b of series i."""
    n_rows: int


def lag_products(series: np.ndarray, lags: int, controls: np.ndarray | None = None) -> LagProducts:
    """From dates x series without gaps. The lags of `controls` (dates x any) enter every regression."""
    n_rows, n_series = len(series) - lags, series.shape[1]
    terms = _terms(series, lags)
    if controls is not None:
        common = scipy.linalg.orth(_terms(controls, lags)[:lags].reshape(-1, n_rows).T)
        terms -= terms @ common @ common.T
    past, between = terms[:lags].reshape(-1, n_rows).T, np.empty((n_series, lags + 1, lags * n_series))

    def multiply(a: int) -> None:
        width = (a + 1) * n_series
        np.matmul(terms[a], past[:, :width], out=between[:, a, :width])

    map_threads(multiply, range(lags, -1, -1))
    blocks = between.reshape(n_series, lags + 1, lags, n_series)
    for a, b in combinations(range(lags), 2):  # the rest are mirror images
        blocks[:, a, b] = blocks[:, b, a].T
    return LagProducts(blocks, np.ascontiguousarray(np.vecdot(terms[:, None], terms)), n_rows)


def granger_statistics(products: LagProducts, given: int | None = None) -> np.ndarray:
    """U = T log(restricted / unrestricted sum of squares) as [source, target], given a third series' lags.

    Missing on the diagonal, for `given` itself, and where the regressors are collinear.
    """
    shares = _unexplained_shares(products.between, products.own, _loadings_on(products, given))
    np.fill_diagonal(shares, np.nan)
    if given is not None:
        shares[given, :] = shares[:, given] = np.nan
    return -products.n_rows * np.log(shares.clip(np.finfo(float).eps, 1.0)).T


def _terms(series: np.ndarray, lags: int) -> np.ndarray:
    """Terms x series x rows, centred, on a scale at which a term's sum of squares is about one."""
    size = np.linalg.norm(series - series.mean(axis=0), axis=0)
    varies = size > COLLINEAR * np.linalg.norm(series, axis=0)
    scaled = np.ascontiguousarray((series / np.where(varies, size, np.inf)).T)
    terms = sliding_window_view(scaled, len(series) - lags, axis=1).transpose(1, 0, 2).copy()
    terms -= terms.mean(axis=2, keepdims=True)
    return terms


def _loadings_on(products: LagProducts, given: int | None) -> np.ndarray:
    """[c, a, j]: term a of series j on direction c of an orthonormal basis for the lags of `given`."""
    n_series, n_terms, lags, _ = products.between.shape
    if given is None:
        return np.empty((0, n_terms, n_series))
    sizes, directions = np.linalg.eigh(products.own[:lags, :lags, given])
    real = sizes > COLLINEAR
    with_given = products.between[:, :, :, given].T.reshape(lags, -1)
    return ((directions[:, real] / np.sqrt(sizes[real])).T @ with_given).reshape(-1, n_terms, n_series)


@kernel(fastmath=_FAST)
def _unexplained_shares(between: np.ndarray, own: np.ndarray, loadings: np.ndarray) -> np.ndarray:
    """[target, source]: the unrestricted sum of squares over the restricted one."""
    n_series, n_terms, lags, _ = between.shape
    net, system = np.zeros_like(own), np.zeros_like(own)
    _net_of(own, loadings, len(loadings), n_terms, net)
    factors = net.copy()
    _eliminate_lags(factors)
    weights = np.zeros((n_terms, len(loadings) + n_terms, n_series))
    _whitening(loadings, factors, weights)
    cross = np.empty((n_terms, lags, n_series))
    by_target, found = between.reshape(n_series, n_terms, -1), cross.reshape(n_terms, -1)
    given = loadings.reshape(len(loadings), n_terms * n_series)
    shares = np.empty((n_series, n_series))
    for target in range(n_series):
        restricted = factors[lags, lags, target]
        _cross_with_target(by_target[target], given, weights[:, :, target], found)
        _net_of(net, cross, lags, lags, system)
        for lag in range(lags):
            for j in range(n_series):
                system[lags, lag, j] = cross[lags, lag, j]
        for j in range(n_series):
            system[lags, lags, j] = restricted
        _eliminate_lags(system)
        scale = 1 / restricted if restricted > COLLINEAR else np.nan
        for j in range(n_series):
            shares[target, j] = system[lags, lags, j] * scale
    return shares


@inner(**_IN_PLACE)
def _net_of(own: np.ndarray, loadings: np.ndarray, n_directions: int, n_terms: int, out: np.ndarray) -> None:
    """The lower triangle of each series' own products, less what its `loadings` account for."""
    n_series = own.shape[2]
    for a in range(n_terms):
        for b in range(a + 1):
            if n_directions == USUAL_LAGS:
                for j in range(n_series):
                    total = own[a, b, j]
                    for c in range(USUAL_LAGS):
                        total -= loadings[c, a, j] * loadings[c, b, j]
                    out[a, b, j] = total
                continue
            for j in range(n_series):
                out[a, b, j] = own[a, b, j]
            for c in range(n_directions):
                for j in range(n_series):
                    out[a, b, j] -= loadings[c, a, j] * loadings[c, b, j]


@inner(**_IN_PLACE)
def _whitening(loadings: np.ndarray, factors: np.ndarray, out: np.ndarray) -> None:
    """[a, c, j]: the orthonormalised lags of series j and, last, its restricted residual.

    Each is a row of weights: on the given series' directions, then on the terms of j. `out` starts at zero.
    """
    n_directions, n_terms, n_series = loadings.shape
    for a in range(n_terms):
        for c in range(n_directions + a + 1):
            for j in range(n_series):
                out[a, c, j] = -loadings[c, a, j] if c < n_directions else c - n_directions == a
            for b in range(a):
                for j in range(n_series):
                    out[a, c, j] -= factors[a, b, j] * factors[b, b, j] * out[b, c, j]
    for a in range(n_terms - 1):
        for c in range(n_directions + a + 1):
            for j in range(n_series):
                out[a, c, j] *= np.sqrt(factors[a, a, j])


@inner(**_IN_PLACE)
def _cross_with_target(own: np.ndarray, given: np.ndarray, weights: np.ndarray, found: np.ndarray) -> None:
    """Every series' lags against each of the target's whitened terms."""
    n_directions, (n_terms, width) = len(given), own.shape
    if n_directions == USUAL_LAGS and n_terms == USUAL_LAGS + 1:
        for a in range(0, USUAL_LAGS + 1, 2):  # two at a pass, since memory limits the speed
            first, second = found[a], found[a + 1]
            for j in range(width):
                x = y = 0.0
                for c in range(USUAL_LAGS):
                    x += weights[a, c] * given[c, j]
                    y += weights[a + 1, c] * given[c, j]
                for c in range(USUAL_LAGS + 1):
                    x += weights[a, USUAL_LAGS + c] * own[c, j]
                    y += weights[a + 1, USUAL_LAGS + c] * own[c, j]
                first[j], second[j] = x, y
        return
    for a in range(n_terms):
        found[a] = 0.0
        _add(found[a], given, weights[a], n_directions)
        _add(found[a], own, weights[a, n_directions:], a + 1)


@inner(**_IN_PLACE)
def _add(out: np.ndarray, rows: np.ndarray, weights: np.ndarray, count: int) -> None:
    """Adds the first `count` weighted rows to `out`, three at a pass."""
    for c in range(0, count, 3):
        d, e = min(c + 1, count - 1), min(c + 2, count - 1)
        first, second, third = weights[c], weights[d] * (d > c), weights[e] * (e > d)
        x, y, z = rows[c], rows[d], rows[e]
        for j in range(len(out)):
            out[j] = out[j] + first * x[j] + second * y[j] + third * z[j]


@inner(**_IN_PLACE)
def _eliminate_lags(system: np.ndarray) -> None:
    """Gaussian elimination in place on each series' lower triangle, storing the reciprocal of each pivot.

    The last cell is left holding the residual sum of squares, or NaN after a collinear lag.
    """
    n_terms, _, n_series = system.shape
    for c in range(n_terms - 1):
        for j in range(n_series):
            pivot = system[c, c, j]
            system[c, c, j] = 1 / (pivot if pivot > COLLINEAR else np.nan)
        for a in range(c + 1, n_terms):
            for b in range(c + 1, a + 1):
                for j in range(n_series):
                    system[a, b, j] -= system[a, c, j] * system[c, c, j] * system[b, c, j]
