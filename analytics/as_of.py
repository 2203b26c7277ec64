"""The date that results speak of when the reader names none: the last that most banks have data for."""

from dataclasses import replace

import pandas as pd

from analytics.calendar import LONGEST_CARRY, usual_spacing
from analytics.dataset import Dataset
from analytics.result import Note
from analytics.steps import once_per_dataset
from analytics.wording import long_date

RECENT = pd.DateOffset(years=1)
"""What stopped longer ago than this is gone for good, not behind."""
CARRIED = pd.Timedelta(days=14)


@once_per_dataset
def with_usual_end(dataset: Dataset) -> Dataset:
    """The data set, cut where its last dates have too few banks to speak for it."""
    if dataset.end is not None or not dataset.has("prices") or (last := dataset.as_of) is None:
        return dataset
    priced = [dataset.tables[name] for name in ("prices", "log_returns") if name in dataset.tables]
    ends = _last_dates(pd.concat(priced, axis=1, sort=True)).drop(list(dataset.ended), errors="ignore")
    ends = ends[ends > last - RECENT]
    if ends.empty:
        return dataset
    reach = {"share prices for most banks": _reached_by_most(ends)}
    if dataset.has("market_caps") and len(
        caps := _last_dates(dataset.table("market_caps").filter(ends.index))
    ):
        spacing = usual_spacing(dataset.table("market_caps").index)
        if (day := _reached_by_most(caps)) < last - max(CARRIED, 2 * spacing):
            reach["market caps for most banks"] = day + spacing - pd.Timedelta(days=1)
    index_end = dataset.table("market").last_valid_index() if dataset.has("market") else None
    if index_end is not None and index_end < last - LONGEST_CARRY * usual_spacing(priced[0].index):
        reach["the market index"] = index_end
    what, day = min(reach.items(), key=lambda each: each[1] if each[1] > last - RECENT else last)
    if day >= last or (dataset.start is not None and day <= dataset.start):
        return dataset
    cut = dataset.between(end=day)
    text = (
        f"Results are as of {long_date(cut.as_of or day)}, the last date with {what}. Some prices run on to "
        f"{long_date(last)}: to see that date, choose it as the as-of date."
    )
    return replace(cut, notes=(Note(text, "warning"), *cut.notes))


def _last_dates(table: pd.DataFrame) -> pd.Series:
    known = table.notna()
    return known.loc[::-1, known.any()].idxmax()


def _reached_by_most(ends: pd.Series) -> pd.Timestamp:
    return ends.sort_values().iloc[(len(ends) - 1) // 2]
