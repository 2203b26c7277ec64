"""Each bank's expected loss when another's shares fall, at today's volatilities and correlations.

With ρ the correlation of two banks' standardised returns, σ the next period's volatility, and x the falling
bank's move in its own volatilities (its mean in the tail, or the stated fall),

    loss(j | i) = 1 − exp(ρ(i, j) σ(j) x(i))

The part that the market explains has ρ(i, market) ρ(j, market) in place of ρ(i, j). The interval maps fixed
draws of the errors in atanh ρ, log σ and log x through the same formula.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
import scipy

from analytics.network.recent import Recent, exponential_volatility, standardised

CORRELATION_HALF_LIVES = {"daily": 126, "weekly": 52, "monthly": 36}
CLIP = 4.0
"""In volatilities. One freak date would otherwise set a correlation."""
CORRELATION_DRIFT = 0.1
"""How far today's atanh ρ is taken to lie from its recent mean. A judgement."""
LEAST_VOLATILITY_ERROR = 0.15
"""The exponential volatility's own noise, in logs, where the true one stands still."""
WIDENING = {"daily": 1.2, "weekly": 1.55, "monthly": 1.7}
"""Of the measured error in volatility, for all that the formula leaves out. Set on simulated worlds."""
LOOK_AHEAD = 10
PAIRS_AT_ONCE = 2_000


@dataclass(frozen=True, eq=False)
class CoMovement:
    """By bank, or banks x banks. `with_market` is missing without an index; errors are standard ones."""

    banks: pd.Index
    shocks: np.ndarray
    """The standardised returns, dates x banks."""
    volatility: np.ndarray
    correlation: np.ndarray
    with_market: np.ndarray
    correlation_error: np.ndarray
    volatility_error: float


def co_movement(recent: Recent) -> CoMovement:
    returns, frequency = recent.returns, recent.frequency
    volatility = exponential_volatility(returns, frequency)
    shocks = returns.to_numpy() / volatility[:-1]
    market = np.full(len(returns), np.nan)
    if recent.market is not None:
        market = standardised(recent.market.to_frame(), frequency).to_numpy()
    series = np.column_stack([shocks, market])
    weights = 0.5 ** (np.arange(len(series))[::-1, None] / CORRELATION_HALF_LIVES[frequency])
    known, values = np.isfinite(series).astype(float), np.nan_to_num(series).clip(-CLIP, CLIP)
    squares = (weights * values**2).T @ known
    with np.errstate(invalid="ignore", divide="ignore"):
        correlation = (weights * values).T @ values / np.sqrt(squares * squares.T)
        dates = ((weights * known).T @ known) ** 2 / ((weights**2 * known).T @ known)
    # Heavy tails widen a correlation's variance by a third of the kurtosis.
    widening = max(
        1.0, np.nanmean(shocks.clip(-CLIP, CLIP) ** 4) / np.nanmean(shocks.clip(-CLIP, CLIP) ** 2) ** 2 / 3
    )
    error = np.sqrt(widening / np.maximum(dates[:-1, :-1] - 3, 1) + CORRELATION_DRIFT**2)
    return CoMovement(
        returns.columns,
        shocks,
        volatility[-1],
        correlation[:-1, :-1].clip(-0.9999, 0.9999),
        correlation[:-1, -1],
        error,
        WIDENING[frequency] * _volatility_error(returns.to_numpy(), volatility),
    )


def _volatility_error(returns: np.ndarray, volatility: np.ndarray) -> float:
    """How far log volatility has missed here: what its misses of the next odd and even dates share."""
    ahead = np.lib.stride_tricks.sliding_window_view(np.abs(returns), LOOK_AHEAD, axis=0)
    odd, even = (
        np.log((ahead[..., start::2].mean(axis=2) / volatility[: len(ahead)]).clip(0.05)) for start in (0, 1)
    )
    shared = (odd - np.nanmean(odd)) * (even - np.nanmean(even))
    return float(np.sqrt(np.fmax(np.nanmean(shared), LEAST_VOLATILITY_ERROR**2)))


def moves(today: CoMovement, tail: float, fall: float) -> tuple[np.ndarray, np.ndarray]:
    """Each bank's move x in its own volatilities, and the standard error of log x.

    A `fall` of 0 means the tail.
    """
    if fall:
        return np.log1p(-fall) / today.volatility, np.full(len(today.banks), today.volatility_error)
    # Volatility's errors have widened the standardised returns, whose true spread is 1.
    shocks = today.shocks / np.sqrt(np.nanmean(today.shocks**2, axis=0))
    edge = np.nanquantile(shocks, tail, axis=0)
    beyond = np.minimum(shocks - edge, 0) / tail
    move = np.minimum(edge + np.nanmean(beyond, axis=0), -0.1)
    return move, np.nanstd(beyond, axis=0) / np.sqrt(np.isfinite(shocks).sum(axis=0)) / -move


def expected_losses(today: CoMovement, tail: float, fall: float) -> np.ndarray:
    """[falling bank, bank that is hit], as shares of market value. The diagonal is the bank's own fall."""
    move, _ = moves(today, tail, fall)
    correlation = np.where(np.eye(len(move), dtype=bool), 1.0, today.correlation)
    return -np.expm1(correlation * move[:, None] * today.volatility)


def loss_table(
    today: CoMovement, sources: np.ndarray, targets: np.ndarray, tail: float, fall: float, confidence: float
) -> pd.DataFrame:
    """For pairs of positions: `loss`, `lower`, `upper`, `market_part`, `own_part` and `correlation`."""
    move, move_error = moves(today, tail, fall)
    correlation, reach = today.correlation[sources, targets], move[sources] * today.volatility[targets]
    bounds = np.empty((len(sources), 2))
    for part in np.array_split(np.arange(len(sources)), 1 + len(sources) // PAIRS_AT_ONCE):
        spread = today.correlation_error[sources[part], targets[part], None]
        drawn = np.tanh(np.arctanh(correlation[part, None]) + spread * _errors()[:, 0]) * np.exp(
            today.volatility_error * _errors()[:, 1] + move_error[sources[part], None] * _errors()[:, 2]
        )
        bounds[part] = np.quantile(drawn, [(1 - confidence) / 2, (1 + confidence) / 2], axis=1).T
    loss = -np.expm1(correlation * reach)
    market_part = -np.expm1(today.with_market[sources] * today.with_market[targets] * reach)
    return pd.DataFrame(
        {
            "loss": loss,
            "lower": -np.expm1(bounds[:, 0] * reach),
            "upper": -np.expm1(bounds[:, 1] * reach),
            "market_part": market_part,
            "own_part": loss - market_part,
            "correlation": correlation,
        }
    )


@cache
def _errors() -> np.ndarray:
    """Evenly spread draws of three independent standard normals."""
    return scipy.special.ndtri(scipy.stats.qmc.Halton(3, scramble=False).random(513)[1:])
