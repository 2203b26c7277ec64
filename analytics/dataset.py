"""The clean tables of one data set, and the aligned series that analyses read."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from analytics import calendar
from analytics.errors import InputError, MissingTableError
from analytics.fingerprint import fingerprint
from analytics.result import Note
from analytics.wording import listing, long_date

Frequency = Literal["daily", "weekly", "monthly"]
PERIODS_PER_YEAR = {"daily": 252, "weekly": 52, "monthly": 12}
PERIOD_NAMES = {"daily": "day", "weekly": "week", "monthly": "month"}
SCALE_NAMES = {1.0: "", 1e3: "thousands", 1e6: "millions", 1e9: "billions", 1e12: "trillions"}

BANK_TABLES = (
    "prices", "log_returns", "market_caps", "assets", "equity", "liabilities", "separate_accounts", "cds",
    "interbank_assets", "interbank_liabilities", "publication_lags",
)  # fmt: skip
"""Floats under a sorted `date` index, a column a bank. A bank is spelled the same in all of them.

`publication_lags` has, under a balance sheet's period end, the days until it came out.
"""
BALANCE_SHEET_TABLES = ("assets", "equity", "liabilities", "separate_accounts")
SERIES_TABLES = ("market", "state_variables", "fx", "risk_free")
"""Floats under a sorted `date` index, a column a series.

`market` has one column, the index level. So has `risk_free`: a yearly rate, with 0.02 for 2%.
"""
PANEL_TABLES = ("fundamentals", "own_measures")
"""Columns `date` and `bank` (spelled as in the bank tables), then a column a variable."""
OTHER_TABLES = ("banks", "indicators", "events", "schemes", "exposures")
"""`schemes` has the `name` and JSON `definition` of each of the user's scoring schemes.

`exposures` has `lender`, `borrower`, `amount` (in the bank tables' money), and `date` if the file had one.
"""
CLEAN_TABLES = (*BANK_TABLES, *SERIES_TABLES, *PANEL_TABLES, *OTHER_TABLES)
REFERENCE_TABLES = ("identities", "official_lists", "denominators")
"""Shipped facts, attached on loading and never stored with the user's tables.

- `identities`: `bank` (each spelling in the data), `key` (the same for all spellings of one bank),
  `registered`, and the registry's `name`, `ticker`, `country`, `region` and `currency`.
- `official_lists`: `year` (the list's), `published`, `key`, `bucket` (missing in a list without buckets).
- `denominators`: `year`, then a column an indicator, in whole euros.
"""
_TABLE_WORDS = {
    "prices": "share prices",
    "log_returns": "returns",
    "market": "a market index",
    "equity": "book equity",
    "cds": "CDS spreads",
    "fx": "exchange rates",
    "banks": "a bank list",
    "indicators": "regulatory indicators",
    "risk_free": "a risk-free rate",
}
PROFILE_COLUMNS = ("key", "name", "ticker", "lei", "country", "region", "group", "currency", "capital_ratio")


@dataclass(frozen=True, eq=False)
class Dataset:
    """Every table is optional. Simple returns are held as `log_returns`.

    Money in the bank tables is in one `currency`, in units of `scale`; None means not known. Indicators are
    in units of `indicator_scale`, in their `currency` column. `banks` may have an `ended` column: the last
    trading date of a bank that the files mark as gone.
    """

    tables: Mapping[str, pd.DataFrame]
    name: str = "Data"
    simulated: bool = False
    frequency: Frequency = "daily"
    currency: str | None = None
    scale: float | None = None
    indicator_scale: float | None = None
    notes: tuple[Note, ...] = ()
    start: pd.Timestamp | None = None
    end: pd.Timestamp | None = None
    peers: tuple[str, ...] | None = None
    """Keys of the peer group. `indicators` keeps all banks, since a score is a share of the whole sample."""
    spellings: Mapping[str, str] = field(default_factory=dict)
    """Where banks have been given their full names: each name's spelling in the files."""

    def has(self, table: str) -> bool:
        """Whether the table is there with rows. `prices` also stands for returns."""
        names = ("prices", "log_returns") if table == "prices" else (table,)
        return any(name in self.tables and not self.tables[name].empty for name in names)

    def meets(self, need: str) -> bool:
        """Whether it has the table, or for 'a|b' either."""
        return any(map(self.has, need.split("|")))

    def table(self, name: str) -> pd.DataFrame:
        if name not in self.tables:
            raise MissingTableError(f"The data set has no '{name}' table. Add it to the data.")
        return self.tables[name]

    @cached_property
    def fingerprint(self) -> str:
        """A hash of everything that can change a number."""
        units = (self.frequency, self.currency, self.scale, self.indicator_scale)
        return fingerprint(
            self.tables, units, self.start, self.end, self.peers, *filter(None, [self.spellings])
        )

    @property
    def periods_per_year(self) -> int:
        return PERIODS_PER_YEAR[self.frequency]

    @property
    def period(self) -> str:
        """What one observation is called: day, week or month."""
        return PERIOD_NAMES[self.frequency]

    @property
    def money_unit(self) -> str:
        """Such as 'USD millions'."""
        if self.scale is None:
            return f"{self.currency or 'money'}, units as supplied"
        return f"{self.currency or ''} {SCALE_NAMES.get(self.scale, '')}".strip() or "currency units"

    def between(self, start: date | str | None = None, end: date | str | None = None) -> "Dataset":
        """The data set as it stood on `end`, with a span that opens on `start`.

        Rows after `end` are cut before anything is derived, so that no analysis can see them. Rows before
        `start` stay, for the first return and the opening balance sheet.
        """
        first = max(filter(None, (self.start, parse_date(start, "start"))), default=None)
        last = min(filter(None, (self.end, parse_date(end, "end"))), default=None)
        if (first, last) == (self.start, self.end):
            return self
        if first is not None and last is not None and first > last:
            raise InputError(
                f"The start, {long_date(first)}, is after the end, {long_date(last)}. Swap them."
            )
        tables = {name: _until(name, table, last) for name, table in self.tables.items()}
        return replace(self, tables=tables, start=first, end=last)

    def only(self, banks: Iterable[str]) -> "Dataset":
        """The data set for a peer group, named by any of their spellings in it."""
        peers = set(self.keys_of(banks))
        tables = dict(self.tables)
        for name, table in self.tables.items():
            if name in BANK_TABLES:
                tables[name] = table.loc[:, [key in peers for key in self.keys_of(table.columns)]]
            elif name in PANEL_TABLES:
                tables[name] = table.loc[[key in peers for key in self.keys_of(table["bank"])]]
        return replace(self, tables=tables, peers=tuple(sorted(peers)))

    def without_derived_series(self) -> "Dataset":
        """A copy that is small to store."""
        return replace(self)

    def as_spelled(self, banks: Iterable[str]) -> list[str]:
        return [self.spellings.get(bank, bank) for bank in banks]

    def keys_of(self, banks: Iterable[str]) -> list[str]:
        """Each bank's key, by which prices, indicators and lists that spell it differently are joined."""
        return [self._keys.get(bank, bank) for bank in banks]

    @cached_property
    def _keys(self) -> dict[str, str]:
        known = self.tables.get("identities")
        return {} if known is None else dict(zip(known["bank"], known["key"], strict=True))

    def profiles(self, banks: Iterable[str]) -> pd.DataFrame:
        """`PROFILE_COLUMNS` by bank. The user's `banks` table wins over the registry; the rest is missing."""
        index = pd.Index(list(banks), name="bank")
        keys = self.keys_of(index)
        return self._profiles.reindex(keys).set_axis(index).assign(key=keys)

    @cached_property
    def _profiles(self) -> pd.DataFrame:
        sources = [self.tables[name] for name in ("identities", "banks") if self.has(name)]
        stated = [
            table.reindex(columns=PROFILE_COLUMNS).astype(object).set_axis(self.keys_of(table["bank"]))
            for table in sources
        ]
        known = pd.concat(stated) if stated else pd.DataFrame(columns=PROFILE_COLUMNS, dtype=object)
        known = known.groupby(level=0).last().astype(object)
        return known.where(known.notna()).astype({"capital_ratio": float})

    @cached_property
    def returns(self) -> pd.DataFrame:
        """Log returns in the span, calendar dates x banks. Missing before listing and after failure."""
        returns = self._whole_returns.loc[self.start :]
        if returns.empty:
            raise InputError(f"There are no returns {self._span_words()}. Choose other dates, or add prices.")
        return returns

    @cached_property
    def _dates(self) -> pd.DatetimeIndex:
        sources = [self.tables[name] for name in ("prices", "log_returns") if name in self.tables]
        if not sources:
            raise MissingTableError("The data set has no prices or returns. Add them to the data.")
        return calendar.trading_dates(pd.concat(sources, axis=1, sort=True).notna())

    @cached_property
    def _whole_returns(self) -> pd.DataFrame:
        dates, parts = self._dates, []
        if "prices" in self.tables:
            parts.append(np.log(calendar.levels_on(self.tables["prices"], dates)).diff())
        if "log_returns" in self.tables:
            parts.append(calendar.returns_on(self.tables["log_returns"], dates))
        returns = pd.concat(parts, axis=1).rename_axis(index="date", columns=None)
        for bank, last_day in self.ended.items():
            returns.loc[returns.index > last_day, bank] = np.nan
        return calendar.in_one_block(returns.loc[returns.notna().any(axis=1).cummax()])

    @property
    def priced_banks(self) -> list[str]:
        """Those with prices or returns, in the tables' order."""
        return [bank for name in ("prices", "log_returns") for bank in self.tables.get(name, ())]

    @cached_property
    def ended(self) -> dict[str, pd.Timestamp]:
        """The last trading dates of the priced banks that the files mark as gone."""
        banks, table = self.priced_banks, self.tables.get("banks")
        if table is None or "ended" not in table:
            return {}
        gone = table.dropna(subset="ended")
        by_key = dict(zip(self.keys_of(gone["bank"]), gone["ended"], strict=True))
        return {
            bank: by_key[key] for bank, key in zip(banks, self.keys_of(banks), strict=True) if key in by_key
        }

    @cached_property
    def market_returns(self) -> pd.Series:
        """The market's log returns on the dates of `returns`. Without an index, the banks' portfolio's."""
        if not self.has("market"):
            return self._portfolio_returns().rename("market")
        levels = self.tables["market"].dropna()
        # Banks given as returns have one on the first date too, which needs the level before it.
        dates = self._dates.union(levels.index[levels.index < self._dates[0]][-1:])
        returns = np.log(calendar.levels_on(levels, dates).iloc[:, 0]).diff()
        return returns.reindex(self.returns.index).rename("market")

    def _portfolio_returns(self) -> pd.Series:
        simple = np.expm1(self.returns)
        mean = simple.mean(axis=1)
        if self.has("market_caps"):
            yesterdays = self.tables["market_caps"].shift(1, freq="D").reindex(columns=simple.columns)
            weights = calendar.latest_on(yesterdays, simple.index, expire=True).where(simple.notna())
            mean = ((simple * weights).sum(axis=1, min_count=1) / weights.sum(axis=1)).fillna(mean)
        return np.log1p(mean)

    @property
    def market_notes(self) -> list[Note]:
        """What an analysis that uses `market_returns` must say about them."""
        if not self.has("market"):
            weighting = "weighted by market cap" if self.has("market_caps") else "equally weighted"
            text = f"There is no market index, so the banks' own portfolio, {weighting}, stands in for it."
            return [Note(text)]
        last = self.tables["market"].last_valid_index()
        if last is None or last >= self.returns.index[-1] or pd.notna(self.market_returns.iloc[-1]):
            return []
        text = (
            f"The market index stops on {long_date(last)}, before the share prices do, and so does all that "
            "rests on it. Add newer index levels, or end the span there."
        )
        return [Note(text, "warning")]

    def aligned(self, name: str, reporting_lag: int | None = 0) -> pd.DataFrame:
        """A dated table on the dates of `returns`; a bank table also on its columns, where the bank is live.

        Balance sheets are carried forward from when they come out. Other values are carried until they are
        two of their own periods overdue.
        """
        if name in BALANCE_SHEET_TABLES:
            values, _ = self.published(name, reporting_lag, self.returns.index)
        else:
            values = calendar.latest_on(self.table(name), self.returns.index, expire=name != "fx")
        if name not in BANK_TABLES:
            return values
        return values.reindex(columns=self.returns.columns).where(self.returns.notna())

    def published(
        self, name: str, reporting_lag: int | None, dates: pd.DatetimeIndex
    ) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Dates x banks: the latest balance sheet that is out, and the days since its period ended.

        It comes out `reporting_lag` days after that end. For None, on its stated date or after the usual lag.
        """
        table = self.table(name)
        lags = calendar.usual_lags(table)
        if reporting_lag is not None:
            lags = lags * 0 + reporting_lag
        elif self.has("publication_lags"):
            lags = self.tables["publication_lags"].reindex_like(table).clip(lower=0).fillna(lags)
        rows = calendar.published_rows(table, lags, dates)
        values = np.vstack([table.to_numpy(float), np.full(table.shape[1], np.nan)])
        period_ends = np.r_[(table.index - dates[0]).days, np.nan]
        age = (dates - dates[0]).days.to_numpy()[:, None] - period_ends[rows]
        return tuple(
            pd.DataFrame(each, dates, table.columns) for each in (np.take_along_axis(values, rows, 0), age)
        )

    @cached_property
    def as_of(self) -> pd.Timestamp | None:
        """The date that results speak of: the last of the prices, else own measures, else indicators."""
        if self.has("prices"):
            return self._dates[-1] if len(self._dates) else self.end
        if self.has("own_measures"):
            return self.tables["own_measures"]["date"].max()
        if self.has("indicators"):
            return pd.Timestamp(int(self.tables["indicators"]["year"].max()), 12, 31)
        return self.end

    def require(self, needs: Iterable[str], purpose: str) -> None:
        """Raise unless each table is there. 'a|b' means either."""
        for need in needs:
            if self.meets(need):
                continue
            choices = need.split("|")
            if any(name in self.tables for name in choices) or (
                "prices" in choices and "log_returns" in self.tables
            ):
                raise InputError(
                    f"{purpose} needs {table_words(choices[0])}, but there are none {self._span_words()}. "
                    "Choose a later end date or other banks."
                )
            wanted = " or ".join(f"'{name}'" + (" (or 'returns')" * (name == "prices")) for name in choices)
            held = listing((name for name in CLEAN_TABLES if self.has(name)), most=20) or "none"
            raise MissingTableError(
                f"{purpose} needs the table {wanted}, which this data set lacks (it has: {held}). "
                "Add a file that holds it.",
                table_words(choices[0]),
            )

    def _span_words(self) -> str:
        words = [
            f"{word} {long_date(day)}" for word, day in (("from", self.start), ("up to", self.end)) if day
        ]
        return " ".join([*words, "for these banks"])


def table_words(name: str) -> str:
    """A table as a reader knows it."""
    return _TABLE_WORDS.get(name, name.replace("_", " "))


def parse_date(value: date | str | None, what: str) -> pd.Timestamp | None:
    if value is None or value == "":
        return None
    try:
        day = date.fromisoformat(value.strip()) if isinstance(value, str) else value
        return pd.Timestamp(day.year, day.month, day.day)
    except (ValueError, AttributeError):
        raise InputError(f"The {what} date '{value}' is not a date. Write it as YYYY-MM-DD.") from None


def _until(name: str, table: pd.DataFrame, end: pd.Timestamp | None) -> pd.DataFrame:
    if end is None:
        return table
    if name in BANK_TABLES or name in SERIES_TABLES:
        return table.loc[:end]
    if name in ("indicators", "denominators"):
        return table[table["year"] <= (end.year if end.is_year_end else end.year - 1)]
    if name == "banks" and "ended" in table:
        return table.assign(ended=table["ended"].where(table["ended"] < end))
    column = {"events": "start", "official_lists": "published"}.get(name, "date")
    return table[table[column] <= end] if column in table else table
