"""Short seeded runs of the studies of false alarms and power."""

import numpy as np
import pytest
from scipy import stats

from analytics.briefing.groundwork import OnTheDate
from analytics.inference.draws import joint_draws
from benchmarks.validation import dominance, dominance_peers

TARGET, RUNS = 0.08, 40
MOST_ALARMS = stats.binom.ppf(0.95, RUNS, TARGET)
"""6 of 40. A test that just meets the target stays within it 19 times in 20, and one that raises 30% false
alarms exceeds it 97 times in 100. Each measure is counted apart, since they share their histories."""
MEASURES = ("delta_covar_mv", "beta", "srisk")


@pytest.fixture(scope="module")
def peers():
    return dominance_peers.study(RUNS, MEASURES, n_peers=12, n_late=0).droplevel("test")


@pytest.mark.parametrize("measure", MEASURES)
def test_equal_banks_are_seldom_told_apart(peers, measure):
    assert peers[measure, "One bank alone"] <= TARGET
    alarms = (RUNS * peers[measure][["Any bank", "Any buckets", "Any pair"]]).round()
    assert alarms.max() <= MOST_ALARMS


@pytest.mark.parametrize("measure", MEASURES)
def test_the_rank_ranges_of_equal_banks_hold(peers, measure):
    assert round(RUNS * (1 - peers[measure, "Ranks held"])) <= stats.binom.ppf(0.95, RUNS, 1 - 0.93)


def test_a_bank_of_twice_the_beta_is_found(peers):
    assert min(peers["beta", "Power"], peers["srisk", "Power"]) > 0.8
    assert peers["delta_covar_mv", "Power"] > 2 * TARGET


def test_equal_banks_are_seldom_told_apart_on_a_single_date():
    """As on the overview. Without the fitted path's error, a third of runs or more order some pair."""
    alarms, runs = dict.fromkeys(("srisk", "mes_dcc"), 0), 16
    for run in range(runs):
        dataset = dominance_peers.peer_group(np.random.default_rng([2, run]), n_peers=12, n_late=0)
        peers = list(dataset.returns.columns[:-1])
        for measure in alarms:
            joint = joint_draws(dataset, OnTheDate(measure=measure, draws=64, seed=run))
            alarms[measure] += joint.only(peers).differences().above(0.95).any()
    assert max(alarms.values()) <= stats.binom.ppf(0.95, runs, TARGET), alarms


def test_the_papers_tests_raise_false_alarms_and_the_placebo_does_not():
    shares = dominance.study(16, ["delta_covar"]).droplevel("measure")
    assert shares["Paper's KS", "One bank alone"] > 0.4
    assert shares["Placebo", "False alarms"] <= TARGET < 0.2 < shares["Paper's Wilcoxon", "False alarms"]
