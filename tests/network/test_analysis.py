import tracemalloc

import numpy as np
import pandas as pd
import pytest
from arch import arch_model
from scipy.stats import chi2

from analytics import catalog
from analytics.errors import InputError
from analytics.steps import uncached
from ingest.demo import demo_truth
from ingest.loading import load
from tests.network.systems import dataset_of, hub_returns, plain_links, plain_statistic
from tests.reading import notes_of, warnings_of


def network(dataset, **settings):
    return catalog.run("network", dataset, settings)


def pairs(table):
    return {(int(row.source[1:]), int(row.target[1:])) for row in table.itertuples()}


def market_of(returns):
    levels = np.exp(returns.cumsum())
    return pd.concat([pd.Series(1.0, [returns.index[0] - pd.Timedelta(days=3)]), levels]).to_frame("index")


@pytest.mark.parametrize(("correction", "control"), [("bky", "none"), ("none", "none"), ("bky", "market")])
def test_leave_one_out_matches_a_plain_version(correction, control):
    series = hub_returns(8, 300, followers=4, seed=3)
    series["B06"] += 0.5 * series["B01"].shift(fill_value=0.0)
    returns, market = series.iloc[:, :7], series["B07"] + 0.3 * series["B00"]
    values, controls = returns.to_numpy(), market.to_frame().to_numpy() if control == "market" else None
    dataset = dataset_of(returns, market=market_of(market))
    result = network(dataset, lags=2, filter="none", correction=correction, control=control)
    whole = plain_links(values, 2, correction, controls=controls)
    assert pairs(result["edges"]) == whole
    assert result["edges"]["p_value"].to_numpy() == pytest.approx(chi2.sf(result["edges"]["statistic"], 2))
    for number, bank in enumerate(result["banks"].sort_values("bank").itertuples()):
        rest = plain_links(values, 2, correction, [number], controls)
        own = {link for link in whole if number in link}
        fates = {"kept": rest & whole, "revealed": rest - whole, "carried": whole - own - rest}
        listed = result["without"][result["without"]["left_out"] == bank.bank]
        assert {fate: pairs(listed[listed["fate"] == fate]) for fate in fates} == fates
        assert bank.delta_lgc == pytest.approx(1 - len(rest) / len(whole))
        counts = (len(own), len(fates["carried"]), len(fates["revealed"]))
        assert (bank.own_links, bank.carried_links, bank.revealed_links) == counts


def test_the_filter_divides_by_archs_garch_volatility(us20):
    crisis = us20.only(["BAC", "C", "GS", "JPM", "AIG", "WFC"]).between("2005-01-01", "2009-12-31")
    percent = 100 * crisis.returns
    filtered = percent.apply(lambda bank: bank / arch_model(bank).fit(disp="off").conditional_volatility)
    edges = network(crisis, correction="none", alpha=0.5)["edges"]
    positions = edges[["source", "target"]].map(percent.columns.get_loc).to_numpy()
    expected = [plain_statistic(filtered.to_numpy(), source, target, 5) for source, target in positions]
    assert len(edges) > 10
    assert edges["statistic"].to_numpy() == pytest.approx(expected, rel=0.02)


def test_weekly_returns_are_sums_of_daily_ones():
    returns = hub_returns(4, 1000)
    settings = {"lags": 1, "filter": "none", "correction": "none", "alpha": 0.5}
    summed = network(dataset_of(returns), frequency="weekly", **settings)
    given = network(dataset_of(returns.resample("W-FRI").sum(), "weekly"), **settings)
    assert summed.facts["returns"] == 200 and summed.facts["links"] > 0
    pd.testing.assert_frame_equal(summed["edges"], given["edges"])


@pytest.mark.parametrize("settings", [{}, {"frequency": "weekly", "lags": 1, "control": "market"}])
def test_neither_later_data_nor_threads_change_anything(settings, monkeypatch):
    returns, end = hub_returns(), "2016-11-16"
    altered = returns.copy()
    altered.loc["2016-11-17":] *= -7
    altered.loc["2016-11-17":, "B03"] = np.nan
    results = []
    for threads, table in (("1", returns), ("3", altered)):
        monkeypatch.setenv("SIBRANK_THREADS", threads)
        with uncached():
            results.append(network(dataset_of(table).between(None, end), **settings))
    for name, table in results[0].tables.items():
        pd.testing.assert_frame_equal(table, results[1][name], check_exact=True)
    assert results[0].notes == results[1].notes


def test_unusable_banks_are_named_and_the_rest_ranked_as_before():
    returns = hub_returns()
    spoilt = returns.assign(
        flat=0.0,
        drift=0.001,
        twin=(1.5 * returns["B02"]).round(5),
        late=returns["B01"][::-1].set_axis(returns.index)[100:],
        empty=np.nan,
    )
    result = network(dataset_of(spoilt))
    assert dict(result["set_aside"].to_numpy()) == {
        "flat": "its return never changes",
        "drift": "its return never changes",
        "twin": "a copy of B02",
        "late": "no returns for part of the span",
        "empty": "no returns in the span",
    }
    assert {bank for note in result.notes for bank in note.banks} == set(result["set_aside"]["bank"])
    assert any("From 25 May 2015" in note.text for note in result.notes)
    ranked, before = (
        each["banks"].drop(columns=["x", "y"]) for each in (result, network(dataset_of(returns)))
    )
    pd.testing.assert_frame_equal(ranked, before)
    assert result.finding.startswith("B00 matters most")


def test_two_banks_are_tied():
    result = network(dataset_of(hub_returns(2)))
    assert result["banks"]["delta_lgc"].tolist() == [1.0, 1.0]
    assert result.finding.startswith("No bank stands out")


@pytest.mark.parametrize(
    ("dataset", "settings", "message"),
    [
        (dataset_of(hub_returns(1)), {}, "at least 2 banks"),
        (dataset_of(hub_returns(2).assign(B01=0.0)), {}, "never changes.*B01"),
        (dataset_of(hub_returns(4, 30)), {}, "too short.*30 days.*fewer lags"),
        (dataset_of(hub_returns(4, 50)), {}, "no volatility filter"),
        (dataset_of(hub_returns(1001, 80)), {}, "at most 1,000 banks"),
        (dataset_of(hub_returns(600, 200)), {"lags": 20}, "at most 16 lags"),
        (dataset_of(hub_returns().resample("W").sum(), "weekly"), {"frequency": "daily"}, "data are weekly"),
        (
            dataset_of(hub_returns(), market=market_of(0 * hub_returns()["B00"])),
            {"control": "market"},
            "market",
        ),
    ],
)
def test_refusals_name_the_cause(dataset, settings, message):
    with pytest.raises(InputError, match=message):
        network(dataset, **settings)


def test_the_span_is_cut_to_a_shorter_market_index():
    returns = hub_returns()
    result = network(dataset_of(returns, market=market_of(returns.mean(axis=1))[101:]), control="market")
    assert result.facts["returns"] == 499
    assert any("span is cut" in note.text for note in result.notes)


def test_short_spans_and_stale_prices_are_warned_of():
    returns = hub_returns(4, 100)
    returns["B03"] *= np.arange(100) % 3 == 0
    warnings = warnings_of(network(dataset_of(returns), filter="none"))
    assert "only 95 days" in warnings and "price of B03 is unchanged" in warnings


def test_memory_grows_with_the_square_of_the_number_of_banks():
    network(dataset_of(hub_returns()), lags=1, filter="none")
    dataset = dataset_of(hub_returns(400, 120))
    tracemalloc.start()
    with uncached(), pytest.MonkeyPatch.context() as patch:
        patch.setenv("SIBRANK_THREADS", "2")
        network(dataset, lags=1, filter="none")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 400**3, "even one byte a test would take this much"


def test_later_closes_are_warned_of_in_daily_returns_only():
    returns = hub_returns()
    regions = pd.DataFrame({"bank": returns.columns, "region": ["North America", *["Europe"] * 7]})
    daily = network(dataset_of(returns, banks=regions))
    assert "7 of 7 possible links run from a later close" in warnings_of(daily)
    assert "Check with weekly returns" in warnings_of(daily) and "markets close" in daily.finding
    weekly = network(dataset_of(returns, banks=regions), frequency="weekly", lags=1)
    together = network(dataset_of(returns, banks=regions.replace("Europe", "Latin America")))
    assert "different hours" not in warnings_of(weekly) + warnings_of(together)


def test_global18_is_a_clock(shared_data):
    dataset = load([shared_data / "global18"]).between("2009-07-01", "2018-02-19")
    daily = network(dataset)
    assert daily["zones"]["possible"].tolist() == [77, 77]
    assert daily["zones"]["links"].tolist() == pytest.approx([1, 55], abs=2)
    assert "largely shows time zones" in warnings_of(daily)
    assert "stand in for one another" in warnings_of(daily)
    assert network(dataset, frequency="weekly", lags=1)["edges"].empty
    for name in ("network-rolling", "spillover", "network-comparison"):
        assert "different hours" in warnings_of(catalog.run(name, dataset.between("2016-01-01")))


def test_us20_before_the_crisis_has_no_links_and_says_so(us20):
    result = network(us20.between(None, "2007-06-30"))
    assert result["edges"].empty and result["banks"]["delta_lgc"].isna().all()
    assert "too sparse to rank" in result.finding
    assert "=" not in notes_of(result), "a page's reader has no key=value to type"
    assert "Without the correction" in warnings_of(result) and "about 19" in warnings_of(result)
    assert not network(us20.between(None, "2007-06-30"), correction="none").facts["rankable"]


@pytest.mark.parametrize("span", [(None, None), ("2007-07-01", "2009-06-30")])
def test_us20_is_too_sparse_to_rank(us20, span):
    result = network(us20.between(*span))
    assert result.facts["links"] > 0 and "Too few links" in warnings_of(result)


def test_lehman_is_ranked_until_it_fails(us20):
    assert "LEH" in set(network(us20.between(None, "2008-09-15"))["banks"]["bank"])
    assert network(us20.between(None, "2008-09-16"))["set_aside"]["bank"].tolist() == ["LEH"]


def test_the_demos_planted_hubs_come_top(demo):
    truth, result = demo_truth(), network(demo)
    assert set(result["banks"]["bank"][: len(truth.hubs)]) == set(truth.hubs)
    ranked = set(result["banks"]["bank"])
    found = set(zip(result["edges"]["source"], result["edges"]["target"], strict=True))
    assert {link for link in truth.links if set(link) <= ranked} <= found
    assert result.facts["rankable"]


@pytest.mark.parametrize("analysis", ["network", "spillover", "network-comparison"])
def test_banks_that_came_to_market_late_give_a_network_from_their_common_start(analysis):
    dates = pd.bdate_range("2010-01-01", periods=900, name="date")
    returns = pd.DataFrame(np.random.default_rng(0).normal(0, 0.01, (900, 5)), dates, list("ABCDE"))
    for bank, first in {"B": 200, "C": 280, "D": 300, "E": 800}.items():
        returns.loc[: dates[first - 1], bank] = np.nan
    dataset = dataset_of(returns)
    result, stated = catalog.run(analysis, dataset), catalog.run(analysis, dataset.between(dates[300]))
    assert result.finding == stated.finding
    pd.testing.assert_frame_equal(result["banks"], stated["banks"])
    assert sorted(result["banks"]["bank"]) == list("ABCD")
    assert "The network starts on 25 February 2011" in " ".join(map(str, result.notes))
    with pytest.raises(InputError, match="at least 2 banks"):
        catalog.run(analysis, dataset.between(dates[0]))
