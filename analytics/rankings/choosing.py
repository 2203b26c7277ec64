"""Which rankings an analysis takes by default, and what it says of the chosen ones."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Self

import pandas as pd

from analytics.dataset import Dataset
from analytics.errors import InputError
from analytics.measures.covar import VOLATILITY_WINDOWS
from analytics.measures.settings import MeasureSettings
from analytics.measures.volatility import FEWEST_RETURNS
from analytics.rankings.sources import Offer, chosen_offers, offers, ranking_options
from analytics.result import Note
from analytics.settings import Names
from analytics.wording import counted, listing

TRAILING = ("mes", "beta")
"""They need one window of returns, where the fitted models need `FEWEST_RETURNS` at any frequency."""


class RankingSettings(MeasureSettings):
    """For an analysis of several rankings. A later base declares `measures`, in the analysis's own words."""

    if TYPE_CHECKING:
        measures: Names

    @classmethod
    def options(cls, dataset: Dataset) -> dict[str, dict[str, str]]:
        return super().options(dataset) | {"measures": ranking_options(dataset)}

    def for_dataset(self, dataset: Dataset) -> Self:
        settings = super().for_dataset(dataset)
        measures = tuple(dict.fromkeys(self.measures or settings.usual(dataset)))
        return settings.model_copy(update={"measures": measures})

    @abstractmethod
    def usual(self, dataset: Dataset) -> list[str]:
        """The rankings that are taken where the user names none."""


def offered(dataset: Dataset, kind: str) -> list[str]:
    return [name for name, offer in offers(dataset).items() if offer.provider.kind == kind]


def usual_rankings(dataset: Dataset, preferred: Sequence[str], window: int) -> list[str]:
    """The `preferred` measures that the tables allow; without prices, the user's own.

    On a history too short for the fitted models, the rankings that need none take their place.
    """
    market, own = offered(dataset, "market"), offered(dataset, "own") or offered(dataset, "contagion")
    usual = [name for name in preferred if name in market]
    if not usual or not _is_short(dataset):
        return usual or own
    history = _longest_history(dataset)
    needed = {"leverage": 1} | dict.fromkeys(TRAILING, window)
    possible = [name for name in (*usual, *TRAILING) if history >= needed.get(name, FEWEST_RETURNS)]
    instead = list(dict.fromkeys([*possible, *own]))
    # With nothing to fall back on, the usual ones are refused with the reason.
    return instead if len(instead) > 1 else usual


def stand_in_notes(dataset: Dataset, chosen: Sequence[str], usual: Sequence[str]) -> list[Note]:
    """Says so if `chosen` is the default of a short history."""
    if list(chosen) != list(usual) or not dataset.has("prices") or not _is_short(dataset):
        return []
    used = listing(offer.phrase for offer in chosen_offers(dataset, chosen).values())
    text = (
        f"With returns for only {counted(_longest_history(dataset), dataset.period)}, not all the usual "
        f"measures can be estimated. The default here is {used}."
    )
    return [Note(text, "warning")]


def _is_short(dataset: Dataset) -> bool:
    """ΔCoVaR loses its first returns to the market's volatility."""
    return _longest_history(dataset) < FEWEST_RETURNS + VOLATILITY_WINDOWS[dataset.frequency]


def _longest_history(dataset: Dataset) -> int:
    try:
        return int(dataset.returns.count().max())
    except InputError:  # No prices in the span, which own measures may cover all the same.
        return 0


def two_or_more(dataset: Dataset, names: Sequence[str], purpose: str) -> dict[str, Offer]:
    """The named rankings, or an error that says how to get a second."""
    if len(chosen := chosen_offers(dataset, names)) >= 2:
        return chosen
    others = listing((name for name in offers(dataset) if name not in chosen), 20)
    add = "Add prices, another column of own measures, or a bank list with a 'bucket' column."
    remedy = f"Choose more from: {others}." if others else add
    raise InputError(f"{purpose} needs two or more rankings, but has {len(chosen)}. {remedy}")


def described(chosen: Mapping[str, Offer]) -> pd.DataFrame:
    """`label`, `phrase`, `kind` and `meaning` by ranking."""
    rows = [(each.label, each.phrase, each.provider.kind, each.ranking.meaning) for each in chosen.values()]
    return pd.DataFrame(rows, pd.Index(list(chosen), name="ranking"), ["label", "phrase", "kind", "meaning"])
