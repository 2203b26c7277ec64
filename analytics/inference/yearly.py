"""The intervals at each year-end: the top ten and the share of overlaps (the paper's tables 12 and 13)."""

from collections.abc import Mapping
from datetime import date
from functools import partial

import pandas as pd

from analytics import catalog
from analytics.calendar import period_ends
from analytics.dataset import Dataset
from analytics.errors import InputError
from analytics.inference import ranks
from analytics.inference.draw_words import cautions
from analytics.inference.settings import IntervalSettings
from analytics.measures.definitions import describe
from analytics.official import list_year_on, official_list, publication_dates
from analytics.progress import Progress
from analytics.result import Note, Result, stacked
from analytics.scoring.lists import list_notes
from analytics.settings import setting
from analytics.spreading import spread
from analytics.wording import long_date, spans
from analytics.yearly_notes import YearlyNotes

TOP = 10
YEARLY_DRAWS = 300


class YearlySettings(IntervalSettings):
    years: int = setting(
        20, "Years", "How many of the latest years to rank. Each is estimated afresh.", ge=1, le=100
    )

    def for_dataset(self, dataset: Dataset) -> "YearlySettings":
        return super().for_dataset(dataset).with_defaults(draws=YEARLY_DRAWS)


SETTINGS = YearlySettings


def run(dataset: Dataset, settings: YearlySettings, progress: Progress) -> Result:
    ends = period_ends(dataset.returns.index, "Y")[-settings.years :]
    years, each = list(ends.year), partial(one_year, dataset, settings.narrowed(IntervalSettings))
    outcomes = spread(each, years, progress, "Ranking the banks at each year's end", threads=False)
    return _combined(dataset, settings, dict(zip(years, outcomes, strict=True)))


def one_year(dataset: Dataset, settings: IntervalSettings, year: int) -> Result | str:
    """The intervals from what was known at the end of `year`, or why there are none."""
    try:
        return catalog.consult("intervals", dataset.between(end=date(year, 12, 31)), dict(settings))
    except InputError as error:
        return str(error)


def _combined(dataset: Dataset, settings: YearlySettings, outcomes: Mapping[int, Result | str]) -> Result:
    results = {year: outcome for year, outcome in outcomes.items() if isinstance(outcome, Result)}
    if not results:
        raise InputError(str(outcomes[max(outcomes)]))
    banks = {year: _banks(dataset, year, result) for year, result in results.items()}
    intervals = stacked(banks, "year")
    overlaps = pd.DataFrame([_overlaps(year, banks[year], result) for year, result in results.items()])
    tables = {
        "overlaps": overlaps.astype(
            {"gsibs": "Int64", "gsib_overlaps": "Int64", "gsib_overlap_share": float}
        ),
        "top_ten": intervals.loc[
            intervals["rank"] <= TOP, ["year", "rank", "bank", "estimate", "lower", "upper", "width"]
        ].reset_index(drop=True),
        "intervals": intervals,
        "buckets": stacked({year: result["buckets"] for year, result in results.items()}, "year"),
    }
    notes = (
        *cautions(settings),
        *_year_notes(dataset, settings, outcomes),
        *_gsib_notes(dataset, intervals),
        Note(
            f"Each year uses only the data up to its own end, and {settings.draws:,} draws, so the last "
            "year's bounds can differ a little from a single ranking's."
        ),
    )
    return Result(tables, notes, _finding(tables["overlaps"], settings))


def _list_year(dataset: Dataset, year: int) -> int | None:
    """The list in force at the year's end. Years before any list go by the first."""
    published = publication_dates(dataset).index
    return list_year_on(dataset, pd.Timestamp(year, 12, 31)) or (
        int(published[0]) if len(published) else None
    )


def _banks(dataset: Dataset, year: int, result: Result) -> pd.DataFrame:
    table = result["intervals"]
    listed = official_list(dataset, table["bank"], _list_year(dataset, year))["listed"]
    return table.assign(width=table["upper"] - table["lower"], listed=listed.astype("boolean").array)


def _overlaps(year: int, banks: pd.DataFrame, result: Result) -> dict[str, object]:
    """G-SIBs are ranked among themselves, so each is held against the next G-SIB above it."""
    shared = ("banks", "overlaps", "overlap_share", "could_rank_first")
    row = {"year": year, "date": pd.Timestamp(result.facts["window_end"])}
    row |= {name: result.facts[name] for name in shared}
    row["median_width"] = banks["width"].median()
    gsibs = banks[banks["listed"].fillna(False)]
    count = len(gsibs) if banks["listed"].notna().any() else None
    if len(gsibs) < 2:
        return row | {"gsibs": count, "gsib_overlaps": None, "gsib_overlap_share": None}
    overlaps = ranks.overlaps_above(gsibs["estimate"].to_numpy(), gsibs["upper"].to_numpy())
    return row | {"gsibs": count, "gsib_overlaps": overlaps.sum(), "gsib_overlap_share": overlaps.mean()}


def _year_notes(
    dataset: Dataset, settings: YearlySettings, outcomes: Mapping[int, Result | str]
) -> list[Note]:
    """Each year's warnings and banks left out, said once for the years that share them."""
    remarks, general = YearlyNotes(), set(cautions(settings))
    constant, latest = [], [each for each in outcomes.values() if isinstance(each, Result)][-1]
    for year, outcome in outcomes.items():
        if isinstance(outcome, str):
            remarks.add(year, f"No ranking. {outcome}")
            continue
        for note in outcome.notes:
            if note not in general and note.is_specific:
                # A doubt about one bank in an earlier year must not crowd the finding.
                is_past = note.banks and note not in latest.notes
                remarks.add(year, note.text, "info" if is_past else note.level)
        constant.append([note for note in outcome.notes if not note.banks and note.level == "info"])
    every_year = [note for note in constant[-1] if all(note in notes for notes in constant)]
    notes = remarks.notes(outcomes) + every_year
    if (last := dataset.returns.index[-1]).month < 12:
        notes.append(Note(f"The ranking for {last.year} is as of {long_date(last)}, where the data end."))
    return notes


def _gsib_notes(dataset: Dataset, intervals: pd.DataFrame) -> list[Note]:
    years = intervals.loc[intervals["listed"].notna(), "year"].unique().tolist()
    if not years:
        return [Note("There was no official list by the end of the span, so G-SIBs are not shown apart.")]
    lists = {year: listed for year in years if (listed := _list_year(dataset, year))}
    notes = list_notes(dataset, lists.values())
    if early := [year for year, listed in lists.items() if listed > year]:
        first = min(lists.values())
        notes.append(
            Note(f"For {spans(early)}, the G-SIBs are those of the first official list, of {first}.")
        )
    return notes


def _finding(overlaps: pd.DataFrame, settings: YearlySettings) -> str:
    label, years = describe(settings.measure).label, spans(overlaps["year"])
    if overlaps["banks"].max() == 1:
        return f"Only one bank can be ranked on {label} in {years}, so there is none to compare it with."
    method = " by the published method" * (settings.method == "paper")
    text = (
        f"In {years}, {_range(overlaps['overlap_share'])} of the banks overlapped the bank ranked above "
        f"them on {label}{method}."
    )
    if overlaps["gsib_overlap_share"].notna().any():
        text += f" Among the G-SIBs alone, {_range(overlaps['gsib_overlap_share'])} did."
    return text


def _range(shares: pd.Series) -> str:
    lowest, highest = f"{shares.min():.0%}", f"{shares.max():.0%}"
    return lowest if lowest == highest else f"between {lowest} and {highest}"
