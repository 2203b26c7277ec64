"""The `attention` analysis: what has changed enough since an earlier date to need a supervisor's look."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd
import scipy

from analytics.briefing import attention_words as words
from analytics.briefing.comparisons import official_gaps
from analytics.briefing.fitted_inputs import FittedInputs, fitted_inputs, is_prepared
from analytics.briefing.ranking import Ranking, ranking_of
from analytics.briefing.settings import BriefingSettings
from analytics.briefing.unusual_moves import Earlier
from analytics.dataset import Dataset
from analytics.measures.capital import Capital
from analytics.measures.lrmes import lrmes_from_beta
from analytics.official import official_list_on
from analytics.progress import Progress
from analytics.rankings.provider import ranked_banks
from analytics.result import Note, Provenance, Result

__all__ = ["SETTINGS", "attention_of", "is_prepared", "run"]
SETTINGS = BriefingSettings

FALSE_ALARMS = 0.01
"""The chance that normal moves would raise an alarm about any bank. Real moves have fatter tails."""
NEAR_THRESHOLD = 5.0
"""In basis points of score."""
MOST_ROWS = 10
CAUSES = {
    "srisk": {"risk": 1, "cap": -1, "debt": 1},
    "lrmes": {"risk": 1},
    "beta_mv": {"risk": 1, "cap": 1},
    "mes_mv": {"risk": 1, "cap": 1},
}
"""By measure, the inputs that move it, and which way. Any other measure is its own only cause."""


class _Item(NamedTuple):
    bank: str
    kind: str
    reason: str
    before: float
    value: float


class Attention(NamedTuple):
    table: pd.DataFrame
    finding: str
    facts: dict[str, Any]
    notes: list[Note]


def run(dataset: Dataset, settings: BriefingSettings, progress: Progress) -> Result:
    fitted = fitted_inputs(dataset, settings, progress)
    standing = ranking_of(dataset, fitted, settings)
    found = attention_of(dataset, fitted, standing, settings)
    notes, facts = (*found.notes, *standing.notes), standing.facts | found.facts
    return Result({"attention": found.table}, notes, found.finding, facts, Provenance(as_of=standing.as_of))


def attention_of(
    dataset: Dataset, fitted: FittedInputs, standing: Ranking, settings: BriefingSettings
) -> Attention:
    """Most urgent first: exits, unusual rises, new shortfalls, then the official list, then scores."""
    items: list[_Item] = []
    earlier = fitted.earlier
    if earlier is not None:
        before = _headline_then(earlier, standing, settings).reindex(standing.ranked.index)
        market = [*_rises(dataset, earlier, standing, before), *_new_shortfalls(dataset, standing, before)]
        items += _exits(dataset, earlier.date)
        items += sorted(market, key=lambda item: (item.kind != "rise", -item.value))
        items += _new_quarrels(dataset, standing, earlier.date, before)
    items += _near_thresholds(dataset, fitted, standing)
    table = pd.DataFrame(items, columns=_Item._fields).astype({"before": float, "value": float})
    since = None if earlier is None else earlier.date
    can_tell = earlier is not None and bool(earlier.scores.notna().any(axis=None))
    finding = words.finding(table, since, can_tell)
    facts = {"since": since and f"{since:%Y-%m-%d}", "attention": finding}
    return Attention(table.head(MOST_ROWS), finding, facts, words.notes(table, MOST_ROWS))


def _headline_then(earlier: Earlier, standing: Ranking, settings: BriefingSettings) -> pd.Series:
    then, name = earlier.values, standing.headline.name
    if name not in ("lrmes", "srisk"):
        return then["value"]
    lrmes = lrmes_from_beta(then["risk"], settings.crisis)
    return (
        lrmes
        if name == "lrmes"
        else Capital(then["cap"], then["debt"], then["debt"], ()).srisk(lrmes, standing.ratios)
    )


def _exits(dataset: Dataset, since: pd.Timestamp) -> Iterator[_Item]:
    if dataset.has("prices"):
        traded = dataset.returns.loc[since:].notna()
        for bank in traded.columns[traded.iloc[0] & ~traded.iloc[-1]]:
            reason = words.exit_of(traded.index[traded[bank]][-1])
            yield _Item(bank, "exit", reason, float("nan"), float("nan"))


def _rises(dataset: Dataset, earlier: Earlier, standing: Ranking, before: pd.Series) -> Iterator[_Item]:
    causes, now = pd.Series(CAUSES.get(standing.headline.name, {"value": 1})), standing.ranked["value"]
    scores = (earlier.scores[causes.index] * causes).reindex(now.index)
    needed = -scipy.special.ndtri(FALSE_ALARMS / scores.size)
    risen = now > before
    if standing.headline.name == "srisk":
        # Once its shares are nearly worthless, a failing bank's SRISK can rise no further.
        risen = (now > 0) & (risen | (scores["cap"] > needed))
    for bank in now.index[risen & (scores.max(axis=1) > needed)]:
        cause = scores.loc[bank].idxmax()
        moves = earlier.changes.loc[bank, cause], earlier.changes[cause].median()
        reason = words.rise(dataset, standing.headline, before[bank], now[bank], cause, *moves)
        yield _Item(bank, "rise", reason, before[bank], now[bank])


def _new_shortfalls(dataset: Dataset, standing: Ranking, before: pd.Series) -> Iterator[_Item]:
    """A shortfall counts once its whole interval is above zero."""
    if standing.headline.name == "srisk":
        for bank, now in standing.ranked.loc[(before <= 0) & (standing.ranked["lower"] > 0), "value"].items():
            yield _Item(bank, "shortfall", words.shortfall(dataset, before[bank], now), before[bank], now)


def _new_quarrels(
    dataset: Dataset, standing: Ranking, since: pd.Timestamp, before: pd.Series
) -> Iterator[_Item]:
    """Banks that now rank clearly higher than the official list implies, and did not rank higher before."""
    if not standing.facts["adds_up"]:  # The list weighs size, so a measure without it always differs.
        return
    listed = official_list_on(dataset, before.index, since).rename(columns={"bucket": "official_bucket"})
    then = official_gaps(standing.ranked.assign(value=before, **listed).dropna(subset="value"))
    now = official_gaps(standing.ranked)
    is_new = now.index.isin(then.index[then["gap"] <= 0])
    for bank, row in now[is_new & (now["gap"] > 0) & now["clear"].fillna(False)].iterrows():
        reason = words.quarrel(standing.headline, row)
        yield _Item(bank, "official list", reason, before[bank], standing.ranked.loc[bank, "value"])


def _near_thresholds(dataset: Dataset, fitted: FittedInputs, standing: Ranking) -> Iterator[_Item]:
    if fitted.scores is None or fitted.scores.facts["off_scale"]:
        return
    banks = standing.ranked.index.union(ranked_banks(dataset))
    names = dict(zip(dataset.keys_of(banks), banks, strict=True))
    scores = fitted.scores["scores"].query("year == @fitted.score_year and key in @names")
    scores = scores.assign(
        gap=scores[["to_higher", "to_lower"]].where(lambda gaps: gaps.ne(scores["score"], axis=0)).min(axis=1)
    )
    for _, row in scores[scores["gap"] <= NEAR_THRESHOLD].sort_values("gap").iterrows():
        yield _Item(names[row["key"]], "threshold", words.near_threshold(row), float("nan"), float("nan"))
