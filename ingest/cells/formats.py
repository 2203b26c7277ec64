"""A file as sheets, by what its first bytes say that it is."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum
from xlsxwriter.utility import xl_cell_to_rowcol

from analytics.errors import InputError
from ingest.cells import text
from ingest.cells.date_spellings import is_date
from ingest.cells.sheet import Sheet, columns_of, frame_columns
from ingest.cells.sources import File
from ingest.corrections import Corrections, FileCorrections, flag
from ingest.journal import Journal
from ingest.problems import MOST_CELLS, MOST_DATES, NoTableError, within, within_size

_LARGE_TEXT = 4_000_000
_SURELY_WIDE = 1_000
"""A table with so many columns has a row a date, not a row a date and bank."""
_SPARE_LINES = 200
_MOST_WORKBOOK_CELLS = 20_000_000
"""The workbook library holds every cell of a sheet's rectangle at once, the empty ones too."""


@dataclass(frozen=True)
class ClosedSheet:
    """A sheet whose cells are not read until `open` is called, so that one left out costs nothing."""

    blank: Sheet
    fill: Callable[[Sheet], list[pa.ChunkedArray]]
    is_hidden: bool = False
    fill_top: Callable[[Sheet], list[pa.ChunkedArray]] | None = None
    """The first rows alone, of a file so large that it is worth a look before it is read."""

    def open(self) -> Sheet:
        return replace(self.blank, columns=self.fill(self.blank))


def addresses(key: str, file: File, sheet: str | None = None) -> bool:
    """Whether a key of `Corrections.files` means this file, or this sheet of it."""
    key = key.replace("\\", "/").casefold()
    if sheet is not None and key == sheet.casefold():
        return True
    key = key.removesuffix(f":{sheet}".casefold()) if sheet else key
    key = re.sub(r"^(\.\.?/)+", "", key).strip("/")
    return any(f"/{path}".casefold().endswith(f"/{key}") for path in (file.path, file.path.parent))


def blank_sheet(file: File, name: str | None, corrections: Corrections) -> Sheet:
    stated = FileCorrections()
    for key in sorted(corrections.files, key=lambda key: (not addresses(key, file), len(key))):
        if addresses(key, file, name):
            stated = corrections.files[key].over(stated)
    return Sheet(file, name, [], stated, stated.over(corrections.every_file))


def sheets_of(file: File, corrections: Corrections, journal: Journal) -> Iterator[ClosedSheet]:
    blank = blank_sheet(file, None, corrections)
    if not callable(file.content):
        yield ClosedSheet(blank, partial(_frame, pd.DataFrame(file.content)))
        return
    data = b"" if blank.said.is_ignored else file.read()
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        yield from _workbook(file, data, corrections)
    elif data.startswith(b"PAR1"):
        yield ClosedSheet(blank, partial(_parquet, data))
    else:
        top = partial(_top_of_text, data) if len(data) > _LARGE_TEXT else None
        yield ClosedSheet(blank, partial(_text, data, journal), fill_top=top)


def _top_of_text(data: bytes, sheet: Sheet) -> list[pa.ChunkedArray]:
    """Refuses a file whose lines, if all are like the first, are too many."""
    top = data[: _LARGE_TEXT // 10]
    columns = _text(top[: top.rfind(b"\n") + 1], Journal(), sheet)
    n_lines = data.count(b"\n")
    within(n_lines * len(columns), MOST_CELLS, "cells", sheet.label)
    if len(columns) > _SURELY_WIDE:
        within(n_lines - _SPARE_LINES, MOST_DATES, "dates", sheet.label)
    return columns


def _text(data: bytes, journal: Journal, sheet: Sheet) -> list[pa.ChunkedArray]:
    label, said = sheet.label, sheet.said
    if re.match(rb"\s*(%PDF|<(!doctype|html|\?xml|table))", data[:200], re.IGNORECASE):
        raise NoTableError(f"{label} is a web page or document, not a table. Save the table as CSV or xlsx.")
    encoding, guessed_word = (said.encoding, None) if said.encoding else text.encoding_of(data)
    separator = said.separator or text.separator_of(text.lines_of(data, encoding, label))
    sheet.dialect.update(encoding=encoding, separator=separator)
    widths: list[int] = []
    rows = text.rows_of(text.lines_of(data, encoding, label), separator, label)
    columns = columns_of(_measured(rows, widths), label)
    _warn_of_short_rows(replace(sheet, columns=columns), np.array(widths, int), journal)
    if guessed_word is not None:
        journal.info(
            "encoding",
            f"{label} marks no encoding and was read as {encoding}, which gives '{guessed_word}'. "
            f"If that is misspelled, use {flag('encoding', 'NAME', label)}.",
        )
    return columns


def _measured(rows: Iterator[list[str]], widths: list[int]) -> Iterator[list[str]]:
    for row in rows:
        widths.append(len(row))
        yield row


def _warn_of_short_rows(sheet: Sheet, widths: np.ndarray, journal: Journal) -> None:
    """A few short rows of values are a download cut off, or cells that slipped to the left."""
    short = np.flatnonzero((widths > 1) & (widths < np.bincount(widths, minlength=1).argmax()))
    dated = [int(row) for row in short[:100] if is_date(sheet.columns[0][row].as_py())]
    if dated and len(short) < 0.05 * len(widths):
        text = (
            "has fewer cells than the other rows, so its values may be cut off or under the wrong headings."
        )
        journal.warn("short rows", f"{sheet.place(dated[0])} {text}", on_results=True)


def _frame(frame: pd.DataFrame, sheet: Sheet) -> list[pa.ChunkedArray]:
    if any(map(pd.api.types.is_float_dtype, frame.dtypes)):
        sheet.dialect["decimal"] = "point"
    return frame_columns(frame, sheet.label)


def _parquet(data: bytes, sheet: Sheet) -> list[pa.ChunkedArray]:
    try:
        stored = pq.ParquetFile(pa.BufferReader(data))
        facts = stored.metadata
        within(facts.num_rows * facts.num_columns, MOST_CELLS, "cells", sheet.label)
        within_size(sum(facts.row_group(n).total_byte_size for n in range(facts.num_row_groups)), sheet.label)
        frame = stored.read().to_pandas()
    except (pa.ArrowException, OSError):
        raise InputError(f"{sheet.label} is a damaged Parquet file. Save it again.") from None
    return _frame(frame, sheet)


def _workbook(file: File, data: bytes, corrections: Corrections) -> Iterator[ClosedSheet]:
    try:
        if data.startswith(b"PK"):
            _check_extent(data, file.label)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        raise InputError(
            f"{file.label} cannot be opened: it is damaged, protected by a password, or no workbook. "
            "Save it again without a password."
        ) from None
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    for sheet in sheets:
        blank = replace(blank_sheet(file, sheet.name, corrections), is_only_sheet=len(sheets) == 1)
        yield ClosedSheet(blank, partial(_worksheet, book), sheet.visible != SheetVisibleEnum.Visible)


def _check_extent(data: bytes, label: str) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        within_size(sum(member.file_size for member in archive.infolist()), label)
        for name in filter(re.compile(r"xl/worksheets/[^/]+\.xml").fullmatch, archive.namelist()):
            with archive.open(name) as member:
                corner = re.search(rb'<dimension ref="\w+:([A-Z]+\d+)"', member.read(4000))
            if corner and _area([corner[1]]) > _MOST_WORKBOOK_CELLS:
                # The declared rectangle also counts cells that are only formatted.
                used = re.finditer(rb'<c r="([A-Z]+\d+)"[^>/]*>', archive.read(name))
                where = f"{label}, whose cells reach {corner[1].decode()}"
                within(_area(cell[1] for cell in used), _MOST_WORKBOOK_CELLS, "cells in a sheet", where)


def _area(references: Iterable[bytes]) -> int:
    height = width = 0
    for reference in references:
        row, column = xl_cell_to_rowcol(reference.decode())
        height, width = max(height, row + 1), max(width, column + 1)
        if height * width > _MOST_WORKBOOK_CELLS:
            break
    return height * width


def _worksheet(book: CalamineWorkbook, sheet: Sheet) -> list[pa.ChunkedArray]:
    try:
        rows = book.get_sheet_by_name(str(sheet.name)).to_python(skip_empty_area=False)
    except CalamineError:
        raise InputError(f"{sheet.place()} is damaged. Save the workbook again.") from None
    return columns_of(([_cell_text(cell) for cell in row] for row in rows), sheet.label)


def _cell_text(cell: Any) -> str:
    if type(cell) is float:
        if cell.is_integer() and abs(cell) < 1e18:
            return str(int(cell))
        # With an exponent, a true number is safe from the decimal comma of text cells beside it.
        return digits if "e" in (digits := repr(cell)) else digits + "e0"
    return cell.isoformat() if isinstance(cell, date) else str(cell)
