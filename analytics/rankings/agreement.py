"""How far two rankings agree: Kendall's tau-b and its test, Emond and Mason's tau-x, the Kemeny distance."""

from functools import cache

import numpy as np
import pandas as pd
import scipy

from analytics.kernels.kendall import PairCounts, SortedRows, count_pairs

MOST_BANKS_FOR_EXACT_TEST = 33
"""SciPy's limit, so that the two give the same p-values."""


def agreement(first: SortedRows, second: SortedRows) -> pd.DataFrame:
    """A row a date, over the banks that both rankings cover.

    `same_order` is the concordant share of the pairs that neither ranking ties. It, `tau_b` and `p_value`
    are missing where a ranking ties all the banks; everything but `banks` where there are fewer than two.
    """
    counts = count_pairs(first, second)
    pairs = np.where(counts.banks > 1, counts.banks * (counts.banks - 1) / 2, np.nan)
    tied_once = counts.tied_first + counts.tied_second - 2 * counts.tied_both
    concordant = pairs - counts.discordant - tied_once - counts.tied_both
    kemeny = 2 * counts.discordant + tied_once
    with np.errstate(invalid="ignore", divide="ignore"):
        surplus = concordant - counts.discordant
        tau_b = surplus / np.sqrt((pairs - counts.tied_first) * (pairs - counts.tied_second))
        columns = {
            "tau_b": tau_b,
            "tau_x": 1 - kemeny / pairs,
            "p_value": np.where(np.isnan(tau_b), np.nan, _p_values(counts, concordant)),
            "kemeny": np.where(np.isnan(pairs), np.nan, kemeny),
            "same_order": concordant / (concordant + counts.discordant),
            "banks": counts.banks.astype(int),
        }
    return pd.DataFrame(columns)


def _p_values(counts: PairCounts, concordant: np.ndarray) -> np.ndarray:
    """Two-sided, under independence: exact without ties in small or extreme cases, else normal."""
    p_values = 2 * scipy.special.ndtr(-np.abs(concordant - counts.discordant) / np.sqrt(_variance(counts)))
    rarer = np.minimum(concordant, counts.discordant)
    untied = (counts.tied_first + counts.tied_second == 0) & (counts.banks > 1)
    small = untied & (counts.banks <= MOST_BANKS_FOR_EXACT_TEST)
    for n in np.unique(counts.banks[small]):
        rows = small & (counts.banks == n)
        p_values[rows] = 2 * _inversion_distribution(int(n))[rarer[rows].astype(int)]
    # Of the n! orders, one has no discordant pair and n have at most one.
    extreme = untied & ~small & (rarer <= 1)
    p_values[extreme] = 2 * np.exp(-scipy.special.gammaln(counts.banks[extreme] + 1 - rarer[extreme]))
    return np.minimum(p_values, 1.0)


def _variance(counts: PairCounts) -> np.ndarray:
    """Of concordant less discordant pairs, under independence and given the ties."""
    pairs = counts.banks * (counts.banks - 1) / 2
    triples = pairs * (counts.banks - 2) / 3
    of_pairs = (pairs - counts.tied_first) * (pairs - counts.tied_second) / pairs
    of_triples = (triples - counts.triples_first) * (triples - counts.triples_second) / np.maximum(triples, 1)
    return of_pairs + 2 / 3 * of_triples


@cache
def _inversion_distribution(n: int) -> np.ndarray:
    """The chance that a random order of n banks has at most 0, 1, 2, ... discordant pairs."""
    chances = np.ones(1)
    for size in range(2, n + 1):
        chances = np.convolve(chances, np.full(size, 1 / size))
    return chances.cumsum()


def disagreement(first: pd.Series, second: pd.Series) -> pd.DataFrame:
    """Each bank's part in two rankings' disagreement on one date, the largest first.

    A pair's Kemeny distance is split equally between its two banks, so `kemeny` sums to the whole distance.
    Tied banks share their mean rank.
    """
    both = pd.DataFrame({"first": first, "second": second}).dropna()
    ranks = both.rank(ascending=False)
    x, y = (np.sign(np.subtract.outer(column, column)) for column in ranks.to_numpy().T)
    kemeny = pd.Series(np.abs(x - y).sum(axis=1) / 2, both.index)
    columns = {
        "rank_first": ranks["first"],
        "rank_second": ranks["second"],
        "reversed": (x * y < 0).sum(axis=1),
        "kemeny": kemeny,
        "share": kemeny / (kemeny.sum() or np.nan),
    }
    table = pd.DataFrame(columns).rename_axis("bank").reset_index()
    return table.sort_values(["reversed", "kemeny"], ascending=False, kind="stable", ignore_index=True)
