import pickle

import numpy as np
import pandas as pd
import pytest

from analytics import catalog
from analytics.errors import InputError
from analytics.measures.settings import MeasureSettings
from analytics.network.sample import block_of
from analytics.network.settings import NetworkSettings
from analytics.network.windows import window_network
from analytics.rankings.sources import ranking_options, ranking_panels
from exhibits.kinds import Chart
from exhibits.views.network.rolling import ROLLING, ROLLING_SPILLOVER
from tests.network.systems import dataset_of, hub_returns
from tests.reading import exhibits_of, notes_of, warnings_of


@pytest.fixture(scope="module")
def handover():
    """B00 is the hub of the first half and B07 of the second. B03 fails three quarters of the way."""
    returns = hub_returns(8, 1000)
    returns.iloc[500:] = hub_returns(8, 500, seed=1).to_numpy()[:, ::-1]
    returns.iloc[750:, 3] = np.nan
    return dataset_of(returns)


@pytest.mark.parametrize(
    ("rolling", "static", "measure"),
    [("network-rolling", "network", "delta_lgc"), ("spillover-rolling", "spillover", "spillover")],
)
def test_each_window_is_the_static_network_of_its_dates(handover, rolling, static, measure):
    result = catalog.run(rolling, handover, {"window": 400})
    for window, hub in zip(result["windows"].iloc[[0, -1]].itertuples(), ["B00", "B07"], strict=True):
        span = handover.between(window.first_date, window.date)
        expected = catalog.run(static, span)["banks"].set_index("bank")
        found = result["ranks"][result["ranks"]["date"] == window.date].set_index("bank")
        assert len(span.returns) == 400 and found["rank"].idxmin() == hub
        pd.testing.assert_frame_equal(
            found[["rank", measure]].sort_index(), expected[["rank", measure]].sort_index()
        )
    assert "part of the window): B03" in notes_of(result)


def test_a_window_can_be_sent_to_a_worker_and_back(handover):
    block = block_of(handover).during("2015-01-01", "2016-06-30")
    work, *arguments = pickle.loads(pickle.dumps((window_network, block, ["out"], NetworkSettings())))
    assert pickle.loads(pickle.dumps(work(*arguments))).values["out"].idxmax() == "B00"


@pytest.mark.parametrize("end", ["2016-09-30", "2017-02-14", "2017-12-28"])
def test_rankings_do_not_look_ahead(handover, end):
    names, settings = ["delta_lgc", "spillover"], MeasureSettings(window=400)
    whole, early = (
        ranking_panels(data, names, settings).values for data in (handover, handover.between(end=end))
    )
    for name in names:
        pd.testing.assert_frame_equal(early[name], whole[name].loc[:end], check_freq=False)
        assert whole[name].loc["2016-09-30"].idxmax() == "B00" and whole[name].iloc[-1].idxmax() == "B07"
        assert whole[name].iloc[:399].isna().all(axis=None) and whole[name]["B03"].iloc[750:].isna().all()


def test_sparse_windows_give_no_ranks(us20):
    calm = us20.between("2004-01-01", "2005-12-31")
    result = catalog.run("network-rolling", calm)
    assert result["ranks"]["rank"].isna().all() and "Too few links" in warnings_of(result)
    panels = ranking_panels(calm, ["in_out", "pca", "spillover"], MeasureSettings())
    assert panels.values["in_out"].isna().all(axis=None) and "too sparse" in warnings_of(panels)
    assert panels.values["pca"].iloc[-1].notna().all() and panels.values["spillover"].iloc[-1].notna().all()


def test_short_spans_and_single_banks_are_explained():
    short = dataset_of(hub_returns(4, 100))
    with pytest.raises(InputError, match="longer than the span"):
        catalog.run("network-rolling", short, {"window": 200})
    with pytest.raises(InputError, match=r"No window of 20 gives a network.*too short"):
        catalog.run("network-rolling", short, {"window": 20})
    assert "Choose a longer span" in warnings_of(ranking_panels(short, ["spillover"], MeasureSettings()))
    assert "spillover" not in ranking_options(short.only(["B00"]))


def test_a_window_with_one_bank_spoils_no_other():
    returns = hub_returns(2, 700)
    returns.iloc[:300, 1] = np.nan
    result = catalog.run("spillover-rolling", dataset_of(returns), {"window": 200})
    assert "windows gave no network" in warnings_of(result) and result["windows"]["total"].iloc[-1] > 0
    assert warnings_of(result).endswith("A network needs at least 2 banks, and 1 can be used.")
    assert ROLLING_SPILLOVER.exhibits(result, ROLLING_SPILLOVER.chosen(result))


@pytest.mark.parametrize("view", [ROLLING, ROLLING_SPILLOVER])
def test_the_slider_changes_the_links_and_moves_no_bank(handover, view):
    result = catalog.run(view.analysis, handover, {"window": 400})
    (slider,) = [choice for choice in view.choices(result) if choice.slider]
    graphs = []
    for day in (min(slider.options), max(slider.options)):
        shown = exhibits_of(view, result, date=day)
        graphs += [part.figure for part in shown if isinstance(part, Chart) and part.selects == "bank"]
    first, last = (next(trace for trace in graph.data if trace.customdata) for graph in graphs)
    assert first.customdata == last.customdata and list(first.x) == list(last.x) and len(last.x) == 8
    assert first.marker.color[3] != last.marker.color[3]
    assert graphs[0].data[0] != graphs[1].data[0]
