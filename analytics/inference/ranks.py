"""Ranks, tiers and the rule for all banks at once. Estimates are vectors, and draws are draws x banks."""

from dataclasses import dataclass

import numpy as np


def ranks_of(values: np.ndarray) -> np.ndarray:
    """Along the last axis: 1 for the largest. Equal values share the better rank."""
    # SciPy's `rankdata` would cost each command most of a second to import.
    order, ranks = np.argsort(-values, axis=-1), np.empty(values.shape, int)
    ordered = np.take_along_axis(values, order, axis=-1)
    places = (ordered != np.roll(ordered, 1, axis=-1)) * np.arange(values.shape[-1])
    np.put_along_axis(ranks, order, 1 + np.maximum.accumulate(places, axis=-1), axis=-1)
    return ranks


def overlaps_above(estimate: np.ndarray, upper: np.ndarray) -> np.ndarray:
    """For banks in rank order, whether the upper bound exceeds the estimate of the bank above."""
    return np.concatenate([[False], upper[1:] > estimate[:-1]])


@dataclass(frozen=True, eq=False)
class Differences:
    """`scores[i, j]` is bank i's estimate less bank j's, in standard errors of that difference."""

    scores: np.ndarray
    largest_errors: np.ndarray
    """By draw, the largest such error among all the pairs."""

    def rank_ranges(self, confidence: float) -> tuple[np.ndarray, np.ndarray]:
        """Best and worst ranks that hold for all banks at once."""
        above = self.scores > np.quantile(self.largest_errors, confidence, method="higher")
        return 1 + above.sum(axis=0), len(above) - above.sum(axis=1)


def least_spread(estimate: np.ndarray) -> float:
    """A floor under standard errors, which keeps two copies of one bank from differing by their rounding."""
    return 1e-9 * np.abs(estimate).max() or 1.0


def differences(estimate: np.ndarray, draws: np.ndarray) -> Differences:
    errors = np.ascontiguousarray((draws - estimate).T)
    n_banks, n_draws = errors.shape
    floor = least_spread(estimate)
    scores, largest = np.zeros((n_banks, n_banks)), np.zeros(n_draws)
    for bank in range(n_banks - 1):
        later = slice(bank + 1, None)
        gaps = np.abs(errors[later] - errors[bank])
        spread = np.maximum(np.sqrt(np.einsum("ij,ij->i", gaps, gaps) / n_draws), floor)
        gaps /= spread[:, None]
        scores[bank, later] = (estimate[bank] - estimate[later]) / spread
        np.maximum(largest, gaps.max(axis=0), out=largest)
    return Differences((scores - scores.T).round(5), largest)


def leading_group(above: np.ndarray) -> int:
    """For banks in rank order, how many from the top hold no pair that can be told apart."""
    outranked = above.any(axis=0)
    return int(outranked.argmax()) if outranked.any() else len(above)


def sharp_tiers(above: np.ndarray) -> np.ndarray:
    """For banks in order: 1, 1, 2, ... Every bank of a tier is clearly above every bank of a later one."""
    size = len(above)
    undecided = np.triu(~above)
    last_undecided = size - 1 - undecided[:, ::-1].argmax(axis=1)
    ends = np.maximum.accumulate(last_undecided) == np.arange(size)
    return 1 + np.concatenate([[0], ends[:-1].cumsum()])
