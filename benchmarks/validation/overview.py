"""How often the overview's intervals for one date hold the truth, and how often they order equal banks."""

import argparse

import numpy as np

from analytics.briefing.groundwork import OnTheDate
from analytics.inference.draws import joint_draws
from analytics.inference.intervals import IntervalSettings, bounds
from analytics.inference.ranks import ranks_of
from analytics.measures.definitions import MEASURES
from benchmarks.validation.coverage_world import BANKS, Truths, simulate
from benchmarks.validation.dominance import PLANTED
from benchmarks.validation.dominance_peers import DRAWS, peer_group

STUDIED = ("beta_dcc", "srisk", "mes_dcc", "delta_covar")
SEED_OF_EQUALS = 11


def replication(truths: Truths, run: int) -> list[tuple[float, bool]]:
    """By measure, the share of the intervals that hold the truth, and whether every rank range does."""
    history = simulate(2000, np.random.default_rng([0, run]))
    dataset, true, outcomes = history.dataset(), truths.of(history, window=1), []
    for measure in STUDIED:
        joint = joint_draws(dataset, OnTheDate(measure=measure, draws=300, seed=run))
        truth = true[measure][[BANKS.index(bank) for bank in joint.estimate.index]]
        lower, upper = bounds(joint.estimate.to_numpy(), joint.draws.to_numpy(), IntervalSettings())
        best, worst = joint.differences().rank_ranges(0.95)
        held = (best <= ranks_of(truth)) & (ranks_of(truth) <= worst)
        outcomes.append((((lower <= truth) & (truth <= upper)).mean(), held.all()))
    return outcomes


def among_equals(run: int) -> list[tuple[bool, float]]:
    """By measure: whether any two of twenty equal banks are ordered, and the share below a riskier one."""
    dataset = peer_group(np.random.default_rng([SEED_OF_EQUALS, run]), n_late=0)
    peers, outcomes = list(dataset.returns.columns.drop(PLANTED)), []
    for measure in STUDIED:
        joint = joint_draws(dataset, OnTheDate(measure=measure, draws=DRAWS, seed=run))
        below_planted = joint.only([PLANTED, *peers]).differences().above(0.95)[0, 1:]
        outcomes.append((joint.only(peers).differences().above(0.95).any(), below_planted.mean()))
    return outcomes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replications", type=int, default=300)
    truths = Truths(simulate(400_000, np.random.default_rng([0, 0])))
    numbers = range(1, parser.parse_args().replications + 1)
    runs = np.array([np.hstack([replication(truths, run), among_equals(run)]) for run in numbers])
    print("| Measure | Covers | Ranks held | Any pair | Pair power |\n|---|---|---|---|---|")
    for measure, (covered, *shares) in zip(STUDIED, 100 * runs.transpose(1, 2, 0), strict=True):
        error = covered.std(ddof=1) / np.sqrt(len(covered))
        others = " | ".join(f"{share.mean():.1f}" for share in shares)
        print(f"| {MEASURES[measure].label} | {covered.mean():.1f} ± {error:.1f} | {others} |")


if __name__ == "__main__":
    main()
