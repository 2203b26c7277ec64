"""The simplex against SciPy's linear programme."""

import numpy as np
import pytest
from scipy.optimize import linprog

from analytics.kernels.quantile import QuantileRegression


def loss(design, target, quantile, weights, coefficients):
    residuals = target - design @ coefficients
    return weights @ (residuals * (quantile - (residuals < 0)))


def programme(design, target, quantile, weights):
    """The least loss and its coefficients, from the dual programme."""
    bounds = np.column_stack([(quantile - 1) * weights, quantile * weights])
    answer = linprog(-target, A_eq=design.T, b_eq=np.zeros(design.shape[1]), bounds=bounds)
    return -answer.fun, -answer.eqlin.marginals


def problem(kind, seed, n_rows=400):
    rng = np.random.default_rng(seed)
    design = np.column_stack([np.ones(n_rows), rng.standard_t(4, (n_rows, 4))])
    target = 0.3 * design[:, 1] + rng.standard_t(3, n_rows)
    if kind == "zeros":
        target[rng.random(n_rows) < 0.6] = 0
    elif kind == "ties":
        design, target = design.round(), target.round()
    elif kind == "repeated rows":
        design, target = design[np.arange(n_rows) % 12], target[np.arange(n_rows) % 12]
    elif kind == "collinear":
        design[:, 2], design[:, 4] = 7.0, design[:, 1] - 2 * design[:, 3]
    elif kind == "rare dummy":
        design[:, 2] = np.arange(n_rows) < 2
    elif kind == "perfect fit":
        target = design @ np.arange(5.0)
    elif kind == "all zero":
        target = np.zeros(n_rows)
    return design, target


KINDS = ["plain", "zeros", "ties", "repeated rows", "collinear", "rare dummy", "perfect fit", "all zero"]


@pytest.mark.parametrize("quantile", [0.01, 0.05, 0.5, 0.9])
@pytest.mark.parametrize("kind", KINDS)
def test_fits_and_refits_reach_the_least_loss(kind, quantile):
    design, target = problem(kind, seed=1)
    blocks = np.random.default_rng(2).multinomial(20, np.full(20, 0.05), 4).repeat(20, axis=1)
    weights = np.vstack([np.ones(400), blocks])
    fit = QuantileRegression(design, target, quantile)
    for weight, found in zip(weights, [fit.coefficients, *fit.refit(weights[1:])], strict=True):
        least, _ = programme(design, target, quantile, weight)
        assert loss(design, target, quantile, weight, found) == pytest.approx(least, rel=1e-9, abs=1e-9)


def test_weighted_coefficients_equal_the_programmes():
    design, target = problem("plain", seed=3)
    weights = np.random.default_rng(4).exponential(size=400)
    found = QuantileRegression(design, target, 0.05, weights).coefficients
    np.testing.assert_allclose(found, programme(design, target, 0.05, weights)[1], atol=1e-9)


def test_units_do_not_matter():
    design, target = problem("plain", seed=5)
    rescaled = design * [1, 1e12, 1e-9, 1, 1] + [0, 0, 0, 1e6, 0]
    plain, awkward = (
        QuantileRegression(design, target, 0.05),
        QuantileRegression(rescaled, target * 1e-6, 0.05),
    )
    np.testing.assert_allclose(rescaled @ awkward.coefficients * 1e6, design @ plain.coefficients, atol=1e-7)


def test_redundant_columns_are_named():
    fit = QuantileRegression(*problem("collinear", seed=6), 0.5)
    assert fit.identified.tolist() == [True, True, False, True, False]


@pytest.mark.parametrize("kind", ["plain", "zeros", "ties"])
def test_folding_far_rows_changes_nothing(kind):
    design, target = problem(kind, seed=7, n_rows=3000)
    weights = np.random.default_rng(8).exponential(size=(25, 3100)) ** 3
    dates = np.arange(100, 3100)
    refits = QuantileRegression(design, target, 0.05).refit(weights, dates)
    for weight, found in zip(weights[:, dates], refits, strict=True):
        cold = QuantileRegression(design, target, 0.05, weight).coefficients
        np.testing.assert_allclose(found, cold, atol=1e-9)


def test_missing_values_are_refused():
    with pytest.raises(ValueError, match="finite"):
        QuantileRegression(np.ones((3, 1)), np.array([1, np.nan, 2]), 0.5)


@pytest.mark.parametrize("quantile", [0.05, 0.5])
@pytest.mark.parametrize("kind", ["plain", "zeros", "ties"])
def test_a_refit_far_from_the_first_fit_reaches_the_least_loss(kind, quantile):
    design, target = problem(kind, seed=5, n_rows=3_000)
    target[:600] = (
        8 * target[:600] - 5 * design[:600, 2]
    )  # a crisis, which a draw may hold many times or never
    weights = np.repeat([[5, 0, 0, 0, 0], [0, 2, 1, 0, 2], [3, 1, 0, 1, 0]], 600, axis=1).astype(float)
    refits = QuantileRegression(design, target, quantile).refit(weights)
    for weight, found in zip(weights, refits, strict=True):
        least, _ = programme(design, target, quantile, weight)
        assert loss(design, target, quantile, weight, found) == pytest.approx(least, rel=1e-9)
