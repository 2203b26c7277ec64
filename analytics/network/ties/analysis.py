"""The `ties` analysis: the pairs of banks that move together beyond all the rest, and who each would hit."""

import numpy as np
import pandas as pd
import scipy

from analytics.dataset import Dataset, Frequency, parse_date
from analytics.errors import InputError
from analytics.listing import closing_zones
from analytics.network.clocks import frequency_notes
from analytics.network.description import described, described_notes
from analytics.network.distress import DistressSettings, hits, market_values, window_facts
from analytics.network.placement import places_by_prices
from analytics.network.recent import Recent, RecentSettings, recent_returns
from analytics.network.tail_losses import co_movement, expected_losses
from analytics.network.ties import words
from analytics.network.ties.partial_correlation import Tests, tested_pairs
from analytics.network.ties.structure import structure
from analytics.progress import Progress
from analytics.result import Result, left_out
from analytics.settings import setting
from analytics.steps import shared_step
from analytics.wording import long_date

MOST_HIT = 20
"""For each bank, `hits` lists this many of those that its fall would hit hardest."""
BANKS_A_TIE = 4
"""With more banks than this to a tie, there is hardly a network."""


class TiesSettings(RecentSettings):
    since: str = setting(
        "", "New since", "A date, as YYYY-MM-DD. Marks the ties that the same test did not find on that date."
    )
    alpha: float = setting(
        0.05,
        "False ties",
        "The share of the ties found that may be false.",
        advanced=True,
        percent=True,
        gt=0,
        le=0.5,
    )


SETTINGS = TiesSettings


def run(dataset: Dataset, settings: TiesSettings, progress: Progress) -> Result:
    progress(0.0, "Testing every pair of banks")
    window = settings.narrowed(RecentSettings)
    recent, tests = _tested(dataset, window, settings.alpha)
    names = recent.returns.columns
    ties = tests.pairs[tests.pairs["is_tie"]].sort_values("strength", ascending=False, ignore_index=True)
    if since := parse_date(settings.since, "'New since'"):
        ties = _with_novelty(ties, _pairs_on(dataset, since, settings), settings.alpha)
    edges = ties.drop(columns=["error", "is_tie"])
    progress(0.5, "Drawing the map")
    falls, hit = _distress(dataset, settings.frequency)
    banks = structure(names, edges).join(falls).assign(market_cap=market_values(dataset, names))
    banks = banks.join(described(dataset, names))
    banks = banks.join(places_by_prices(dataset, banks["market_cap"].fillna(banks["centrality"])))
    banks.insert(0, "rank", banks["centrality"].rank(ascending=False, method="min").astype("Int64"))
    banks = banks.sort_values("rank", kind="stable").rename_axis("bank").reset_index()
    return Result(
        tables={"edges": edges, "banks": banks, "hits": hit},
        notes=(
            *words.notes(recent, tests.given_all),
            *frequency_notes(closing_zones(dataset, names), settings.frequency, dataset.frequency),
            *left_out(recent.set_aside, "the network"),
            *described_notes(dataset),
        ),
        finding=words.finding(edges, banks, recent.returns.index, since),
        facts={**window_facts(recent), "ties": len(edges)},
    )


def is_sparse(dataset: Dataset, settings: TiesSettings) -> bool:
    recent, tests = _tested(dataset, settings.narrowed(RecentSettings), settings.alpha)
    return BANKS_A_TIE * tests.pairs["is_tie"].sum() < recent.returns.shape[1]


@shared_step
def _tested(dataset: Dataset, window: RecentSettings, alpha: float) -> tuple[Recent, Tests]:
    recent = recent_returns(dataset, window)
    return recent, tested_pairs(recent, alpha)


def _pairs_on(dataset: Dataset, day: pd.Timestamp, settings: TiesSettings) -> pd.DataFrame:
    if day >= (last := dataset.returns.index[-1]):
        raise InputError(
            f"'New since' must be before {long_date(last)}, the last date. Choose an earlier one."
        )
    try:
        return _tested(dataset.between(end=day), settings.narrowed(RecentSettings), settings.alpha)[1].pairs
    except InputError as error:
        raise InputError(f"There is no network on {long_date(day)} to compare with. {error}") from None


def _with_novelty(ties: pd.DataFrame, earlier: pd.DataFrame, alpha: float) -> pd.DataFrame:
    """`new` was not found then; `clearly_new` also grew by more than noise. Missing if it was not tested."""
    then = ties[["source", "target"]].merge(earlier, how="left")
    new = ~then["is_tie"].astype("boolean")
    rise = (np.arctanh(ties["strength"]) - np.arctanh(then["strength"])) / np.hypot(
        ties["error"], then["error"]
    )
    grew = (rise > scipy.special.ndtri(1 - alpha / 2)).astype("boolean").mask(rise.isna())
    return ties.assign(new=new, clearly_new=new & grew, strength_before=then["strength"])


def _distress(dataset: Dataset, frequency: Frequency) -> tuple[pd.DataFrame, pd.DataFrame]:
    """By bank, its `fall` into the tail and the others' mean loss (`harm`); and who is hit.

    On the default years of `distress`, whatever those of the ties, so that both give one answer.
    """
    usual = DistressSettings(frequency=frequency).for_dataset(dataset)
    today = co_movement(recent_returns(dataset, usual))
    losses, n_banks = expected_losses(today, usual.tail, usual.fall), len(today.banks)
    others = np.where(np.eye(n_banks, dtype=bool), np.nan, losses)
    hardest = np.argsort(-others, axis=1, kind="stable")[:, : min(MOST_HIT, n_banks - 1)]
    table = hits(dataset, today, np.repeat(np.arange(n_banks), hardest.shape[1]), hardest.ravel(), usual)
    falls = pd.DataFrame({"fall": np.diag(losses), "harm": np.nanmean(others, axis=1)}, today.banks)
    return falls, table.sort_values("source", kind="stable", ignore_index=True)
