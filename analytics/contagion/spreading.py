"""Three rules by which losses spread. X(i, j) is what i lent to j, and E is equity.

    Cascade (Furfine)         i fails once its own loss + loss given default × Σ X(i, failed) reaches E(i)
    DebtRank, linear          the least h with h = min(1, shock + X h / E)
    DebtRank, single hit      the same, but each bank passes on only the distress that first reached it
    Clearing (Eisenberg–Noe)  the greatest p with p(i) = min(owed(i), outside(i) + Σ X(i, j) p(j) / owed(j))

Every vector has a value for each bank. A kernel follows only the claims that a loss reaches. They are
plain loops, since array expressions take numba ten times as long to compile.
"""

from typing import NamedTuple

import numpy as np
import scipy

from analytics.kernels.compiling import inner, kernel

TOLERANCE = 1e-12
MOST_SWEEPS = 100_000
LEAP_EVERY, LEAPS_UNTIL = 6, 3_000


class Claims(NamedTuple):
    """The exposures by borrower: j owes `amounts[starts[j]:starts[j + 1]]` to the same slice of `lenders`."""

    starts: np.ndarray
    lenders: np.ndarray
    amounts: np.ndarray

    @classmethod
    def of(cls, exposures: "scipy.sparse.csc_array") -> "Claims":
        # Unsigned positions spare numba its check for negative ones.
        return cls(
            exposures.indptr.astype(np.uint64),
            exposures.indices.astype(np.uint64),
            exposures.data.astype(float),
        )


@inner()
def _pass_on(claims: Claims, borrower: int, share: float, losses: np.ndarray) -> None:
    for link in range(claims.starts[borrower], claims.starts[borrower + 1]):
        losses[claims.lenders[link]] += share * claims.amounts[link]


@inner()
def _pass_all_on(claims: Claims, shares: np.ndarray, losses: np.ndarray) -> float:
    """Returns the largest share."""
    largest = 0.0
    for borrower in range(len(shares)):
        if shares[borrower]:
            _pass_on(claims, borrower, shares[borrower], losses)
            largest = max(largest, shares[borrower])
    return largest


@kernel()
def cascade(
    claims: Claims, equity: np.ndarray, own_losses: np.ndarray, failed: np.ndarray, loss_given_default: float
) -> tuple[np.ndarray, np.ndarray]:
    """Each bank's loss in money, and the round in which it fails: 0 at the outset, infinite if never."""
    losses, rounds, lost = own_losses.copy(), np.full(len(equity), np.inf), np.zeros(len(equity))
    for number in range(len(equity) + 1):
        for bank in range(len(equity)):
            lost[bank] = 0.0
            if rounds[bank] > number and (failed[bank] or losses[bank] >= equity[bank] * (1 - TOLERANCE)):
                rounds[bank], lost[bank] = number, loss_given_default
        if not _pass_all_on(claims, lost, losses):
            break
    return losses, rounds


@kernel()
def single_hit(claims: Claims, equity: np.ndarray, shock: np.ndarray) -> np.ndarray:
    """The share of its equity that each bank loses."""
    distress, fresh, losses = shock.copy(), shock.copy(), np.zeros(len(equity))
    while _pass_all_on(claims, fresh, losses):
        for bank in range(len(equity)):
            now = min(1.0, shock[bank] + losses[bank] / equity[bank])
            fresh[bank] = 0.0 if distress[bank] else now
            distress[bank] = now
    return distress


@kernel()
def debtrank(claims: Claims, equity: np.ndarray, shock: np.ndarray) -> np.ndarray:
    """The share of its equity that each bank loses, by Gauss–Seidel sweeps.

    Where losses only just die out, or only just grow, plain sweeps would take thousands of steps. So every
    few sweeps leap to the end of the geometric series. The map is concave, so it has one fixed point on the
    banks that the shock reaches: a leap that overshoots comes back to the least solution.
    """
    n_banks = len(equity)
    distress, losses, steps = np.zeros(n_banks), np.zeros(n_banks), np.zeros(n_banks)
    before = 0.0
    for sweep in range(1, MOST_SWEEPS):
        moved, total = 0.0, 0.0
        for bank in range(n_banks):
            steps[bank] = min(1.0, shock[bank] + losses[bank] / equity[bank]) - distress[bank]
            if steps[bank]:
                distress[bank] += steps[bank]
                _pass_on(claims, bank, steps[bank], losses)
                moved += abs(steps[bank])
            total += distress[bank]
        ratio = moved / before if before else np.inf
        if moved <= 1e-14 * total or moved < 100 * TOLERANCE * (1 - ratio):
            break
        before = moved
        if sweep % LEAP_EVERY == 0 and sweep < LEAPS_UNTIL and ratio < 1.5:
            length = ratio / (1 - ratio) if ratio < 1 else float(sweep)
            for bank in range(n_banks):
                # Never below half, so that no bank that the shock has reached drops out.
                steps[bank] = min(1 - distress[bank], max(-distress[bank] / 2, length * steps[bank]))
                distress[bank] += steps[bank]
            _pass_all_on(claims, steps, losses)
            before = 0.0
    return distress


@kernel()
def clearing(
    claims: Claims,
    equity: np.ndarray,
    owed: np.ndarray,
    own_losses: np.ndarray,
    withheld: np.ndarray,
    realised: float,
    rounds: int,
) -> tuple[np.ndarray, np.ndarray]:
    """Each bank's loss in money, and the share of its debts that it leaves unpaid: at least `withheld`.

    A bank's assets are its equity plus what it owes. One that cannot pay in full realises only the share
    `realised` of them (Rogers and Veraart), and all its creditors rank equally.
    """
    losses, unpaid, steps = own_losses.copy(), np.zeros(len(equity)), np.zeros(len(equity))
    for _ in range(rounds):
        for bank in range(len(equity)):
            share = withheld[bank]
            if losses[bank] > equity[bank] * (1 + TOLERANCE) and owed[bank] > 0:
                left = max(0.0, equity[bank] + owed[bank] - losses[bank])
                share = max(share, 1 - realised * left / owed[bank])
            steps[bank], unpaid[bank] = share - unpaid[bank], share
        if _pass_all_on(claims, steps, losses) < TOLERANCE:
            break
    return losses, unpaid
