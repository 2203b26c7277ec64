"""A table exhibit as CSV or a worksheet: its headings, with numbers as numbers and text as text."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from io import BytesIO
from typing import Any

import pandas as pd
from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from analytics.errors import InputError
from analytics.result import Result
from exhibits.columns import with_unit
from exhibits.formats import source_line, titled_year_end, written
from exhibits.kinds import Column, Table
from export.tables import csv_bytes

HEADING_ROW = 3


def table_csv(table: Table, result: Result) -> bytes:
    headings = [with_unit(column.label, column.unit) for column in table.columns.values()]
    frame = table.frame[list(table.columns)].set_axis(headings, axis=1)
    return csv_bytes(frame.reset_index(drop=True), simulated=result.provenance.simulated, for_excel=True)


def table_workbook(table: Table, result: Result) -> bytes:
    file = BytesIO()
    with workbook(file) as book:
        write_table(
            book,
            book.add_worksheet("Table"),
            table,
            source_line(result.provenance, titled_year_end(table.title)),
        )
        meanings = [(column.label, column.help) for column in table.columns.values()]
        write_pairs(book, book.add_worksheet("Notes"), [*meanings, *(("Note", n.text) for n in result.notes)])
    return file.getvalue()


@contextmanager
def workbook(file: BytesIO) -> Iterator[Workbook]:
    with Workbook(file, {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}) as book:
        yield book


def write_table(book: Workbook, sheet: Worksheet, table: Table, source: str) -> None:
    """Rows that `sheet` has no room for go on in further sheets, and each says which it holds."""
    if len(table.columns) > sheet.xls_colmax:
        raise InputError(
            f"The table '{table.title}' has more columns than Excel can hold. Download it as CSV."
        )
    room, count = sheet.xls_rowmax - HEADING_ROW - 1, len(table.frame)
    if count <= room:
        _write_sheet(book, sheet, table, source)
        return
    for number, first in enumerate(range(0, count, room), start=1):
        title = f"{table.title}: rows {first + 1:,} to {min(first + room, count):,} of {count:,}"
        part = replace(table, title=title, frame=table.frame.iloc[first : first + room])
        _write_sheet(
            book, book.add_worksheet(f"{sheet.name[:25]} ({number})") if first else sheet, part, source
        )


def _write_sheet(book: Workbook, sheet: Worksheet, table: Table, source: str) -> None:
    sheet.write_string(0, 0, table.title, book.add_format({"bold": True, "font_size": 13}))
    sheet.write_string(1, 0, " ".join(filter(None, (source, table.caption))))
    heading = book.add_format({"bold": True, "bottom": 1, "text_wrap": True})
    for position, (name, column) in enumerate(table.columns.items()):
        style = book.add_format({"num_format": _number_format(column)})
        longest = max((len(written(value, column)) for value in table.frame[name].head(500)), default=0)
        sheet.set_column(position, position, min(60, max(12, longest + 2)))
        sheet.write_string(HEADING_ROW, position, with_unit(column.label, column.unit), heading)
        for row, value in enumerate(table.frame[name], start=HEADING_ROW + 1):
            if not pd.isna(value):
                _write_cell(sheet, (row, position), value, column, style)
    sheet.freeze_panes(HEADING_ROW + 1, 0)
    sheet.autofilter(HEADING_ROW, 0, HEADING_ROW + len(table.frame), len(table.columns) - 1)


def write_pairs(book: Workbook, sheet: Worksheet, pairs: Sequence[tuple[str, str]]) -> None:
    sheet.set_column(0, 0, 30, book.add_format({"bold": True, "valign": "top", "text_wrap": True}))
    sheet.set_column(1, 1, 110, book.add_format({"valign": "top", "text_wrap": True}))
    for row, pair in enumerate(pairs):
        for position, text in enumerate(pair):
            sheet.write_string(row, position, text)


def _write_cell(sheet: Worksheet, cell: tuple[int, int], value: Any, column: Column, style: Any) -> None:
    if column.kind == "date":
        sheet.write_datetime(*cell, pd.Timestamp(value).to_pydatetime(), style)
    elif column.kind in ("text", "bank", "flag") or not math.isfinite(value):
        sheet.write_string(*cell, written(value, column))
    else:
        sheet.write_number(*cell, float(value), style)


def _number_format(column: Column) -> str:
    decimals = "." + "0" * column.decimals if column.decimals else ""
    formats = {
        "date": "yyyy-mm-dd",
        "year": "0",
        "integer": "#,##0",
        "p_value": "0.000",
        "percent": f"0{decimals}%",
    }
    return formats.get(column.kind, f"#,##0{decimals}")
