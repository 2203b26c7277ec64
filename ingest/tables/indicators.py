"""G-SIB and O-SII indicators: the clean table, the BIS's files and the FR Y-15 snapshot."""

import re

import numpy as np
import pandas as pd

from analytics.errors import InputError
from analytics.wording import listing
from ingest.cells.numbers import is_number, number_reader
from ingest.cells.sheet import Sheet
from ingest.corrections import LOCAL, flag
from ingest.journal import Journal
from ingest.problems import MOST_BANKS, AmbiguityError, NoTableError, within
from ingest.registry import split_country
from ingest.tables.currencies import Money, split_money
from ingest.tables.layout import TOP_ROWS, Layout, corrected_money
from ingest.tables.piece import Piece
from ingest.tables.records import BANK_KEYS, Records, find_records
from ingest.tables.vocabulary import (
    BANK_HEADINGS,
    CURRENCY_HEADINGS,
    UNIT_HEADINGS,
    VARIABLE_HEADINGS,
    compact,
    lookup,
    words,
)

_BIS_CODES = lookup({
    "total_exposures": "tei", "intra_assets": "ifsai isai", "intra_liabilities": "ifsli isli",
    "securities_outstanding": "soi", "payments": "tpi", "custody": "auci", "underwriting": "uwai uai",
    "trading_volume_fixed_income": "tvfii", "trading_volume_equities_other": "tvei",
    "otc_derivatives": "notci notcd", "trading_afs": "tafssi tasi", "level3": "l3ai", "cross_claims": "cjci",
    "cross_liabilities": "cjli",
})  # fmt: skip
_INDICATORS = _BIS_CODES | lookup({
    "total_exposures": "totalexposure exposures leverageexposure",
    "intra_assets": "intrafinancialsystemassets intrafinancialassets",
    "intra_liabilities": "intrafinancialsystemliabilities intrafinancialliabilities",
    "payments": "paymentsactivity paymentactivity",
    "custody": "assetsundercustody",
    "underwriting": "underwritingactivity underwrittentransactions",
    "trading_volume": "",
    "trading_volume_equities_other": "tradingvolumeequities tradingvolumeequitiesandothersecurities",
    "otc_derivatives": "otc notionalamountotcderivatives notionalamountofotcderivatives",
    "trading_afs": "tradingandafssecurities tradingafssecurities tradingandavailableforsalesecurities",
    "level3": "level3assets",
    "cross_claims": "crossjurisdictionalclaims",
    "cross_liabilities": "crossjurisdictionalliabilities",
    "total_assets": "",
    "domestic_payments": "domesticpaymenttransactions valueofdomesticpaymenttransactions",
    "private_deposits": "privatesectordeposits",
    "private_loans": "privatesectorloans",
    "debt_securities": "debtsecuritiesoutstanding",
})  # fmt: skip
_FR_Y15 = {
    "Y832": "total_exposures", "M362": "intra_assets", "M370": "intra_liabilities",
    "M376": "securities_outstanding", "M390": "payments", "M405": "custody", "M408": "underwriting",
    "M411": "otc_derivatives", "N255": "trading_afs", "G506": "level3", "M422": "cross_claims",
    "M426": "cross_liabilities",
}  # fmt: skip
_LABELS = {
    **BANK_HEADINGS, **dict.fromkeys(CURRENCY_HEADINGS, "currency"), **dict.fromkeys(UNIT_HEADINGS, "unit"),
    **lookup({
        "year": "fiscalyear financialyear yearend date asofdate periodend referencedate reportingdate jahr",
        "country": "countrycode jurisdiction land", "id": "idrssd", "rwa": "riskweightedassets",
    }),
}  # fmt: skip


def indicator_of(heading: str) -> str | None:
    if code := re.fullmatch(r"RIS[KIO](\w{4})", heading):
        return _FR_Y15.get(code[1])
    return _INDICATORS.get(compact(heading)) or _INDICATORS.get(compact(split_money(heading)[0]))


def _column_name(heading: str) -> str | None:
    return (
        indicator_of(heading)
        or _LABELS.get(compact(heading))
        or _LABELS.get(compact(split_money(heading)[0]))
    )


def is_indicators(cells: list[str]) -> bool:
    return len({indicator_of(cell) for cell in cells if cell[:1].isalpha()} - {None}) >= 3


def read_indicators(sheet: Sheet, journal: Journal) -> list[Piece]:
    records = find_records(sheet, _column_name, BANK_KEYS, journal)
    if records is None:
        raise InputError(f"{sheet.place()}: indicators need a column headed 'bank'. Add it.")
    if not sheet.role and "publishedscore" in map(compact, records.headings):
        raise NoTableError(
            f"{sheet.place()} holds published scores in basis points, not the amounts behind them."
        )
    amounts, scales = _amounts(records, journal)
    kinds = _row_indicators(records) if amounts.shape[1] == 1 else None
    if kinds is not None:
        values = amounts.iloc[:, 0]
        amounts = pd.DataFrame({name: values.where(kinds == name) for name in kinds.dropna().unique()})
        scales = {name: scale for scale in scales.values() for name in amounts}
    table = pd.concat([_labels(records, amounts.notna().any(axis=1)), amounts], axis=1).dropna(subset="year")
    if table.empty:
        raise NoTableError(f"{sheet.place()} has headings, but no bank's indicators under them.")
    within(table["bank"].nunique(), MOST_BANKS, "banks", sheet.label)
    money = corrected_money(sheet, _declared(records, table, scales, journal))
    for name, own in scales.items():
        table[name] *= own / money.scale if money.scale and not sheet.stated.unit else 1
    if "unit" in records.columns and not sheet.stated.unit:
        units = records.parsed("unit", lambda cell: split_money(cell)[1].scale, "a unit such as 'millions'")
        money = Money(money.currency, units.dropna().iloc[0] if units.notna().any() else money.scale)
        table[amounts.columns] = table[amounts.columns].mul(
            (units / money.scale).astype(float).fillna(1)[table.index], axis=0
        )
    return [_piece(_once_each(table, records, kinds), money, sheet)]


def _piece(table: pd.DataFrame, money: Money, sheet: Sheet) -> Piece:
    if money.currency:
        is_stated = "currency" not in table or (sheet.stated.currency and money.currency != LOCAL)
        table["currency"] = money.currency if is_stated else table["currency"].fillna(money.currency)
    return Piece(
        "indicators", table.astype({"year": int}).reset_index(drop=True), sheet.label, money={"": money}
    )


def _labels(records: Records, has_values: pd.Series) -> pd.DataFrame:
    banks = records.text(records.bank_key)
    records.refuse(records.bank_key, banks.isna() & has_values, "is no bank's name")
    if "year" in records.columns:
        years = records.years().where(banks.notna())
        records.refuse("year", years.isna() & has_values, "is not a year")
    else:
        years = pd.Series(_year_of(records.sheet, records.layout.titles), banks.index).where(has_values)
    table = pd.DataFrame({"year": years, "bank": banks})
    if "country" in records.columns:
        table["country"] = records.text("country")
        # The BIS writes 'ANZ (AU)' beside a column of countries.
        parts = [split_country(str(bank)) for bank in banks]
        bare = pd.Series(
            [
                name if code == own else bank
                for (name, code), bank, own in zip(parts, banks, table["country"], strict=True)
            ],
            dtype="str",
        )
        table["bank"] = bare.where(banks.groupby(bare).transform("nunique") == 1, banks)
    if "currency" in records.columns:
        table["currency"] = records.currencies()
    return table


def _year_of(sheet: Sheet, titles: list[str]) -> int:
    if sheet.said.year:
        return sheet.said.year
    for text in (sheet.name or "", sheet.file.path.stem):
        if len(years := set(re.findall(r"(?<!\d)20\d\d(?!\d)", text))) == 1:
            return int(years.pop())
    seen = sorted(set(re.findall(r"(?<!\d)20\d\d(?!\d)", " ".join([*titles, sheet.file.path.stem]))))
    question = f"{sheet.place()} has no column 'year', the financial year of the indicators."
    raise AmbiguityError(question, sheet.label, "year", dict.fromkeys(seen or ["YYYY"], "that year's end"))


def _amounts(records: Records, journal: Journal) -> tuple[pd.DataFrame, dict[str, float]]:
    """Every column of numbers, and the unit of those whose heading states one."""
    sheet, headings = records.sheet, records.headings
    names = {
        position: _column_name(heading) or heading
        for position, heading in enumerate(headings)
        if heading and (indicator_of(heading) or _column_name(heading) in (None, "rwa"))
    }
    numbers = number_reader(sheet, records.layout.rows, list(names))
    amounts: dict[str, np.ndarray] = {}
    scales, dashes = {}, []
    for position, name in names.items():
        if not indicator_of(headings[position]) and numbers.is_text(position):
            continue
        values = numbers.column(position, headings[position], dash=0.0)
        dashes += [name] * bool((np.isnan(numbers.column(position)) & (values == 0)).any())
        own = Records(records.layout, headings, {name: position})
        own.refuse(
            name, (values < 0) & bool(indicator_of(headings[position])), "is negative, as no indicator can be"
        )
        if name in amounts:  # each filer of the FR Y-15 fills one of three blocks
            is_second = (values * amounts[name] > 0) & (values != amounts[name])
            own.refuse(name, is_second, f"is a second value for {name}")
            values = np.fmax(values, amounts[name])
        amounts[name] = values
        if scale := split_money(headings[position])[1].scale:
            scales[name] = scale
    if not amounts:
        raise NoTableError(f"{sheet.place()} has no column of numbers, so it holds no indicators.")
    if dashes:
        journal.info(
            "numbers", f"{sheet.label}: a dash was read as zero, as in accounts ({listing(dashes)})."
        )
    return pd.DataFrame(amounts), scales


def _declared(records: Records, table: pd.DataFrame, scales: dict[str, float], journal: Journal) -> Money:
    headings = records.headings
    currencies = {split_money(heading)[1].currency for heading in headings if indicator_of(heading)} - {None}
    in_headings = Money(currencies.pop() if len(currencies) == 1 else None)
    money = in_headings.over(records.layout.money(records.layout.titles)).over(
        Money(scale=next(iter(scales.values()), None))
    )
    if any(re.fullmatch(r"RIS[KIO]Y832", heading) for heading in headings):
        return money.over(Money("USD", 1e3))
    if (
        "tei" in map(compact, headings)
        and not (money.currency and money.scale)
        and table["total_exposures"].median() > 0
    ):
        # The Committee's sample is of banks with exposures over EUR 200 billion.
        scale = 1000.0 ** max(0, round(np.log10(6e11 / table["total_exposures"].median()) / 3))
        text = "has the BIS's headings, so it was read as euros, in the unit that fits the banks' size"
        journal.info("units", f"{records.sheet.label} {text}.")
        return money.over(Money("EUR", min(scale, 1e12)))
    return money


def _row_indicators(records: Records) -> pd.Series | None:
    """In a long table, the indicator of each row."""
    column = next((n for n, cell in enumerate(records.headings) if compact(cell) in VARIABLE_HEADINGS), None)
    if column is None:
        return None
    cells = Records(records.layout, records.headings, {"indicator": column}).text("indicator")
    return cells.map({cell: _column_name(cell) or cell for cell in cells.dropna().unique()})


def _once_each(table: pd.DataFrame, records: Records, kinds: pd.Series | None) -> pd.DataFrame:
    table = table.drop_duplicates()
    keys = table[["year", "bank"]].assign(kind="" if kinds is None else kinds)
    is_second = keys.duplicated().reindex(range(len(records.layout.rows)), fill_value=False)
    records.refuse(records.bank_key, is_second, "stands twice in one year, with different values")
    if kinds is None:
        return table
    rows = table.groupby(["year", "bank"], sort=False, as_index=False)
    if "currency" in table:
        is_other = table["currency"].notna() & (table["currency"] != rows["currency"].transform("first"))
        records.refuse(
            "currency", is_other.reindex(kinds.index, fill_value=False), "is the bank's second currency"
        )
    return rows.first()


def is_indicator_rows(sheet: Sheet) -> bool:
    return is_indicators(sheet.columns[0][:TOP_ROWS].to_pylist())


def read_indicator_rows(sheet: Sheet) -> list[Piece]:
    """A row an indicator: one bank's own disclosure, a column a bank, or the Committee's denominators."""
    top = sheet.top(TOP_ROWS)
    rows = np.array([row for row, cells in enumerate(top) if indicator_of(cells[0])])
    headings = top[rows[0] - 1] if rows[0] else [""] * len(top[0])
    columns = [n for n in range(1, len(headings)) if is_number([top[row][n] for row in rows]).mean() > 0.5]
    by_year = all(re.fullmatch(r"20\d\d", headings[n]) for n in columns)
    if not columns or (by_year and not sheet.said.bank_name):
        raise NoTableError(
            f"{sheet.place()} holds totals by year, like the Basel Committee's denominators, which sibrank "
            f"ships. If it is one bank's, use {flag('bank_name', 'NAME', sheet.label)}."
        )
    numbers = number_reader(sheet, rows, columns)
    values = [numbers.column(n, headings[n], dash=0.0) for n in columns]
    table = (
        pd.DataFrame(values, columns=[indicator_of(top[row][0]) for row in rows])
        .T.groupby(level=0, sort=False)
        .first()
        .T
    )
    own_name = re.sub(r"(end)? ?20\d\d|indicators?", "", words(sheet.file.path.stem)).strip().title()
    is_one_bank = by_year or len(columns) == 1
    table.insert(
        0, "bank", (sheet.said.bank_name or own_name) if is_one_bank else [headings[n] for n in columns]
    )
    table.insert(0, "year", [int(headings[n]) for n in columns] if by_year else _year_of(sheet, []))
    texts = [" ".join(cell for cell in cells if not is_number([cell])[0]) for cells in top[rows[0] :: -1]]
    return [_piece(table, corrected_money(sheet, Layout(sheet, rows, {}, []).money(texts)), sheet)]
