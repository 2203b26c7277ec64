"""The dominance analysis and view on planted truths, awkward data and the real workbook."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from analytics import catalog
from analytics.errors import InputError
from analytics.inference.dominance.analysis import DominanceSettings
from analytics.measures.panels import measure_panels
from exhibits.views.dominance import VIEW
from tests.dominance.drawing import ODD_NAME, draw_all
from tests.quantile.planted import planted, with_tables
from tests.reading import notes_of


def dominance(dataset, **settings):
    return catalog.run("dominance", dataset, {"draws": 200, "measure": "beta", **settings})


@pytest.fixture(scope="module")
def bare():
    return planted([0.95, 0.3, 0.3, 0.3, 0.7, 0.1, 0.1], n_days=800)[0]


@pytest.fixture(scope="module")
def listed(bare):
    banks = {"bank": bare.returns.columns, "group": list("aaaabbb"), "bucket": [2, 1, 0, 0, 0, 0, 0]}
    return with_tables(bare, banks=pd.DataFrame(banks))


def test_the_planted_banks_pass_and_the_success_ratio_counts_the_listed(listed):
    result = dominance(listed)
    assert result["dominance"].query("passes")["bank"].tolist() == ["Bank 0", "Bank 4"]
    success = result["success"].query("level == 0.05").set_index("sector")
    assert success.loc["All banks", ["listed", "success_ratio", "unlisted_passing"]].tolist() == [2, 0.5, 1]
    assert "1 of 2 banks on the official list is" in result.finding
    assert "passing the test: Bank 4" in result.finding


def test_an_insurer_that_passes_is_not_set_against_a_list_of_banks(listed):
    banks = listed.table("banks").replace({"group": {"b": "Insurers"}})
    finding = dominance(with_tables(listed, banks=banks)).finding
    assert "Not on the list" not in finding
    assert "not known to cover, these pass: Bank 4" in finding


def test_buckets_and_ranks_follow_the_planted_order(listed):
    result = dominance(listed)
    buckets = result["buckets"].query("sector == 'All banks'")
    assert buckets[["higher", "lower", "passes"]].to_numpy().tolist() == [
        [2, 1, True],
        [2, 0, True],
        [1, 0, False],
    ]
    assert result["ranking"].query("sector == 'a' and among == 'all'")["rank"].tolist() == [1, 2, 2, 2]


@pytest.mark.parametrize("measure", ["delta_covar", "beta", "beta_dcc"])
@pytest.mark.parametrize("alpha", [0.01, 0.05, 0.25])
def test_the_pairs_are_those_that_the_intervals_call_clear(bare, measure, alpha):
    dataset = with_tables(bare, log_returns=bare.returns.assign(**{"Bank 3": bare.returns["Bank 3"][-300:]}))
    pairs = dominance(dataset, measure=measure, alpha=alpha)["pairs"]
    clear = catalog.run("intervals", dataset, {"draws": 200, "measure": measure, "confidence": 1 - alpha})
    found = pairs.query("dominates")[["first", "second", "statistic"]].to_numpy().tolist()
    assert found
    assert sorted(found) == sorted(clear["riskier_than"][["bank", "riskier_than", "z_score"]].values.tolist())
    assert (pairs["dominates"] == (pairs["p_value"] <= alpha)).all()


def test_the_papers_statistic_sets_a_banks_top_values_against_its_sectors_pooled(listed):
    result = dominance(listed, method="paper", measure="delta_covar")
    recent = measure_panels(listed, ["delta_covar"], DominanceSettings()).values["delta_covar"].tail(252)
    top = {bank: values.nlargest(13) for bank, values in recent.items()}
    for row in result["dominance"].query("sector == 'a'").itertuples():
        others = np.concatenate([top[f"Bank {n}"] for n in range(4) if f"Bank {n}" != row.bank])
        assert row.statistic == pytest.approx(stats.ks_2samp(top[row.bank], others, "less").statistic)
    assert result.facts["ranking_level"] == 0.01
    assert "the paper's test" in result.finding


def test_without_groups_or_a_list_it_says_what_is_left_out(bare):
    result = dominance(bare)
    assert (result["dominance"]["peers"] == 6).all()
    assert result["success"].empty
    assert result["buckets"].empty
    assert "There is no official list" in notes_of(result)
    assert "they form one sector" in notes_of(result)
    assert all(draw_all(VIEW, result))


@pytest.mark.parametrize("method", ["refit", "paper"])
def test_copies_never_differ_and_awkward_banks_stop_nothing(bare, method):
    first = bare.returns["Bank 0"]
    returns = pd.DataFrame(
        {ODD_NAME: first, "Copy": first, "Flat": 0.0, "Gone": bare.returns["Bank 1"][:400]}
    )
    banks = pd.DataFrame({"bank": [ODD_NAME, "Copy"], "group": ["All banks", "b"], "bucket": [1, np.nan]})
    result = dominance(
        with_tables(bare, log_returns=returns, banks=banks), method=method, measure="delta_covar"
    )
    assert not result["dominance"]["passes"].any()
    assert (result["ranking"]["rank"] == 1).all()
    assert all(words in notes_of(result) for words in ("Flat", "Gone", "Alone in their sector"))
    assert not any(ODD_NAME in chart for chart in draw_all(VIEW, result)[0])


@pytest.mark.parametrize(
    ("buckets", "highlight", "caption"),
    [
        ([0, 0, 0, 0], "", ""),
        ([2, 1, 0, np.nan], "listed", "Highlighted banks are on the official list."),
        ([2, 1, 1, 0], "", "All of these banks but Bank 3 are on the official list."),
        ([2, 1, 1, 1], "", "All of these banks are on the official list."),
    ],
)
def test_listed_banks_are_highlighted_only_where_that_sets_them_apart(bare, buckets, highlight, caption):
    banks = pd.DataFrame({"bank": bare.returns.columns[:4], "bucket": buckets})
    result = dominance(with_tables(bare, banks=banks).only(banks["bank"]), draws=20)
    table = VIEW.exhibits(result, VIEW.chosen(result))[1]
    assert (table.highlight, table.caption) == (highlight, caption)


def test_one_bank_is_refused(bare):
    with pytest.raises(InputError, match="two banks or more"):
        dominance(bare.only(["Bank 0"]))


def test_the_largest_us_banks_pass_in_2016_and_state_street_does_not(us20):
    """As in the paper's table 6, on ΔCoVaR × size."""
    dataset = us20.between("2003-01-01", "2016-11-30")
    result = dominance(dataset, measure="delta_covar_mv", by="none")
    passes = result["dominance"].set_index("bank")["passes"]
    assert passes[["JPM", "WFC", "STT"]].tolist() == [True, True, False]
    assert len(draw_all(VIEW, result)[0]) == 4
