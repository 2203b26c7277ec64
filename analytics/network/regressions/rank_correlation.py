"""Spearman's correlation of a measure with losses, alone or given what was known without the measure.

The partial correlation r is that of both ranks' residuals on the k controls' ranks. With n banks, atanh r is
taken as normal with variance 1.06 / (n − 3 − k). A mean over crises allows for the same banks being in each:
two crises' errors correlate by (the correlation of their measures' residuals) × (that of their losses').
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy

from analytics.network.regressions.fits import LEVEL

RANK_VARIANCE = 1.06
FEWEST_FREE = 3
FEWEST_BANKS = FEWEST_FREE + 3
LEAST_COVERAGE = 0.8
"""A control that fewer of a measure's banks have is done without, rather than those banks."""
NEARLY_ONE = 0.9999


class Link(NamedTuple):
    """Residual ranks, of unit length and 0 for a bank left out, and the standard error of atanh r."""

    measure: pd.Series
    loss: pd.Series
    error: float
    banks: int


class Estimate(NamedTuple):
    correlation: float = np.nan
    lower: float = np.nan
    upper: float = np.nan
    p_value: float = np.nan


def link(measure: pd.Series, loss: pd.Series, controls: pd.DataFrame | None = None) -> Link | None:
    """Of like-indexed values. None if banks are too few or all alike; r = 0 if the controls repeat it."""
    pair = np.column_stack([measure, loss]).astype(float)
    given = pair[:, :0] if controls is None else controls.to_numpy(float)
    kept = np.isfinite(pair).all(axis=1)
    given = given[:, np.isfinite(given[kept]).sum(axis=0) >= LEAST_COVERAGE * kept.sum()]
    kept &= np.isfinite(given).all(axis=1)
    if (banks := int(kept.sum())) < FEWEST_BANKS or not np.ptp(pair[kept], axis=0).all():
        return None
    ranks = scipy.stats.rankdata(np.column_stack([pair, given])[kept], axis=0) - (banks + 1) / 2
    slopes, _, terms, _ = np.linalg.lstsq(ranks[:, 2:], ranks[:, :2])
    if (free := banks - 3 - terms) < FEWEST_FREE:
        return None
    left = np.zeros(pair.shape)
    left[kept] = ranks[:, :2] - ranks[:, 2:] @ slopes
    lengths = np.linalg.norm(left, axis=0)
    left /= np.where(lengths > 1e-6, lengths, np.inf)
    first, second = (pd.Series(side, measure.index) for side in left.T)
    return Link(first, second, (RANK_VARIANCE / free) ** 0.5, banks)


def estimate(links: Sequence[Link | None]) -> Estimate:
    """The mean over the crises that have one, each weighted by its precision, with a 95% interval."""
    if not (known := [each for each in links if each is not None]):
        return Estimate()
    measures, losses = (
        pd.concat([each[side] for each in known], axis=1).fillna(0).to_numpy() for side in (0, 1)
    )
    errors = np.array([each.error for each in known])
    weights = errors**-2 / (errors**-2).sum()
    alike = np.maximum((measures.T @ measures) * (losses.T @ losses), np.eye(len(known)))
    mean = weights @ np.arctanh((measures * losses).sum(axis=0).clip(-NEARLY_ONE, NEARLY_ONE))
    error = np.sqrt((weights * errors) @ alike @ (weights * errors))
    reach = scipy.special.ndtri(1 - LEVEL / 2) * error
    middle, lower, upper = np.tanh([mean, mean - reach, mean + reach])
    return Estimate(middle, lower, upper, 2 * scipy.special.ndtr(-abs(mean) / error))


def home_dummies(homes: pd.Series) -> pd.DataFrame:
    """A column for each region, if the banks are from more than one."""
    dummies = pd.get_dummies(homes, dtype=float)
    return dummies if dummies.shape[1] > 1 else dummies.iloc[:, :0]
