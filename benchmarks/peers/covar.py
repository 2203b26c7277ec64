"""The three quantile regressions of a ΔCoVaR draw, against statsmodels on the resampled rows."""

import warnings
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from statsmodels.regression.quantile_regression import QuantReg

from analytics.dataset import Dataset
from analytics.inference.resampling import SpanDraws
from analytics.inference.settings import ResamplingSettings
from analytics.measures.covar import CovarModel
from benchmarks import samples
from benchmarks.harness import Line, in_rounds, timed
from benchmarks.peers.race import Race

Problem = tuple[np.ndarray, np.ndarray, float]
"""A design, a target and a quantile."""


def sample(n_banks: int, n_days: int) -> Dataset:
    whole = samples.real_or_simulated("us20", 20)
    returns = samples.unbroken(whole, n_banks, n_days + 1)  # the first day has no lagged states
    tables = {**whole.tables, "state_variables": whole.table("state_variables").iloc[:, : samples.STATES]}
    return replace(whole, tables=tables).only(returns.columns).between(returns.index[0])


def compare(n_banks: int = 5, n_days: int = 3_766, draws: int = 1_000, sampled: int = 8) -> Iterator[Line]:
    dataset, settings = sample(n_banks, n_days), ResamplingSettings(draws=draws)
    model, span = CovarModel(dataset, settings), SpanDraws(dataset, dataset.returns.count(), settings)
    weights = span.weights(span.length)

    def refits() -> list[np.ndarray]:
        return [each.refit(weights) for bank in range(n_banks) for each in model.fit(bank).equations.values()]

    problems = [
        _resampled(problem, counts)
        for problem in _problems(dataset, model.design, settings.covar_quantile)
        for counts in weights[:sampled, 1:].astype(int)
    ]
    ours, theirs = in_rounds(
        lambda: timed(refits, 1), lambda: timed(lambda: list(map(_by_statsmodels, problems)), 1)
    )
    our_fits = [fit for fits in ours.answer for fit in fits[:sampled]]
    our_losses = np.array(list(map(_loss, problems, our_fits)))
    excess = np.array(list(map(_loss, problems, theirs.answer))) / our_losses - 1
    yield Race(
        f"A ΔCoVaR refit (three regressions), {n_days:,} days, {model.design.shape[1] - 1} states",
        "statsmodels `QuantReg`",
        ours.seconds / (n_banks * draws),
        theirs.seconds / (n_banks * sampled),
        600,
        np.abs(excess).max() if excess.min() > -1e-9 else np.inf,
        1e-4,
    ).line(
        f"ΔCoVaR: {samples.origin(dataset)} of {n_banks} banks, in the intervals' own blocks of "
        f"{span.length} days. sibrank's time is the mean of {draws:,} draws a bank, with the first fit; "
        f"`QuantReg` runs the first {sampled}. It iterates to a tolerance, so the answers are the relative "
        "losses, and sibrank's may never be the higher."
    )


def _problems(dataset: Dataset, states: np.ndarray, tail: float) -> Iterator[Problem]:
    for bank in dataset.returns.to_numpy().T:
        yield states[1:], bank[1:], tail
        yield states[1:], bank[1:], 0.5
        yield np.column_stack([states, bank])[1:], dataset.market_returns.to_numpy()[1:], tail


def _resampled(problem: Problem, counts: np.ndarray) -> Problem:
    design, target, quantile = problem
    return design.repeat(counts, axis=0), target.repeat(counts), quantile


def _by_statsmodels(problem: Problem) -> np.ndarray:
    design, target, quantile = problem
    with warnings.catch_warnings(action="ignore"):  # it sometimes stops at its limit of iterations
        return QuantReg(target, design).fit(quantile).params


def _loss(problem: Problem, coefficients: np.ndarray) -> float:
    design, target, quantile = problem
    residuals = target - design @ coefficients
    return float(residuals @ (quantile - (residuals < 0)))
