"""Counts of the pairs of banks that two rankings order differently or tie, on every date at once."""

from typing import NamedTuple

import numpy as np

from analytics.kernels.compiling import inner, kernel


class SortedRows(NamedTuple):
    """Each date's banks from the lowest value up, and each bank's level: equal in a tie, -1 where missing."""

    order: np.ndarray
    levels: np.ndarray


class PairCounts(NamedTuple):
    """By date, over the banks that both rankings cover. The variance of tau-b needs the tied triples."""

    banks: np.ndarray
    discordant: np.ndarray
    tied_both: np.ndarray
    tied_first: np.ndarray
    triples_first: np.ndarray
    tied_second: np.ndarray
    triples_second: np.ndarray


def sort_rows(values: np.ndarray) -> SortedRows:
    """Sort a dates x banks array once, for all the pairs that it is part of."""
    values = np.array(values, dtype=float, order="C")
    order = np.argsort(values, axis=1).astype(np.int32)
    return SortedRows(order, _levels(values, order))


def count_pairs(first: SortedRows, second: SortedRows) -> PairCounts:
    """Takes n log n steps a date, for n banks."""
    if first.levels.shape != second.levels.shape:
        raise ValueError("The two rankings must have the same dates and banks.")
    return PairCounts(*_count_dates(first.order, first.levels, second.levels))


@kernel()
def _levels(values: np.ndarray, order: np.ndarray) -> np.ndarray:
    levels = np.full(values.shape, -1, np.int32)
    for row in range(len(values)):
        level, previous = -1, np.nan
        for bank in order[row]:
            value = values[row, bank]
            if np.isnan(value):
                break
            level += value != previous
            levels[row, bank], previous = level, value
    return levels


@kernel()
def _count_dates(order: np.ndarray, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    n_dates, n_banks = first.shape
    counts = np.zeros((7, n_dates))
    x, y = np.empty(n_banks, np.int32), np.empty(n_banks, np.int32)
    scratch = np.empty((2, n_banks + 1), np.int64)
    for row in range(n_dates):
        n = 0
        for bank in order[row]:
            if first[row, bank] >= 0 and second[row, bank] >= 0:
                x[n], y[n] = first[row, bank], second[row, bank]
                n += 1
        counts[0, row] = n
        counts[1, row], counts[2, row] = _discordant_and_tied(x[:n], y[:n], scratch[0], scratch[1])
        counts[3, row], counts[4, row] = _tied_pairs_and_triples(x[:n], scratch[0])
        counts[5, row], counts[6, row] = _tied_pairs_and_triples(y[:n], scratch[0])
    return counts


@inner()
def _discordant_and_tied(x: np.ndarray, y: np.ndarray, tree: np.ndarray, seen: np.ndarray) -> tuple[int, int]:
    """Walk up the sorted `x`, with the `y` of all strictly lower banks in a Fenwick tree."""
    tree[:] = 0
    seen[:] = 0
    discordant = tied = lower = 0
    for bank in range(len(x)):
        while x[lower] != x[bank]:
            seen[y[lower]] = 0
            node = y[lower] + 1
            while node < len(tree):
                tree[node] += 1
                node += node & -node
            lower += 1
        discordant += lower
        node = y[bank] + 1
        while node > 0:
            discordant -= tree[node]
            node -= node & -node
        tied += seen[y[bank]]
        seen[y[bank]] += 1
    return discordant, tied


@inner()
def _tied_pairs_and_triples(levels: np.ndarray, seen: np.ndarray) -> tuple[int, int]:
    seen[:] = 0
    pairs = triples = 0
    for level in levels:
        earlier = seen[level]
        pairs += earlier
        triples += earlier * (earlier - 1) // 2
        seen[level] += 1
    return pairs, triples
