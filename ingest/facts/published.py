"""The FSB's lists and the Basel Committee's denominators as tables, each read once and shared."""

from functools import cache

import pandas as pd

from ingest.facts import read_document

NOT_LISTED, NO_BUCKET = ".", "x"


@cache
def official_lists() -> pd.DataFrame:
    """A row a listed bank and year. `derived` marks the lists that were not seen whole."""
    document = read_document("fsb_lists")
    rows = [
        {
            "year": edition["published"].year,
            "published": pd.Timestamp(edition["published"]),
            "key": key,
            "bucket": float("nan" if mark == NO_BUCKET else mark),
            "derived": "derived_from" in edition,
            "date_confirmed": edition["date_confirmed"],
        }
        for key, marks in document["buckets"].items()
        for edition, mark in zip(document["lists"], marks, strict=True)
        if mark != NOT_LISTED
    ]
    return pd.DataFrame(rows).sort_values(["year", "key"], ignore_index=True)


@cache
def denominators() -> pd.DataFrame:
    """A row a financial year, in whole euros, with its `basis`: published, reconciled or summed."""
    years = read_document("denominators")
    table = pd.DataFrame([{"year": int(year), **totals} for year, totals in years.items()])
    return table.astype(dict.fromkeys(table.columns.drop(["year", "basis"]), float))
