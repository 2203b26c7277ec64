"""Overlaps, rank ranges and buckets against the paper's table and cases worked by hand."""

import itertools

import numpy as np
import pandas as pd
import pytest
from scipy.stats import rankdata

from analytics.inference import ranks
from analytics.inference.joint import JointDraws
from analytics.inference.market_buckets import bucket_edges, buckets_of
from analytics.inference.ranks import ranks_of
from analytics.inference.resampling import date_weights, like_normal, small_sample_factor
from analytics.inference.shrinkage import allowing_for_ties


def joint_of(estimate, errors, rng):
    plain, tied = pd.DataFrame(estimate + errors), pd.DataFrame(allowing_for_ties(estimate, errors, rng))
    return JointDraws(pd.Series(estimate), plain, tied, pd.DatetimeIndex([]))


def test_overlap_rule_on_the_papers_us_rows_for_2008():
    # Jokivuolle, Tunaru and Vioto (2018), table 12
    estimate = np.array([13.89, 10.62, 10.34, 10.31, 10.18, 10.17, 9.96, 9.90, 9.89, 9.82])
    upper = np.array([14.67, 11.30, 11.37, 11.09, 10.94, 10.85, 10.61, 10.37, 10.85, 10.53])
    assert ranks.overlaps_above(estimate, upper).tolist() == [False, False, *[True] * 8]


def test_rank_ranges_equal_a_loop_over_pairs():
    rng = np.random.default_rng(0)
    estimate = np.sort(rng.normal(0, 4, 12))[::-1]
    draws = estimate + rng.normal(size=(300, 12)) * rng.uniform(0.3, 2, 12)
    gaps = {(i, j): estimate[i] - estimate[j] for i, j in itertools.permutations(range(12), 2)}
    errors = {(i, j): draws[:, i] - draws[:, j] - gap for (i, j), gap in gaps.items()}
    spreads = {pair: np.sqrt(np.mean(error**2)) for pair, error in errors.items()}
    largest = np.max([error / spreads[pair] for pair, error in errors.items()], axis=0)
    apart = [pair for pair, gap in gaps.items() if gap > np.sort(largest)[285] * spreads[pair]]
    best, worst = ranks.differences(estimate, draws).rank_ranges(0.95)
    assert best.tolist() == [1 + sum(j == bank for _, j in apart) for bank in range(12)]
    assert worst.tolist() == [12 - sum(i == bank for i, _ in apart) for bank in range(12)]


def test_equal_banks_are_seldom_told_apart():
    rng = np.random.default_rng(1)
    alarms = []
    for _ in range(600):
        estimate = rng.normal(size=8)
        best, _ = ranks.differences(estimate, estimate + rng.normal(size=(400, 8))).rank_ranges(0.95)
        alarms.append(best.max() > 1)
    assert np.mean(alarms) == pytest.approx(0.05, abs=0.025)


def test_a_crowd_of_equal_banks_is_seldom_told_apart_on_a_dozen_blocks():
    rng, evidence = np.random.default_rng(1), pd.Series(12.0, range(30))
    shares, factor = date_weights(12, 1, 200, seed=0) / 12, small_sample_factor(evidence).to_numpy()
    alarms = []
    for _ in range(300):
        blocks = rng.normal(size=(12, 30))
        estimate = blocks.mean(axis=0)
        errors = like_normal(shares @ blocks - estimate, 200, seed=0) * factor
        alarms.append(joint_of(estimate, errors, rng).above(0.95).any())
    assert np.mean(alarms) <= 0.08


def test_the_allowance_for_ties_leaves_an_outlier_alone():
    rng = np.random.default_rng(0)
    estimate = np.r_[8.0, np.sort(rng.normal(size=20))[::-1]]
    joint = joint_of(estimate, rng.normal(size=(2000, 21)), rng)
    assert joint.tied[0].mean() == pytest.approx(8, abs=0.4)
    assert joint.statements(0.95)["sharp_tier"].tolist() == [1, *[2] * 20]


@pytest.mark.parametrize("level", [0.01, 0.05, 0.2])
def test_a_pair_is_clear_when_enough_of_the_tied_draws_keep_its_order(level):
    rng = np.random.default_rng(0)
    joint = joint_of(np.linspace(9, 0, 10), rng.normal(size=(1000, 10)), rng)
    kept = [[(joint.tied[i] > joint.tied[j]).sum() for j in range(10)] for i in range(10)]
    assert (joint.above(1 - level) == (np.array(kept) >= round(1000 * (1 - level / 2)))).all()


def test_a_shared_error_does_not_blur_the_order():
    rng = np.random.default_rng(2)
    estimate = np.array([3.0, 2.99, 2.99, 1.0])
    draws = estimate + rng.normal(0, 5, (500, 1)) + rng.normal(0, 0.1, (500, 3))[:, [0, 1, 1, 2]]
    joint = joint_of(estimate, draws - estimate, rng)
    assert np.array(joint.differences.rank_ranges(0.95)).tolist() == [[1, 1, 1, 4], [3, 3, 3, 4]]
    assert ranks.leading_group(joint.above(0.95)) == 3
    assert ranks.ranks_of(estimate).tolist() == [1, 2, 2, 4]


def test_buckets_are_five_equal_bands():
    edges = bucket_edges(np.array([2.0, 0.0]), np.array([10.0, 3.0]))
    assert buckets_of(np.array([-1, 0, 1.9, 2, 5, 10, 11]), edges).tolist() == [1, 1, 1, 2, 3, 5, 5]


def test_bands_of_shortfall_start_at_zero_however_large_a_surplus():
    edges = bucket_edges(np.array([8.0, -500.0]), np.array([10.0, -400.0]), from_zero=True)
    assert edges.tolist() == [-500, 2, 4, 6, 8, 10]


def test_blocks_favour_no_date_and_keep_neighbours_together():
    weights = date_weights(103, 10, 4000, seed=0)
    assert (weights.sum(axis=1) == 103).all()
    np.testing.assert_allclose(weights.mean(axis=0), 1, atol=0.07)
    assert np.corrcoef(weights[:, 50], weights[:, 51])[0, 1] > 0.8


@pytest.mark.parametrize("shape", [(1,), (9,), (50, 7)])
def test_ranks_with_ties_are_scipys(shape):
    values = np.random.default_rng(0).integers(-2, 3, shape).astype(float)
    np.testing.assert_array_equal(ranks_of(values), rankdata(-values, "min", axis=-1))
