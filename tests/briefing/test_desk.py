"""What needs attention, what a rank rests on, and banks side by side."""

import numpy as np
import pandas as pd
import pytest

from analytics import catalog
from analytics.errors import InputError
from analytics.full_names import with_full_names
from benchmarks.validation.worlds import simulate
from exhibits.views.overview.charts import through_time
from ingest.loading import load
from tests.quantile.planted import with_tables


@pytest.fixture(scope="module")
def quiet():
    return simulate("realistic", 2, n_banks=12, n_days=1300).dataset


@pytest.fixture(scope="module")
def global18(shared_data):
    return load([shared_data / "global18"])


def attention(dataset, **settings):
    return catalog.run("attention", dataset, {"draws": 200, **settings})


def stepped(table, bank, factor):
    """The bank's values times `factor` over the last month."""
    table = table.copy()
    table.loc[table.index[-20] :, bank] *= factor
    return table


def test_nothing_needs_attention_in_quiet_times(quiet):
    result = attention(quiet)
    assert result["attention"].empty
    assert "no bank has moved far beyond the others" in result.finding


def test_a_fall_that_all_banks_share_is_no_rise_of_one(quiet):
    caps = stepped(quiet.table("market_caps"), slice(None), 0.5)
    assert "rise" not in set(attention(with_tables(quiet, market_caps=caps))["attention"]["kind"])


def test_a_rise_is_named_with_its_cause(quiet):
    leader = catalog.run("overview", quiet, {"draws": 200}).facts["leader"]
    caps = stepped(quiet.table("market_caps"), leader, 0.3)
    debt = stepped(quiet.aligned("liabilities"), leader, 1.5)
    for changed, cause in (
        ({"market_caps": caps}, "market value fell"),
        ({"liabilities": debt}, "debt rose 50%"),
    ):
        table = attention(with_tables(quiet, **changed), reporting_lag=0)["attention"]
        assert (table["bank"].tolist(), cause in table["reason"][0]) == ([leader], True)


def test_a_new_shortfall_is_named(quiet):
    safest = catalog.run("overview", quiet, {"draws": 200})["ranking"]["bank"].iloc[-1]
    caps, debt = quiet.aligned("market_caps"), quiet.aligned("liabilities")
    debt = stepped(debt.assign(**{safest: 2 * caps[safest].iloc[-1]}), safest, 10)
    table = attention(with_tables(quiet, liabilities=debt), reporting_lag=0)["attention"]
    assert table.loc[table["kind"] == "shortfall", "bank"].tolist() == [safest]


def test_since_must_be_earlier_than_the_date(quiet):
    assert attention(quiet, since="1993-06-30").facts["since"] == "1993-06-30"
    with pytest.raises(InputError, match="must be before the as-of date"):
        attention(quiet, since="2030-01-01")


def test_on_the_eve_of_lehman_the_four_that_failed_need_attention(us20):
    assert set(attention(us20.between(end="2008-09-12"))["attention"]["bank"]) == {
        "LEH",
        "AIG",
        "FNMA",
        "FMCC",
    }
    after = attention(us20.between(end="2008-10-31"))["attention"]
    assert (after["bank"][0], after["kind"][0]) == ("LEH", "exit")
    assert attention(us20.between(end="2005-06-30"))["attention"].empty


def test_a_score_near_a_threshold_is_named(gsib):
    table = attention(gsib)["attention"]
    assert "230.9, is 1.4 basis points above the start of bucket 2" in table["reason"][0]


@pytest.mark.parametrize(
    ("choice", "stated"),
    [
        ("DCC's beta", {"beta_model": "dcc"}),
        ("no reporting lag", {"reporting_lag": 0}),
        ("a market fall of 30%", {"crisis": 0.3}),
        ("a capital ratio of 10%", {"capital_ratio": 0.1}),
        ("LRMES from MES", {"lrmes_method": "mes"}),
    ],
)
def test_a_rank_under_another_choice_is_the_rank_that_the_choice_gives(us20, choice, stated):
    dataset = us20.between("2006-01-01", "2010-04-23")
    table = catalog.run("overview", dataset, {"draws": 200})["rests_on"]
    found = table[table["choice"] == choice].set_index("bank")["value"]
    expected = catalog.run("intervals", dataset, {"measure": "srisk", "over": "date", "draws": 20, **stated})
    expected = expected["intervals"].set_index("bank")["estimate"]
    np.testing.assert_allclose(found, expected[found.index], rtol=1e-9)


def test_a_leader_that_depends_on_accounting_is_not_called_clear(quiet):
    first, second = catalog.run("overview", quiet, {"draws": 200})["ranking"]["bank"][:2]
    regions = pd.DataFrame({"bank": [first, second], "region": ["Europe", "North America"]})
    debt = quiet.table("liabilities").assign(**{first: 50_000.0, second: 42_000.0})
    dataset = with_tables(quiet, banks=regions, liabilities=debt)
    same, ifrs = (
        catalog.run("overview", dataset, {"draws": 200, "accounting": way}) for way in ("same", "ifrs")
    )
    assert (same.facts["leader"], ifrs.facts["leader"]) == (first, second)
    assert f"with 5.5% for European banks, {second} leads" in same.finding
    assert "clearly first" not in same.finding + ifrs.finding


def test_missing_banks_are_the_headline_and_their_arrival_is_no_rise_in_the_total(global18):
    finding = catalog.run("overview", global18.between(end="2011-12-31"), {"draws": 200}).finding
    assert finding.startswith("9 of the 18 banks have no SRISK")
    assert "clearly first" not in finding
    chart = through_time(catalog.run("overview", global18, {"draws": 200}))
    whole = pd.Series(chart.figure.data[0].y, pd.DatetimeIndex(chart.figure.data[0].x)).dropna()
    assert whole.index[0].year > 2011
    assert "its jumps are not risk" in chart.caption


def test_insurers_are_not_at_odds_with_a_list_of_banks(us20):
    at_odds = set(catalog.run("overview", us20)["disagreements"]["bank"])
    assert "JPM" in at_odds
    assert at_odds.isdisjoint(["AIG", "MET", "PRU", "FNMA", "FMCC"])


def test_the_finding_calls_no_insurer_a_bank(us20):
    assert "the most systemic of 19 firms" in catalog.run("overview", us20).finding
    assert "the most systemic of 3 banks" in catalog.run("overview", us20.only(["C", "GS", "MS"])).finding


def test_a_gap_is_real_exactly_where_the_intervals_order_the_pair(us20):
    gaps = catalog.run("compare", us20, {"compared": "JPMorgan Chase,C,GS,MS,BAC"})["gaps"]
    clear = catalog.run("intervals", us20, {"measure": "srisk", "over": "date"})["riskier_than"]
    pairs = set(zip(clear["bank"], clear["riskier_than"], strict=True))
    assert gaps["clear"].tolist() == [
        pair in pairs for pair in zip(gaps["higher"], gaps["lower"], strict=True)
    ]
    assert 0 < gaps["clear"].sum() < len(gaps) == 10


def test_full_names_change_no_number(us20):
    spelled, named = (catalog.run("overview", data)["ranking"] for data in (us20, with_full_names(us20)))
    assert named["bank"][spelled["bank"] == "C"].item() == "Citigroup"
    pd.testing.assert_frame_equal(spelled.select_dtypes("number"), named.select_dtypes("number"))


def test_a_notebook_shows_the_finding_and_the_tables_as_text(quiet):
    returns = quiet.returns.rename(columns={"Bank 1": "<b>x</b>"})
    shown = catalog.run("overview", with_tables(quiet, log_returns=returns), {"draws": 20})._repr_html_()
    assert all(words in shown for words in ("<summary>ranking: ", "&lt;b&gt;x", "by SRISK"))
    assert "<b>x" not in shown


def test_a_leader_that_most_draws_put_second_is_explained(shared_data):
    result = catalog.run("compare", load([shared_data / "us100", shared_data / "sp500"]))
    assert result["gaps"]["gap"].iloc[0] > 0 and result["gaps"]["share_higher"].iloc[0] < 0.5
    assert "The draws pull a less certain estimate" in result.finding


def test_a_list_of_banks_with_indicators_alone_is_ranked_by_score(shared_data):
    files = [shared_data / "us20", shared_data / "gsib" / "gsib_indicators_2013_2024.csv"]
    result = catalog.run("overview", load(files).only(["ICBC", "Bank of China", "Mizuho"]))
    assert list(result["ranking"]["bank"]) == ["ICBC", "Bank of China", "Mizuho"]
    assert "by the regulatory score" in result.finding
