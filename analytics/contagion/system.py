"""A banking system on one date: who lent to whom, and the capital behind it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import scipy

from analytics.contagion import inputs
from analytics.contagion.reconstruction import inside_totals, maximum_entropy
from analytics.contagion.settings import SystemSettings
from analytics.contagion.spreading import Claims
from analytics.dataset import Dataset
from analytics.errors import InputError
from analytics.result import Note, left_out
from analytics.wording import listing, long_date

MOST_RECONSTRUCTED = 1000


@dataclass(frozen=True, eq=False)
class System:
    """`exposures` is lenders x borrowers.

    `sheets` has each bank's `equity` and `assets` as stated, or missing.
    """

    exposures: "scipy.sparse.csc_array"
    sheets: pd.DataFrame
    day: pd.Timestamp
    notes: tuple[Note, ...] = ()

    @property
    def banks(self) -> pd.Index:
        return self.sheets.index

    @cached_property
    def claims(self) -> Claims:
        return Claims.of(self.exposures)

    @cached_property
    def lent(self) -> np.ndarray:
        return self.exposures.sum(axis=1)

    @cached_property
    def borrowed(self) -> np.ndarray:
        return self.exposures.sum(axis=0)

    @cached_property
    def measured(self) -> np.ndarray:
        """The banks whose equity is known. The others can fail at the outset, but losses stop with them."""
        return self.sheets["equity"].notna().to_numpy()

    @cached_property
    def equity(self) -> np.ndarray:
        """A bank without capital has a sliver of it: any loss fells it, but it does not fall untouched."""
        return (
            self.sheets["equity"]
            .clip(lower=1e-9 * self.exposures.data.min())
            .fillna(np.inf)
            .to_numpy(copy=True)
        )

    @cached_property
    def has_assets(self) -> bool:
        return bool(self.sheets["assets"][self.measured].notna().any())

    @cached_property
    def assets(self) -> np.ndarray:
        """Where they are not stated: equity times the others' median leverage, or equity alone."""
        capital = self.sheets["equity"].clip(lower=0)
        leverage = (self.sheets["assets"] / capital[capital > 0]).median()
        return (
            self.sheets["assets"]
            .fillna(capital * np.nan_to_num(leverage, nan=1.0))
            .where(self.measured, 0.0)
            .to_numpy()
        )

    @cached_property
    def weights(self) -> np.ndarray:
        return self.assets / self.assets.sum()

    @cached_property
    def owed(self) -> np.ndarray:
        """All its debts. At least what its exposures imply, so that nothing outside is negative."""
        capital = np.where(self.measured, self.equity, 0.0)
        return np.maximum(np.maximum(self.assets, self.lent) - capital, self.borrowed)

    @cached_property
    def outside_assets(self) -> np.ndarray:
        return np.where(self.measured, self.owed + self.equity - self.lent, 0.0).clip(0)


def system_of(dataset: Dataset, settings: SystemSettings) -> System:
    """As reported, or the maximum-entropy network."""
    system = _reported(dataset) if settings.network == "reported" else _reconstructed(dataset, settings)
    if not system.measured[system.lent > 0].any():
        raise InputError(
            f"None of the lenders ({listing(system.banks[system.lent > 0], most=4)}) has any equity in "
            "the balance sheets. Spell the banks alike in both, or add their equity."
        )
    if not system.assets.sum() > 0:
        raise InputError(
            "No bank has total assets or equity above zero, so none has a weight. Check the signs."
        )
    return System(system.exposures, system.sheets, system.day, (*system.notes, *_cautions(system)))


def _reported(dataset: Dataset) -> System:
    stated = inputs.reported_exposures(dataset)
    links, sheets = stated.table, inputs.balance_sheets(dataset, stated.day)
    day, banks = sheets.day, inputs.named_banks(dataset)
    is_current = (sheets.table["date"] - day).abs() <= inputs.STALE_AFTER
    banks = banks[
        banks.isin(links["lender"])
        | banks.isin(links["borrower"])
        | banks.isin(sheets.table.index[is_current])
    ]
    ends = (banks.get_indexer(links["lender"]), banks.get_indexer(links["borrower"]))
    exposures = scipy.sparse.csc_array((links["amount"].to_numpy(), ends), shape=(len(banks), len(banks)))
    undated = (
        []
        if stated.day or sheets.table["date"].nunique() < 2
        else [Note("The exposures have no date, and are set against the latest balance sheets.")]
    )
    return System(exposures, sheets.table.reindex(banks), day, (*stated.notes, *undated))


def _reconstructed(dataset: Dataset, settings: SystemSettings) -> System:
    stated = inputs.interbank_totals(dataset)
    sheets = inputs.balance_sheets(dataset, stated.day).table.reindex(stated.table.index)
    lacking = left_out(dict.fromkeys(sheets.index[sheets["equity"].isna()], "no equity"))
    sheets = sheets.dropna(subset="equity").rename_axis("bank")
    if len(sheets) > MOST_RECONSTRUCTED:
        raise InputError(
            f"A network is reconstructed for at most {MOST_RECONSTRUCTED:,} banks, and there are "
            f"{len(sheets):,}. Choose a bank list with fewer."
        )
    claims, debts = stated.table.loc[sheets.index].to_numpy().T
    claims, debts = inside_totals(claims, debts, settings.inside_share)
    if not claims.sum() > 0:
        why = "".join(f" {note}" for note in (*stated.notes, *lacking))
        raise InputError(f"No network fits: it needs one bank that lends and another that borrows.{why}")
    exposures = scipy.sparse.csc_array(maximum_entropy(claims, debts))
    return System(exposures, sheets, stated.day, (*stated.notes, *lacking))


def _cautions(system: System) -> list[Note]:
    sheets, lends = system.sheets, system.lent > 0
    gap = (sheets["date"] - system.day).abs()
    found = [
        (
            ~system.measured,
            "Unknown to the balance sheets, or without equity there: {}. Their failure hits their lenders, "
            "but their own losses are not measured and go no further.",
            (~system.measured & lends).any(),
        ),
        (
            sheets["equity"] <= 0,
            "Negative equity, or none, before any shock: {}. Any loss at all counts as their failure.",
            True,
        ),
        (
            system.measured & sheets["assets"].isna() & system.has_assets,
            "No total assets for {}. They are estimated from equity, at the other banks' median leverage.",
            False,
        ),
        (
            sheets["assets"] < system.lent * (1 - 1e-9),
            "Claims on other banks exceed total assets for {}. Check that both are in the same unit.",
            system.lent.sum() > sheets["assets"].sum(),
        ),
        (
            gap > inputs.STALE_AFTER,
            f"The balance sheet is over a year away from the network's date, {long_date(system.day)}, for "
            f"{{}}.",
            (gap > inputs.STALE_AFTER).mean() > 0.5,
        ),
    ]
    notes = [
        Note(
            text.format(listing(banks := system.banks[applies])),
            "warning" if is_grave else "info",
            tuple(banks),
        )
        for applies, text, is_grave in found
        if applies.any()
    ]
    if not system.has_assets:
        notes.append(
            Note("There are no total assets, so banks are weighted by equity, and there is no clearing.")
        )
    return notes
