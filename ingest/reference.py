"""Attach the shipped facts to a data set: who each bank is, the FSB's lists, the Committee's denominators."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import pandas as pd

from analytics.dataset import BANK_TABLES, PANEL_TABLES, REFERENCE_TABLES, Dataset
from analytics.result import Note, distinct
from analytics.wording import listing
from ingest import registry
from ingest.facts import published, spelling
from ingest.registry import RegisteredBank

IDENTITY_COLUMNS = ("bank", "key", "registered", "name", "ticker", "country", "region", "currency")
Statement = dict[str, str]
"""What the user's tables say of one spelling: any of `name`, `ticker` and `country`."""


LastDates = dict[str | None, pd.Timestamp]
"""By spelling, the last date of a bank's prices; under None, that of all the data."""


def last_dates(tables: Iterable[tuple[str, pd.DataFrame]]) -> LastDates:
    """The days as of which tickers are read, since vendors give a share's whole past under its latest one."""
    own: LastDates = {}
    ends = []
    for name, table in (each for each in tables if len(each[1])):
        if name in ("prices", "log_returns"):
            own |= {bank: max(day, own.get(bank, day)) for bank, day in table.notna()[::-1].idxmax().items()}
        if name in BANK_TABLES:
            ends.append(table.index[-1])
        elif name in (*PANEL_TABLES, "exposures") and "date" in table:
            ends.append(table["date"].max())
        elif name == "indicators":
            ends.append(pd.Timestamp(int(table["year"].max()), 12, 31))
    return own | ({None: max(ends)} if ends and max(ends).year > 1900 else {})


def with_reference(dataset: Dataset, ends: LastDates | None = None) -> Dataset:
    """The data set with fresh reference tables. Simulated banks are never taken for real ones."""
    tables = {name: table for name, table in dataset.tables.items() if name not in REFERENCE_TABLES}
    statements = _statements(tables)
    ends = last_dates(tables.items()) if ends is None else ends
    matches = {} if dataset.simulated else _matches(statements, ends)
    keys = {
        bank: matches[bank].key if bank in matches else registry.unregistered_key(bank) for bank in statements
    }
    _join_listed_spellings(keys, statements, set(matches), _row_banks(tables, "banks"))
    parted = _part_namesakes(keys, tables)
    notes = [*_namesake_notes(parted), *([] if dataset.simulated else _country_notes(statements, matches))]
    notes += _shared_symbol_notes(tables, statements, matches)
    tables["identities"] = _identities(keys, statements, matches, ends.get(None))
    if not dataset.simulated:
        tables["official_lists"] = published.official_lists().copy()
        tables["denominators"] = published.denominators().copy()
        if dataset.end is not None:
            tables = dict(Dataset(tables).between(end=dataset.end).tables)
    return replace(dataset, tables=tables, notes=distinct([*dataset.notes, *notes]))


def _row_banks(tables: dict[str, pd.DataFrame], name: str) -> list[str]:
    return list(tables[name]["bank"].dropna().unique()) if "bank" in tables.get(name, ()) else []


def _statements(tables: dict[str, pd.DataFrame]) -> dict[str, Statement]:
    """Every spelling of a bank in the data, with what is said of it."""
    columns = [bank for name in BANK_TABLES if name in tables for bank in tables[name].columns]
    rows = [bank for name in (*PANEL_TABLES, "indicators", "banks") for bank in _row_banks(tables, name)]
    links = tables["exposures"] if "exposures" in tables else pd.DataFrame(columns=["lender", "borrower"])
    rows += [*links["lender"].unique(), *links["borrower"].unique()]
    statements: dict[str, Statement] = {bank: {} for bank in (*columns, *rows)}
    for table in (tables[name] for name in ("indicators", "banks") if _row_banks(tables, name)):
        for column in table.columns.intersection(["name", "ticker", "country"]):
            for bank, value in table[["bank", column]].dropna().itertuples(index=False):
                if text := str(value).strip():
                    statements[bank][column] = text
    return statements


def _matches(statements: dict[str, Statement], ends: LastDates) -> dict[str, RegisteredBank]:
    matches = {
        bank: match
        for bank, said in statements.items()
        if (match := _match(bank, said, ends.get(bank, ends.get(None))))
    }
    # Among banks called A, B and C, the last is not Citigroup.
    letters = [bank for bank in statements if len(str(bank)) == 1]
    if len(letters) > 1 and all(bank in letters and not statements[bank] for bank in matches):
        return {}
    return matches


def _match(bank: str, said: Statement, on: pd.Timestamp | None) -> RegisteredBank | None:
    ticker = said.get("ticker", "")
    is_own_symbol = any(each.symbol == str(bank).upper() for each in spelling.listings_of(ticker))
    names = [ticker, said.get("name")] if is_own_symbol else [bank, said.get("name"), ticker]
    return next(
        filter(None, (registry.identify(name, said.get("country"), on) for name in names if name)), None
    )


def _join_listed_spellings(
    keys: dict[str, str], statements: dict[str, Statement], matched: set[str], listed: list[str]
) -> None:
    """A spelling that is the ticker or name of just one row of the user's list is that row's bank."""
    owners: dict[str, set[str]] = {}
    for bank in listed:
        ticker = statements[bank].get("ticker", "")
        symbols = [each.symbol for each in spelling.listings_of(ticker)]
        for alias in filter(None, (bank, statements[bank].get("name"), ticker, *symbols)):
            owners.setdefault(registry.unregistered_key(alias), set()).add(keys[bank])
    stated = {keys[bank] for bank in listed if statements[bank].keys() & {"ticker", "country"}}
    for bank in keys.keys() - set(listed):
        claims = owners.get(registry.unregistered_key(bank), set())
        if len(claims) == 1 and (bank not in matched or claims <= stated):
            keys[bank] = next(iter(claims))


def _must_differ(tables: dict[str, pd.DataFrame]) -> Iterator[list[str]]:
    """Groups of spellings that stand side by side, and so cannot be one bank."""
    yield Dataset(tables).priced_banks
    yield from (list(tables[name].columns) for name in BANK_TABLES if name in tables)
    for name, moment in (("indicators", "year"), *((name, "date") for name in PANEL_TABLES)):
        if _row_banks(tables, name):
            banks, rows = tables[name]["bank"].to_numpy(), tables[name].groupby(moment).indices
            yield from map(list, dict.fromkeys(tuple(banks[rows[each]]) for each in sorted(rows)))


def _part_namesakes(keys: dict[str, str], tables: dict[str, pd.DataFrame]) -> dict[str, str]:
    """Give the later of two namesakes a key of its own. Returns each with the spelling that kept the key."""
    parted = {}
    for group in _must_differ(tables):
        holders: dict[str, str] = {}
        for bank in group:
            holder = holders.setdefault(keys[bank], bank)
            if holder != bank:
                keys[bank] = f"{registry.UNREGISTERED}{registry.UNREGISTERED} {bank}"
                parted[bank] = holder
    return parted


def _namesake_notes(parted: dict[str, str]) -> list[Note]:
    if not parted:
        return []
    pairs = listing(f"'{holder}' and '{bank}'" for bank, holder in parted.items())
    text = (
        f"These look like one bank but stand side by side in one table: {pairs}. They are kept apart, and "
        "only the first is matched to lists and other tables. Remove one if they are the same bank."
    )
    return [Note(text, "warning", tuple(parted))]


def _country_notes(statements: dict[str, Statement], matches: dict[str, RegisteredBank]) -> list[Note]:
    refused = {
        bank: f"'{bank}' ({said['country']}) is not taken for {namesake.name} ({namesake.country})"
        for bank, said in statements.items()
        if bank not in matches and "country" in said and (namesake := registry.identify(bank))
    }
    text = f"The stated country differs from the registry's, so {listing(refused.values())}."
    return [Note(text, banks=tuple(refused))] if refused else []


def _shared_symbol_notes(
    tables: dict[str, pd.DataFrame], statements: dict[str, Statement], matches: dict[str, RegisteredBank]
) -> list[Note]:
    """'SEB' in the indicators is the Swedish bank, but among prices it may be Seaboard."""
    priced = set(Dataset(tables).priced_banks)
    return [
        Note(
            f"The prices of '{bank}' are taken for those of {matches[bank].name}, but the symbol also stands "
            "for another firm. Rename the column if it is not that bank's.",
            "warning",
            (bank,),
        )
        for bank in _row_banks(tables, "indicators")
        if bank in priced
        and bank in matches
        and not registry.identify(bank)
        and statements[bank].keys() == {"country"}
    ]


def _identities(
    keys: dict[str, str],
    statements: dict[str, Statement],
    matches: dict[str, RegisteredBank],
    on: pd.Timestamp | None,
) -> pd.DataFrame:
    registered = {match.key: match for match in matches.values()}
    countries = {
        keys[bank]: country
        for bank, said in statements.items()
        if (country := said.get("country") or registry.split_country(str(bank))[1])
    }
    rows: list[tuple[object, ...]] = []
    for bank, key in keys.items():
        if match := registered.get(key):
            rows.append(
                (
                    bank,
                    key,
                    True,
                    match.name,
                    match.ticker_on(on),
                    match.country,
                    match.region,
                    match.currency,
                )
            )
        else:
            country = spelling.country_code(countries.get(key)) or countries.get(key)
            rows.append((bank, key, False, None, None, country, spelling.region_of(country), None))
    return pd.DataFrame(rows, columns=IDENTITY_COLUMNS).astype({"registered": bool})
