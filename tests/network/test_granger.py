from itertools import permutations

import numpy as np
import pytest
from scipy.stats import chi2
from statsmodels.stats.multitest import multipletests
from statsmodels.tsa.stattools import grangercausalitytests

from analytics.kernels.granger import granger_statistics, lag_products
from analytics.network.significance import significant
from benchmarks.validation.network import false_link_rates, median_measures, paper_systems
from tests.network.systems import hub_returns, plain_statistic


@pytest.mark.parametrize("lags", [1, 2, 5, 12])
def test_plain_statistics_match_statsmodels(lags):
    values = hub_returns(4, 300).to_numpy()
    found = granger_statistics(lag_products(values, lags))
    for source, target in permutations(range(4), 2):
        expected = grangercausalitytests(values[:, [target, source]], [lags])[lags][0]["lrtest"][0]
        assert found[source, target] == pytest.approx(expected, abs=1e-8)
    assert np.isnan(found.diagonal()).all()


@pytest.mark.parametrize("lags", [1, 5])
@pytest.mark.parametrize("controlled", [False, True])
def test_conditional_statistics_match_statsmodels_at_any_scale(lags, controlled):
    returns = hub_returns(6, 300).to_numpy()
    values, controls = returns[:, :5], returns[:, 5:] if controlled else None
    products = lag_products((values + 0.5) * [1e-4, 1, 100, 1, 1e4], lags, controls)
    for given in (0, 3):
        found = granger_statistics(products, given)
        assert np.isnan(found[given]).all() and np.isnan(found[:, given]).all()
        for source, target in permutations(set(range(5)) - {given}, 2):
            expected = plain_statistic(values, source, target, lags, [given], controls)
            assert found[source, target] == pytest.approx(expected, abs=1e-8)


def test_real_crisis_returns_match_statsmodels(us20):
    values = us20.between("2007-07-01", "2008-09-15").returns.to_numpy()
    found = granger_statistics(lag_products(values, 5), 7)
    for source, target in permutations((0, 5, 8, 18, 19), 2):
        assert found[source, target] == pytest.approx(
            plain_statistic(values, source, target, 5, [7]), abs=1e-8
        )


@pytest.mark.parametrize("lags", [3, 5])
def test_collinear_pairs_are_missing_and_spoil_no_others(lags):
    values = hub_returns(6, 300).to_numpy(copy=True)
    values[:, 4], values[:, 5] = 3 * values[:, 1], 0.001
    products = lag_products(values, lags)
    plain = granger_statistics(products)
    assert np.isnan([plain[1, 4], plain[4, 1], *plain[5], *plain[:, 5]]).all()
    assert plain[0, 2] == pytest.approx(plain_statistic(values, 0, 2, lags), abs=1e-8)
    assert granger_statistics(products, 5)[0, 2] == pytest.approx(plain[0, 2], abs=1e-8)
    given_a_twin = granger_statistics(products, 4)
    assert np.isnan([*given_a_twin[1], *given_a_twin[:, 1]]).all()
    assert given_a_twin[0, 2] == pytest.approx(granger_statistics(products, 1)[0, 2], abs=1e-8)


@pytest.mark.parametrize("alpha", [0.01, 0.05, 0.5])
def test_step_up_matches_statsmodels(alpha):
    rng = np.random.default_rng(1)
    shares = set()
    for _ in range(200):
        size = rng.choice([1, 2, 6, 40, 900])
        strength = rng.choice([2, 10, 80]) * (rng.random(size) < rng.choice([0, 0.05, 0.5, 0.98, 1]))
        statistics = rng.noncentral_chisquare(5, strength).round(rng.choice([0, 9]))
        expected = multipletests(chi2.sf(statistics, 5), alpha, "fdr_tsbky")[0]
        found = significant(np.r_[np.nan, statistics, np.nan], 5, alpha, "bky")
        assert found.tolist() == [False, *expected, False]
        shares.add(expected.mean())
    assert {0.0, 1.0} < shares


def test_nothing_testable_gives_no_links():
    assert not significant(np.full((2, 2), np.nan), 5, 0.05, "bky").any()


@pytest.mark.parametrize("scenario", ["chain", "fork"])
def test_the_papers_false_link_grows_with_the_sample_unless_conditioned(scenario):
    systems = paper_systems(scenario, 3000, 300)
    rates = false_link_rates(systems, (250, 3000))
    assert rates.at[3000, "plain"] > rates.at[250, "plain"] + 0.2
    assert 0.02 < rates.at[3000, "given"] < 0.09
    deltas = median_measures(systems[:60])["delta_lgc"]
    assert deltas[3] > max(deltas[1], deltas[2])
