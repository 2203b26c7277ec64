"""Draws of the GARCH and DCC measures: update the models on the whole span, evaluate on the last window."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analytics.dataset import Dataset
from analytics.inference.dynamic_refits import Batch, DrawnBank, DrawnMargin, MarketPaths
from analytics.inference.resampling import Resampled, SpanDraws
from analytics.inference.settings import DrawSettings, ResamplingSettings
from analytics.inference.window_draws import beta_draws
from analytics.measures import capital
from analytics.measures.dynamics import Dynamics, dynamic_beta, fit_dynamics
from analytics.measures.lrmes import lrmes_from_beta
from analytics.measures.panels import available_measures, measure_panels
from analytics.progress import Progress, map_threads, silent, stage
from analytics.steps import shared_step

MEASURES = ("beta_dcc", "mes_dcc", "beta_mv", "mes_mv", "lrmes", "srisk")
TAIL_MEASURES = ("mes_dcc", "mes_mv")
PATH_MEMORY = {"daily": 84, "weekly": 17, "monthly": 12}
"""The fewest dates that check a fitted path. With half a year, equal banks were told apart too often."""
BATCH = 64
"""Draws that are run together: few enough for their paths to stay in the processor's cache."""


def dynamic_draws(dataset: Dataset, settings: DrawSettings, progress: Progress) -> Resampled:
    if settings.measure not in ("lrmes", "srisk"):
        settings = settings.model_copy(update={"lrmes_method": "beta"})
    refits = _refit_all(dataset, settings.narrowed(ResamplingSettings), progress)
    spread = refits["beta_dcc"].values.std()
    if settings.measure in TAIL_MEASURES:
        if settings.window >= dataset.periods_per_year:  # The tail's own error then covers the path's.
            return refits[settings.measure]
        mes, beta = refits["mes_dcc"].values, refits["beta_dcc"].values
        spread = mes.std() / (mes.mean() / beta.mean()).abs().median()
    return replace(refits[settings.measure], path_errors=_path_errors(dataset, settings, spread))


def _path_errors(dataset: Dataset, settings: DrawSettings, spread: pd.Series) -> pd.DataFrame:
    """The errors of the window's own regression beta, over the `spread` of the refits in units of beta.

    The model takes part of a bank's own volatile spell for a higher beta, and does so in every refit. A gap
    between two banks is therefore trusted only as far as the window's returns could confirm it.
    """
    recent = {"window": max(settings.window, PATH_MEMORY[dataset.frequency]), "block_length": 0}
    betas = beta_draws(dataset, settings.model_copy(update=recent), silent).values
    return ((betas - betas.mean()) / spread.where(spread > 0)).fillna(0.0)


@shared_step
def _refit_all(dataset: Dataset, settings: ResamplingSettings, progress: Progress) -> dict[str, Resampled]:
    """All of `MEASURES` at once, since they come from the same models."""
    returns, fit = dataset.returns, fit_dynamics(dataset.returns, dataset.market_returns)
    n_dates = fit.correlation.loc[:, fit.correlation.iloc[-1].notna()].count()
    span, live = SpanDraws(dataset, n_dates, settings), n_dates.index.tolist()
    lengths, window = span.lengths.to_dict(), _Window(dataset, settings, fit, live)
    market = DrawnMargin.of(fit.market, "market", dataset.market_returns, span.weights(span.length))
    banks = map_threads(
        lambda bank: DrawnBank.of(fit, returns[bank], span.weights(lengths[bank])),
        live,
        stage(progress, 0, 0.3),
        "Updating each bank's model on resampled dates",
    )

    def evaluate(first: int) -> np.ndarray:
        draws = slice(first, first + BATCH)
        paths = MarketPaths.of(market, draws, span.weights(span.length), settings.mes_quantile)
        batches = {
            length: Batch(paths, span.weights(length), settings.window) for length in {*lengths.values()}
        }
        series = (batches[lengths[name]].beta_and_mes(bank) for name, bank in zip(live, banks, strict=True))
        return np.stack([window.means(at, beta, mes) for at, (beta, mes) in enumerate(series)], axis=-1)

    firsts = range(0, settings.draws, BATCH)
    means = map_threads(evaluate, firsts, stage(progress, 0.3, 1), "Running the updated models")
    tails = dict.fromkeys(TAIL_MEASURES, settings.mes_quantile)
    return {
        name: span.resampled(pd.DataFrame(values, columns=live), n_dates, tails.get(name, 1.0))
        for name, values in zip(MEASURES, np.concatenate(means, axis=1), strict=True)
    }


class _Window:
    """What the last window holds that no draw changes. Arrays are banks x dates x 1."""

    def __init__(
        self, dataset: Dataset, settings: ResamplingSettings, fit: Dynamics, banks: list[str]
    ) -> None:
        def recent(panel: pd.DataFrame) -> np.ndarray:
            return panel.tail(settings.window)[banks].to_numpy(float).T[:, :, None]

        missing = dataset.returns * np.nan
        beta = dynamic_beta(fit)
        lrmes = lrmes_from_beta(beta, settings.crisis)
        if settings.lrmes_method != "beta":
            lrmes = measure_panels(dataset, ["lrmes"], settings).values["lrmes"]
        caps = capital.market_caps(dataset)[0] if dataset.has("market_caps") else missing
        no_loss = all_lost = missing
        if "srisk" in available_measures(dataset):
            sheets = capital.capital_of(dataset, settings.reporting_lag)
            ratios, _ = capital.capital_ratios(dataset, settings.capital_ratio)
            no_loss, all_lost = (sheets.srisk(missing.fillna(loss), ratios) for loss in (0.0, 1.0))
        self._beta, self._lrmes, self._caps = recent(beta), recent(lrmes), recent(caps)
        self._srisk_without_loss, self._srisk_slope = recent(no_loss), recent(all_lost - no_loss)
        self._log_fall = np.log1p(-settings.crisis)

    def means(self, bank: int, beta: np.ndarray, mes: np.ndarray) -> np.ndarray:
        """`MEASURES` x draws, from a bank's dates x draws beta and MES."""
        # Exact for LRMES from beta. The other methods borrow beta's error.
        lrmes = 1 - (1 - self._lrmes[bank]) * np.exp(self._log_fall * (beta - self._beta[bank]))
        srisk = self._srisk_without_loss[bank] + self._srisk_slope[bank] * lrmes
        series = np.stack([beta, mes, beta * self._caps[bank], mes * self._caps[bank], lrmes, srisk])
        known = np.isfinite(series)
        counts = known.sum(axis=1)
        return series.sum(axis=1, where=known) / np.where(counts > 0, counts, np.nan)
