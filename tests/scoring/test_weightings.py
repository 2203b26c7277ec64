import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

from analytics import catalog
from analytics.errors import InputError
from analytics.scoring import basel
from analytics.scoring.erc import equal_risk_weights
from analytics.scoring.methods import METHODS
from analytics.scoring.optimal import Frontier
from analytics.scoring.own_weights import own_weights
from analytics.scoring.weighting import risk_contributions
from tests.reading import notes_of
from tests.scoring.samples import dataset_of, national_sample, scores_of

QUICK = settings(max_examples=40, deadline=None, derandomize=True, database=None)


@st.composite
def components(draw):
    count = draw(st.integers(2, 14))
    banks = draw(st.integers(count + 2, 120))
    random = np.random.default_rng(draw(st.integers(0, 2**32 - 1)))
    size = random.lognormal(sigma=draw(st.floats(0, 1.5)), size=(banks, 1))
    amounts = size * random.lognormal(sigma=random.uniform(0.05, 1.5, count), size=(banks, count))
    return pd.DataFrame(10_000 * amounts / amounts.sum(axis=0))


@QUICK
@given(components())
def test_equal_risk_weights_are_positive_sum_to_one_and_equalise(table):
    weights = equal_risk_weights(table)
    score = table @ weights
    # Euler's rule, from the scores themselves rather than the covariance matrix.
    parts = weights * table.apply(score.cov) / score.std()
    assert np.ptp(parts) < 1e-8
    assert weights.min() > 0
    assert weights.sum() == pytest.approx(1, abs=1e-12)
    np.testing.assert_allclose(risk_contributions(table, weights), parts)


@QUICK
@given(components())
def test_equal_risk_lies_between_minimum_variance_and_equal_weights(table):
    least, equal_risk = ((table @ w).std() for w in (Frontier(table).weights(), equal_risk_weights(table)))
    assert least - 1e-8 <= equal_risk <= table.mean(axis=1).std() + 1e-8


@settings(QUICK, max_examples=4)
@given(st.lists(st.floats(1e-6, 1e9), min_size=12, max_size=12))
def test_units_do_not_matter(factors):
    table = national_sample()
    rescaled = table.assign(**table[basel.ORIGINAL.columns] * factors)
    first, second = (catalog.run("scores", dataset_of(each), {"cap": 400}) for each in (table, rescaled))
    pd.testing.assert_frame_equal(
        scores_of(first, list(METHODS)), scores_of(second, list(METHODS)), rtol=1e-6
    )


@pytest.mark.parametrize(("banks", "aversion"), [(40, np.inf), (40, 1.0), (40, 0.05), (5, np.inf), (5, 1.0)])
def test_optimal_weights_match_a_general_optimiser(banks, aversion):
    table = national_sample(banks)[basel.ORIGINAL.columns]

    def loss(weights):
        score = table.to_numpy() @ weights
        return score.var(ddof=1) / 2 - score.mean() / aversion

    total = {"type": "eq", "fun": lambda weights: weights.sum() - 1}
    best = minimize(loss, np.full(12, 1 / 12), bounds=[(0, 1)] * 12, constraints=total, tol=1e-13)
    weights = Frontier(table).weights(aversion)
    assert weights.min() >= 0
    assert weights.sum() == pytest.approx(1)
    assert loss(weights.to_numpy()) == pytest.approx(best.fun, abs=1e-7)


def test_frozen_weights_are_those_of_the_chosen_year():
    dataset = dataset_of(national_sample(years=[2017, 2018, 2019]))
    yearly, frozen = (catalog.run("scores", dataset, {"frozen_year": year}) for year in (0, 2018))
    weights = yearly["weights"].query("year == 2018 and level == 'category'").set_index("component")
    categories = yearly["categories"].pivot(index=["year", "bank"], columns="category", values="uncapped")
    found = frozen["scores"].set_index(["year", "bank"])["erc_category"]
    np.testing.assert_allclose(found[categories.index], categories @ weights["erc_weight"])
    assert "End-2017: the equal-risk weights are those of end-2018, which were not known" in notes_of(frozen)
    with pytest.raises(InputError, match="2017–2019"):
        catalog.run("scores", dataset, {"frozen_year": 2001})


def test_frozen_indicator_weights_do_not_cross_a_change_of_method():
    table = national_sample(years=[2020, 2021], scheme=basel.REVISED)
    result = catalog.run("scores", dataset_of(table), {"frozen_year": 2020})
    counts = result["scores"].groupby("year")[["erc_category", "erc_indicator"]].count()
    assert counts.to_numpy().tolist() == [[20, 20], [20, 0]]
    assert "other indicators" in notes_of(result)


def test_your_weights_and_cap_add_a_score_and_leave_the_regulators():
    table = national_sample()
    size = 10_000 * table.set_index("bank")["total_exposures"] / table["total_exposures"].sum()

    def scores(**settings):
        return catalog.run("scores", dataset_of(table), settings)["scores"].set_index("bank").loc[size.index]

    usual, own = scores(), scores(weights={"Size": 1}, cap="size=600")
    np.testing.assert_allclose(own["custom"], size.clip(upper=600))
    np.testing.assert_allclose(own["score"], usual["score"])
    np.testing.assert_allclose(scores(cap="none")["custom"], usual["uncapped"])
    np.testing.assert_allclose(scores(cap=500)["custom"], usual["score"])
    assert usual["custom"].isna().all()


@pytest.mark.parametrize("text", ["size=60%, level3=0", "size=0.6; Level 3 assets = 0", "size=60, level3=0"])
def test_what_is_not_named_shares_the_rest(text):
    weights = own_weights(basel.ORIGINAL, text)
    assert list(weights[["total_exposures", "level3", "payments"]]) == pytest.approx([0.6, 0, 0.4 / 11])


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"weights": "sise=30%"}, "Did you mean 'size'"),
        ({"weights": "size"}, "not a name with a value"),
        ({"weights": "size=-1"}, "0 or more"),
        ({"weights": "size=70%, complexity=70%"}, "140%"),
        ({"weights": "complexity=30%, level3=5%"}, "twice"),
        ({"cap": "high"}, "A cap cannot be 'high'"),
        ({"threshold": 300}, "under the second"),
        ({"scheme": "basle"}, "Did you mean 'basel'"),
        ({"country": "Atlantis"}, "Unknown country"),
    ],
)
def test_a_faulty_setting_is_explained(settings, message):
    with pytest.raises(InputError, match=message):
        catalog.run("scores", dataset_of(national_sample(4)), settings)


def test_weightings_say_what_the_sample_does_not_allow():
    result = catalog.run("weighting", dataset_of(national_sample(6).assign(level3=1.0)))
    assert "no more banks than indicators" in notes_of(result)
    assert "the same 'Level 3 assets'" in notes_of(result)
    with pytest.raises(InputError, match="3 scored banks"):
        catalog.run("weighting", dataset_of(national_sample(2)))
