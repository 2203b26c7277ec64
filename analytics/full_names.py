"""A data set with each bank under its one full name, as pages and reports show it. No number changes."""

from collections import Counter
from dataclasses import replace

import pandas as pd

from analytics.dataset import BANK_TABLES, Dataset
from analytics.steps import once_per_dataset

_NAMING_COLUMNS = ("bank", "lender", "borrower")


@once_per_dataset
def with_full_names(dataset: Dataset) -> Dataset:
    """The earlier spellings stay among the identities, so an address or a setting can still use them."""
    if not (names := _full_names(dataset)):
        return dataset
    tables = dict(dataset.tables)
    for name, table in dataset.tables.items():
        if name in BANK_TABLES:
            tables[name] = table.rename(columns=names)
        elif name != "identities" and len(columns := table.columns.intersection(_NAMING_COLUMNS)):
            tables[name] = table.assign(
                **{each: table[each].map(names).fillna(table[each]) for each in columns}
            )
    known = tables["identities"]
    renamed = known.assign(bank=known["bank"].map(names)).dropna(subset="bank")
    tables["identities"] = pd.concat([known, renamed]).drop_duplicates("bank", ignore_index=True)
    spellings = {names[bank]: bank for bank in dataset.priced_banks if bank in names}
    notes = tuple(
        replace(note, banks=tuple(names.get(bank, bank) for bank in note.banks)) for note in dataset.notes
    )
    return replace(dataset, tables=tables, notes=notes, spellings=spellings)


def _full_names(dataset: Dataset) -> dict[str, str]:
    """By spelling. A name that two banks would share is given to neither."""
    if not dataset.has("identities") or dataset.spellings:
        return {}
    profiles = dataset.profiles(dataset.table("identities")["bank"])
    names = profiles["key"].map(_name_by_key(dataset, profiles))
    spelled = zip(profiles.index, profiles["key"], strict=True)
    holders = Counter(name for name, _ in {*zip(names, profiles["key"], strict=True), *spelled})
    return {bank: name for bank, name in names.items() if name and name != bank and holders[name] == 1}


def _name_by_key(dataset: Dataset, profiles: pd.DataFrame) -> dict[str, str]:
    """The user's own words where they read as a name, those of the prices first. Else the stated name."""
    priced = set(dataset.priced_banks)
    listed = dataset.tables.get("banks", pd.DataFrame()).reindex(columns=["bank", "name"]).dropna()
    stated = set(dataset.keys_of(listed["bank"]))
    names: dict[str, str] = {}
    rows = zip(profiles.index, profiles["key"], profiles["name"], strict=True)
    for bank, key, name in sorted(rows, key=lambda row: row[0] not in priced):
        is_replaced = pd.notna(name) and (key in stated or _is_symbol(bank))
        names.setdefault(key, str(name).strip() if is_replaced else bank)
    return names


def _is_symbol(spelling: str) -> bool:
    """A ticker or a code, such as JPM, 601988.SS or HSBA LN Equity."""
    code = spelling.removesuffix(" Equity")
    return code.isascii() and code in (code.upper(), code.lower())
