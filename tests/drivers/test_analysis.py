import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from analytics import catalog
from analytics.errors import InputError
from analytics.measures.settings import MeasureSettings
from analytics.rankings.drivers.binary import fit_slopes
from analytics.rankings.drivers.cross_sections import _quantile
from analytics.rankings.drivers.foresight import LOOKS_LISTED, LOOKS_UNLISTED, contest_counts
from analytics.rankings.drivers.words import watch_finding
from analytics.steps import uncached
from ingest.loading import load
from pages.drivers import PAGE
from tests.consensus.samples import drawn, own

QUICK = {"permutations": 1999, "particles": 20}
BANKS = [f"Bank {i}" for i in range(40)]


def measures(years=(2014, 2015, 2016), shift=3.0):
    """The first 12 banks are higher on `driver`."""
    rng = np.random.default_rng(0)
    index = pd.MultiIndex.from_product(
        [[pd.Timestamp(y, 12, 31) for y in years], BANKS], names=["date", "bank"]
    )
    table = pd.DataFrame(rng.standard_normal((len(index), 3)), index, ["noise", "driver", "<b>more"])
    return table.assign(driver=table["driver"] + shift * np.tile(np.arange(40) < 12, len(years)))


def buckets(listed=12):
    return pd.DataFrame({"bank": BANKS, "bucket": (np.arange(40) < listed).astype(int)})


def drivers(table=None, banks=None, **settings):
    dataset = own(measures() if table is None else table, banks=buckets() if banks is None else banks)
    return catalog.run("drivers", dataset, QUICK | settings)


def leaders(result):
    weights = result["weights"].query("selection == 'official'")
    return weights.loc[weights.groupby("year")["weight"].idxmax()].set_index("year")["measure"].to_dict()


@pytest.mark.parametrize("statistic", ["ks", "cvm", "ad"])
def test_own_measures_and_a_list_without_years(statistic):
    result = drivers(statistic=statistic)
    assert list(result["weights"])[:4] == ["year", "selection", "measure", "weight"]
    assert list(result["tests"])[:5] == ["year", "selection", "p_equal", "p_optimised", "p_corrected"]
    assert leaders(result) == {2014: "driver", 2015: "driver", 2016: "driver"}
    assert (result["tests"]["p_corrected"] < 0.01).all()
    assert "driver gets the most weight" in result.finding


def test_a_list_with_years_speaks_only_for_them():
    by_noise = (measures().loc["2016-12-31", "noise"].rank() > 28).astype(int).to_numpy()
    dated = pd.concat([buckets().assign(year=2015), buckets().assign(year=2016, bucket=by_noise)])
    assert leaders(drivers(banks=dated)) == {2015: "driver", 2016: "noise"}


def test_a_list_of_only_the_listed_banks():
    pd.testing.assert_frame_equal(drivers(banks=buckets().head(12))["tests"], drivers()["tests"])


def test_a_year_depends_on_neither_threads_nor_other_years(monkeypatch):
    whole = drivers()["weights"]
    monkeypatch.setenv("SIBRANK_THREADS", "1")
    with uncached():
        alone = drivers(measures().loc[[pd.Timestamp("2015-12-31")]])["weights"]
    pd.testing.assert_frame_equal(alone, whole.query("year == 2015").reset_index(drop=True))


def test_the_screening_says_what_it_dropped_and_why():
    table = measures()
    table = table.assign(
        mirror=-table["driver"], flat=1.0, sparse=table["noise"].where(np.arange(120) % 4 == 0), empty=np.nan
    )
    reasons = drivers(table)["screening"].query("year == 2015").set_index("measure")["reason"].to_dict()
    assert reasons == {
        "noise": "",
        "driver": "",
        "<b>more": "",
        "mirror": "too like driver (correlation 1.00)",
        "flat": "the same for every bank",
        "sparse": "only 10 of 40 banks have a value",
        "empty": "no bank has a value",
    }


def test_a_bank_that_lacks_a_measure_is_named_and_stops_nothing():
    table = measures()
    table.loc[("2015-12-31", "Bank 3"), "noise"] = np.nan
    result = drivers(table)
    assert list(result["tests"]["selected"]) == [12, 11, 12]
    assert any(note.banks == ("Bank 3",) and "2015" in note.text for note in result.notes)


@pytest.mark.parametrize("listed", [0, 2, 39, 40])
def test_too_few_banks_on_one_side(listed):
    with pytest.raises(InputError, match=f"too few banks on one side: {listed} in and {40 - listed} out"):
        drivers(banks=buckets(listed))


def test_no_list_and_no_usable_measure():
    with pytest.raises(InputError, match="No official list speaks for 2014–2016"):
        catalog.run("drivers", own(measures()))
    with pytest.raises(InputError, match="noise: the same for every bank"):
        drivers(measures() * 0)


@pytest.mark.parametrize("direction", [1, -1])
def test_the_watch_list_finds_two_banks_that_changed_places(direction):
    table = measures(shift=10.0)
    table.loc[[(pd.Timestamp("2016-12-31"), bank) for bank in ("Bank 0", "Bank 30")], "driver"] = [-5.0, 15.0]
    result = drivers(direction * table, measures="driver")
    watch = result["watch_list"].query("status != ''").set_index("bank")["status"].to_dict()
    assert watch == {"Bank 30": LOOKS_LISTED, "Bank 0": LOOKS_UNLISTED}
    assert result.facts["weights_year"] == 2015


def test_the_contest_uses_last_years_weights_and_survives_separation():
    table = measures((2014, 2015), shift=10.0)
    later = table.index.get_level_values("date").year == 2015
    table.loc[later, ["noise", "driver"]] = table.loc[later, ["driver", "noise"]].to_numpy()
    result = drivers(table)
    row = result["contest"].iloc[0]
    assert row["p_equal"] < row["p_weights"]
    assert row["separated"]
    assert any("separated the two sides perfectly" in note.text for note in result.notes)


def test_contests_within_one_point_are_equivalent():
    contest = pd.DataFrame(
        {"p_weights": 0.05, "p_equal": [0.06, 0.07, 0.03], "p_logit": 0.05, "p_probit": 0.5}
    )
    assert contest_counts(contest).iloc[:, 1:].to_numpy().tolist() == [[1, 1, 1], [3, 0, 0], [0, 0, 3]]


def test_logit_and_probit_drop_the_insignificant_measure():
    values, listed = measures((2014,), shift=1.5).droplevel("date"), buckets().set_index("bank")["bucket"]
    values = values[["noise", "driver"]]
    found = fit_slopes(values, listed == 1)
    for name, model in (("logit", sm.Logit), ("probit", sm.Probit)):
        full, pruned = (
            model(listed, sm.add_constant(x)).fit(disp=False) for x in (values, values.iloc[:, 1:])
        )
        assert full.pvalues["noise"] > 0.1 > pruned.pvalues.iloc[1:].max()
        np.testing.assert_allclose(found.by_model[name], [0, *pruned.params.iloc[1:]], rtol=1e-5)


@pytest.fixture(scope="module")
def demo_result(demo):
    return catalog.run(
        "drivers", demo.between("2017-01-01"), QUICK | {"measures": "mes,beta,Stress-test loss"}
    )


def test_a_category_selects_down_to_the_lowest_listed_bank(demo, demo_result):
    assert demo_result["tests"].groupby("year")["selection"].nunique().to_dict() == {2017: 6, 2018: 6}
    scores = catalog.run("scores", demo)
    size = scores["categories"].query("year == 2016 and category == 'size'").set_index("bank")["uncapped"]
    listed = scores["scores"].query("year == 2016 and official_bucket > 0")["bank"]
    members = (
        demo_result["members"].query("year == 2017 and selection == 'size'").set_index("bank")["selected"]
    )
    assert members.to_dict() == (size[members.index] >= size[listed].min()).to_dict()


def test_beta_is_the_years_own_and_is_screened_first(demo, demo_result):
    assert list(demo_result["measures"]["measure"]) == ["beta", "mes", "Stress-test loss"]
    row = demo_result["values"].query("year == 2017 and measure == 'beta'").iloc[0]
    slope = np.polyfit(demo.market_returns.loc["2017"], demo.returns.loc["2017", row["bank"]], 1)[0]
    assert row["value"] == pytest.approx(slope)


def test_every_view_draws(demo_result):
    partly = pd.concat([buckets(1).assign(year=2015), buckets().assign(year=2016)])
    for result in (demo_result, drivers(banks=partly)):
        for view in PAGE.views:
            headline, exhibits = drawn(view, result)
            assert headline.endswith(".")
            assert exhibits
    assert "too few banks on one side" in drawn(PAGE.views[1], result, {"year": "2015"})[0]


def test_us20_drops_an_empty_networks_measures_with_the_reason(us20):
    result = catalog.run("drivers", us20.between("2014-01-01", "2015-12-31"), QUICK | {"correction": "bky"})
    screening = result["screening"].query("year == 2015").set_index("measure")
    assert "too few links" in screening.at["in_out", "reason"]
    assert result["tests"][["selected", "others"]].to_numpy().tolist() == [[8, 11]] * 2


def test_us100_with_the_sp500(shared_data):
    dataset = load([shared_data / "us100", shared_data / "sp500"]).between("2015-01-01", "2015-12-31")
    result = catalog.run("drivers", dataset, QUICK)
    assert len(result["screening"]) == 9
    assert result["tests"][["selected", "others"]].to_numpy().tolist() == [[8, 92]]
    assert result["partial_tests"].set_index("measure").at["beta", "higher"] > 0.7


def test_a_last_year_without_measures_does_not_hide_why_the_others_fail():
    table = measures((2014, 2015))
    table.loc["2015-12-31"] = 0.0
    with pytest.raises(InputError, match="In 2014, the official list has too few banks on one side"):
        drivers(table, buckets(2))


def test_neither_the_order_nor_the_names_of_the_banks_matter():
    table, names = measures(shift=0.5), dict(zip(BANKS, reversed(BANKS), strict=True))
    one, other = drivers(table), drivers(table.rename(names).sort_index(), buckets().replace(names))
    for name in ("tests", "weights", "contest"):
        pd.testing.assert_frame_equal(one[name], other[name])


def test_a_years_quantile_measures_are_the_same_on_the_page_and_from_the_command(demo):
    year, found = demo.only(demo.returns.columns[:3]).between("2015-01-01", "2015-12-31"), []
    for history in ("whole_span", "quantiles_as_known"):
        found.append(_quantile(year, ["delta_covar"], MeasureSettings(history=history)).values)
    assert found[0].notna().all(axis=None)
    pd.testing.assert_frame_equal(*found)


def test_the_watch_lists_finding_proposes_no_insurer(us20):
    result = catalog.run("drivers", us20.between("2018-01-01"), QUICK)
    watch = result["watch_list"].assign(looks_listed=True).query("bank in ['PRU', 'COF', 'C']")
    assert "Off it, but like them: COF." in watch_finding(watch, result.facts)
