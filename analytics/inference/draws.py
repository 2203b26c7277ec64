"""Joint draws: every bank's estimate of a measure, and what it might have been on other dates.

All banks share each draw's dates, so a difference between two banks has its own, often smaller, error.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from analytics.dataset import Dataset
from analytics.errors import InputError
from analytics.inference import covar_draws, dynamic_draws, ranks, window_draws
from analytics.inference.resampling import THIN_EVIDENCE, Resampled, small_sample_factor
from analytics.inference.settings import DrawSettings
from analytics.measures.definitions import describe
from analytics.measures.panels import measure_panels
from analytics.progress import Progress, silent, stage
from analytics.result import Note, distinct, left_out
from analytics.steps import shared_step
from analytics.wording import counted, listing, long_date

LEAST_SHARE_OF_DRAWS = 0.75
MOST_DATED_EXITS = 5
PATH_ERROR_REMARK = (
    "The model can mistake a bank's own volatile spell for a higher beta. Comparisons between banks allow "
    "for that and the intervals do not, so banks whose intervals are apart may still be in no clear order."
)


@dataclass(frozen=True)
class Provider:
    resample: Callable[[Dataset, DrawSettings, Progress], Resampled]
    fitted_series: bool = True
    """The estimate is the series' mean over the last window. Otherwise it is the last value."""


PROVIDERS = {
    **dict.fromkeys(covar_draws.MEASURES, Provider(covar_draws.covar_draws)),
    "beta": Provider(window_draws.beta_draws, fitted_series=False),
    "mes": Provider(window_draws.mes_draws, fitted_series=False),
    **dict.fromkeys(dynamic_draws.MEASURES, Provider(dynamic_draws.dynamic_draws)),
}


@dataclass(frozen=True, eq=False)
class JointDraws:
    """The banks that can be ranked on the as-of date, the highest estimate first. Nothing is missing."""

    estimate: pd.Series
    draws: pd.DataFrame
    """Draws x banks."""
    window: pd.DatetimeIndex
    fitted_series: bool
    block_length: int
    notes: tuple[Note, ...]
    evidence: pd.Series | None = None
    """The blocks or tail dates behind each bank's draws, where these were widened for it."""
    path_errors: pd.DataFrame | None = None
    """Draws x banks errors that count only between banks, in standard deviations of `draws`."""

    def only(self, banks: list[str]) -> Self:
        """These banks, in this order."""
        evidence = None if self.evidence is None else self.evidence[banks]
        return replace(self, estimate=self.estimate[banks], draws=self.draws[banks], evidence=evidence)

    def window_words(self, period: str) -> str:
        return f"the {counted(len(self.window), period)} to {long_date(self.window[-1])}"

    def compared_draws(self) -> np.ndarray:
        """The draws by which banks are set against each other."""
        draws = self.draws.to_numpy()
        if self.path_errors is None:
            return draws
        return draws + self.path_errors[self.draws.columns].to_numpy() * draws.std(axis=0, ddof=1)

    def differences(self) -> ranks.Differences:
        """The one rule for pairs of banks, behind both the rank ranges and the dominance tests."""
        evidence = None if self.evidence is None else self.evidence.to_numpy()
        return ranks.differences(self.estimate.to_numpy(), self.compared_draws(), evidence)


def joint_draws(dataset: Dataset, settings: DrawSettings, progress: Progress = silent) -> JointDraws:
    """Cached, whatever else the settings of the calling analysis hold."""
    if settings.measure not in PROVIDERS:
        raise InputError(
            f"There are no intervals for the measure '{settings.measure}'. "
            f"Choose from: {', '.join(PROVIDERS)}."
        )
    return _joint_draws(dataset, settings.for_dataset(dataset).narrowed(DrawSettings), progress)


@shared_step
def _joint_draws(dataset: Dataset, settings: DrawSettings, progress: Progress) -> JointDraws:
    provider = PROVIDERS[settings.measure]
    panels = measure_panels(dataset, [settings.measure], settings, stage(progress, 0.0, 0.1))
    recent = panels.values[settings.measure].tail(settings.window)
    reasons = _reasons_not_to_rank(dataset, settings, recent)
    _require_banks(dataset, settings, reasons, panels.notes)
    recent = recent.drop(columns=list(reasons))
    estimate = recent.mean() if provider.fitted_series else recent.iloc[-1]

    if settings.method == "paper" and provider.fitted_series:
        resampled = window_draws.series_draws(recent, settings)
    else:
        resampled = provider.resample(dataset, settings, stage(progress, 0.1, 1.0))
    draws = resampled.values.reindex(columns=estimate.index)
    unsteady = draws.columns[draws.notna().mean() < LEAST_SHARE_OF_DRAWS]
    reasons |= dict.fromkeys(unsteady, "too short a history to resample")
    _require_banks(dataset, settings, reasons, panels.notes)
    estimate = estimate.drop(unsteady).sort_values(ascending=False, kind="stable").rename("estimate")
    draws, evidence = _filled(draws[estimate.index], settings.seed), resampled.evidence[estimate.index]

    notes = [*left_out(reasons, "the ranking"), *panels.notes]
    if settings.method == "refit":
        draws = estimate + (draws - estimate) * small_sample_factor(evidence)
        notes += _thin_evidence_notes(evidence) + _borrowed_error_notes(settings)
        notes += [] if resampled.path_errors is None else [Note(PATH_ERROR_REMARK)]
        notes += _drawn_apart_notes(tuple(bank for bank in resampled.drawn_apart if bank in estimate))
    if provider.fitted_series:
        notes += _part_window_notes(recent[estimate.index], dataset.period)
    return JointDraws(
        estimate,
        draws,
        recent.index,
        provider.fitted_series,
        resampled.block_length,
        distinct(notes),
        evidence if settings.method == "refit" else None,
        resampled.path_errors,
    )


def _reasons_not_to_rank(dataset: Dataset, settings: DrawSettings, recent: pd.DataFrame) -> dict[str, str]:
    returns, label = dataset.returns, describe(settings.measure).label
    fewest = settings.window / 2 if PROVIDERS[settings.measure].fitted_series else 1
    few_exits = returns.iloc[-1].isna().sum() <= MOST_DATED_EXITS
    has_value, reasons = recent.iloc[-1].notna(), {}
    for bank in recent.columns[returns.iloc[-1].isna() | ~has_value | (recent.count() < fewest)]:
        last_return = returns[bank].last_valid_index()
        if last_return is None:
            reasons[bank] = "no returns in the span"
        elif last_return < returns.index[-1]:
            reasons[bank] = f"last traded on {long_date(last_return)}" if few_exits else "no longer traded"
        elif not has_value[bank]:
            reasons[bank] = f"no {label} on {long_date(returns.index[-1])}"
        else:
            reasons[bank] = f"{label} covers less than half of the window"
    return reasons


def _require_banks(
    dataset: Dataset, settings: DrawSettings, reasons: dict[str, str], notes: tuple[Note, ...]
) -> None:
    returns, label = dataset.returns, describe(settings.measure).label
    if len(reasons) < returns.shape[1]:
        return
    behind = [note for note in notes if note.banks or note.level == "warning"]
    causes = " ".join(map(str, [*left_out(reasons), *behind]))
    span = f"{counted(len(returns), dataset.period)} of returns up to {long_date(returns.index[-1])}"
    if len(returns) < settings.window:
        raise InputError(
            f"The span is too short for intervals of {label}: it has {span}, and the window is "
            f"{settings.window:,}. Choose an earlier start, a later end or a shorter window. {causes}"
        )
    raise InputError(
        f"No bank can be ranked on {label} from the {span}. {causes} "
        "Choose a longer span, another end date or another measure."
    )


def _filled(draws: pd.DataFrame, seed: int) -> pd.DataFrame:
    """Where a draw misses a bank's short history, one of that bank's other draws stands in."""
    filled = draws.copy()
    for bank in draws.columns[draws.isna().any()]:
        missing = draws[bank].isna()
        filled.loc[missing, bank] = np.random.default_rng(seed).choice(draws[bank].dropna(), missing.sum())
    return filled


def _thin_evidence_notes(evidence: pd.Series) -> list[Note]:
    thin = tuple(evidence.index[evidence < THIN_EVIDENCE])
    if not thin:
        return []
    who = "every bank" if len(thin) == len(evidence) else listing(thin)
    text = (
        f"For {who}, the interval rests on fewer than {THIN_EVIDENCE} tail dates or blocks of "
        "dates. It is widened for that, but is only a rough guide. A longer history or window helps."
    )
    return [Note(text, "warning", thin)]


def _drawn_apart_notes(banks: tuple[str, ...]) -> list[Note]:
    text = (
        f"The history of {listing(banks)} is too short for the common blocks of dates, and is drawn in "
        "shorter ones, apart from the other banks. Intervals and comparisons are widened for that."
    )
    return [Note(text, banks=banks)] if banks else []


def _borrowed_error_notes(settings: DrawSettings) -> list[Note]:
    if settings.measure not in ("lrmes", "srisk") or settings.lrmes_method == "beta":
        return []
    text = (
        "With this LRMES method the intervals count only the error in dynamic beta, not that of the crash "
        "itself, so they can be too narrow. Their coverage is measured only for LRMES from dynamic beta."
    )
    return [Note(text, "warning")]


def _part_window_notes(recent: pd.DataFrame, period: str) -> list[Note]:
    counts = recent.count()
    short = tuple(counts.index[counts < 0.95 * counts.max()])
    text = f"The mean is over fewer {period}s than the other banks' for {listing(short)}."
    return [Note(text, banks=short)] if short else []
