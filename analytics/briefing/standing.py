"""Where the banks stand under one scenario. It refits and redraws nothing."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from analytics.briefing.groundwork import IN_SCENARIO, Groundwork, cut_capital
from analytics.briefing.settings import BriefingSettings
from analytics.dataset import Dataset
from analytics.inference.draws import PATH_ERROR_REMARK, JointDraws
from analytics.inference.intervals import SRISK_REMARK, IntervalSettings, bounds, cautions
from analytics.measures.capital import capital_ratios, srisk_shares
from analytics.measures.definitions import MEASURES, Measure
from analytics.measures.lrmes import lrmes_from_beta
from analytics.result import Note
from analytics.wording import percent

NAMED_IN_FINDING = 3
RANGE_COLUMNS = ["lower", "upper", "rank_best", "rank_worst"]


@dataclass(frozen=True, eq=False)
class Standing:
    """`values` are dates x banks. `banks` has every bank's headline value, rank, range and profile."""

    headline: Measure
    measures: dict[str, Measure]
    values: dict[str, pd.DataFrame]
    banks: pd.DataFrame
    ratios: pd.Series
    notes: list[Note]
    facts: dict[str, Any]

    @property
    def history(self) -> pd.DataFrame:
        return self.values[self.headline.name]

    @property
    def as_of(self) -> pd.Timestamp:
        return self.history.index[-1]

    @cached_property
    def ranked(self) -> pd.DataFrame:
        return self.banks.dropna(subset="rank")

    def on(self, day: pd.Timestamp) -> pd.DataFrame:
        """Banks x measures."""
        row = self.history.index.get_loc(day)
        return pd.DataFrame(
            {name: panel.to_numpy()[row] for name, panel in self.values.items()}, self.history.columns
        )


def ranks_of(values: pd.Series | pd.DataFrame) -> Any:
    """Down the banks: 1 for the largest, and missing for a missing value."""
    return values.rank(ascending=False, method="min")


def standing_of(dataset: Dataset, ground: Groundwork, settings: BriefingSettings) -> Standing:
    ratios, notes = pd.Series(settings.capital_ratio, ground.banks), list(ground.notes)
    values = dict(ground.values)
    if "beta_dcc" in values:
        values["lrmes"] = lrmes_from_beta(values["beta_dcc"], settings.crisis)
    if ground.capital is not None:
        own_ratios, remarks = capital_ratios(dataset, settings.capital_ratio)
        ratios, notes = own_ratios.reindex(ground.banks), notes + remarks
        values["srisk"] = ground.capital.srisk(values["lrmes"], ratios)
        values["srisk_share"] = srisk_shares(values["srisk"])
    known = {name: MEASURES[name] for name in ("srisk", "srisk_share", *MEASURES)} | ground.measures
    measures = {name: known[name] for name in known if name in values and values[name].notna().any(axis=None)}
    values = {name: values[name] for name in measures}

    latest = values[ground.headline].iloc[-1]
    banks = pd.DataFrame({"rank": ranks_of(latest), "value": latest})
    if (joint := _headline_draws(ground, latest.dropna(), ratios, settings.crisis)) is not None:
        drawing = settings.narrowed(IntervalSettings)
        banks = banks.join(_ranges(joint, banks["rank"], drawing))
        notes += _range_notes(joint, drawing.model_copy(update={"measure": ground.headline}))
    banks = banks.reindex(columns=["rank", "value", *RANGE_COLUMNS]).join(ground.profiles)
    facts = {
        "measure": ground.headline,
        "measures": {name: [each.label, each.meaning, each.unit] for name, each in measures.items()},
        "adds_up": measures[ground.headline].unit == "money" or ground.headline == "score",
        "banks": int(latest.count()),
        "currency": dataset.currency,
        "money_scale": dataset.scale,
        "list_year": ground.list_year,
        "score_year": ground.score_year,
        "scenario": _scenario_words(settings, with_ratio="srisk" in values) if "lrmes" in values else "",
    }
    banks = banks.sort_values("rank", kind="stable").rename_axis("bank")
    return Standing(measures[ground.headline], measures, values, banks, ratios, notes, facts)


def _scenario_words(settings: BriefingSettings, with_ratio: bool) -> str:
    fall = f"a market fall of {percent(settings.crisis)}"
    return f"{fall} and a capital ratio of {percent(settings.capital_ratio)}" if with_ratio else fall


def _headline_draws(
    ground: Groundwork, latest: pd.Series, ratios: pd.Series, crisis: float
) -> JointDraws | None:
    joint = ground.draws
    if joint is None or (banks := latest.index.intersection(joint.estimate.index)).empty:
        return None
    draws = joint.draws[banks]
    if ground.headline in IN_SCENARIO:
        draws = lrmes_from_beta(draws, crisis)
    if ground.headline == "srisk" and (sheets := ground.capital) is not None:
        on_date = cut_capital(sheets, lambda panel: panel.iloc[-1][banks])
        draws = on_date.srisk(draws, ratios[banks])[banks]
    return replace(joint.only(list(banks)), estimate=latest[banks], draws=draws)


def _ranges(joint: JointDraws, ranks: pd.Series, settings: IntervalSettings) -> pd.DataFrame:
    lower, upper = bounds(joint.estimate.to_numpy(), joint.draws.to_numpy(), settings)
    best, worst = joint.differences().rank_ranges(settings.confidence)
    # A ranked bank that could not be resampled may lie on either side of any other.
    worst = worst + ranks.count() - len(joint.estimate)
    return pd.DataFrame(np.column_stack([lower, upper, best, worst]), joint.estimate.index, RANGE_COLUMNS)


def _range_notes(joint: JointDraws, settings: IntervalSettings) -> list[Note]:
    method = Note(
        f"Intervals and rank ranges are for the value on the date itself, from {settings.draws:,} draws. "
        "They allow for the luck of the sample, not for a wrong choice of measure or model. The "
        "Intervals page ranks a fitted measure by its mean over a year, so its order can differ."
    )
    notes = [*cautions(settings), method]
    if joint.path_errors is not None:
        notes.append(Note(PATH_ERROR_REMARK))
    leaders = set(joint.estimate.nlargest(NAMED_IN_FINDING).index)
    # A doubt about a bank far down the ranking must not crowd the finding.
    notes += [
        replace(note, level="info") if note.banks and leaders.isdisjoint(note.banks) else note
        for note in joint.notes
        if note.level == "warning"
    ]
    return [*notes, Note(SRISK_REMARK)] if settings.measure == "srisk" else notes
