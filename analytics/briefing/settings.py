"""What the reader of a briefing may change, and the measures that may lead it."""

from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from datetime import date
from typing import Any, Literal, Self

import pandas as pd

from analytics.as_of import with_usual_end
from analytics.briefing.dates import months_before
from analytics.contagion.definitions import CONTAGION_MEASURES
from analytics.dataset import Dataset
from analytics.errors import InputError
from analytics.inference.drawn_measures import DRAWN_MEASURES, QUANTILE_MEASURES
from analytics.inference.settings import IntervalSettings
from analytics.measures.capital import balance_sheets, european_banks
from analytics.measures.definitions import MEASURES, Measure, describe
from analytics.measures.panels import available_measures
from analytics.measures.settings import without_hindsight
from analytics.network.definitions import GRANGER_MEASURES
from analytics.rankings.contagion import contagion_rankings
from analytics.rankings.own import own_rankings
from analytics.rankings.regulatory import SCORE
from analytics.settings import Settings, setting
from analytics.steps import once_per_dataset, shared_step
from analytics.wording import long_date

PREFERRED = ("srisk", "mes_mv", "mes_filtered", "mes_dcc", "delta_covar", "mes", "score")
"""The first of these that the data allow leads: SRISK, or as much of it as the data give."""
SCENARIO = {"crisis", "capital_ratio", "accounting"}


def _shared(name: str) -> Any:
    return copy(IntervalSettings.model_fields[name])


class BriefingSettings(Settings):
    measure: str = setting(
        "srisk", "Rank by", "The measure that ranks the banks. The default is the best that the data allow."
    )
    crisis: float = _shared("crisis")
    capital_ratio: float = _shared("capital_ratio")
    beta_model: Literal["filtered", "dcc"] = _shared("beta_model")
    since: date | None = setting(
        None, "Since", "The earlier date for what needs attention, as YYYY-MM-DD. If empty, a quarter before."
    )
    confidence: float = _shared("confidence")
    window: int = _shared("window")
    reporting_lag: int | None = _shared("reporting_lag")
    accounting: Literal["same", "ifrs"] = _shared("accounting")
    closing_hours: Literal["adjust", "ignore"] = _shared("closing_hours")
    history: Literal["whole_span", "quantiles_as_known", "as_known"] = _shared("history")
    draws: int = _shared("draws")
    seed: int = _shared("seed")
    network: bool = setting(
        False,
        "Network measures",
        "Whether to estimate the network over the whole span and add its measures. That takes longer.",
        advanced=True,
    )

    @classmethod
    def options(cls, dataset: Dataset) -> dict[str, dict[str, str]]:
        return {"measure": {name: measure.label for name, measure in leading_measures(dataset).items()}}

    @classmethod
    def without_effect(cls, dataset: Dataset) -> set[str]:
        if not dataset.has("prices"):
            return set(BriefingSettings.model_fields) - {"measure", "since"}
        if "srisk" not in available_measures(dataset):
            return {"capital_ratio", "reporting_lag", "accounting"}
        return {"accounting"} if european_banks(dataset).empty else set()

    def for_dataset(self, dataset: Dataset) -> Self:
        best = leading_measure(dataset, self.beta_model)
        return self.with_defaults(measure=best, window=dataset.periods_per_year)

    def since_date(self, as_of: pd.Timestamp) -> pd.Timestamp:
        if self.since is None:
            return months_before(as_of, 3)
        if (since := pd.Timestamp(self.since)) >= as_of:
            raise InputError(
                f"'Since' is {long_date(since)}, but must be before the as-of date, {long_date(as_of)}. "
                "Choose an earlier date."
            )
        return since

    def for_draws(self, measure: str) -> IntervalSettings:
        """The settings under which the intervals give the briefing's own numbers."""
        return self.narrowed(IntervalSettings).model_copy(update={"measure": measure, "over": "date"})


def leading_measure(dataset: Dataset, beta_model: str) -> str:
    """The measure that ranks the banks unless the reader chooses one. Quick."""
    best = next(iter(leading_measures(dataset)), "srisk")
    return "mes_dcc" if (best, beta_model) == ("mes_filtered", "dcc") else best


def like_the_overview(dataset: Dataset, stated: Mapping[str, object]) -> dict[str, object]:
    """The settings with which another page opens on the overview's measure and date."""
    measure = leading_measure(dataset, str(stated.get("beta_model", "filtered")))
    if measure == "srisk":
        lag = BriefingSettings.parse({"reporting_lag": stated.get("reporting_lag")}).reporting_lag
        measure = measure if _has_published_accounts(with_usual_end(dataset), lag) else "mes_mv"
    chosen = {"measure": measure} if measure in DRAWN_MEASURES else {}
    return {"over": "date", **without_hindsight(dataset, stated), **chosen}


@once_per_dataset
def _has_published_accounts(dataset: Dataset, lag: int | None) -> bool:
    try:
        last_date = dataset.returns.index[-1:]
    except InputError:  # An empty span is for the analysis to refuse, in its own words.
        return True
    return bool(balance_sheets(dataset, lag, last_date)[1].notna().any(axis=None))


def headline_without_hindsight(dataset: Dataset, stated: Mapping[str, object]) -> dict[str, object]:
    """For a view of one measure's past. The refits take time, and change only the quantile measures."""
    is_quantile = stated.get("measure") in (*QUANTILE_MEASURES, "delta_covar_mv")
    return without_hindsight(dataset, stated) if is_quantile else {}


def leading_measures(dataset: Dataset) -> dict[str, Measure]:
    """The measures that can rank the banks, the most fitting first."""
    found = {name: MEASURES[name] for name in available_measures(dataset) if name != "srisk_share"}
    labels = {measure.label.casefold() for measure in found.values()}
    for name, column in sorted(own_columns(dataset).items(), key=lambda own: _ties_all(dataset, own[1])):
        is_ambiguous = name != column or column.casefold() in labels
        found[name] = replace(describe(name), label=f"{column} (own)" if is_ambiguous else column)
    if dataset.has("indicators"):
        meaning = "The regulator's score from the indicators, in basis points."
        found[SCORE.name] = Measure(SCORE.name, "Regulatory score", meaning, needs=("indicators",))
    if found and (reachable := contagion_rankings(dataset)):
        found.setdefault("debtrank", replace(CONTAGION_MEASURES["debtrank"], label=reachable[0].label))
    preferred = [name for name in PREFERRED if name in found]
    return {name: found[name] for name in (*preferred, *found)}


@shared_step
def _ties_all(dataset: Dataset, column: str) -> bool:
    """Whether an own measure gives every bank the same value, always or on its latest date."""
    stated = dataset.table("own_measures")[["date", column]].dropna()
    latest = stated.loc[stated["date"] == stated["date"].max(), column]
    return (latest if len(latest) > 1 else stated[column]).nunique() < 2


def own_columns(dataset: Dataset) -> dict[str, str]:
    """The columns of the user's own measures, under names that no built-in measure has."""
    taken = {*MEASURES, *GRANGER_MEASURES, *CONTAGION_MEASURES, SCORE.name}
    return {f"own_{own.name}" if own.name in taken else own.name: own.name for own in own_rankings(dataset)}
