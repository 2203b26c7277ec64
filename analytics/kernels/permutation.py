"""Two-sample statistics of many measures under many relabellings of the banks, and their p-values."""

from typing import Literal

import numpy as np

from analytics.kernels.compiling import kernel

Statistic = Literal["ks", "cvm", "ad"]
TIE = 1e-10
"""Statistics closer than this are equal but for the order in which their terms were added."""


def relabellings(selected: np.ndarray, permutations: int, rng: np.random.Generator) -> np.ndarray:
    """Banks x (1 + permutations), 1 for a selected bank. The first column is the observed split."""
    labels = np.tile(np.asarray(selected, dtype=np.uint8), (1 + permutations, 1))
    rng.permuted(labels[1:], axis=1, out=labels[1:])
    return np.ascontiguousarray(labels.T)


def statistics(values: np.ndarray, labels: np.ndarray, statistic: Statistic) -> np.ndarray:
    """Measures x splits, from banks x measures: Kolmogorov-Smirnov, Cramér-von Mises or Anderson-Darling.

    The two distribution functions are compared only where a run of tied values ends, so ties are exact.
    """
    n, chosen = len(labels), int(labels[:, 0].sum())
    pairs = chosen * (n - chosen)
    found = np.zeros((values.shape[1], labels.shape[1]))
    for column, out in zip(values.T, found, strict=True):
        order = np.argsort(column, kind="stable")
        ends = np.flatnonzero(np.diff(column[order]) != 0) + 1
        tied = np.diff(ends, prepend=0)
        weights = np.zeros(n)
        weights[ends - 1] = {"ks": 1.0, "cvm": tied / n**2, "ad": tied / (ends * (n - ends))}[statistic]
        _accumulate(labels, order, weights, chosen, statistic == "ks", out)
    return found / pairs


@kernel()
def _accumulate(
    labels: np.ndarray, order: np.ndarray, weights: np.ndarray, chosen: int, largest: bool, out: np.ndarray
) -> None:
    """Walk up the sorted banks. A gap is n₁ n₂ (F₁ - F₂): a whole number, and so exact."""
    n, splits = labels.shape
    gaps = np.zeros(splits)
    for position in range(n):
        row, weight = labels[order[position]], weights[position]
        for split in range(splits):
            gaps[split] += n * row[split] - chosen
        if weight > 0 and largest:
            for split in range(splits):
                out[split] = max(out[split], abs(gaps[split]))
        elif weight > 0:
            for split in range(splits):
                out[split] += weight * gaps[split] ** 2


def p_values(found: np.ndarray) -> np.ndarray:
    """For each measure and split, the share of all splits, its own included, with a statistic as large."""
    shares = np.empty_like(found)
    for row, out in zip(found, shares, strict=True):
        _share_as_large(row, np.argsort(row), out)
    return shares


@kernel()
def _share_as_large(row: np.ndarray, order: np.ndarray, out: np.ndarray) -> None:
    below = 0
    for split in order:
        while row[order[below]] < row[split] - TIE:
            below += 1
        out[split] = (len(row) - below) / len(row)
