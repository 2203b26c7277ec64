"""Small systems with known links, and slow plain answers to hold the fast path to."""

from itertools import permutations

import numpy as np
import pandas as pd
import statsmodels.api as sm
from scipy.stats import chi2
from statsmodels.stats.multitest import multipletests

from analytics.dataset import Dataset


def hub_returns(n_banks=8, n_days=600, followers=None, seed=0):
    """B00 moves the next `followers` banks a day later, and all share a common factor."""
    rng = np.random.default_rng(seed)
    values = rng.standard_normal((n_days, n_banks)) + 0.4 * rng.standard_normal((n_days, 1))
    values[1:, 1 : 1 + (followers or n_banks - 1)] += 0.45 * values[:-1, :1]
    dates = pd.bdate_range("2015-01-05", periods=n_days, name="date")
    return pd.DataFrame(0.01 * values, dates, [f"B{number:02}" for number in range(n_banks)])


def dataset_of(returns, frequency="daily", **tables):
    return Dataset({"log_returns": returns, **tables}, frequency=frequency)


def plain_statistic(values, source, target, lags, given=(), controls=None):
    def past(columns):
        return [column[lags - lag : len(column) - lag] for column in columns for lag in range(1, lags + 1)]

    kept = [
        values[:, target],
        *(values[:, bank] for bank in given),
        *([] if controls is None else controls.T),
    ]
    restricted, unrestricted = (
        sm.OLS(values[lags:, target], sm.add_constant(np.column_stack(past(columns)))).fit()
        for columns in (kept, [*kept, values[:, source]])
    )
    return unrestricted.compare_lr_test(restricted)[0]


def plain_links(values, lags, correction, given=(), controls=None):
    pairs = list(permutations([bank for bank in range(values.shape[1]) if bank not in given], 2))
    p_values = chi2.sf([plain_statistic(values, *pair, lags, given, controls) for pair in pairs], lags)
    found = multipletests(p_values, 0.05, "fdr_tsbky")[0] if correction == "bky" else p_values < 0.05
    return {pair for pair, is_link in zip(pairs, found, strict=True) if is_link}
