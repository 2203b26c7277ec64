"""The `measures` analysis: every measure that the data allow, by bank and date, with the coefficients."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from analytics.dataset import Dataset
from analytics.measures.definitions import MEASURES
from analytics.measures.panels import available_measures, lacking_tables, measure_panels
from analytics.measures.settings import MeasureSettings
from analytics.progress import Progress, silent
from analytics.result import Note, Result
from analytics.wording import counted, listing, long_date, percent

SETTINGS = MeasureSettings


def run(dataset: Dataset, settings: MeasureSettings, progress: Progress = silent) -> Result:
    names = available_measures(dataset)
    panels = measure_panels(dataset, names, settings, progress)
    values = {name: panel for name, panel in panels.values.items() if panel.notna().any(axis=None)}
    notes = (*_absent(dataset, names, list(values), settings), *panels.notes)
    facts = {"measures": list(values), "crisis": settings.crisis, "capital_ratio": settings.capital_ratio}
    tables = {"measures": _long_table(values), **panels.tables}
    return Result(tables, notes, _finding(values, dataset, settings), facts)


def _long_table(panels: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """`date`, `bank` and a column for each of the equally shaped panels, where any of them has a value."""
    shape = next(iter(panels.values()))
    rows, columns = np.nonzero(np.any([panel.notna().to_numpy() for panel in panels.values()], axis=0))
    cells = {name: panel.to_numpy()[rows, columns] for name, panel in panels.items()}
    return pd.DataFrame({"date": shape.index[rows], "bank": shape.columns[columns], **cells})


def _absent(
    dataset: Dataset, allowed: list[str], estimated: list[str], settings: MeasureSettings
) -> list[Note]:
    """A note on the measures that lack a table, and one on those that no bank allows."""
    lacking: dict[str, list[str]] = {}
    for name, measure in MEASURES.items():
        if name not in allowed:
            lacking.setdefault(lacking_tables(dataset, name), []).append(measure.label)
    notes = [Note(f"For {listing(labels)}, add {tables} to the data.") for tables, labels in lacking.items()]
    if empty := [name for name in allowed if name not in estimated and name != "srisk_share"]:
        text = f"No bank allows {listing(MEASURES[name].label for name in empty)}."
        if len(dataset.returns) < settings.window:
            text += (
                f" The span has {counted(len(dataset.returns), dataset.period)} and the window "
                f"{settings.window}: choose a longer span or a shorter window."
            )
        notes.append(Note(text, "warning"))
    return notes


def _finding(values: Mapping[str, pd.DataFrame], dataset: Dataset, settings: MeasureSettings) -> str:
    """Who leads on the latest date, by SRISK and by the first measure of co-movement that there is."""
    name = next(name for name in ("delta_covar", "mes_dcc", "mes", *values) if name in values)
    latest = values[name].dropna(how="all").iloc[-1]
    value = f"{latest.max():.2%}" if MEASURES[name].unit == "percent" else f"{latest.max():,.2f}"
    finding = (
        f"On {long_date(latest.name)}, {latest.idxmax()} has the highest {MEASURES[name].label} ({value}) "
        f"of {counted(latest.count(), 'bank')}."
    )
    if "srisk" not in values or values["srisk"].loc[latest.name].isna().all():
        return finding
    shortfalls = values["srisk"].loc[latest.name].clip(lower=0)
    scenario = f"After a market fall of {percent(settings.crisis)}"
    if not shortfalls.any():
        return f"{finding} {scenario}, no bank would lack capital."
    total = shortfalls.sum()
    return (
        f"{finding} {scenario}, {counted(int((shortfalls > 0).sum()), 'bank')} would lack a total of "
        f"{total:,.{0 if total >= 100 else 2}f} ({dataset.money_unit}); {shortfalls.idxmax()} has the "
        f"largest SRISK, {shortfalls.max() / total:.0%} of it."
    )
