"""What every analysis returns."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from html import escape
from typing import Any, Literal

import pandas as pd

from analytics.errors import unknown
from analytics.wording import counted, listing

SHOWN_ROWS = 20


@dataclass(frozen=True)
class Note:
    """Something that the reader should know. A warning changes how far the result can be trusted."""

    text: str
    level: Literal["info", "warning"] = "info"
    banks: tuple[str, ...] = ()
    about: str = field(default="", kw_only=True, compare=False)
    """For a doubt about a part of the files: `prices`, `balance sheets`, `exposures`, or all `money`."""

    def __str__(self) -> str:
        return self.text

    @property
    def is_specific(self) -> bool:
        """It names banks or warns, and so can explain why a result is missing."""
        return bool(self.banks) or self.level == "warning"


def left_out(reasons: Mapping[str, str], of: str = "") -> list[Note]:
    """One note for each reason, from a map of bank to reason, such as 'no price in the span'."""
    banks_by_reason: dict[str, list[str]] = {}
    for bank, reason in reasons.items():
        banks_by_reason.setdefault(reason, []).append(bank)
    lead = f"Left out of {of}" if of else "Left out"
    return [
        Note(f"{lead} ({reason}): {listing(banks, most=25)}.", banks=tuple(banks))
        for reason, banks in banks_by_reason.items()
    ]


def distinct(notes: Iterable[Note]) -> tuple[Note, ...]:
    return tuple(dict.fromkeys(notes))


def stacked(tables: Mapping[Any, pd.DataFrame], *keys: str) -> pd.DataFrame:
    """Like tables as one flat table, led by a column for each part of their key."""
    return pd.concat(tables, names=keys).reset_index(list(keys)).reset_index(drop=True)


@dataclass(frozen=True)
class Provenance:
    """Where a result came from. The catalog fills it in; an analysis may set an `as_of` of its own."""

    analysis: str = ""
    settings: Mapping[str, Any] = field(default_factory=dict)
    data_name: str = ""
    data_hash: str = ""
    simulated: bool = False
    start: pd.Timestamp | None = None
    end: pd.Timestamp | None = None
    as_of: pd.Timestamp | None = None
    money_unit: str = ""
    period: str = "day"


@dataclass(frozen=True, eq=False)
class Result:
    """Named flat tables, notes, the finding in a sentence or two, and single figures (`facts`, as JSON)."""

    tables: Mapping[str, pd.DataFrame]
    notes: tuple[Note, ...] = ()
    finding: str = ""
    facts: Mapping[str, Any] = field(default_factory=dict)
    provenance: Provenance = field(default_factory=Provenance)

    def __getitem__(self, table: str) -> pd.DataFrame:
        if table not in self.tables:
            raise unknown("table", table, self.tables)
        return self.tables[table]

    def __contains__(self, table: str) -> bool:
        return table in self.tables

    def nested(self, name: str) -> "Result":
        """Another analysis's result, which `nesting` put inside this one."""
        kept, prefix = self.facts[name], f"{name}_"
        tables = {
            key.removeprefix(prefix): table for key, table in self.tables.items() if key.startswith(prefix)
        }
        return Result(
            tables, (), kept["finding"], kept["facts"], replace(self.provenance, settings=kept["settings"])
        )

    def nesting(self, name: str, other: "Result", tables: Iterable[str]) -> "Result":
        """This result with `other` inside it, under `name`: its finding, its facts and these tables."""
        kept = {
            "finding": other.finding,
            "facts": dict(other.facts),
            "settings": dict(other.provenance.settings),
        }
        added = {f"{name}_{table}": other[table] for table in tables}
        return replace(self, tables={**self.tables, **added}, facts={**self.facts, name: kept})

    def _repr_html_(self) -> str:
        """For a notebook: the finding, any warnings, and the first rows of each table."""
        warnings = (f"Warning: {note}" for note in self.notes if note.level == "warning")
        marks = ["Simulated data: the banks are fictional."] * self.provenance.simulated
        parts = [f"<p>{escape(text)}</p>" for text in (self.finding, *warnings, *marks) if text]
        for at, (name, table) in enumerate(self.tables.items()):
            summary = f"<summary>{escape(name)}: {counted(len(table), 'row')}</summary>"
            rows = table.head(SHOWN_ROWS).to_html(index=False)
            parts.append(f"<details{' open' * (at == 0)}>{summary}{rows}</details>")
        return "\n".join(parts)
