"""Leave-one-out Granger tests, against a regression a test and against the same algebra in NumPy."""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.stats import chi2
from statsmodels.regression.linear_model import OLS
from statsmodels.stats.multitest import multipletests

from analytics.network.links import granger_network, leave_each_out
from analytics.network.settings import NetworkSettings
from analytics.network.significance import significant
from benchmarks import samples
from benchmarks.harness import Line, in_rounds, timed
from benchmarks.peers.race import Race

SETTINGS = NetworkSettings(lags=5, correction="bky")
LAGS = SETTINGS.lags


def sample(n_banks: int, n_days: int) -> tuple[np.ndarray, str]:
    dataset = samples.real_or_simulated("us100", 100)
    return samples.unbroken(dataset, n_banks, n_days).to_numpy(), samples.origin(dataset)


def links_without_each(series: np.ndarray) -> np.ndarray:
    network = granger_network(series, SETTINGS)
    return np.array([network.n_links - r.own - r.carried + r.revealed for r in leave_each_out(network)])


def compare(n_banks: int = 90, n_days: int = 991, sampled: int = 1_000) -> Iterator[Line]:
    series, origin = sample(n_banks, n_days)
    work = f"Leave-one-out with its correction, {n_banks} banks × {n_days} days, {LAGS} lags"
    network = granger_network(series, SETTINGS)
    statistics = np.array([network.given(bank).statistics for bank in range(n_banks)])

    tests = np.argwhere(~np.isnan(statistics))
    some = np.random.default_rng(0).choice(tests, sampled)
    terms = sliding_window_view(series, LAGS + 1, axis=0)
    ours, each = in_rounds(
        lambda: timed(lambda: links_without_each(series), 2),
        lambda: timed(lambda: np.array([_by_ols(terms, *test) for test in some]), 2),
    )
    gap = np.abs(each.answer - statistics[tuple(some.T)]).max()
    seconds = each.seconds * len(tests) / sampled
    yield Race(work, "statsmodels `OLS` per test", ours.seconds, seconds, 10_000, gap, 1e-6, True).line(
        f"Leave-one-out: {origin}. `OLS` runs {sampled:,} of the {len(tests):,} tests and no correction; the "
        "answers are the statistics."
    )

    batched = timed(lambda: _links_by_numpy(terms), 2)
    gap = np.abs(ours.answer - [batched.answer, list(map(_links_by_statsmodels, statistics))]).max()
    yield Race("The same", "batched NumPy", ours.seconds, batched.seconds, 3, gap, 0).line(
        "Batched NumPy uses one Gram matrix and sibrank's own correction. The answers are the counts of "
        f"links without each bank ({ours.answer.min():,} to {ours.answer.max():,}), also checked by "
        "`multipletests`."
    )


def _by_ols(terms: np.ndarray, given: int, source: int, target: int) -> float:
    today = terms[:, target, LAGS]
    design = np.column_stack([np.ones(len(today)), *(terms[:, i, :LAGS] for i in (target, given, source))])
    return len(today) * np.log(OLS(today, design[:, :-LAGS]).fit().ssr / OLS(today, design).fit().ssr)


def _links_by_statsmodels(statistics: np.ndarray) -> int:
    p_values = chi2.sf(statistics[~np.isnan(statistics)], LAGS)
    return int(multipletests(p_values, SETTINGS.alpha, "fdr_tsbky")[0].sum())


def _links_by_numpy(terms: np.ndarray) -> list[int]:
    n_rows, n_banks, _ = terms.shape
    centred = (terms - terms.mean(axis=0)).reshape(n_rows, -1)
    gram = centred.T @ centred
    shares = (_unexplained_given(gram, bank) for bank in range(n_banks))
    return [int(significant(-n_rows * np.log(one), LAGS, SETTINGS.alpha, "bky").sum()) for one in shares]


def _unexplained_given(gram: np.ndarray, given: int) -> np.ndarray:
    """For each pair of the other banks, the unrestricted sum of squares over the restricted one."""
    size, n = LAGS + 1, len(gram) // (LAGS + 1) - 1
    lags, rest = given * size + np.arange(LAGS), np.arange(len(gram)) // size != given
    loadings = np.linalg.solve(np.linalg.cholesky(gram[np.ix_(lags, lags)]), gram[np.ix_(lags, rest)])
    net = (gram[np.ix_(rest, rest)] - loadings.T @ loadings).reshape(n, size, n, size)
    own = net[range(n), :, range(n)]
    # The last of a target's whitened terms is its restricted residual, at length one.
    whitened = np.linalg.inv(np.linalg.cholesky(own)) @ net[..., :LAGS].reshape(n, size, -1)
    targets, sources = np.nonzero(~np.eye(n, dtype=bool))
    cross = whitened.reshape(n, size, n, LAGS)[targets, :, sources]
    with_lags, with_residual = cross[:, :LAGS], cross[:, LAGS]
    system = own[sources, :LAGS, :LAGS] - with_lags.transpose(0, 2, 1) @ with_lags
    return 1 - (with_residual * np.linalg.solve(system, with_residual[..., None])[..., 0]).sum(axis=1)
