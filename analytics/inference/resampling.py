"""Draws of dates. A draw is how many times each date was picked, and is the same for every bank."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from analytics.dataset import Dataset
from analytics.errors import InputError
from analytics.inference.settings import ResamplingSettings

FEWEST_BLOCKS = 5
AMPLE_BLOCKS = 75
THIN_EVIDENCE = 10
SPAN_BLOCKS = 12
LONGEST_BLOCK_YEARS = 0.75


@dataclass(frozen=True, eq=False)
class Resampled:
    """What a provider returns: a measure's value in each draw, missing where a draw cannot give one."""

    values: pd.DataFrame
    """Draws x banks."""
    evidence: pd.Series
    """By bank, how many independent observations the value rests on: blocks, or tail dates if fewer."""
    block_length: int
    drawn_apart: tuple[str, ...] = ()
    """Banks whose history is too short for the common blocks."""
    widening: float = 1.0
    """For what the blocks miss of the errors by which banks differ."""


def block_length(n_dates: int, chosen: int = 0) -> int:
    """The `chosen` length. For 0, one that suits a trailing window: from the dates' cube to square root."""
    if chosen * FEWEST_BLOCKS > n_dates:
        raise InputError(
            f"Blocks of {chosen:,} are too long to resample {n_dates:,} dates. "
            f"Choose a block length of {n_dates // FEWEST_BLOCKS:,} or less, or 0 for the usual one."
        )
    return chosen or round(np.clip(n_dates / AMPLE_BLOCKS, n_dates ** (1 / 3), n_dates**0.5))


def date_weights(n_dates: int, length: int, draws: int, seed: int) -> np.ndarray:
    """Draws x dates counts from the circular block bootstrap, under which every date is equally likely."""
    starts = np.random.default_rng(seed).integers(n_dates, size=(draws, -(-n_dates // length)))
    weights = np.empty((draws, n_dates))
    for draw, first_dates in enumerate(starts):
        picked = (first_dates[:, None] + np.arange(length)).ravel()[:n_dates] % n_dates
        weights[draw] = np.bincount(picked, minlength=n_dates)
    return weights


class SpanDraws:
    """Draws of a whole span's dates, for the banks with these `histories` (counts of dates).

    A fitted model's errors last as long as a spell of volatility does, so blocks are months long. A history
    of a few such blocks would be drawn whole and show no error. Such a bank gets shorter blocks.
    """

    def __init__(self, dataset: Dataset, histories: pd.Series, settings: ResamplingSettings) -> None:
        n_dates = len(dataset.returns)
        usual = max(min(n_dates // SPAN_BLOCKS, round(LONGEST_BLOCK_YEARS * dataset.periods_per_year)), 1)
        self.length = block_length(n_dates, settings.block_length) if settings.block_length else usual
        self.lengths = pd.Series(self.length, histories.index)
        while not settings.block_length and (short := self._too_long(histories)).any():
            self.lengths[short] = np.maximum(self.lengths[short] // 3, 1)
        self._weights = {
            length: date_weights(n_dates, length, settings.draws, settings.seed)
            for length in {self.length, *self.lengths}
        }

    def _too_long(self, histories: pd.Series) -> pd.Series:
        return (self.lengths > 1) & (histories < THIN_EVIDENCE * self.lengths)

    def weights(self, length: int) -> np.ndarray:
        return self._weights[length]

    def resampled(self, values: pd.DataFrame, n_dates: pd.Series, tail: float = 1.0) -> Resampled:
        """`values` that rest on each bank's `n_dates`, or on the share of them that is in the `tail`.

        Shorter blocks are no more evidence, so every bank's is counted in the common ones.
        """
        evidence = n_dates * min(1 / self.length, tail)
        return Resampled(values, evidence, self.length, tuple(self.lengths.index[self.lengths < self.length]))


def weighted_means(weights: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Draws x banks means of dates x banks `values`, skipping missing ones. Missing where none was drawn."""
    known = np.isfinite(values)
    counts = weights @ known.astype(float)
    return (weights @ np.where(known, values, 0.0)) / np.where(counts > 0, counts, np.nan)


def small_sample_factor(evidence: pd.Series) -> pd.Series:
    """How much too narrow a bootstrap of so few observations is, going by Student's t."""
    count = evidence.clip(lower=FEWEST_BLOCKS)
    return np.sqrt(count / (count - 1)) * scipy.special.stdtrit(count - 1, 0.975) / scipy.special.ndtri(0.975)


def like_normal(errors: np.ndarray, draws: int, seed: int) -> np.ndarray:
    """`draws` x banks normal errors with exactly the mean squares and cross products of the given ones.

    A few wild refits of one bank would otherwise decide its whisker and every comparison with it.
    """
    mixing = np.random.default_rng(seed).standard_normal((draws, min(errors.shape)))
    return np.sqrt(draws / len(errors)) * np.linalg.qr(mixing)[0] @ np.linalg.qr(errors, mode="r")


def guarded_errors(errors: pd.DataFrame, widening: float) -> pd.DataFrame:
    """Resampled errors, made fit for comparing many banks.

    A few blocks give a bank too small an error by luck, and among many banks that one seems to stand out.
    So the part that banks do not share is raised to the median bank's, and multiplied by `widening`.
    """
    common = errors.mean(axis=1)
    own = errors.sub(common, axis=0)
    spread = own.std().where(lambda each: each > 0)
    return (own * widening * (spread.median() / spread).clip(lower=1).fillna(1.0)).add(common, axis=0)
