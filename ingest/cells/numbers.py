"""Numbers as people and vendors spell them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from analytics.errors import InputError
from ingest.cells.sheet import Sheet
from ingest.corrections import flag
from ingest.problems import AmbiguityError

NO_VALUE = (
    r"(?i)^(|#+|#(?-i:[^\p{Ll}\d\s]{2}).*|#\S*[!?]|#(error|n/a).*"  # errors in any language, not '#1 Bank'
    r"|\$\$ER.*|@NA|n[./]?[acdms]\.?|k\.a\.|<NA>|-?nan|nat|null|none|nil|missing|no data"
    r"|not available|[+-]?inf(inity)?|[-–—−.:?*]+|err:\d+)$"
)
_DASH = r"^[$€£¥]?\s*[-–—−]\s*[$€£¥]?$"
_CURRENCY = (
    r"(?:US|HK|[ACRS])?\$|[€£¥₹₩₺₽₪]|zł|Kč|\bkr\b\.?"
    r"|\b(?:USD|EUR|GBP|CHF|JPY|CAD|AUD|CNY|HKD|SGD|SEK|NOK|DKK|PLN|CZK|HUF|BRL|INR|KRW)\b"
)
_SPACING = r"[\s\x{a0}\x{202f}\x{2009}'’]"
_SUFFIXES = {"%": 0.01, "k": 1e3, "m": 1e6, "mn": 1e6, "b": 1e9, "bn": 1e9, "t": 1e12, "tn": 1e12}
_SUFFIX = r"(?i)(%|[kmbt]|mn|bn|tn)$"
_MULTIPLE = r"(?i:\d\s*(?:[kmbt]|[mbt]n)$)"
_TYPED = r"^-?\d+\.\d+e[+-]?\d+$"
_MARKS = {"point": (".", ","), "comma": (",", ".")}
_SAMPLE_CELLS = 20_000


def _grammar(mark: str) -> str:
    decimal, group = map(re.escape, _MARKS[mark])
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:{group}\d{{3}})+|[1-9]\d?(?:{group}\d\d)+{group}\d{{3}})"
    return rf"^[+-]?(?:{whole}(?:{decimal}\d*)?|{decimal}\d+)(?:[eE][+-]?\d+)?$"


def _matches(cells: pa.Array, pattern: str) -> np.ndarray:
    return pc.match_substring_regex(cells, pattern).to_numpy(zero_copy_only=False)


def _signed(cells: pa.Array) -> pa.Array:
    """Without currency signs and spacing, and with any way of writing a minus as a leading hyphen."""
    for pattern, replacement in (
        (_CURRENCY, ""),
        (rf"(\d){_SPACING}+(\d\d?(?:[^\d]|$))", r"\1?\2"),  # '12 34' is no group of thousands
        (_SPACING, ""),
        ("[−–]", "-"),
        (r"^\((.*)\)(%?)$|^([^-]+)-$", r"-\1\2\3"),
    ):
        cells = pc.replace_substring_regex(cells, pattern, replacement)
    return cells


def _digits(cells: pa.Array) -> pa.Array:
    return pc.replace_substring_regex(_signed(cells), _SUFFIX, "")


def is_number(cells: Sequence[str]) -> np.ndarray:
    digits = _digits(pa.array(cells, pa.string()))
    return _matches(digits, _grammar("point")) | _matches(digits, _grammar("comma"))


def is_missing(cells: Sequence[str]) -> np.ndarray:
    return _matches(pa.array(cells, pa.string()), NO_VALUE)


def money_in_cells(cells: pa.Array) -> pd.DataFrame:
    """Each cell's `currency` sign, and its `unit`: 'units' where it has a suffix such as B."""
    if not _matches(cells, f"{_CURRENCY}|{_MULTIPLE}").any():
        return pd.DataFrame("", pd.RangeIndex(len(cells)), ["currency", "unit"])
    signs = pc.struct_field(pc.extract_regex(cells, f"(?P<sign>{_CURRENCY})"), "sign").fill_null("")
    units = np.where(_matches(cells, _MULTIPLE), "units", "")
    return pd.DataFrame({"currency": signs.to_pandas(), "unit": units})


@dataclass(frozen=True)
class NumberReader:
    """Reads the columns of one sheet, all with one decimal mark."""

    sheet: Sheet
    rows: np.ndarray
    mark: str
    codes: tuple[str, ...] = ()
    """Further texts that mean no value."""

    def column(self, column: int, heading: str = "", *, dash: float = np.nan) -> np.ndarray:
        values, unread = self._parse(self.sheet.cells(column, self.rows), dash)
        if unread.any():
            raise self._error(column, int(self.rows[unread.argmax()]), heading)
        return values

    def is_text(self, column: int) -> bool:
        """Whether most of what the column holds is no number."""
        cells = self.sheet.cells(column, self.rows[:: max(1, len(self.rows) // 500)])
        values, unread = self._parse(cells, np.nan)
        if not unread.any():
            return False
        return int((~is_number(cells.filter(unread))).sum()) > int(np.isfinite(values).sum())

    def _parse(self, cells: pa.Array, dash: float) -> tuple[np.ndarray, np.ndarray]:
        codes = [*self.codes, *(self.sheet.said.missing or "").split("|"), ""]
        cells = pc.if_else(pc.is_in(cells, pa.array(codes)), None, cells)
        if self.mark == "point":
            try:
                values = cells.cast(pa.float64()).to_numpy(zero_copy_only=False)
                return np.where(np.isfinite(values), values, np.nan), np.zeros(len(values), bool)
            except pa.ArrowInvalid:
                pass
        cells = cells.fill_null("")
        values = self._plain(cells)
        unread = np.isnan(values) & ~_matches(cells, NO_VALUE)
        if unread.any():
            values[unread] = self._decorated(cells.filter(unread))
        dashes = _matches(cells, _DASH)
        unread &= np.isnan(values) & ~dashes
        return np.where(dashes, dash, np.where(np.isfinite(values), values, np.nan)), unread

    def _plain(self, cells: pa.Array) -> np.ndarray:
        decimal, group = _MARKS[self.mark]
        plain = pc.replace_substring(pc.replace_substring(cells, group, ""), decimal, ".")
        plain = pc.if_else(pc.match_substring_regex(cells, _grammar(self.mark)), plain, None)
        plain = pc.if_else(pc.match_substring_regex(cells, _TYPED), cells, plain)
        return np.array(plain.cast(pa.float64()).to_numpy(zero_copy_only=False))

    def _decorated(self, cells: pa.Array) -> np.ndarray:
        values, signed = self._plain(_digits(cells)), _signed(cells)
        for suffix, factor in _SUFFIXES.items():
            marked = pc.ends_with(signed, suffix, ignore_case=True).to_numpy(zero_copy_only=False)
            values[marked] = values[marked] / 100 if suffix == "%" else values[marked] * factor
        return values

    def _error(self, column: int, row: int, heading: str) -> InputError:
        cell, label = self.sheet.columns[column][row].as_py(), self.sheet.label
        place = self.sheet.place(row, column, heading)
        if is_number([cell])[0]:
            return InputError(
                f"{place}: '{cell}' is no number with a decimal {self.mark}, by which the rest was read. "
                f"Use one decimal mark throughout, or name it: {flag('decimal', 'point|comma', label)}."
            )
        return InputError(
            f"{place}: '{cell[:60]}' is not a number. Correct it or, if it means no value, "
            f"say so: {flag('missing', cell[:60], label)}."
        )


def number_reader(
    sheet: Sheet,
    rows: np.ndarray,
    columns: Sequence[int],
    *,
    codes: tuple[str, ...] = (),
    is_level: bool = False,
) -> NumberReader:
    """`is_level` marks prices, whose returns are the same however 12.345 is read."""
    mark = sheet.dialect.get("decimal") or sheet.said.decimal or _decimal_mark(sheet, rows, columns, is_level)
    sheet.dialect["decimal"] = mark
    return NumberReader(sheet, rows, mark, codes)


def _decimal_mark(sheet: Sheet, rows: np.ndarray, columns: Sequence[int], is_level: bool) -> str:
    if not len(columns):
        return "point"
    for step in dict.fromkeys((max(1, len(rows) * len(columns) // _SAMPLE_CELLS), 1)):
        evidence = _Evidence()
        for batch in np.array_split(np.array(columns), 1 + len(columns) * len(rows) // step // 1_000_000):
            if len(batch):
                evidence.add(pa.concat_arrays([sheet.cells(column, rows[::step]) for column in batch]))
        if evidence.point or evidence.comma:
            return "point" if evidence.point >= evidence.comma else "comma"
    return evidence.settle(sheet, is_level)


@dataclass
class _Evidence:
    """How many cells only one decimal mark can read, and what the others look like."""

    point: int = 0
    comma: int = 0
    doubtful: str = ""
    n_doubtful: int = 0
    n_small: int = 0
    n_large: int = 0

    def add(self, cells: pa.Array) -> None:
        digits = _digits(cells.filter(~_matches(cells, _TYPED + "|^$")))
        point, comma = _matches(digits, _grammar("point")), _matches(digits, _grammar("comma"))
        self.point += int((point & ~comma).sum())
        self.comma += int((comma & ~point).sum())
        doubtful = point & comma & _matches(digits, "[.,]")
        self.doubtful = self.doubtful or (digits[doubtful.argmax()].as_py() if doubtful.any() else "")
        self.n_doubtful += int(doubtful.sum())
        self.n_small += int(_matches(digits, r"^-?[1-9]\d{0,2}$").sum())
        self.n_large += int(_matches(digits, r"^-?\d{4,}$").sum())

    def settle(self, sheet: Sheet, is_level: bool) -> str:
        """The mark where every cell that has one is like 1.234."""
        as_decimal, as_group = ("point", "comma") if "." in self.doubtful else ("comma", "point")
        if not self.doubtful or sheet.dialect.get("separator") == "comma":
            return "point"
        if self.n_large:
            return as_decimal
        if self.n_small and self.n_doubtful >= 20:
            # A writer that drops the zeros of 12.000 would also have left a 12.34 somewhere.
            return as_group
        if is_level and not self.n_small:
            return as_decimal
        choices = {
            as_decimal: re.sub("[.,]", ".", self.doubtful),
            as_group: re.sub("[.,]", "", self.doubtful),
        }
        question = f"{sheet.place()}: numbers such as '{self.doubtful}' can be read in two ways."
        raise AmbiguityError(question, sheet.label, "decimal", {k: f"it is {v}" for k, v in choices.items()})
