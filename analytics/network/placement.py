"""Where each bank stands on a network's map: near the banks that it is closest to, and still between dates.

Each picture minimises the stress Σ (distance on the map − distance along the graph)² / (distance along the
graph)² of Kamada and Kawai. It starts from the picture before it and is held to that, so that a later date
only adds small steps. NetworkX's layouts cannot be held so, and redraw the whole map when one link changes.
"""

from collections.abc import Iterable
from zlib import crc32

import numpy as np
import pandas as pd
import scipy

from analytics.calendar import period_ends
from analytics.dataset import Dataset
from analytics.network.sample import at_frequency

NEAREST = 3
FIRST_STEPS, LATER_STEPS = 120, 15
HOLD = 0.6
"""The pull of a bank's last place, against 1 for all the other banks together."""
MOST_PLACED = 150
"""More names than this cannot be read on one chart."""
YEARS_SEEN = 5


def places(affinities: Iterable[pd.DataFrame], banks: pd.Index) -> pd.DataFrame:
    """`x` and `y` by bank, from banks x banks tables of closeness, oldest first.

    Missing if in none of them.
    """
    known = pd.Series(dtype=complex)
    for affinity in affinities:
        if len(affinity) > 1:
            known = _next_picture(affinity.sort_index().sort_index(axis=1), known).combine_first(known)
    points = known.reindex(banks).to_numpy(complex)
    return (
        pd.DataFrame({"x": points.real, "y": points.imag}, banks)
        .mask(np.isnan(points)[:, None] | [False] * 2)
        .round(4)
    )


def _next_picture(affinity: pd.DataFrame, earlier: pd.Series) -> pd.Series:
    distances = _distances(affinity.to_numpy())
    points = earlier.reindex(affinity.index).to_numpy(complex, copy=True)
    held = ~np.isnan(points)
    # The name's own small offset parts banks that would start on one spot.
    offsets = 0.05 * np.exp(1j * np.array([crc32(bank.encode()) for bank in affinity.index]))
    if held.any():
        start = points[held][distances[:, held].argmin(axis=1)]
        points = np.where(held, points, start + offsets)
    else:
        points = _classical_scaling(distances) + offsets
    weights = np.divide(1, distances**2, out=np.zeros_like(distances), where=distances > 0)
    weights /= weights.sum(axis=1, keepdims=True)
    anchors, pull, reach = points.copy(), HOLD * held, weights * distances
    for _ in range(LATER_STEPS if held.any() else FIRST_STEPS):
        apart = points[:, None] - points
        wanted = weights @ points + (reach / np.abs(apart).clip(1e-9) * apart).sum(axis=1)
        points = (wanted + pull * anchors) / (1 + pull)
    return pd.Series(points, affinity.index)


def _distances(affinity: np.ndarray) -> np.ndarray:
    """Along the graph that joins each bank to its nearest few. Banks out of reach are a little further."""
    closeness = np.nan_to_num(affinity).clip(0) * (1 - np.eye(len(affinity)))
    least = np.sort(closeness, axis=1)[:, [-min(NEAREST, len(closeness))]]
    joined = (closeness >= least) & (closeness > 0)
    typical = np.median(closeness[joined]) if joined.any() else 1.0
    lengths = np.where(joined, np.sqrt(typical / closeness.clip(typical / 4, typical * 4)), 0.0)
    distances = scipy.sparse.csgraph.shortest_path(lengths, directed=False)
    return np.where(np.isinf(distances), distances[np.isfinite(distances)].max() + 1, distances)


def _classical_scaling(distances: np.ndarray) -> np.ndarray:
    squares = distances**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    axes = vectors[:, -2:] * np.sqrt(values[-2:].clip(0)) * np.where(vectors[0, -2:] < 0, -1, 1)
    return axes[:, 1] + 1j * axes[:, 0]


def places_by_prices(dataset: Dataset, sizes: pd.Series) -> pd.DataFrame:
    """By how shares moved together up to each past year's end, so the map is the same all through a year.

    Of more than `MOST_PLACED` banks, those with the largest `sizes`, which is by bank, are placed.
    """
    returns, banks = dataset.returns, sizes.index
    if len(banks) > MOST_PLACED or returns.shape[1] > 2 * MOST_PLACED:
        banks = sizes.fillna(-np.inf).nlargest(MOST_PLACED).index
        returns = returns[banks]
    if dataset.frequency == "daily" and len(returns) > 2 * dataset.periods_per_year:
        returns = at_frequency(returns, "daily", "weekly")  # blind to closing hours, and a fifth of the work
    span = pd.DateOffset(years=YEARS_SEEN)
    ends = period_ends(returns.index, "Y")
    # The first picture sets the map's shape, and so waits for the years to make it sound.
    past = ends[:-1][ends[:-1] >= returns.index[0] + pd.DateOffset(months=20)]
    affinities = [_co_movement(returns.loc[end - span : end]) for end in past]
    if not set(banks) <= {bank for affinity in affinities for bank in affinity.index}:
        affinities.append(_co_movement(returns.loc[ends[-1] - span :], fewest=2))
    return places(affinities, banks)


def _co_movement(returns: pd.DataFrame, fewest: int = 12) -> pd.DataFrame:
    """The correlations of ranked returns that are left beyond the banks' mean."""
    ranks = returns.loc[:, returns.count() >= fewest].rank(pct=True)
    values = (ranks - ranks.mean()).fillna(0.0).to_numpy()
    if values.shape[1] > 3:
        mean = values.mean(axis=1, keepdims=True)
        values = values - ranks.notna().to_numpy() * mean * (mean.T @ values) / max((mean**2).sum(), 1e-12)
    values = values / np.linalg.norm(values, axis=0).clip(1e-12)
    return pd.DataFrame(values.T @ values, ranks.columns, ranks.columns)
