"""Each bank's failure in turn: what it costs the others, and what the others' cost it."""

import numpy as np
import pandas as pd
import scipy

from analytics.contagion.reconstruction import minimum_density
from analytics.contagion.settings import SystemSettings
from analytics.contagion.spreading import MOST_SWEEPS, Claims, cascade, clearing, debtrank, single_hit
from analytics.contagion.system import System
from analytics.inference import ranks
from analytics.progress import Progress, map_threads, silent

HARMS = (
    "debtrank",
    "debtrank_single_hit",
    "cascade_defaults",
    "cascade_loss",
    "clearing_defaults",
    "clearing_loss",
)
BANKS_AT_ONCE = 100
RANGE = (0.025, 0.975)


def each_failure(system: System, settings: SystemSettings, progress: Progress = silent) -> pd.DataFrame:
    """By bank: the `HARMS` of its failure, and its `vulnerability` and `felled_by` in the others'.

    DebtRank and the two losses are the other banks' lost shares of equity, weighted by shares of assets.
    """
    n_banks = len(system.banks)
    parts = np.array_split(np.arange(n_banks), 1 + n_banks // BANKS_AT_ONCE)
    done = map_threads(lambda part: _fail(system, part, settings), parts, progress, "Failing each bank")
    table = pd.DataFrame([row for harms, _ in done for row in harms], system.banks, HARMS)
    distress, felled = np.where(system.measured, np.sum([suffered for _, suffered in done], axis=0), np.nan)
    table = table.assign(vulnerability=distress / (n_banks - 1), felled_by=felled)
    if not system.has_assets:
        table[["clearing_defaults", "clearing_loss"]] = np.nan
    return table.astype(dict.fromkeys(("cascade_defaults", "clearing_defaults", "felled_by"), "Int64"))


def _fail(system: System, banks: np.ndarray, settings: SystemSettings) -> tuple[list[tuple], np.ndarray]:
    """The `HARMS` of each of these failures.

    And every bank's summed distress and count of cascade failures.
    """
    claims, equity, lost = system.claims, system.equity, settings.loss_given_default
    harms, suffered, nothing = [], np.zeros((2, len(equity))), np.zeros(len(equity))
    for bank in banks:
        failed = np.arange(len(equity)) == bank
        shock, weights = failed.astype(float), system.weights * ~failed
        distress = debtrank(claims, equity, shock)
        losses, rounds = cascade(claims, equity, nothing, failed, lost)
        cleared, unpaid = clearing(
            claims, equity, system.owed, nothing, lost * shock, settings.realised, MOST_SWEEPS
        )
        felled = np.isfinite(rounds) & ~failed
        harms.append(
            (
                weights @ distress,
                weights @ single_hit(claims, equity, shock),
                felled.sum(),
                weights @ np.minimum(1.0, losses / equity),
                np.count_nonzero(unpaid[~failed]),
                weights @ np.minimum(1.0, cleared / equity),
            )
        )
        suffered += (distress * ~failed, felled)
    return harms, suffered


def ranks_of(debtranks: np.ndarray) -> np.ndarray:
    """Along the last axis, 1 for the largest. Banks that differ only by the solver's error tie."""
    return ranks.ranks_of(debtranks.round(9))


def ranges(system: System, even: pd.DataFrame, settings: SystemSettings, progress: Progress) -> pd.DataFrame:
    """By bank, what 95% of the sparse networks with `system`'s totals give, widened to hold `even`."""

    shocks, equity = np.eye(len(system.banks)), system.equity

    def in_one(rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        claims = Claims.of(scipy.sparse.csc_array(minimum_density(system.lent, system.borrowed, rng)))
        distress = np.array([debtrank(claims, equity, shock) for shock in shocks])
        rounds = [
            cascade(claims, equity, 0 * shock, shock > 0, settings.loss_given_default)[1] for shock in shocks
        ]
        return (distress - shocks) @ system.weights, np.isfinite(rounds).sum(axis=1) - 1

    streams = np.random.default_rng(settings.seed).spawn(settings.draws)
    debtranks, defaults = np.swapaxes(
        map_threads(in_one, streams, progress, "Drawing possible networks"), 0, 1
    )
    bounds: dict[str, np.ndarray] = {}
    for names, draws, own in (
        (("rank_best", "rank_worst"), ranks_of(debtranks), ranks_of(even["debtrank"].to_numpy())),
        (("debtrank_lower", "debtrank_upper"), debtranks, even["debtrank"].to_numpy()),
        (("cascade_fewest", "cascade_most"), defaults.astype(int), even["cascade_defaults"].to_numpy(int)),
    ):
        low, high = np.quantile(draws, RANGE, axis=0, method="nearest")
        bounds |= dict(zip(names, (np.minimum(low, own), np.maximum(high, own)), strict=True))
    return pd.DataFrame(bounds, system.banks)
