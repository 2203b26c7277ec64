"""The share of its value that a bank loses in a six-month market fall, by each of three methods."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.calendar import period_ends
from analytics.kernels.crash import bank_outcomes, drawn_dates, market_outcomes
from analytics.kernels.dcc import dcc_states
from analytics.measures.dynamics import Dynamics, dynamics_known_at, mes_at_fall, paired
from analytics.progress import Progress, map_threads, silent
from analytics.result import Note
from analytics.steps import shared_step
from analytics.wording import counted

HORIZONS = {"daily": 132, "weekly": 26, "monthly": 6}
FEWEST_CRISIS_PATHS = 10
MOST_CRISIS_PATHS = 1_000
"""Enough for a Monte Carlo error of about one percentage point."""
LARGEST_GAIN = 1.0
"""A resampled outlier can set off a variance spiral, and one such path would outweigh all the others."""


def lrmes_from_beta(beta: pd.DataFrame, crisis: float) -> pd.DataFrame:
    return -np.expm1(np.log1p(-crisis) * beta)


def lrmes_from_mes(fit: Dynamics, crisis: float, beta: pd.DataFrame | None = None) -> pd.DataFrame:
    """Acharya, Engle and Richardson's rule for daily returns and a 40% fall, scaled for other falls."""
    multiple = 18 * np.log1p(-crisis) / np.log1p(-0.40)
    return -np.expm1(-multiple * mes_at_fall(fit, 0.02, beta))


@dataclass(frozen=True, eq=False)
class Simulation:
    """`lrmes` and its Monte Carlo `error` are simulated dates x banks; `crisis_paths` is by those dates."""

    lrmes: pd.DataFrame
    error: pd.DataFrame
    crisis_paths: pd.Series

    def carried_over(self, live: pd.DataFrame) -> pd.DataFrame:
        """On the dates of `live`, the latest simulated date's value."""
        return self.lrmes.reindex(live.index, method="ffill").where(live)

    def table(self, live: pd.DataFrame) -> pd.DataFrame:
        rows = pd.DataFrame({"lrmes": self.lrmes.stack(), "monte_carlo_error": self.error.stack()})
        rows = rows[live.loc[self.lrmes.index].stack()].rename_axis(["date", "bank"]).reset_index()
        return rows.assign(crisis_paths=self.crisis_paths.loc[rows["date"]].to_numpy())

    def notes(self) -> list[Note]:
        if self.crisis_paths.empty:
            return []
        text = "LRMES is simulated at month-ends and on the first and last date, and carried forward between."
        if self.error.notna().any(axis=None):
            text += (
                f" The median date has {counted(int(self.crisis_paths.median()), 'crisis path')}, and the "
                f"median Monte Carlo error is {100 * np.nanmedian(self.error):.1f} percentage points."
            )
        notes = [Note(text)]
        if scarce := int((self.crisis_paths < FEWEST_CRISIS_PATHS).sum()):
            text = (
                f"On {counted(scarce, 'simulated date')} the market fell that far on fewer than "
                f"{FEWEST_CRISIS_PATHS} paths, so LRMES and SRISK are missing. Simulate more paths, or "
                "choose a smaller fall."
            )
            notes.append(Note(text, "warning"))
        return notes


@shared_step
def simulate_lrmes(
    returns: pd.DataFrame,
    market_returns: pd.Series,
    *,
    crisis: float,
    horizon: int,
    paths: int,
    seed: int,
    known: int | None = None,
    progress: Progress = silent,
) -> Simulation:
    """Brownlees and Engle's simulation. All banks and dates share one set of resampled dates.

    With `known`, the models of so many first dates are simulated from the last of these on.
    """
    fit = dynamics_known_at(returns, market_returns, known or len(returns))
    fitted = fit.market_volatility.iloc[(known or 1) - 1 :].dropna().index
    dates = period_ends(fitted).union(fitted[:1])
    return simulate_on(dates, fit, crisis=crisis, horizon=horizon, paths=paths, seed=seed, progress=progress)


def simulate_on(
    dates: pd.DatetimeIndex,
    fit: Dynamics,
    *,
    crisis: float,
    horizon: int,
    paths: int,
    seed: int,
    progress: Progress = silent,
) -> Simulation:
    market, columns = fit.market_residuals.dropna(), fit.correlation.columns
    estimates = np.full((2, len(dates), len(columns)), np.nan)
    counts = []
    if len(dates):
        draws = drawn_dates(len(market), horizon, paths, seed)
        shocks, banks = market.to_numpy(copy=True), _bank_models(fit, dates)
        garch, variances = fit.market.parameters.to_numpy()[0].copy(), fit.market_volatility[dates] ** 2

        def simulate(row: int) -> int:
            outcomes = market_outcomes(garch, variances.iloc[row], shocks, draws)
            crashed = np.flatnonzero(outcomes < np.log1p(-crisis))[:MOST_CRISIS_PATHS]
            if len(crashed) >= FEWEST_CRISIS_PATHS:
                drawn = draws.take(crashed, axis=1).astype(np.intp)
                common = shocks.take(drawn)
                for column, bank in banks.items():
                    estimates[:, row, column] = bank.mean_loss(row, drawn, common)
            return len(crashed)

        counts = map_threads(simulate, range(len(dates)), progress, "Simulating market falls")
    lrmes, error = (pd.DataFrame(values, dates, columns) for values in estimates)
    return Simulation(lrmes, error, pd.Series(counts, dates, dtype=int))


@dataclass(frozen=True, eq=False)
class _BankModel:
    """`states` has a row for each simulated date; `own` a residual for each of the market's."""

    garch: np.ndarray
    dcc: np.ndarray
    states: np.ndarray
    own: np.ndarray

    def mean_loss(self, row: int, drawn: np.ndarray, market: np.ndarray) -> tuple[float, float]:
        """The mean loss over the paths, and its standard error."""
        if np.isnan(self.states[row, 0]):
            return np.nan, np.nan
        outcomes = bank_outcomes(self.garch, self.dcc, self.states[row], market, self.own.take(drawn))
        losses = -np.expm1(np.minimum(outcomes, np.log1p(LARGEST_GAIN)))
        return losses.mean(), losses.std(ddof=1) / np.sqrt(len(losses))


def _bank_models(fit: Dynamics, dates: pd.DatetimeIndex) -> dict[int, _BankModel]:
    market, own = fit.market_residuals.to_numpy(), fit.own_residuals
    simulated, models = own.index.get_indexer(dates), {}
    for bank in fit.parameters.index:
        rows, pair = paired(fit.market.residuals.to_numpy()[:, 0], fit.banks.residuals[bank].to_numpy())
        garch, dcc = np.array(fit.banks.parameters.loc[bank]), np.array(fit.parameters.loc[bank])
        states = np.full((len(market), 4), np.nan)
        states[rows] = np.column_stack(
            [fit.banks.volatility[bank].to_numpy()[rows] ** 2, dcc_states(dcc, pair)]
        )
        filled = _filled_from_like_dates(own[bank].to_numpy(), market)[np.isfinite(market)]
        models[own.columns.get_loc(bank)] = _BankModel(garch, dcc, states[simulated], filled)
    return models


def _filled_from_like_dates(own: np.ndarray, market: np.ndarray) -> np.ndarray:
    """Where the bank was not listed, its residual from the date with the next lower market residual."""
    if np.isfinite(own).all():
        return own
    order = np.argsort(market, kind="stable")
    return pd.Series(own[order], order).ffill().bfill().sort_index().to_numpy()
