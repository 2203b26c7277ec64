"""How values and their provenance are written, on pages and in reports alike."""

import re
from collections.abc import Callable
from typing import Any

import pandas as pd

from analytics.result import Provenance, Result
from analytics.wording import decimal, long_date, percent
from exhibits.kinds import Column

MISSING = "–"
SMALLEST_P_VALUE = 0.001
TEXT_KINDS = ("text", "bank", "date", "flag")


def heading(column: Column) -> str:
    return f"{column.label}, %" if column.kind == "percent" and "%" not in column.label else column.label


def written(value: Any, column: Column) -> str:
    """One cell as the reader sees it."""
    if pd.isna(value):
        return MISSING
    writers: dict[str, Callable[[], str]] = {
        "integer": lambda: decimal(value, 0),
        "places": lambda: decimal(value, column.decimals if value % 1 else 0),
        "year": lambda: str(int(value)),
        "number": lambda: decimal(value, column.decimals),
        "money": lambda: decimal(value, column.decimals),
        "percent": lambda: decimal(100 * value, column.decimals),
        "p_value": lambda: f"< {SMALLEST_P_VALUE}" if value < SMALLEST_P_VALUE else decimal(value, 3),
        "date": lambda: f"{pd.Timestamp(value):%Y-%m-%d}",
        "flag": lambda: "Yes" if value else "No",
    }
    return writers[column.kind]() if column.kind in writers else str(value)


def confidence_of(result: Result) -> str:
    return percent(result.provenance.settings["confidence"])


def titled_year_end(title: str) -> str:
    """The year of a title such as 'Weights, end-2015'. Empty for any other."""
    found = re.search(r", end-(\d{4})$", title)
    return found[1] if found else ""


def source_line(provenance: Provenance, year: str = "") -> str:
    """The line under every chart and table. That of one `year` is as of its end, however far the data run."""
    as_of = provenance.as_of
    if as_of is not None and year.isdigit():
        as_of = min(as_of, pd.Timestamp(int(year), 12, 31))
    parts = [] if as_of is None else [f"As of {long_date(as_of)}."]
    parts.append(f"Source: {provenance.data_name}; sibrank calculations.")
    if provenance.simulated:
        parts.append("Simulated data: the banks are fictional.")
    return " ".join(parts)
