import numpy as np
import pandas as pd
import pytest

from analytics import catalog
from components.exhibits import Chart, Table
from components.views.network.comparison import COMPARISON
from components.views.network.granger import GRANGER
from components.views.network.spillover import SPILLOVER
from ingest.loading import load
from pages.network import PAGE
from tests.network.systems import dataset_of, hub_returns
from tests.reading import by_title, notes_of, warnings_of

ODD_NAME = "<b>A&B</b> %{x}"


@pytest.fixture(scope="module")
def us100(shared_data):
    return load([shared_data / "us100", shared_data / "sp500"])


@pytest.fixture(scope="module")
def odd():
    returns = 2 * hub_returns(8, 1100).rename(columns={"B00": ODD_NAME})
    returns.iloc[:50, 5] = np.nan
    banks = pd.DataFrame({"bank": returns.columns, "group": ["A", "B"] * 4, "country": ["X"] * 4 + ["Y"] * 4})
    return dataset_of(returns.assign(Flat=0.0), banks=banks)


@pytest.mark.parametrize("view", PAGE.views, ids=lambda view: view.name)
def test_every_tab_has_five_controls_at_most_and_keeps_odd_names_as_text(view, odd):
    result = catalog.run(view.analysis, odd, {"years": 1} if view.name == "determinants" else {})
    fields = catalog.find(view.analysis).settings.model_fields
    basic = [name for name, field in fields.items() if not field.json_schema_extra["advanced"]]
    choices = [choice.name for choice in view.choices(result)]
    assert len(view.unfolded or basic) + len(choices) <= 5 and not set(choices) & set(fields)
    last_options = {choice.name: list(choice.options)[-1] for choice in view.choices(result)}
    for wanted in ({}, last_options | {"bank": ODD_NAME}):
        parts = by_title(view, result, **wanted).values()
        assert {type(part) for part in parts} == {Chart, Table}
        for part in parts:
            if isinstance(part, Table):
                assert set(part.columns) <= set(part.frame)
            else:
                assert "<b>A&" not in str(part.figure.update_traces(customdata=None).to_dict())


def test_us100_is_readable_and_candid(us100):
    for view, title in ((GRANGER, "Whose returns lead whose"), (SPILLOVER, "The strongest spillovers")):
        result = catalog.run(view.analysis, us100)
        figure = by_title(view, result)[title].figure
        arrows = sum(len(trace.x) for trace in figure.data if trace.marker.symbol == "arrow")
        banks = next(trace for trace in figure.data if trace.customdata)
        assert (len(figure.layout.annotations), arrows, banks.marker.symbol.count("diamond")) == (100, 100, 8)
    assert "Too few links" in warnings_of(catalog.run("network", us100))
    warning = catalog.run("early-warning", us100)
    assert warning.facts["crisis"][0].startswith("2011") and len(warning["fits"]) == 9
    assert "no size" in warnings_of(catalog.run("determinants", us100.between("2014-01-01"), {"years": 1}))


def test_a_click_on_the_spillover_graph_shows_that_banks_links(odd):
    result = catalog.run("spillover", odd)
    figure = by_title(SPILLOVER, result, bank="B01")["The strongest spillovers"].figure
    heads = pd.DataFrame(
        [(trace.name, len(trace.x)) for trace in figure.data if trace.marker.symbol == "arrow"]
    )
    assert heads.groupby(0)[1].sum().to_dict() == {"From it": 6, "To it": 6}


def test_listed_banks_are_counted_among_as_many_top_places():
    returns = hub_returns(8, 800)
    listed = pd.DataFrame({"bank": returns.columns, "bucket": [2, 1, 0, 0, 0, 0, 0, 0]})
    dataset = dataset_of(returns, banks=listed)
    strict = {"alpha": 0.001}  # So that the planted links are the only ones.
    result = catalog.run("network-comparison", dataset, strict)
    banks = catalog.run("network", dataset, strict)["banks"]
    found = result["found"].set_index("measure")
    assert found.at["pca", "found"] == banks.nlargest(2, "pca")["listed"].sum()
    assert (found["by_chance"] == 0.5).all()
    # The hub is first, and the seven that it leads tie for the one place left.
    assert banks["out"].tolist().count(0) == 7 and found.at["out", "found"] == pytest.approx(1 + 1 / 7)
    tables = by_title(COMPARISON, result)
    assert tables["Most systemic by Leave-one-out (ΔLGC)"].frame["bank"].iloc[0] == "B00"
    assert "B00" not in set(tables["Least systemic by Leave-one-out (ΔLGC)"].frame["bank"])


def test_the_comparison_of_an_empty_network_turns_to_measures_without_links(us20):
    result = catalog.run("network-comparison", us20.between(None, "2007-06-30"))
    assert result.facts["pair"] == ["spillover", "pca"] and "too few links" in result.finding
    assert result["found"].empty and "No official list" in notes_of(result)
    assert "ties every bank" in COMPARISON.headline(result, {"first": "in_out", "second": "pca"})
