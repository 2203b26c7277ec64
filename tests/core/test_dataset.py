"""The calendar, and what a data set lets an analysis see."""

import numpy as np
import pandas as pd
import pytest

from analytics import calendar
from analytics.dataset import Dataset
from analytics.errors import InputError, MissingTableError
from analytics.official import list_year_on, official_list
from analytics.progress import thread_count

DAYS = pd.bdate_range("2020-01-01", periods=40, name="date")


def prices(banks="ABC"):
    steps = np.random.default_rng(0).normal(0, 0.02, (len(DAYS), len(banks)))
    return pd.DataFrame(100 * np.exp(steps.cumsum(axis=0)), DAYS, list(banks))


def test_a_date_on_which_most_banks_are_shut_joins_the_next():
    table = prices()
    table.loc[DAYS[10], ["A", "B"]] = np.nan
    returns = Dataset({"prices": table}).returns
    assert DAYS[10] not in returns.index
    assert returns.loc[DAYS[11], "C"] == pytest.approx(np.log(table["C"].iloc[11] / table["C"].iloc[9]))


def test_five_dates_are_carried_and_six_are_missing():
    table = prices("ABCD")
    table.loc[DAYS[10:15], "A"] = np.nan
    table.loc[DAYS[20:26], "B"] = np.nan
    returns = Dataset({"prices": table}).returns
    assert (returns.loc[DAYS[10:15], "A"] == 0).all()
    assert returns.loc[DAYS[15], "A"] == pytest.approx(np.log(table["A"].iloc[15] / table["A"].iloc[9]))
    assert returns.loc[DAYS[20:27], "B"].isna().all()


def test_returns_and_prices_give_the_same_series():
    table = prices()
    market = table.mean(axis=1).to_frame("level")
    from_prices = Dataset({"prices": table, "market": market})
    from_returns = Dataset({"log_returns": np.log(table).diff().iloc[1:], "market": market})
    pd.testing.assert_frame_equal(from_prices.returns, from_returns.returns, check_freq=False)
    pd.testing.assert_series_equal(from_prices.market_returns, from_returns.market_returns, check_freq=False)


def test_a_bank_marked_as_gone_is_not_carried():
    table = prices()
    table.loc[DAYS[21] :, "A"] = np.nan
    banks = pd.DataFrame({"bank": ["A"], "ended": [DAYS[20]]})
    returns = Dataset({"prices": table, "banks": banks}).between(end=DAYS[21]).returns
    assert returns["A"].last_valid_index() == DAYS[20]


def test_nothing_after_the_end_reaches_the_data_set():
    changed = prices()
    changed.iloc[21:] *= 3
    first, second = (Dataset({"prices": table}).between(end=DAYS[20]) for table in (prices(), changed))
    assert first.fingerprint == second.fingerprint
    assert first.fingerprint != first.between(end=DAYS[19]).fingerprint


def test_balance_sheets_wait_for_the_reporting_lag():
    assets = pd.DataFrame({"A": [1.0, 2.0]}, pd.to_datetime(["2019-09-30", "2019-12-31"]))
    aligned = Dataset({"prices": prices(), "assets": assets}).aligned("assets", reporting_lag=30)
    assert aligned.loc[["2020-01-29", "2020-01-30"], "A"].tolist() == [1.0, 2.0]
    assert aligned["B"].isna().all()


def test_values_expire_by_their_own_spacing():
    table = pd.DataFrame({"daily": 1.0, "monthly": np.nan}, pd.date_range("2019-10-01", "2020-01-01"))
    table.loc[table.index.is_month_start, "monthly"] = 2.0
    latest = calendar.latest_on(table, DAYS, expire=True)
    assert latest["daily"].last_valid_index() == pd.Timestamp("2020-01-15")
    assert (latest["monthly"] == 2.0).all()


def test_without_an_index_the_market_is_the_cap_weighted_portfolio():
    table = prices()
    dataset = Dataset({"prices": table, "market_caps": table})
    assert dataset.market_returns.to_numpy() == pytest.approx(np.log(table.sum(axis=1)).diff().iloc[1:])
    assert "own portfolio" in dataset.market_notes[0].text


def test_an_index_that_stops_before_the_prices_is_a_warning_once_it_is_no_longer_carried():
    fresh, stale = (Dataset({"prices": prices(), "market": prices("M")[:-gap]}) for gap in (5, 6))
    assert fresh.market_notes == []
    (warning,) = stale.market_notes
    assert warning.level == "warning"
    assert "stops on 17 February 2020" in warning.text


def test_the_users_buckets_override_the_shipped_list_once_it_is_out():
    published = pd.Timestamp("2019-11-22")
    shipped = pd.DataFrame({"year": 2019, "published": published, "key": ["A", "B"], "bucket": [2.0, 1.0]})
    own = pd.DataFrame({"bank": ["B"], "bucket": [3], "year": [2019]})
    dataset = Dataset({"official_lists": shipped, "banks": own})
    assert official_list(dataset, "ABC", 2019)["bucket"].tolist() == [2, 3, 0]
    assert list_year_on(dataset, published) == 2019
    assert official_list(dataset.between(end="2019-11-21"), "ABC", 2019)["bucket"].isna().all()


def test_errors_name_the_cause(monkeypatch):
    monkeypatch.setenv("SIBRANK_THREADS", "two")
    with pytest.raises(InputError, match="SIBRANK_THREADS cannot be 'two'"):
        thread_count()
    dataset = Dataset({"prices": prices()})
    with pytest.raises(MissingTableError, match=r"needs the table 'indicators'.*it has: prices"):
        dataset.require(["indicators"], "Scoring")
    with pytest.raises(InputError, match="is after the end"):
        dataset.between("2021-01-01", "2020-01-01")
