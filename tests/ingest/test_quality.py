"""Planted faults are found, and sound data raise no doubt."""

import numpy as np
import pandas as pd
import pytest

from analytics.errors import InputError
from ingest.loading import load, read
from tests.ingest.dialects import findings, same, walk

PRICES = walk(["A", "B", "C", "D", "E"], 250, digits=4)


def test_sound_data_raise_nothing():
    reading = read({"prices": PRICES, "market": walk(["Index"], 250, seed=9)})
    assert reading.report.findings == ()
    assert reading.dataset.notes == ()


def test_filled_holidays_leave_every_daily_table():
    prices, holidays = PRICES.copy(), PRICES.index[[30, 90]]
    prices.iloc[30] = prices.iloc[29]
    prices.iloc[90] = (prices.iloc[89] + prices.iloc[91]) / 2
    reading = read({"prices": prices, "cds": PRICES})
    assert list(reading.report.holidays) == list(holidays)
    same(reading.dataset.table("cds"), PRICES.drop(holidays))
    same(load({"prices": prices}, corrections={"keep_filled": True}).table("prices"), prices)


def test_a_return_on_a_dropped_holiday_is_not_lost():
    returns = np.log(PRICES).diff().iloc[1:]
    returns.iloc[30, 1:] = 0
    found = load({"log_returns": returns}).table("log_returns")
    assert len(found) == len(returns) - 1
    assert found.sum().tolist() == pytest.approx(returns.sum().tolist())


def test_coarse_ticks_are_no_holidays():
    assert read({"prices": walk(["A", "B"], 250, level=0.5)}).report.holidays.empty


@pytest.mark.parametrize("padding", [0.0, None])
def test_a_failure_ends_the_bank_and_keeps_its_crash(padding):
    prices = PRICES.copy()
    prices.iloc[150:, 0] = prices.iloc[149, 0] * 0.06
    if padding is not None:
        prices.iloc[151:, 0] = padding
    reading = read({"prices": prices})
    returns = reading.dataset.returns["A"].dropna()
    assert reading.dataset.table("banks").to_numpy().tolist() == [["A", PRICES.index[150]]]
    assert (returns.index[-1], np.expm1(returns.iloc[-1])) == (PRICES.index[150], pytest.approx(-0.94))
    assert not [each for each in reading.report.findings if each.level == "warning"]


@pytest.mark.parametrize(
    ("frequency", "last", "end"),
    [("weekly", "2015-08-14", "2015-08-31"), ("monthly", "2015-08-31", "2015-10-31")],
)
@pytest.mark.parametrize("padding", [0, PRICES.loc["2015-08-12", "A"]])
def test_a_failure_outlives_thinning(frequency, last, end, padding):
    prices = PRICES.copy()
    prices.loc["2015-08-13":, "A"] = padding
    dataset = load({"prices": prices}, corrections={"frequency": frequency}).between(end=end)
    assert dataset.returns["A"].last_valid_index() == pd.Timestamp(last)
    assert dataset.table("prices").loc[last, "A"] == prices.loc["2015-08-12", "A"]


def test_a_split_is_named_and_left_as_it_is():
    prices = PRICES.copy()
    prices.iloc[100:, 1] /= 2
    (finding,) = findings({"prices": prices}, "splits")
    assert finding.banks == ("B",)
    same(load({"prices": prices}).table("prices"), prices)


def test_stale_and_constant_series():
    prices = PRICES.assign(E=7.0)
    prices.iloc[100:115, 2] = prices.iloc[100, 2]
    assert findings({"prices": prices}, "stale prices")[0].banks == ("C", "E")


def test_caps_carried_from_quarter_ends():
    caps = PRICES.assign(B=PRICES["B"].resample("QS").transform("first")) * 1000
    assert findings({"prices": PRICES, "market_caps": caps}, "stale caps")[0].banks == ("B",)


def test_the_same_series_under_two_names():
    prices = PRICES.assign(D=PRICES["A"].iloc[100:] * 3)
    assert findings({"prices": prices}, "same series")[0].banks == ("A", "D")
    assert not findings({"prices": prices}, "same series", corrections={"drop_banks": ["D"]})


def test_duplicate_dates():
    twice = pd.concat([PRICES, PRICES.iloc[[5]] * 1.01])
    (finding,) = findings({"prices": twice}, "duplicate dates")
    assert "rows 7 and 252" in finding.text
    assert load({"prices": twice}).table("prices").iloc[5, 0] == twice.iloc[-1, 0]
    with pytest.raises(InputError, match="as do many dates"):
        load({"prices": pd.concat([PRICES, PRICES * 2])})


def test_caps_show_log_returns_given_as_simple():
    logs = np.log(PRICES).diff().iloc[1:] * 4
    given = {"returns": logs, "market_caps": 1000 * np.exp(logs.cumsum())}
    assert "--returns log" in findings(given, "returns")[0].text
    assert not findings(given, "returns", corrections={"every_file": {"returns": "log"}})


def test_a_rescaled_series_is_no_market():
    index = walk(["SP500"], 250, seed=9)
    rescaled = (index - index.min()) / (index.max() - index.min())
    assert not load({"prices": PRICES.join(rescaled)}).has("market")
    with pytest.raises(InputError, match="cannot be the market index"):
        load({"prices": PRICES, "market": rescaled})


def test_market_returns_are_compounded():
    returns = walk(["Index"], 250, seed=9).pct_change()
    dataset = load({"prices": PRICES, "market": returns})
    assert np.expm1(dataset.market_returns).tolist() == pytest.approx(returns["Index"].iloc[1:].tolist())


def test_coverage():
    prices = PRICES.copy()
    prices.iloc[:100, 0] = prices.iloc[120:135, 0] = np.nan
    report = read({"prices": prices}).report
    row = report.coverage.iloc[0]
    assert (row["first"], row["observations"], row["missing"]) == (PRICES.index[100], 135, pytest.approx(0.1))
    assert report.coverage_by_month.loc["A"].iloc[[0, -1]].tolist() == [0, 1]
    assert "A  ....+++#####  2015-05-25" in str(report)
