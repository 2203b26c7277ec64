"""Every kind of ranking arrives on one grid, as it was known on each date."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from analytics.errors import InputError
from analytics.measures.settings import MeasureSettings
from analytics.rankings.sources import ranking_options, ranking_panels
from ingest.demo import demo_truth
from tests.concordance.samples import own_dataset, own_table
from tests.scoring.samples import with_indicators


def panels(dataset, *names):
    return ranking_panels(dataset, names, MeasureSettings()).values


def test_options_follow_the_data(demo):
    assert {"srisk", "official", "score", "Stress-test loss"} <= set(ranking_options(demo))
    assert not {"official", "score"} & set(ranking_options(demo.between(end="2009-12-31")))
    assert ranking_options(own_dataset()) == {"first": "first", "second": "second"}


def test_all_kinds_share_the_dates_and_banks_of_the_returns(demo):
    for panel in panels(demo, "beta", "official", "score", "Supervisory grade").values():
        assert panel.index.equals(demo.returns.index)
        assert panel.columns.equals(demo.returns.columns)
        assert panel.where(demo.returns.isna()).isna().all(axis=None)


@pytest.mark.parametrize(("name", "column"), [("official", "bucket"), ("score", "score")])
def test_a_list_and_its_scores_count_from_publication(demo, name, column):
    panel = panels(demo, name)[name]
    planted = demo_truth().official.pivot(index="year", columns="bank", values=column)
    assert panel.loc[:"2011-11-29"].isna().all(axis=None)
    for day, year in (("2016-11-29", 2015), ("2016-11-30", 2016)):
        known = panel.loc[day].dropna()
        assert len(known) == 59
        np.testing.assert_allclose(known, planted.loc[year, known.index])


def test_a_score_lapses_when_the_next_is_due(demo):
    stale = replace(
        demo, tables={**demo.tables, "indicators": demo.table("indicators").query("year <= 2013")}
    )
    assert panels(stale, "score")["score"].last_valid_index() == pd.Timestamp("2015-11-27")


def test_a_late_start_keeps_the_scores_then_in_force(demo):
    late = panels(demo.between(start="2018-06-01"), "score")["score"]
    pd.testing.assert_frame_equal(late, panels(demo, "score")["score"].loc["2018-06-01":])


def test_indicators_that_give_no_score_do_not_stop_other_rankings():
    indicators = pd.DataFrame({"year": [2014], "bank": ["Bank 0"], "staff": [10.0]})
    found = ranking_panels(own_dataset(indicators=indicators), ["first", "score"], MeasureSettings())
    assert found.values["score"].isna().all(axis=None)
    assert found.values["first"].notna().all(axis=None)
    assert any(note.level == "warning" for note in found.notes)


def test_real_banks_reach_their_published_buckets_and_scores(us20, gsib):
    found = ranking_panels(with_indicators(us20, gsib), ["official", "score"], MeasureSettings())
    official, score = found.values["official"], found.values["score"]
    assert official.loc["2018-06-29", "JPM"] == 4
    assert (official.loc["2018-06-29"] > 0).sum() == 8
    assert score.loc["2018-06-29", "JPM"] == pytest.approx(467.2, abs=0.05)
    assert set(official.loc["2012-06-29"].dropna()) == {0, 1}
    assert any("model-compiled" in note.text for note in found.notes)


def test_own_measures_keep_their_dates_and_gaps():
    table = own_table().drop(index=[14, 40])
    table.loc[70, "first"] = np.nan
    expected = table.pivot(index="date", columns="bank", values="first")
    found = panels(own_dataset(table), "first")["first"]
    pd.testing.assert_frame_equal(found[expected.columns], expected, check_freq=False)


def test_own_measures_beside_prices_are_carried_forward_never_back(demo):
    stated = demo.table("own_measures").pivot(index="date", columns="bank", values="Stress-test loss")
    found = panels(demo, "beta", "Stress-test loss")["Stress-test loss"]
    np.testing.assert_array_equal(found.loc["2016-06-29"], stated.loc["2016-05-31", found.columns])
    assert panels(demo, "Stress-test loss", "official")["official"].index.equals(stated.index)


def test_banks_that_report_on_different_days_still_meet():
    table = own_table()
    table["date"] -= pd.to_timedelta(table.index % 3, "D")
    assert panels(own_dataset(table), "first")["first"].iloc[2:].notna().all(axis=None)


def test_an_empty_own_measure_is_missing_throughout():
    assert (
        panels(own_dataset(own_table().assign(blank=np.nan)), "first", "blank")["blank"].isna().all(axis=None)
    )


def test_own_names_never_hide_or_split(demo):
    table = demo.table("own_measures").set_axis(["date", "bank", "beta", "loss, stressed"], axis=1)
    dataset = replace(demo, tables={**demo.tables, "own_measures": table})
    options = ranking_options(dataset)
    assert (options["own_beta"], options["loss stressed"]) == ("beta (own)", "loss, stressed")
    found = panels(dataset, "beta", "own_beta")
    assert found["own_beta"].iloc[-1].max() == table.groupby("date")["beta"].max().iloc[-1]
    assert found["beta"].iloc[-1].max() < 3
    assert list(ranking_options(own_dataset(own_table(["srisk", "score"])))) == ["srisk", "score"]


@pytest.mark.parametrize(
    ("name", "message"),
    [("frist", "Did you mean 'first'"), ("mes", "prices"), ("official", "'bucket'"), ("score", "indicators")],
)
def test_a_ranking_that_the_data_lack_is_explained(name, message):
    with pytest.raises(InputError, match=message):
        panels(own_dataset(), name)
