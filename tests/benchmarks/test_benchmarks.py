"""The benchmarks at toy sizes: their baselines agree with us, and a failure is reported. Nothing is timed."""

import pytest

from analytics.steps import uncached
from benchmarks import harness, samples
from benchmarks.budgets import commands, growth
from benchmarks.peers import covar, granger, lrmes, ranks
from benchmarks.peers.race import HEADINGS, Race


@pytest.mark.parametrize(
    ("compare", "sizes"),
    [
        (granger.compare, {"n_banks": 6, "n_days": 300, "sampled": 20}),
        (covar.compare, {"n_banks": 1, "n_days": 400, "draws": 20, "sampled": 2}),
        (ranks.compare_partial_tests, {"permutations": 100, "sampled": 10}),
        (ranks.compare_tau, {"n_banks": 40, "n_days": 30}),
    ],
)
def test_the_baselines_agree(compare, sizes):
    with uncached():
        lines = list(compare(**sizes))
    assert lines
    assert all(line.sound and len(line.cells) == len(HEADINGS) for line in lines)


def test_without_frds_or_the_real_files_the_row_says_so(monkeypatch, tmp_path):
    monkeypatch.setattr(lrmes, "FRDS_PYTHON", tmp_path / "frds" / "bin" / "python")
    monkeypatch.setattr(samples, "REAL_DATA", tmp_path)
    monkeypatch.setattr(samples, "real_or_simulated", samples.real_or_simulated.__wrapped__)
    (line,) = lrmes.compare(n_days=300)
    assert "not installed" in line.cells[-1]
    assert len(line.cells) == len(HEADINGS)
    assert samples.origin(samples.real_or_simulated("us20", 3)).startswith("simulated")


@pytest.mark.parametrize(
    ("theirs", "gap", "verdict"),
    [
        (30, 0, "met"),
        (10, 0, "**missed**"),
        (30, 1, "**answers disagree**"),
        (30, float("nan"), "**answers disagree**"),
    ],
)
def test_a_race_is_won_only_with_the_same_answer(theirs, gap, verdict):
    line = Race("work", "peer", ours=1, theirs=theirs, aim=20, gap=gap, tolerance=0.1).line("")
    assert (line.cells[-1], line.sound) == (verdict, gap == 0)


def test_the_round_with_the_median_ratio_counts():
    ours, theirs = iter([9, 1, 2]), iter([9, 50, 20])
    pair = harness.in_rounds(
        lambda: harness.Timing(next(ours), None), lambda: harness.Timing(next(theirs), None), rounds=3
    )
    assert [timing.seconds for timing in pair] == [2, 20]


def test_a_failed_part_is_reported_and_the_rest_still_run(capsys):
    parts = {
        "first": lambda: [commands.cost_of("no-such-command")],
        "second": lambda: [harness.Line(["a", "b"])],
    }
    assert not harness.run_parts(["What", ""], parts)
    printed = capsys.readouterr().out
    assert "| `first` | **failed** |\n| a | b |" in printed
    assert "`first` failed with RuntimeError" in printed


def test_a_simulated_system_has_the_size_asked_for():
    dataset = samples.simulated(70, years=2)
    assert dataset.returns.shape == (501, 70)
    assert dataset.table("state_variables").shape[1] == samples.STATES
    assert dataset.aligned("market_caps").iloc[-1].notna().all()


def test_the_exponent_of_a_cube_is_three():
    assert growth.exponent([10, 20, 50], [7e3, 56e3, 875e3]) == pytest.approx(3)
