"""A table saved in any usual way reads back to the same values."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from ingest.bank_lists import read_bank_list
from ingest.cells.date_spellings import spelling_of
from ingest.loading import load
from tests.ingest.dialects import BANKS, DATE_FORMATS, Dialect, same, saved, walk

seeded = settings(max_examples=40, derandomize=True, deadline=None, database=None, phases=[Phase.generate])


@st.composite
def dialects(draw):
    decimal = draw(st.sampled_from(".,"))
    return Dialect(
        encoding=draw(
            st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252", "mac_roman", "cp850"])
        ),
        separator=draw(st.sampled_from(",;\t|")),
        decimal=decimal,
        thousands=draw(st.sampled_from(["", " ", "'", "," if decimal == "." else "."])),
        dates=draw(st.sampled_from(DATE_FORMATS)),
        newline=draw(st.sampled_from(["\n", "\r\n", "\r"])),
        missing=draw(st.sampled_from(["", "NA", "#N/A N/A", "null", "n/a", "#VALUE!", "."])),
        **{
            name: draw(st.booleans())
            for name in ("quote_all", "title", "footer", "empty_rows", "newest_first", "trailing_separator")
        },
    )


def reread(table, dialect, name, reader=load):
    with tempfile.TemporaryDirectory() as folder:
        return reader(dialect.save(table, Path(folder) / name))


@seeded
@given(dialects(), st.integers(1, 3), st.sampled_from([5.0, 900.0, 2e6]), st.booleans())
def test_prices(dialect, n_banks, level, is_long):
    prices = walk(BANKS[:n_banks], level=level)
    prices.iloc[7, 0] = np.nan
    table = prices.reset_index()
    table = table.melt("date", var_name="bank", value_name="close") if is_long else table
    same(reread(table, dialect, "prices.csv").table("prices"), prices.dropna(how="all"), check_like=True)


@seeded
@given(dialects())
def test_bank_list(dialect):
    banks = pd.DataFrame(
        {
            "bank": BANKS,
            "country": ["DE", "FR", "US"],
            "bucket": [1, 0, 3],
            "capital_ratio": [0.08, 0.06, 0.1],
        }
    )
    found = reread(banks, dialect, "peers.csv", read_bank_list).sort_values("bank", ignore_index=True)
    same(found, banks.astype({"bucket": float}).sort_values("bank", ignore_index=True))


@seeded
@given(dialects())
def test_indicators(dialect):
    amounts = walk(["total_exposures", "payments", "level3", "rwa"], 6, level=4000).reset_index(drop=True)
    amounts.iloc[1, 2] = np.nan
    table = pd.concat([pd.DataFrame({"year": [2019] * 3 + [2020] * 3, "bank": BANKS * 2}), amounts], axis=1)
    found = reread(table, dialect, "upload.csv").table("indicators")
    same(found.set_index(["year", "bank"]).sort_index(), table.set_index(["year", "bank"]).sort_index())


@pytest.mark.parametrize(
    ("cell", "day"),
    [
        ("Q4 2001", "2001-12-31"), ("2008Q3", "2008-09-30"), ("1Q09", "2009-03-31"),
        ("2020M02", "2020-02-29"), ("Dec-19", "2019-12-31"), ("H1 2015", "2015-06-30"),
        ("3. März 2015", "2015-03-03"), ("1er août 2016", "2016-08-01"), ("2nd Sept. 2014", "2014-09-02"),
        ("5 de diciembre de 2014", "2014-12-05"), ("2015年3月4日", "2015-03-04"), ("42005", "2015-01-01"),
        ("1420156800", "2015-01-02"), ("2015-01-02 00:00:00-05:00", "2015-01-02"),
        ("2019-02", "2019-02-28"), ("201503", "2015-03-31"),
    ],
)  # fmt: skip
def test_date_spellings(cell, day):
    assert spelling_of(cell).under("dmy").isoformat() == day


@pytest.mark.parametrize("cell", ["2015-02-30", "12-Mar", "36.62", "1234.5", "Total", "13/13/2015", "0.2015"])
def test_what_is_no_date(cell):
    assert spelling_of(cell) is None


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("(1,234.5)", -1234.5), ("−2.5", -2.5), ("2.5-", -2.5), ("$1,200.50", 1200.5), ("1.5%", 0.015),
        ("11.5M", 11.5e6), ("1 234.5", 1234.5), ("12,34,567.5", 1234567.5), ("1.2E+3", 1200),
        ('="12.5"', 12.5),
    ],
)  # fmt: skip
def test_number_spellings(tmp_path, cell, value):
    path = saved(tmp_path, "equity.tsv", f"date\tA\n2015-03-31\t{cell}\n2015-06-30\t7.25\n")
    assert load(path).table("equity")["A"].tolist() == [value, 7.25]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Bank Śląski Łódź", "cp1250"),
        ("Сбербанк России", "cp1251"),
        ("中国银行", "gbk"),
        ("工商 招商 民生", "gbk"),
        ("平安 中信 华夏", "gbk"),
        ("국민 신한 우리", "cp949"),
        ("兆豐金 國泰金", "big5"),
        ("野村 大和 静岡", "cp932"),
        ("千葉銀行", "euc_jp"),
        ("İş Bankası", "cp1254"),  # noqa: RUF001
        ("בנק לאומי", "cp1255"),
        ("بنك الرياض", "cp1256"),
        ("ธนาคารกรุงไทย", "cp874"),
        ("みずほフィナンシャルグループ", "cp932"),
    ],
)
def test_other_code_pages(tmp_path, name, encoding):
    path = Dialect(encoding).save(walk([name, "B"]).reset_index(), tmp_path / "prices.csv")
    assert list(load(path).table("prices")) == [name, "B"]


def test_whole_thousands_are_not_taken_for_decimals(tmp_path):
    caps = walk(level=1000, digits=0)
    text = caps.map(lambda value: f"{value:,.0f}".replace(",", ".")).to_csv(sep=";")
    same(load(saved(tmp_path, "market_caps.csv", text)).table("market_caps"), caps)


def test_firsts_of_the_month_settle_the_order_once_they_pass_a_year(tmp_path):
    prices = walk(n=30, start="2015-01-01", freq="MS")
    for order in ("%d/%m/%Y", "%m/%d/%Y"):
        dataset = load(saved(tmp_path, "prices.csv", prices.to_csv(date_format=order)))
        same(dataset.table("prices"), prices)
        assert dataset.frequency == "monthly"


def test_one_stray_byte_does_not_garble_the_rest(tmp_path):
    path = tmp_path / "banks.csv"
    path.write_bytes("bank\nSociété Générale\n".encode() + "Münchener\n".encode("cp1252"))
    assert read_bank_list(path)["bank"].tolist() == ["Société Générale", "Münchener"]
