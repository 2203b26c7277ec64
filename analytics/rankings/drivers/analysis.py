"""Which measures tell the banks on the official list from the rest, year by year."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

import pandas as pd

from analytics.dataset import Dataset
from analytics.errors import InputError
from analytics.official import is_no_bank, list_year_on
from analytics.progress import Progress, stage
from analytics.rankings.drivers import foresight, words
from analytics.rankings.drivers.cross_sections import Section, Source, source_of
from analytics.rankings.drivers.selections import OFFICIAL, listed, selections_of
from analytics.rankings.drivers.settings import DriversSettings, in_screening_order
from analytics.rankings.drivers.yearly import Year, study_year
from analytics.rankings.provider import ranked_banks
from analytics.result import Provenance, Result, distinct
from analytics.scoring.lists import list_notes
from analytics.spreading import spread

SETTINGS = DriversSettings
WEIGHT_COLUMNS = ["year", "selection", "measure", "weight", "weight_lowest", "weight_highest"]
PARTIAL_COLUMNS = ["year", "selection", "measure", "statistic", "p_value", "higher"]


def run(dataset: Dataset, settings: DriversSettings, progress: Progress) -> Result:
    chosen = in_screening_order(dataset, settings.measures)
    source = source_of(dataset, chosen, settings, stage(progress, 0, 0.1))
    banks, dates = ranked_banks(dataset), source.dates
    if dates.empty:
        raise InputError("These measures have no values in this span. Choose other dates or measures.")
    labels = {name: offer.label for name, offer in chosen.items()}
    selections = selections_of(dataset)
    splits = {int(year): selections.of_year(banks, year) for year in dates.year.unique()}
    splits = {year: split for year, split in splits.items() if split[OFFICIAL].notna().any()}
    if not splits:
        raise InputError(words.no_list(dates))
    measuring = stage(progress, 0.1, 0.5)
    sections = spread(
        partial(_section, source), list(splits), measuring, "Measuring each year", threads=False
    )
    years = spread(
        partial(_study, labels, settings),
        list(zip(splits, sections, splits.values(), strict=True)),
        stage(progress, 0.5, 0.8),
        "Testing each year",
    )
    if not any(OFFICIAL in year.fits for year in years):
        raise InputError(words.nothing_testable(years, labels))
    tables = _tables(years) | _contest(years, settings, stage(progress, 0.8, 0.95))
    progress(0.95, "Drawing up the watch list")
    tables["watch_list"], facts = _watch_list(source, years, dates[-1])
    tables["measures"] = pd.DataFrame(
        [(name, offer.label, offer.provider.kind) for name, offer in chosen.items()],
        columns=["measure", "label", "kind"],
    )
    tables["selections"] = pd.DataFrame(selections.labels.items(), columns=["selection", "label"])
    notes = [
        *words.notes(source, years, tables, selections.labels),
        *selections.notes,
        *list_notes(dataset, splits),
        *source.notes,
    ]
    finding = words.finding(tables["tests"], tables["weights"].merge(tables["partial_tests"]), labels)
    return Result(tables, distinct(notes), finding, facts, Provenance(as_of=dates[-1]))


def _section(source: Source, year: int) -> Section:
    return source.section(pd.Timestamp(year, 1, 1), pd.Timestamp(year, 12, 31))


def _study(labels: Mapping[str, str], settings: DriversSettings, part: tuple[int, Section, Any]) -> Year:
    return study_year(*part, labels, settings)


def _by_year(tables: Iterable[tuple[int, pd.DataFrame]]) -> pd.DataFrame:
    return pd.concat([table.assign(year=year)[["year", *table]] for year, table in tables], ignore_index=True)


def _tables(years: Sequence[Year]) -> dict[str, pd.DataFrame]:
    fits = [(year.year, name, fit) for year in years for name, fit in year.fits.items()]
    measures = _by_year((year, fit.measures.reset_index().assign(selection=name)) for year, name, fit in fits)
    skipped = [(year.year, name, reason) for year in years for name, reason in year.skipped.items()]
    return {
        "weights": measures[WEIGHT_COLUMNS],
        "tests": pd.DataFrame([{"year": year, "selection": name, **fit.test} for year, name, fit in fits]),
        "partial_tests": measures[PARTIAL_COLUMNS],
        "screening": _by_year((year.year, year.screening) for year in years),
        "skipped": pd.DataFrame(skipped, columns=["year", "selection", "reason"]),
        "values": _by_year((year.year, _long(year.section.values, "measure", "value")) for year in years),
        "members": _by_year(
            (
                year,
                pd.DataFrame({"selection": name, "bank": fit.selected.index, "selected": fit.selected.array}),
            )
            for year, name, fit in fits
        ),
    }


def _long(table: pd.DataFrame, columns: str, cell: str) -> pd.DataFrame:
    return table.rename_axis(index="bank", columns=columns).stack().dropna().rename(cell).reset_index()


def _contest(years: Sequence[Year], settings: DriversSettings, progress: Progress) -> dict[str, pd.DataFrame]:
    rows = []
    for done, (earlier, later) in enumerate(pairwise(years)):
        progress(done / len(years), f"Trying last year's weights on {later.year}")
        if later.year == earlier.year + 1:
            rows += foresight.contest_year(earlier, later, settings)
    contest = pd.DataFrame(rows, columns=foresight.CONTEST_COLUMNS)
    return {"contest": contest, "contest_counts": foresight.contest_counts(contest)}


def _watch_list(
    source: Source, years: Sequence[Year], last: pd.Timestamp
) -> tuple[pd.DataFrame, Mapping[str, Any]]:
    """The 12 months to `last`, under the weights of the latest year before, or else of the same year."""
    fitted = [year for year in years if OFFICIAL in year.fits]
    basis = ([year for year in fitted if year.year < last.year] or fitted)[-1]
    first = last + pd.offsets.MonthEnd(0) + pd.Timedelta(days=1) - pd.DateOffset(years=1)
    is_whole_year = last.month == 12 and years[-1].year == last.year
    latest = years[-1].section if is_whole_year else source.section(first, last)
    list_year = list_year_on(source.dataset, last)
    status = listed(source.dataset, latest.values.index, list_year)
    if status.isna().all():
        list_year, status = basis.year, basis.selections[OFFICIAL]
    fit = basis.fits[OFFICIAL]
    groups = source.dataset.profiles(latest.values.index)["group"]
    facts = {
        "weights_year": basis.year,
        "list_year": list_year,
        "weights_p": fit.test["p_corrected"],
        "no_banks": list(groups.index[is_no_bank(groups)]),
    }
    return foresight.watch_list(fit, latest, status), facts
