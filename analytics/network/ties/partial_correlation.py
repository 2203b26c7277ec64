"""Tests of partial correlations, with the false-discovery rate held by Benjamini and Hochberg's rule.

With Ω the inverse of the correlations of the banks' and the market's normal scores (dates x banks),

    strength(i, j) = −Ω(i, j) / √(Ω(i, i) Ω(j, j))
    z(i, j) = (atanh strength − atanh null) × √((dates − series allowed for − 3) / κ)

The null is that banks share only the market and one more common factor, such as their sector, which by itself
gives every pair a partial correlation of about 1 / banks. κ ≥ 1 is how much the turbulent dates that the pair
shares widen its sampling variance. Only positive strengths are ties; the p-value is two-sided.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from analytics.dataset import Frequency
from analytics.network.recent import Recent, exponential_volatility, standardised

DATES_A_BANK = 4
"""With fewer, each pair is tested given its closest neighbours, not given all the banks."""
MOST_NEIGHBOURS = 4
FACTOR_FROM = 8
"""Among fewer banks a common factor cannot be told from ties."""
MOST_BETA_DEGREE, DATES_A_DEGREE = 4, 100
TAIL_DEGREES = 5
PAIRS_AT_ONCE = 20_000


@dataclass(frozen=True, eq=False)
class Tests:
    """`pairs` has a row for every pair: `source`, `target`, `strength`, `p_value`, `error` and `is_tie`.

    `error` is the standard error of atanh(strength).
    """

    pairs: pd.DataFrame
    given_all: bool


def tested_pairs(recent: Recent, alpha: float) -> Tests:
    known = recent.returns.notna().to_numpy()
    n_dates, n_banks = known.shape
    scores, controls = _scores(recent)
    scores, controls, widening = _evened(_filled(scores, controls, known), controls, known)
    first, second = np.triu_indices(n_banks, 1)
    given_all = n_dates >= DATES_A_BANK * n_banks
    if given_all:
        correlation = _correlation_given(scores, controls)
        strength = _partial(correlation)[first, second]
        null, allowed_for = _partial(_one_factor(correlation))[first, second], n_banks - 2
    else:
        controls = np.column_stack([controls, scores.mean(axis=1)])
        strength, allowed_for = _given_neighbours(
            _correlation_given(scores, controls), n_dates, first, second
        )
        null = np.zeros(len(first))
    shared = known.T.astype(float) @ known
    dates = np.minimum(n_dates, shared[first, first] * shared[second, second] / shared[first, second].clip(1))
    error = np.sqrt(widening[first, second] / np.maximum(dates - allowed_for - controls.shape[1] - 2, 1))
    z = (np.arctanh(strength) - np.arctanh(null.clip(0))) / error
    p_value = np.minimum(1.0, 2 * scipy.special.ndtr(-z))
    names = recent.returns.columns
    pairs = pd.DataFrame(
        {"source": names[first], "target": names[second], "strength": strength, "p_value": p_value}
    )
    return Tests(
        pairs.assign(error=error, is_tie=scipy.stats.false_discovery_control(p_value) <= alpha), given_all
    )


def _scores(recent: Recent) -> tuple[np.ndarray, np.ndarray]:
    """The banks' normal scores, and the controls: a constant and any market's scores.

    The market goes out before the volatility does. Otherwise a bank's beta would swing with its own
    volatility, and banks whose volatilities swing together would seem tied.
    """
    returns, frequency = recent.returns, recent.frequency
    controls = np.ones((len(returns), 1))
    if recent.market is not None:
        returns = _beyond_market(returns, recent.market.to_numpy(), frequency)
        controls = np.column_stack([controls, _normal(standardised(recent.market.to_frame(), frequency))])
    return _normal(standardised(returns, frequency)), controls


def _beyond_market(returns: pd.DataFrame, market: np.ndarray, frequency: Frequency) -> pd.DataFrame:
    """Weighted least squares on a beta that may drift smoothly.

    Like drifts would otherwise pass for a tie.
    """
    degree = min(MOST_BETA_DEGREE, len(returns) // DATES_A_DEGREE)
    design = market[:, None] * np.polynomial.legendre.legvander(np.linspace(-1, 1, len(returns)), degree)
    weights = returns.notna().to_numpy() / exponential_volatility(returns, frequency)[:-1] ** 2
    squares = np.tensordot(weights, design[:, :, None] * design[:, None, :], (0, 0))
    products = (weights * returns.fillna(0.0).to_numpy()).T @ design
    return returns - design @ (np.linalg.pinv(squares) @ products[:, :, None])[:, :, 0].T


def _normal(values: pd.DataFrame) -> np.ndarray:
    """A missing value scores 0."""
    return np.nan_to_num(scipy.special.ndtri((values.rank() / (values.count() + 1)).to_numpy()))


def _filled(scores: np.ndarray, controls: np.ndarray, known: np.ndarray) -> np.ndarray:
    """Missing scores as the controls and the other banks' mean predict them.

    Zeros would tie banks with like gaps.
    """
    filled = scores.copy()
    for bank in np.flatnonzero(~known.all(axis=0)):
        seen = known[:, bank]
        others = (scores.sum(axis=1) - scores[:, bank]) / (known.sum(axis=1) - seen).clip(1)
        design = np.column_stack([controls, others] if scores.shape[1] >= FACTOR_FROM else [controls])
        filled[~seen, bank] = design[~seen] @ np.linalg.lstsq(design[seen], scores[seen, bank], rcond=None)[0]
    return filled


def _evened(
    scores: np.ndarray, controls: np.ndarray, known: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Both with each date weighted as under a multivariate t law, and each pair's κ after that."""
    counts = known.sum(axis=1)
    has_factor = scores.shape[1] >= FACTOR_FROM
    own = _residuals(scores, np.column_stack([controls, scores.mean(axis=1)]) if has_factor else controls)
    squares = known * own**2 / (known * own**2).sum(axis=0) * known.sum(axis=0)
    weights = ((TAIL_DEGREES + counts) / (TAIL_DEGREES + squares.sum(axis=1)))[:, None]
    # Among few banks a date's weight would rest on the pair itself, and weaken its tie.
    weights = weights if has_factor else np.ones_like(weights)
    squares *= weights
    squares *= known.sum(axis=0) / squares.sum(axis=0)
    cross = (squares.T @ squares) / (known.T.astype(float) @ known).clip(1)
    typical = max(1.0, np.median(cross[np.triu_indices(len(cross), 1)]))
    return scores * np.sqrt(weights), controls * np.sqrt(weights), np.maximum(cross, typical)


def _residuals(values: np.ndarray, controls: np.ndarray) -> np.ndarray:
    return values - controls @ np.linalg.lstsq(controls, values, rcond=None)[0]


def _correlation_given(scores: np.ndarray, controls: np.ndarray) -> np.ndarray:
    own = _residuals(scores, controls)
    own /= np.linalg.norm(own, axis=0).clip(1e-12)
    # The small ridge lets a bank through that is an exact blend of others.
    return (own.T @ own + 1e-6 * np.eye(own.shape[1])) / (1 + 1e-6)


def _partial(correlation: np.ndarray) -> np.ndarray:
    """For one matrix or a stack of them."""
    precision = np.linalg.inv(correlation)
    scale = np.sqrt(np.diagonal(precision, axis1=-2, axis2=-1))
    return -precision / scale[..., :, None] / scale[..., None, :]


def _one_factor(correlation: np.ndarray) -> np.ndarray:
    """The correlations of one common factor, from medians, so that no strong tie passes for the factor."""
    n_banks = len(correlation)
    typical = np.median(correlation[~np.eye(n_banks, dtype=bool)].reshape(n_banks, -1), axis=1)
    if n_banks < FACTOR_FROM or (middle := np.median(typical)) <= 0:
        return np.eye(n_banks)
    loadings = np.minimum(np.sqrt(middle) * np.clip(typical / middle, 0, 2), 0.98)
    return np.outer(loadings, loadings) + np.diag(1 - loadings**2)


def _given_neighbours(
    correlation: np.ndarray, n_dates: int, first: np.ndarray, second: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each pair's partial correlation given both banks' neighbours, and how many those are."""
    neighbours = np.array([_neighbours(correlation, bank, n_dates) for bank in range(len(correlation))])
    members = np.column_stack([first, second, neighbours[first], neighbours[second]])
    repeated = np.tril(members[:, :, None] == members[:, None, :], -1).any(axis=2)
    members[repeated] = -1
    counts = (members[:, 2:] >= 0).sum(axis=1)
    strength = correlation[first, second]
    for count in np.unique(counts[counts > 0]):
        rows = np.flatnonzero(counts == count)
        for part in np.array_split(rows, 1 + len(rows) // PAIRS_AT_ONCE):
            given = members[part][members[part] >= 0].reshape(len(part), -1)
            strength[part] = _partial(correlation[given[:, :, None], given[:, None, :]])[:, 0, 1]
    return strength, counts


def _neighbours(correlation: np.ndarray, bank: int, n_dates: int) -> np.ndarray:
    """Forward selection, for as long as the next bank adds more than chance would. Padded with −1."""
    n_banks = len(correlation)
    chosen, explained = np.full(MOST_NEIGHBOURS, -1), np.zeros((n_banks, 0))
    for step in range(MOST_NEIGHBOURS):
        left = (1 - (explained**2).sum(axis=1)).clip(1e-9)
        fit = (correlation[bank] - explained @ explained[bank]) ** 2 / left / left[bank]
        fit[[bank, *chosen[:step]]] = 0.0
        if n_dates * fit[best := fit.argmax()] < 2 * np.log(n_banks):
            break
        chosen[step] = best
        direction = (correlation[best] - explained @ explained[best]) / np.sqrt(left[best])
        explained = np.column_stack([explained, direction])
    return chosen
