"""Exact weighted quantile regression, and its fast refit under bootstrap weights."""

from copy import copy
from functools import lru_cache
from typing import Self

import numpy as np

from analytics.kernels.quantile_simplex import Problem, new_tableau, solve_draws

COLLINEAR = 1e-10
"""A column is dropped when the ones before it leave less than this share of its length unexplained."""
NUDGE = 1e-9
"""Ties and exact zeros put more rows on a fit than it has coefficients, where a simplex can cycle. The search
therefore runs on a target nudged by this share of its size. Coefficients come from the true target."""
FIRST_REACH, REFIT_REACH = 10, 7
"""How far from its start a fit is first looked for. They affect the speed alone."""
_UNFIT = "A quantile regression needs finite values and a quantile between 0 and 1."


class Design:
    """Regressors (rows x columns, all finite) as orthogonal axes, which many regressions can share.

    `axes` is axes x rows, each of mean square 1. `to_columns` gives each axis as a sum of the columns.
    A column that the earlier ones explain adds no axis.
    """

    def __init__(self, columns: np.ndarray) -> None:
        self.axes, self.to_columns = np.empty((0, len(columns))), np.empty((0, 0))
        for column in np.asarray(columns, float).T:
            self._add(column)

    def with_column(self, column: np.ndarray) -> Self:
        wider = copy(self)
        wider._add(column)
        return wider

    def _add(self, column: np.ndarray) -> None:
        if not np.isfinite(column).all():
            raise ValueError(_UNFIT)
        size, width = self.to_columns.shape
        recipes, rest = np.zeros((size + 1, width + 1)), column
        recipes[:size, :width], recipes[size, width] = self.to_columns, 1.0
        for _ in range(2):  # a second pass removes what rounding left of the first
            overlap = self.axes @ rest / len(column)
            rest = rest - overlap @ self.axes
            recipes[size] -= overlap @ recipes[:size]
        if rest @ rest <= COLLINEAR**2 * (column @ column):
            self.to_columns = recipes[:size]
            return
        length = np.sqrt(rest @ rest / len(column))
        recipes[size] /= length
        self.axes, self.to_columns = np.concatenate([self.axes, [rest / length]]), recipes


class QuantileRegression:
    """Minimises the sum of w x r x (quantile - [r < 0]) over residuals r = target - design @ coefficients.

    `design` is rows x columns, its constant included. All values must be finite. A column that the earlier
    ones explain is not `identified` and has coefficient zero. Coefficients are NaN if no optimum was reached.
    """

    def __init__(
        self,
        design: Design | np.ndarray,
        target: np.ndarray,
        quantile: float,
        weights: np.ndarray | None = None,
    ) -> None:
        target = np.asarray(target, float)
        if not (0 < quantile < 1 and np.isfinite(target).all()):
            raise ValueError(_UNFIT)
        design = design if isinstance(design, Design) else Design(design)
        self.quantile, self.identified = float(quantile), np.count_nonzero(design.to_columns, axis=0) > 0
        size, n_rows = design.axes.shape
        scale = np.abs(target).mean() or 1.0
        self._to_columns, target = design.to_columns * scale, target / scale
        guess = _first_guess(design.axes, target, self.quantile)
        # Weightless artificial rows, one an axis, give a first basis whatever the data: that of the guess.
        self._axes = np.concatenate([np.eye(size), design.axes], axis=1)
        self._lengths = np.maximum(np.sqrt(np.einsum("ij,ij->j", self._axes, self._axes)), COLLINEAR)
        self._target = np.concatenate([guess, target])
        self._nudged = self._target + _nudges(size + n_rows)
        weights = np.ones(n_rows) if weights is None else weights / np.mean(weights)
        dates = np.arange(n_rows)
        bases = self._solve(np.arange(size), np.eye(size), weights[None], dates, FIRST_REACH)
        self._basis = bases[0]
        self.coefficients = self._coefficients(bases)[0]

    def refit(self, weights: np.ndarray, dates: np.ndarray | None = None) -> np.ndarray:
        """Draws x columns: the exact coefficients under each row of `weights`, such as counts of dates.

        `dates` gives each row's column of `weights`, so that banks with different histories can share draws.
        """
        basis, n_rows = self._basis, len(self._target) - len(self._axes)
        dates = np.arange(n_rows) if dates is None else dates
        if len(dates) != n_rows or dates.min() < 0 or dates.max() >= weights.shape[1]:
            raise ValueError("Each row of the regression needs a column of the weights.")
        if (basis < 0).any():
            return np.full((len(weights), len(self.coefficients)), np.nan)
        edges = np.linalg.inv(self._axes[:, basis])
        return self._coefficients(self._solve(basis, edges, weights, dates, REFIT_REACH))

    def _solve(
        self, basis: np.ndarray, edges: np.ndarray, weights: np.ndarray, dates: np.ndarray, reach: float
    ) -> np.ndarray:
        """Each draw's optimal basis (-1 for none), looked for within `reach` standard errors of `basis`."""
        (size, n_rows), quantile = self._axes.shape, self.quantile
        bases = np.full((len(weights), size), -1)
        if not size:
            return bases
        weights = np.require(weights, float, ["C", "W"])
        residuals = self._nudged - self._nudged[basis] @ edges @ self._axes
        slopes = quantile - (residuals < 0)
        distances = np.abs(residuals) / self._lengths
        distances[:size] = (
            np.inf
        )  # The artificial rows drop out, but for those in the basis, which comes first.
        slopes[basis], distances[basis] = 0.0, np.arange(-size, 0)
        order = np.argsort(distances)[: n_rows - np.isinf(distances[:size]).sum()]
        problem = Problem(
            self._axes.take(order, axis=1, mode="clip"),
            residuals[order],
            distances[order],
            np.concatenate([np.full(size, -1), dates])[order],
            np.ascontiguousarray(edges),
            _by_date(np.multiply(self._axes[:, size:], slopes[size:], order="C"), dates, weights.shape[1]),
        )
        near = 4 * size + 1 + int(reach * np.sqrt(quantile * (1 - quantile) * size * n_rows))
        near = near if 2 * near < n_rows else n_rows
        solve_draws(new_tableau(size, n_rows), problem, weights, quantile, near, bases)
        return np.where(bases < 0, -1, order[bases])

    def _coefficients(self, bases: np.ndarray) -> np.ndarray:
        solved = (bases >= 0).all(axis=1)
        on_axes = np.full(bases.shape, np.nan)
        rows = bases[solved]
        on_axes[solved] = np.linalg.solve(self._axes.T[rows], self._target[rows][..., None])[..., 0]
        return on_axes @ self._to_columns


def _by_date(values: np.ndarray, dates: np.ndarray, n_dates: int) -> np.ndarray:
    """The columns of `values`, summed into those of their `dates`."""
    if np.array_equal(dates, np.arange(n_dates)):
        return values
    return np.stack([np.bincount(dates, each, n_dates) for each in values])


def _first_guess(axes: np.ndarray, target: np.ndarray, quantile: float) -> np.ndarray:
    """On the axes: the least-squares fit, moved to the quantile by a multiple of the fitted spread."""
    n_rows = len(target)
    mean = axes @ target / n_rows
    residuals = target - mean @ axes
    spread = axes @ np.abs(residuals) / n_rows
    standardised = residuals / np.maximum(spread @ axes, 0.1 * np.abs(residuals).mean() or 1.0)
    place = int(quantile * n_rows)
    return mean + np.partition(standardised, place)[place] * spread


@lru_cache(maxsize=32)
def _nudges(count: int) -> np.ndarray:
    return NUDGE * np.random.default_rng(0).uniform(-1, 1, count)
