"""Dates that are spread over columns: year, month and day, or year and quarter."""

from dataclasses import replace

import pyarrow as pa

from ingest.cells.date_spellings import is_date
from ingest.cells.numbers import is_number
from ingest.cells.sheet import Sheet
from ingest.tables.layout import TOP_ROWS
from ingest.tables.vocabulary import DATE_HEADINGS, compact

_WHOLE_DATES = DATE_HEADINGS - {"year", "quarter", "month", "week", "day", "time"}
_SPELLINGS = {("year", "month", "day"): "{}-{}-{}", ("year", "month"): "{}-{}", ("year", "quarter"): "{} Q{}"}


def with_whole_dates(sheet: Sheet) -> Sheet:
    """The sheet with such columns joined in that of the year, unless it has whole dates too."""
    for row, cells in enumerate(sheet.top(TOP_ROWS)):
        names = [compact(cell) if cell[:1].isalpha() else "" for cell in cells]
        if parts := next((parts for parts in _SPELLINGS if set(parts) <= set(names)), None):
            below = [cell for each in sheet.top(row + 4)[row + 1 :] for cell in each if is_date(cell)]
            if _WHOLE_DATES.intersection(names) or not is_number(below).all():
                break
            return _joined(sheet, row, [names.index(part) for part in parts], _SPELLINGS[parts])
    return sheet


def _joined(sheet: Sheet, heading: int, positions: list[int], spelling: str) -> Sheet:
    dates = sheet.columns[positions[0]].to_pylist()
    for row, cells in enumerate(zip(*(sheet.columns[n].to_pylist() for n in positions), strict=True)):
        if row > heading and all(cells):
            dates[row] = spelling.format(*(cell.removesuffix(".0").removeprefix("Q") for cell in cells))
    dates[heading] = "date"
    columns = list(sheet.columns)
    for position in positions:
        texts = dates if position == positions[0] else [""] * sheet.height
        columns[position] = pa.chunked_array([texts], pa.string())
    return replace(sheet, columns=columns)
