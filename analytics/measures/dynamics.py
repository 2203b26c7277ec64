"""Each bank's GJR-GARCH and DCC model with the market, and the dynamic beta and MES that it gives."""

import inspect
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.kernels import dcc
from analytics.measures.volatility import FEWEST_RETURNS, Margins, fit_margins, run_margins
from analytics.progress import Progress, map_threads, silent, stage
from analytics.steps import shared_step

FEWEST_IN_TAIL = 20
"""Residuals behind a tail expectation at a fixed fall, which in calm times lies beyond nearly all of them."""


@dataclass(frozen=True, eq=False)
class Dynamics:
    """The fitted models. A date's volatility and correlation rest on the returns before that date.

    `market` has one column. `parameters` are DCC's, a row for each bank that is not among the `failures`.
    """

    market: Margins
    banks: Margins
    parameters: pd.DataFrame
    correlation: pd.DataFrame
    failures: Mapping[str, str]
    known: int
    """How many of the first dates the models were fitted on. All other estimates keep to these too."""

    @property
    def market_volatility(self) -> pd.Series:
        return self.market.volatility.iloc[:, 0]

    @property
    def market_residuals(self) -> pd.Series:
        """Missing after the `known` dates."""
        residuals = self.market.residuals.iloc[:, 0].copy()
        residuals.iloc[self.known :] = np.nan
        return residuals

    @property
    def own_residuals(self) -> pd.DataFrame:
        """The part of each bank's residual that is uncorrelated with the market's, with unit variance."""
        rho = self.correlation.to_numpy()
        unexplained = self.banks.residuals.to_numpy() - rho * self.market_residuals.to_numpy()[:, None]
        own = unexplained / np.maximum(np.sqrt(1 - rho**2), 1e-6)
        return pd.DataFrame(own, self.correlation.index, self.correlation.columns, copy=False)


@shared_step
def fit_dynamics(returns: pd.DataFrame, market_returns: pd.Series, progress: Progress = silent) -> Dynamics:
    """Two-step quasi-likelihood: each margin on its own dates, then DCC on the dates that both have."""
    market = fit_margins(market_returns.to_frame("market"), asymmetric=True)
    banks = fit_margins(returns, asymmetric=True, progress=stage(progress, 0, 0.5))
    market_residuals, residuals = market.residuals.to_numpy()[:, 0], banks.residuals.to_numpy()
    parameters = np.full((returns.shape[1], len(dcc.PARAMETERS)), np.nan)
    correlation = np.full(returns.shape, np.nan)

    def fit(column: int) -> None:
        rows, pair = paired(market_residuals, residuals[:, column])
        if len(rows) >= FEWEST_RETURNS:
            parameters[column] = dcc.fit_dcc(pair)
            correlation[rows, column] = dcc.correlations(dcc.dcc_states(parameters[column], pair))

    map_threads(fit, range(returns.shape[1]), stage(progress, 0.5, 1), "Fitting correlations")
    fitted = pd.DataFrame(parameters, returns.columns, list(dcc.PARAMETERS)).dropna()
    unpaired = f"fewer than {FEWEST_RETURNS} returns on the same dates as the market's"
    if market.failures:
        unpaired = f"no model of the market: {market.failures['market']}"
    failures = {bank: banks.failures.get(bank, unpaired) for bank in returns if bank not in fitted.index}
    return Dynamics(
        market,
        banks,
        fitted,
        pd.DataFrame(correlation, returns.index, returns.columns),
        failures,
        len(returns),
    )


def dynamics_known_at(returns: pd.DataFrame, market_returns: pd.Series, known: int) -> Dynamics:
    """The models of the first `known` dates, run on through the rest."""
    if known == len(returns):
        return fit_dynamics(returns, market_returns)
    of_market, of_banks, parameters = _parameters(returns.iloc[:known], market_returns.iloc[:known])
    market = run_margins(of_market, market_returns.to_frame("market"), known)
    banks, correlation = run_margins(of_banks, returns, known), np.full(returns.shape, np.nan)
    for bank, fitted in zip(parameters.index, parameters.to_numpy(), strict=True):
        rows, pair = paired(market.residuals.to_numpy()[:, 0], banks.residuals[bank].to_numpy())
        correlation[rows, returns.columns.get_loc(bank)] = dcc.correlations(
            dcc.dcc_states(fitted.copy(), pair)
        )
    correlations = pd.DataFrame(correlation, returns.index, returns.columns)
    return Dynamics(market, banks, parameters, correlations, {}, known)


@shared_step
def _parameters(returns: pd.DataFrame, market_returns: pd.Series) -> tuple[pd.DataFrame, ...]:
    """Small enough to keep for every year."""
    fit = inspect.unwrap(fit_dynamics)(returns, market_returns)
    return fit.market.parameters, fit.banks.parameters, fit.parameters


def paired(market: np.ndarray, bank: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The positions at which both have a residual, and those residuals as the DCC kernel reads them."""
    rows = np.flatnonzero(np.isfinite(market) & np.isfinite(bank))
    return rows, np.stack([market[rows], bank[rows]])


def dynamic_beta(fit: Dynamics) -> pd.DataFrame:
    return (fit.correlation * fit.banks.volatility).div(fit.market_volatility, axis=0)


def dynamic_mes(fit: Dynamics, quantile: float) -> pd.DataFrame:
    """The expected loss when the market's return is at or below its `quantile` for that date."""
    market = fit.market_residuals
    tail = market <= market.quantile(quantile)
    # A bank that saw none of the market's tail dates gets the value that independence implies.
    own = fit.own_residuals[tail].mean().fillna(0.0)
    return _expected_loss(fit, market[tail].mean(), own.to_numpy())


def market_tail_loss(fit: Dynamics, quantile: float) -> pd.Series:
    """The market's own expected loss when its return is at or below its `quantile` for that date."""
    market = fit.market_residuals
    return -fit.market_volatility * market[market <= market.quantile(quantile)].mean()


def mes_at_fall(fit: Dynamics, fall: float, beta: pd.DataFrame | None = None) -> pd.DataFrame:
    """The expected loss when the market falls by `fall` or more in one period: DCC's, or that of `beta`."""
    market = fit.market_residuals.dropna().sort_values(kind="stable")
    if market.empty:
        return fit.correlation
    threshold = np.log1p(-fall) / fit.market_volatility.to_numpy()
    last = np.maximum(np.searchsorted(market, threshold, side="right"), FEWEST_IN_TAIL) - 1
    # Beyond the worst few residuals, the mean excess over the threshold is taken to stay what it is there.
    beyond = np.minimum(threshold - market.iloc[FEWEST_IN_TAIL - 1], 0)
    market_mean = market.expanding().mean().to_numpy()[last] + beyond
    if beta is not None:
        return beta.mul(-market_mean * fit.market_volatility, axis=0)
    own_mean = fit.own_residuals.loc[market.index].expanding().mean().fillna(0.0).to_numpy()[last]
    return _expected_loss(fit, market_mean[:, None], own_mean)


def _expected_loss(fit: Dynamics, market_mean: np.ndarray | float, own_mean: np.ndarray) -> pd.DataFrame:
    rho = fit.correlation
    return -fit.banks.volatility * (rho * market_mean + np.sqrt(1 - rho**2) * own_mean)


def coefficient_tables(fit: Dynamics) -> dict[str, pd.DataFrame]:
    """For returns in decimals."""
    banks = fit.banks.parameters.join(fit.parameters, how="inner").assign(
        observations=fit.correlation.count()
    )
    market = fit.market.parameters.assign(observations=fit.market_residuals.count())
    return {
        "dcc_coefficients": banks.drop(columns="mean").rename_axis("bank").reset_index(),
        "market_coefficients": market.drop(columns="mean").reset_index(drop=True),
    }
