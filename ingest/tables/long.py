"""Tables with a row for each date and bank."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from analytics.errors import InputError
from analytics.wording import listing
from ingest.cells.dates import read_dates
from ingest.cells.numbers import is_missing, is_number, money_in_cells, number_reader
from ingest.cells.sheet import Sheet
from ingest.journal import Journal
from ingest.problems import MOST_BANKS, MOST_CELLS, OTHER_SERIES, NoTableError, within
from ingest.tables.currencies import Money, currency_in_cell, split_money
from ingest.tables.layout import Layout, check_headed
from ingest.tables.piece import Variable
from ingest.tables.repeats import once_each
from ingest.tables.vocabulary import (
    BANK_HEADINGS,
    CURRENCY_HEADINGS,
    DATE_HEADINGS,
    UNIT_HEADINGS,
    UNUSED,
    VARIABLE_HEADINGS,
    compact,
    field_of,
)

_CRSP_CODES = (*"ABCDEPST", *(f"-{n}{end}" for n in range(44, 100, 11) for end in ("", ".0", ".000000")))


@dataclass(frozen=True)
class LongTable:
    layout: Layout
    names: list[str]
    date_column: int
    bank_column: int
    below: list[list[str]]
    """The rows between the headings and the body, which give units."""

    @property
    def is_crsp(self) -> bool:
        return "permno" in map(compact, self.names)

    def headed(self, headings: frozenset[str]) -> int | None:
        others = (
            n for n, name in enumerate(self.names) if n != self.bank_column and compact(name) in headings
        )
        return next(others, None)

    def text(self, column: int) -> pd.Series:
        cells = self.layout.sheet.cells(column, self.layout.rows).to_pandas()
        return cells.str.replace(r"[\s\xa0]+", " ", regex=True)

    def money(self, column: int) -> Money:
        return split_money(" ".join(cells[column] for cells in self.below))[1]


def long_table(layout: Layout, date_column: int, columns: list[int]) -> LongTable | None:
    """The table as a long one, if a column names the bank or series of each row."""
    if not layout.above or not len(layout.rows):
        return None
    heading = _heading_row(layout, date_column)
    below = [cells for row, cells in layout.above.items() if row > heading]
    layout = replace(layout, above={row: cells for row, cells in layout.above.items() if row <= heading})
    names = layout.above[heading]
    order = list(dict.fromkeys(BANK_HEADINGS.values()))
    headed = {n: order.index(kind) for n in columns if (kind := BANK_HEADINGS.get(compact(names[n])))}
    if "permno" in map(compact, names):  # CRSP's names and tickers change over a firm's life
        headed = {n: 0 for n in headed if compact(names[n]) == "permno"}
    sample = layout.rows[:: max(1, len(layout.rows) // 200)]
    dates = layout.sheet.cells(date_column, layout.rows)
    has_repeats = len(dates.unique()) < 0.7 * len(dates)
    candidates = []
    for column in [*sorted(headed, key=headed.__getitem__), *(columns[:10] if has_repeats else [])]:
        cells = layout.sheet.cells(column, sample).to_pylist()
        # Under a bank's heading, empty cells are the lower parts of merged ones.
        told = list(filter(None, cells)) if column in headed and has_repeats else cells
        is_text = 2 * (~is_number(told) & ~is_missing(told)).sum() > len(told)
        is_one_code = len(set(cells)) == 1 and cells[0].isdigit()
        is_code = column in headed and all(cells) and (has_repeats or is_one_code)
        candidates += [column] * bool(is_text or is_code)
    if not candidates:
        return None
    # A column with fewer names than a date has rows cannot tell the banks apart.
    widest = pc.max(dates.value_counts().field("counts")).as_py()
    telling = (
        n for n in candidates if n in headed and len(layout.sheet.cells(n, layout.rows).unique()) >= widest
    )
    return LongTable(layout, names, date_column, next(telling, candidates[0]), below)


def _heading_row(layout: Layout, date_column: int) -> int:
    """The last row over the body that heads the dates, and otherwise the last of all."""
    headed = [
        row
        for row, cells in layout.above.items()
        if compact(cells[date_column]) in DATE_HEADINGS and sum(map(bool, cells)) > 2
    ]
    return max(headed or layout.above)


def long_variables(table: LongTable, journal: Journal, *, all_columns: bool) -> list[Variable]:
    """A variable for each column of numbers; without `all_columns`, only for known ones, if any."""
    layout, sheet = table.layout, table.layout.sheet
    banks = table.text(table.bank_column)
    if (banks == "").any():
        place = sheet.place(int(layout.rows[(banks == "").argmax()]), table.bank_column)
        raise InputError(f"{place}: the row names no bank. Name one on every row, without merged cells.")
    within(banks.nunique() - OTHER_SERIES, MOST_BANKS, "banks", sheet.label)
    (dates,) = read_dates(sheet, [table.date_column], layout.rows, journal)
    within(banks.nunique() * dates.nunique(), MOST_CELLS, "dates times banks", sheet.label)
    index = pd.MultiIndex.from_arrays([dates, banks], names=["date", "bank"])
    rows = pd.Series(layout.rows, index)
    aliases = _aliases(table, banks)
    variables = []
    for heading, column, values, is_own in _value_columns(table, all_columns):
        own = once_each(pd.DataFrame({"value": values}, index)[is_own], rows[is_own], sheet, journal)
        frame = own["value"].unstack("bank")
        frame = frame[[bank for bank in banks.unique() if bank in frame]].rename_axis(columns=None)
        field = field_of(heading)
        usual = Money("USD" if table.is_crsp else None, field.scale if field else None)
        declared = split_money(heading)[1].over(table.money(column)).over(usual)
        money = _row_money(table, column).set_axis(index)[is_own & ~np.isnan(values)]
        for part, stated in _by_money(frame, money, declared):
            variables.append(
                Variable(field, heading, part, partial(_locate, sheet, rows[is_own], column), stated, aliases)
            )
    return variables


def _value_columns(table: LongTable, all_columns: bool) -> list[tuple[str, int, np.ndarray, np.ndarray]]:
    """Each variable's heading, column, values and rows."""
    layout, names = table.layout, table.names
    labels = {*BANK_HEADINGS, *DATE_HEADINGS, *CURRENCY_HEADINGS, *UNIT_HEADINGS, *VARIABLE_HEADINGS}
    columns = [n for n in range(len(names)) if n not in (table.date_column, table.bank_column)]
    for column in (n for n in columns if not names[n] and n > table.date_column):
        check_headed(layout, column)
    columns = [n for n in columns if names[n] and compact(names[n]) not in labels]
    known = [n for n in columns if (field := field_of(names[n])) and field.role != UNUSED]
    columns = known if known and not all_columns else columns
    is_level = all(
        (field := field_of(names[n])) and field.role == "prices" and field.rank < 3 for n in columns
    )
    numbers = number_reader(
        layout.sheet, layout.rows, columns, codes=_CRSP_CODES * table.is_crsp, is_level=is_level
    )
    values = {n: numbers.column(n, names[n]) for n in columns if not numbers.is_text(n)}
    if not values:
        raise NoTableError(f"{layout.sheet.place()} has dates and names, but no column of numbers.")
    _check_headed_once(table, values)
    if (kind_column := table.headed(VARIABLE_HEADINGS)) is not None and len(values) == 1:
        kinds, (column,) = table.text(kind_column), values
        return [(kind, column, values[column], (kinds == kind).to_numpy()) for kind in kinds.unique()]
    return [(names[n], n, own, np.ones(len(own), bool)) for n, own in values.items()]


def _check_headed_once(table: LongTable, values: dict[int, np.ndarray]) -> None:
    first: dict[str, np.ndarray] = {}
    for column, own in values.items():
        if not np.array_equal(own, first.setdefault(table.names[column], own), equal_nan=True):
            raise InputError(
                f"{table.layout.sheet.place(column=column)}: '{table.names[column]}' heads two columns with "
                "different values. Rename or remove one."
            )


def _row_money(table: LongTable, values: int) -> pd.DataFrame:
    """The currency and unit of each row, from columns of their own or from cells such as '$1.5B'."""
    cells = money_in_cells(table.layout.sheet.cells(values, table.layout.rows))
    for name, headings in (("currency", CURRENCY_HEADINGS), ("unit", UNIT_HEADINGS)):
        if (column := table.headed(headings)) is not None:
            cells[name] = table.text(column)
    return cells


def _by_money(
    frame: pd.DataFrame, cells: pd.DataFrame, declared: Money
) -> list[tuple[pd.DataFrame, dict[str, Money]]]:
    """The frame in parts that each have one currency and unit a bank: several, if a bank changed them."""
    if not (cells != "").any(axis=None):
        return [(frame, dict.fromkeys(frame.columns, declared))]
    cells = (
        cells.where(cells != "").groupby(level="bank").transform(lambda each: each.ffill().bfill()).fillna("")
    )
    parts: list[tuple[dict[str, pd.Series], dict[str, Money]]] = []
    for (bank, currency, unit), own in cells.reset_index().groupby(["bank", "currency", "unit"], sort=False):
        money = split_money(f"{currency} {unit}")[1].over(Money(currency_in_cell(currency))).over(declared)
        if all(bank in series for series, _ in parts):
            parts.append(({}, {}))
        series, stated = next(part for part in parts if bank not in part[0])
        series[bank], stated[bank] = frame.loc[own["date"].unique(), bank], money
    return [(pd.DataFrame(series).sort_index().rename_axis("date"), stated) for series, stated in parts]


def _aliases(table: LongTable, banks: pd.Series) -> dict[str, tuple[str, ...]]:
    others = [
        n for n, name in enumerate(table.names) if n != table.bank_column and compact(name) in BANK_HEADINGS
    ]
    if not others:
        return {}
    last = pd.DataFrame({n: table.text(n) for n in others}).groupby(banks).last()
    return {bank: tuple(filter(None, names)) for bank, *names in last.itertuples()}


def _locate(sheet: Sheet, rows: pd.Series, column: int, bank: str, day: pd.Timestamp) -> str:
    return sheet.place(int(rows[rows.index.isin([(day, bank)])].iloc[-1]), column, bank)


def as_panel(variables: list[Variable], sheet: Sheet) -> pd.DataFrame:
    """`date`, `bank` and a column a variable."""
    if all(not variable.heading for variable in variables):
        variables[0].heading = sheet.file.path.stem if sheet.is_only_sheet else str(sheet.name)
    parts: dict[str, list[pd.Series]] = {}
    for variable in variables:
        parts.setdefault(variable.heading, []).append(variable.frame.stack().dropna())
    if clash := {"date", "bank"} & parts.keys():
        raise InputError(f"{sheet.place()}: a variable cannot be called {listing(clash)}. Rename it.")
    columns = {name: pd.concat(own).groupby(level=[0, 1], sort=False).last() for name, own in parts.items()}
    return (
        pd.DataFrame(columns)
        .rename_axis(["date", "bank"])
        .reset_index()
        .sort_values("date", kind="stable", ignore_index=True)
    )
