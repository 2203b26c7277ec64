"""Totals beside the banks, dates in several columns, currency marks, and names that look like gaps."""

import pandas as pd
import pytest

from analytics.errors import InputError
from ingest.loading import load
from tests.ingest.dialects import findings, same, saved, walk

INDICATORS = "year,bank,total_exposures,payments,custody\n2021,{},1,2,3\n2021,{},4,5,6\n"


@pytest.mark.parametrize(("role", "heading"), [("prices", "Average"), ("market_caps", "TOTAL")])
def test_a_summary_column_is_no_bank(tmp_path, role, heading):
    table = walk(["Alder", "Birch", "MAX"])
    path = saved(tmp_path, f"{role}.csv", table.assign(**{heading: table.sum(axis=1)}))
    same(load(path).table(role), table)
    assert heading in findings([path], "roles")[0].text


def test_year_month_and_day_in_columns(tmp_path):
    prices = walk()
    parted = prices.assign(Day=prices.index.day, Month=prices.index.month, Year=prices.index.year)
    same(load(saved(tmp_path, "prices.csv", parted.to_csv(index=False))).table("prices"), prices)


def test_whole_dates_win_over_their_parts(tmp_path):
    prices = walk()
    text = prices.assign(Year=prices.index.year, Month=prices.index.month).to_csv(date_format="%Y%m%d")
    same(load(saved(tmp_path, "prices.csv", text)).table("prices"), prices)


@pytest.mark.parametrize(
    "text",
    [
        "year,quarter,A\n2015,1,7\n2015,2,8\n",
        "Quarter,Year,A\nQ1,2015,7\nQ2,2015,8\n",
        "year,month,bank,assets\n2015,Mar,A,7\n2015,Jun,A,8\n",
        "date,A\n2015년 3월 31일,7\n2015년 6월,8\n",
    ],
)
def test_periods_end_on_their_last_day(tmp_path, text):
    assets = load(saved(tmp_path, "assets.csv", text)).table("assets")["A"]
    assert assets.to_dict() == {pd.Timestamp("2015-03-31"): 7, pd.Timestamp("2015-06-30"): 8}


@pytest.mark.parametrize(
    ("form", "currency"),
    [("R$ {}", "BRL"), ("HK${}", "HKD"), ("{} zł", "PLN"), ("{} SEK", "SEK"), ("{} kr", None)],
)
def test_currency_marks_in_cells(tmp_path, form, currency):
    caps = walk(["Alder", "Birch"])
    dataset = load(saved(tmp_path, "market_caps.csv", caps.map(form.format)))
    same(dataset.table("market_caps"), caps)
    assert dataset.currency == currency


def test_cells_that_are_no_numbers_are_shown(tmp_path):
    with pytest.raises(InputError, match=r"such as '[\d.]+ ducats': save them as plain numbers"):
        load(saved(tmp_path, "prices.csv", walk().map("{} ducats".format)))


def test_basis_points_are_not_taken_for_percent(tmp_path):
    with pytest.raises(InputError, match="basis points"):
        load(saved(tmp_path, "returns.csv", 10_000 * walk().pct_change().dropna()))


def test_nan_and_null_are_names(tmp_path):
    saved(tmp_path, "indicators.csv", INDICATORS.format("nan", "NULL"))
    saved(tmp_path, "banks.csv", "bank,group\nnan,Retail\nNULL,null\n#N/A,A\n#N/A,B\n")
    dataset = load(tmp_path)
    assert dataset.table("indicators")["bank"].tolist() == ["nan", "NULL"]
    assert dataset.table("banks").set_index("bank")["group"].fillna("").to_dict() == {
        "nan": "Retail",
        "NULL": "",
    }
    assert "skipped 2 rows" in findings([tmp_path], "layout")[0].text


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("indicators.csv", INDICATORS.format("A", "#N/A")),
        ("events.csv", "name,start\nA,2015-01-05\n-,2015-02-05"),
    ],
)
def test_a_record_without_a_name_is_located(tmp_path, name, text):
    with pytest.raises(InputError, match=r"row 3, column .* is no (bank's )?name"):
        load(saved(tmp_path, name, text))


def test_units_under_the_headings_of_a_long_table(tmp_path):
    rows = "2015-03-31,A B,90,9\n2015-03-31,C,70,7\n2015-06-30,A\xa0B,80,8\n2015-06-30,C,60,6\n"
    dataset = load(saved(tmp_path, "data.csv", "date,bank,assets,equity\n,,EUR m,EUR m\n" + rows))
    assert dataset.table("assets").to_dict("list") == {"A B": [90, 80], "C": [70, 60]}
    assert dataset.table("equity").to_dict("list") == {"A B": [9, 8], "C": [7, 6]}
    assert dataset.money_unit == "EUR millions"
    own = load(saved(tmp_path, "own_measures.csv", "date,bank,x,y\n,,%,%\n" + rows)).table("own_measures")
    assert own[["x", "y"]].to_dict("list") == {"x": [90, 70, 80, 60], "y": [9, 7, 8, 6]}
    with pytest.raises(InputError, match="column D: 'x' heads two columns"):
        load(saved(tmp_path, "own_measures.csv", "date,bank,x,x\n" + rows))


def test_a_total_among_own_measures_is_no_bank(tmp_path):
    path = saved(tmp_path, "own_measures.csv", walk(["Alder", "Birch", "Total"]))
    assert set(load(path).table("own_measures")["bank"]) == {"Alder", "Birch"}


@pytest.mark.parametrize("index", ["OMXS30", "SMI", "Nifty 50", "CSI 300", "Ibovespa"])
def test_a_national_index_among_the_prices_is_the_market(tmp_path, index):
    prices = walk(["Alder", "Birch", index])
    dataset = load(saved(tmp_path, "prices.csv", prices))
    assert list(dataset.returns) == ["Alder", "Birch"]
    assert dataset.table("market").iloc[:, 0].tolist() == prices[index].tolist()


def test_one_balance_sheet_with_a_row_a_bank(tmp_path):
    assets = load(saved(tmp_path, "assets.csv", "Bank,2015-03-31\nAlder,7\nBirch,8\n")).table("assets")
    assert assets.loc["2015-03-31"].to_dict() == {"Alder": 7, "Birch": 8}


def test_merged_names_are_not_read_as_one_bank(tmp_path):
    text = "bank,date,assets\nA,2015-03-31,7\n,2015-06-30,8\nB,2015-03-31,3\n,2015-06-30,4\n"
    with pytest.raises(InputError, match=r"row 3, column A: the row names no bank.*merged"):
        load(saved(tmp_path, "assets.csv", text))


def test_indicators_with_a_row_each(tmp_path):
    wide = saved(tmp_path, "wide/indicators.csv", INDICATORS.format("A", "B"))
    text = pd.read_csv(wide).melt(["year", "bank"], var_name="Indicator").to_csv(index=False)
    same(load(saved(tmp_path, "indicators.csv", text)).table("indicators"), load(wide).table("indicators"))
    with pytest.raises(InputError, match=r"row 8.*twice"):
        load(saved(tmp_path, "indicators.csv", text + "2021,A,payments,9\n"))
