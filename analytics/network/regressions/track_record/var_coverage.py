"""Whether VaR, as known the day before, was exceeded as often as it says.

Kupiec's likelihood ratio tests the rate of breaches, and Christoffersen's that one does not make the next
more likely. Each is χ²(1) if VaR is right.
"""

import numpy as np
import pandas as pd
import scipy

COLUMNS = ["bank", "observations", "breaches", "rate", "p_coverage", "p_independence", "rate_in_crises"]


def coverage_table(
    returns: pd.DataFrame, var: pd.DataFrame, quantile: float, crises: pd.DataFrame
) -> pd.DataFrame:
    """A row a bank, the highest rate first. `returns` and `var` are dates x banks."""
    breaches = (returns < -var).astype(float).where(returns.notna() & var.notna())
    in_crisis = pd.Series(False, returns.index)
    for crisis in crises.itertuples():
        in_crisis.loc[crisis.start : crisis.end] = True
    rows = []
    for bank, own in breaches.dropna(axis=1, how="all").items():
        hits = own.dropna().to_numpy(int)
        tests = kupiec(hits, quantile), christoffersen(hits)
        rows.append((bank, len(hits), hits.sum(), hits.mean(), *tests, own[in_crisis].mean()))
    return pd.DataFrame(rows, columns=COLUMNS).sort_values("rate", ascending=False, ignore_index=True)


def kupiec(hits: np.ndarray, quantile: float) -> float:
    counts = np.bincount(hits, minlength=2)
    return _p_value(counts, len(hits) * np.array([1 - quantile, quantile]))


def christoffersen(hits: np.ndarray) -> float:
    counts = np.bincount(2 * hits[:-1] + hits[1:], minlength=4).reshape(2, 2)
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0))
    return _p_value(counts, expected / counts.sum()) if expected.all() else np.nan


def _p_value(counts: np.ndarray, expected: np.ndarray) -> float:
    return float(scipy.special.chdtrc(1, max(2 * scipy.special.xlogy(counts, counts / expected).sum(), 0)))
