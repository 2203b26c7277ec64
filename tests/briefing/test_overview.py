"""The overview against the analyses that it condenses, and on data that allow little."""

import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import kendalltau

from analytics import catalog
from analytics.briefing import fitted_inputs
from analytics.briefing.comparisons import quartiles
from analytics.briefing.dates import earlier_date
from analytics.dataset import Dataset
from analytics.errors import InputError
from exhibits.views.bank import BANK_SHEET
from exhibits.views.overview import OVERVIEW, TABS
from exhibits.views.overview import words as answers
from exhibits.views.overview.tables import all_measures
from export.table_files import table_csv
from tests.briefing.samples import drawn, run, system, with_tables
from tests.reading import notes_of

SYSTEM = system()
SCENARIO = {"crisis": 0.55, "capital_ratio": 0.06}


def measures(dataset, **settings):
    return catalog.run("measures", dataset, settings)["measures"].set_index(["date", "bank"])


def test_a_downloaded_table_names_the_unit_of_its_money():
    result = run("overview", SYSTEM, **SCENARIO)
    saved = pd.read_csv(io.BytesIO(table_csv(all_measures(result, "_alone"), result)))
    np.testing.assert_allclose(saved[f"SRISK, {SYSTEM.money_unit}"], result["ranking"]["value"])
    assert "Leverage" in saved


def test_values_totals_and_moves_are_those_of_the_measures():
    result, full = run("overview", SYSTEM, **SCENARIO), measures(SYSTEM, **SCENARIO)
    latest, shown = full.loc["2019-12-31"], result["measures"].set_index("bank")
    pd.testing.assert_frame_equal(shown, latest, check_like=True)
    total = result["history"].set_index("date")["total_srisk"]
    np.testing.assert_allclose(total, full["srisk"].clip(lower=0).groupby("date").sum()[total.index])
    for period, since in (("month", "2019-11-29"), ("year", "2018-12-31")):
        moves = result["movers"].set_index(["period", "bank"]).loc[period]
        change = (latest["srisk"] - full.loc[since, "srisk"]).dropna()
        pd.testing.assert_series_equal(moves["change"].sort_index(), change, check_names=False)
    tau = result["agreement"].set_index("measure").loc["var", "tau_b"]
    assert tau == pytest.approx(kendalltau(latest["srisk"], latest["var"]).statistic)
    assert "A is the most systemic of 5 banks by SRISK" in result.finding
    assert "a market fall of 55% and a capital ratio of 6%" in result.finding
    assert f"{result.facts['leader']} is clearly first" in result.finding


@pytest.mark.parametrize("measure", ["srisk", "lrmes", "delta_covar", "mes"])
def test_intervals_are_for_the_value_on_the_date(measure):
    settings = catalog.prepare("overview", SYSTEM, {"measure": measure, "draws": 200}).settings
    fitted = fitted_inputs.fitted_inputs(SYSTEM, settings, lambda *_: None)
    on_date = measures(SYSTEM).loc[
        "2019-12-31", "beta_filtered" if measure in ("srisk", "lrmes") else measure
    ]
    np.testing.assert_allclose(fitted.draws.estimate.sort_index(), on_date)
    ranking = run("overview", SYSTEM, measure=measure)["ranking"]
    assert ranking.eval("lower < value < upper and rank_best <= rank <= rank_worst").all()


def test_a_new_scenario_or_bank_refits_and_redraws_nothing(monkeypatch):
    dataset = SYSTEM.between(end="2019-12-20")
    task = catalog.prepare("bank", dataset, {"draws": 200, "bank": "C", "crisis": 0.31, "capital_ratio": 0.1})
    assert not task.is_quick
    run("bank", dataset)
    assert task.is_quick
    monkeypatch.delattr(fitted_inputs, "_lay")
    assert "a market fall of 31% and a capital ratio of 10%" in task.run().finding


def test_disagreements_and_totals_follow_the_banks_table():
    banks = pd.DataFrame(
        {"bank": list("ABCDE"), "bucket": [0, 2, 0, 0, 1], "country": ["X", "X", "Y", "Y", None]}
    )
    result = run("overview", with_tables(SYSTEM, banks=banks))
    gaps = result["disagreements"].set_index("bank")
    assert gaps["gap"].to_dict() == {"E": -3, "A": 2, "B": -1}
    assert gaps.loc["A", "clear"]
    srisk = result["measures"].set_index("bank")["srisk"].clip(lower=0)
    totals = result["totals"].set_index("name")["value"]
    assert totals.to_dict() == pytest.approx(
        {"X": srisk[:2].sum(), "Y": srisk[2:4].sum(), "Not stated": srisk["E"]}
    )
    assert "SRISK ranks A higher, and E and B lower" in drawn(OVERVIEW, result)


def test_each_tab_leads_with_its_own_answer_which_the_report_repeats():
    banks = pd.DataFrame({"bank": list("ABCDE"), "bucket": [0, 2, 0, 0, 1], "country": list("XXYYY")})
    result = run("overview", with_tables(SYSTEM, banks=banks))
    glance, moved, official, totals = headlines = [tab.headline(result, {}) for tab in TABS]
    srisk = result["measures"].set_index("bank")["srisk"].clip(lower=0)
    assert glance == result.finding
    assert moved.startswith("The largest change of SRISK in a month: ")
    assert "SRISK ranks A higher, and E and B lower" in official
    share = srisk[["A", "B"]].sum() / srisk.sum()
    assert totals == f"By country, the largest share of the total SRISK is {share:.0%}, for X."
    assert all(headline in drawn(OVERVIEW, result) for headline in headlines)


@pytest.mark.parametrize(("code", "in_words"), [("FR", "France"), ("GB", "the United Kingdom")])
def test_totals_name_a_country_in_words(code, in_words):
    banks = pd.DataFrame({"bank": list("ABCDE"), "country": [code] * 4 + ["DE"]})
    result = run("overview", with_tables(SYSTEM, banks=banks))
    assert TABS[-1].headline(result, {}).endswith(f", for {in_words}.")
    assert "Germany" in set(TABS[-1].exhibits(result, {})[0].frame["name"])
    assert set(result["totals"]["name"]) == {code, "DE"}


@pytest.mark.parametrize(
    ("values", "shares", "answer"),
    [
        ([3, 2, 1], np.nan, "By group, the median SRISK is highest for X."),
        ([2, 2, 1], [0.4, 0.4, 0.2], "is 40%, for X and Y each."),
        ([0, 0, 0], np.nan, "No group stands out on SRISK."),
    ],
)
def test_totals_name_no_single_leader_in_a_tie(values, shares, answer):
    result = run("overview", SYSTEM)
    totals = pd.DataFrame({"by": "group", "name": list("XYZ"), "value": values, "share": shares})
    assert answer in answers.totals(replace(result, tables={**result.tables, "totals": totals}))


def test_many_disagreeing_banks_are_counted_before_they_are_named():
    result = run("overview", SYSTEM)
    gaps = pd.DataFrame({"bank": list("VWXYZ"), "gap": [5, 4, 3, 2, 1]})
    ranking = result["ranking"].assign(listed=1)
    many = replace(result, tables={**result.tables, "disagreements": gaps, "ranking": ranking})
    assert "ranks 5 banks higher (most of all V, W and X)." in answers.official(many)


def test_freshness_counts_the_banks_behind():
    liabilities = SYSTEM.tables["liabilities"].copy()
    liabilities.iloc[-1, 1] = np.nan
    row = (
        run("overview", with_tables(SYSTEM, liabilities=liabilities), reporting_lag=0)["freshness"]
        .set_index("table")
        .loc["Liabilities"]
    )
    last = liabilities.index[-1]
    assert row.to_dict() == {"latest": last, "banks": 5, "behind": 1, "age": (SYSTEM.as_of - last).days}
    usual = run("overview", with_tables(SYSTEM, liabilities=liabilities))["freshness"].set_index("table")
    assert usual.loc["Liabilities", "latest"] == liabilities.index[-2]


@pytest.mark.parametrize(
    ("end", "last_year", "latest", "words"),
    [
        ("2016-12-31", 2016, "2015-12-31", "score is that of end-2015"),
        ("2016-12-31", 2014, "2014-12-31", "no regulatory score on this date"),
    ],
)
def test_the_indicators_are_as_old_as_the_score_in_use(demo, end, last_year, latest, words):
    indicators = demo.table("indicators").query(f"2014 <= year <= {last_year}")
    dataset = with_tables(demo, "own_measures", indicators=indicators).between("2016-01-01", end)
    result = run("overview", dataset, measure="Supervisory grade")
    assert result["freshness"].set_index("table").loc["Indicators", "latest"] == pd.Timestamp(latest)
    assert words in notes_of(result)


def test_an_own_measure_that_ties_all_banks_leads_only_on_request():
    table = own_measures("grade")
    table.insert(2, "flat", 1.0)
    table.insert(3, "month", table["date"].dt.month)
    dataset = Dataset({"own_measures": table})
    assert run("overview", dataset).facts["measure"] == "grade"
    assert "tie for the top of 3 banks by flat" in run("overview", dataset, measure="flat").finding
    assert "other main measures" not in run("bank", dataset).finding


def test_only_the_tables_that_srisk_lacks_are_asked_for():
    result = run("overview", with_tables(SYSTEM, "prices", "liabilities"), draws=20)
    assert "add market caps to the data" in notes_of(result)


def own_measures(*names):
    dates = pd.date_range("2018-03-31", "2019-12-31", freq="QE")
    table = pd.MultiIndex.from_product([dates, list("ABC")], names=["date", "bank"]).to_frame(index=False)
    return table.assign(**{name: np.random.default_rng(len(name)).random(len(table)) for name in names})


def monthly():
    long = system(days=2200)
    tables = {name: table.resample("BME").last() for name, table in long.tables.items()}
    return replace(long, tables=tables, frequency="monthly")


THIN = {
    "prices only": (lambda: with_tables(SYSTEM, "prices"), "mes_filtered"),
    "no balance sheets": (lambda: with_tables(SYSTEM, "prices", "market", "market_caps"), "mes_mv"),
    "two banks": (lambda: SYSTEM.only(["A", "B"]), "srisk"),
    "one bank": (lambda: SYSTEM.only(["A"]), "srisk"),
    "monthly": (monthly, "srisk"),
    "own measures only": (lambda: Dataset({"own_measures": own_measures("rank", "srisk")}), "rank"),
    "caps of none": (
        lambda: with_tables(SYSTEM, market_caps=SYSTEM.tables["market_caps"][:99]),
        "mes_filtered",
    ),
    "ten days": (
        lambda: with_tables(SYSTEM, own_measures=own_measures("grade")).between("2019-12-18"),
        "grade",
    ),
}


@pytest.mark.parametrize("case", THIN)
def test_thin_data_get_the_best_measure_that_they_allow(case):
    make, measure = THIN[case]
    dataset = make()
    result = run("overview", dataset, draws=20)
    assert result.facts["measure"] == measure
    assert all(result.facts["leader"] in drawn(tab, result) for tab in TABS)
    assert f"{result.facts['leader']} ranks 1 of" in drawn(BANK_SHEET, run("bank", dataset, draws=20))


def test_indicators_alone_rank_by_the_score(gsib):
    dataset = gsib.between("2023-12-01")
    result, scores = run("overview", dataset), catalog.run("scores", dataset)["scores"].query("year == 2024")
    np.testing.assert_allclose(result["ranking"]["value"], scores["score"].dropna())
    assert result["ranking"]["official_bucket"].tolist() == scores["official_bucket"].tolist()
    assert "no value of the regulatory score from a month before" in drawn(OVERVIEW, result)


def test_what_cannot_be_ranked_says_why():
    with pytest.raises(InputError, match="SRISK needs the table 'market_caps'"):
        run("overview", with_tables(SYSTEM, "prices"), measure="srisk")
    with pytest.raises(InputError, match="too short"):
        run("overview", SYSTEM.between("2019-12-18"))


@pytest.mark.parametrize(
    ("frequency", "day", "period", "expected"),
    [
        ("B", "2018-12-31", "year", "2017-12-29"),
        ("B", "2019-02-28", "month", "2019-01-31"),
        ("BME", "2018-09-28", "month", "2018-08-31"),
        ("QE", "2018-12-31", "month", None),
        ("B", "2017-03-01", "year", None),
    ],
)
def test_the_date_to_compare_with(frequency, day, period, expected):
    dates = pd.date_range("2017-01-01", day, freq=frequency)
    assert earlier_date(dates, dates[-1], period) == (expected and pd.Timestamp(expected))


def test_quartiles_are_those_of_pandas():
    rng = np.random.default_rng(0)
    values = np.where(rng.random((60, 5)) < 0.5, np.nan, rng.normal(size=(60, 5)))
    np.testing.assert_allclose(
        list(quartiles(values).values()), pd.DataFrame(values).quantile([0.25, 0.5, 0.75], axis=1)
    )
