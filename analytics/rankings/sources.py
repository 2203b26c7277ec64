"""Any ranking of the banks through time, whatever it comes from. A new source is a line in `PROVIDERS`."""

from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd

from analytics.contagion.definitions import CONTAGION_MEASURES
from analytics.contagion.inputs import allows_contagion
from analytics.dataset import Dataset
from analytics.errors import InputError, MissingTableError, unknown
from analytics.measures.definitions import MEASURES
from analytics.measures.panels import Panels, available_measures, measure_panels
from analytics.measures.settings import MeasureSettings
from analytics.progress import Progress, silent, stage
from analytics.rankings import contagion, network, own, regulatory
from analytics.rankings.provider import Provider, Ranking, Request, ranked_banks
from analytics.result import Note, distinct


def _measure_rankings(dataset: Dataset) -> list[Ranking]:
    return [
        Ranking(name, MEASURES[name].label, MEASURES[name].meaning) for name in available_measures(dataset)
    ]


def _measure_panels(request: Request) -> Panels:
    return measure_panels(request.dataset, request.names, request.settings, request.progress)


PROVIDERS = (
    Provider("market", _measure_rankings, _measure_panels, from_prices=True),
    Provider("network", network.network_rankings, network.network_panels, from_prices=True),
    Provider("regulatory", regulatory.official_rankings, regulatory.official_panels),
    Provider("regulatory", regulatory.score_rankings, regulatory.score_panels),
    Provider("own", own.own_rankings, own.own_panels),
    Provider("contagion", contagion.contagion_rankings, contagion.contagion_panels),
)
"""Where two offer one name, the earlier keeps it and the later is prefixed with its kind, as in `own_mes`."""


@dataclass(frozen=True)
class Offer:
    """A ranking that a data set allows. `ranking.name` is its provider's name for it."""

    provider: Provider
    ranking: Ranking
    label: str

    @property
    def phrase(self) -> str:
        return self.ranking.phrase or self.label


def offers(dataset: Dataset) -> dict[str, Offer]:
    """Every ranking that the data allow, by the name that settings use. Quick."""
    found: dict[str, Offer] = {}
    for provider in PROVIDERS:
        for ranking in provider.offers(dataset):
            # Settings list names between commas.
            name, label = ranking.name.replace(",", "").strip(), ranking.label
            while name in found:
                name = f"{provider.kind}_{name}"
            if label.casefold() in {offer.label.casefold() for offer in found.values()} or (
                ranking.name in found
            ):
                label = f"{label} ({provider.kind})"
            found[name] = Offer(provider, ranking, label)
    return found


def ranking_options(dataset: Dataset) -> dict[str, str]:
    """The name and label of every ranking that the data allow. Quick."""
    return {name: offer.label for name, offer in offers(dataset).items()}


def chosen_offers(dataset: Dataset, names: Iterable[str]) -> dict[str, Offer]:
    """The named rankings, or an error that says what the data lack."""
    known = offers(dataset)
    return {name: known.get(name) or _refuse(dataset, name, known) for name in names}


def _refuse(dataset: Dataset, name: str, known: Iterable[str]) -> Offer:
    if name in MEASURES:
        dataset.require(MEASURES[name].needs, MEASURES[name].label)
    if name in CONTAGION_MEASURES:
        raise MissingTableError(
            f"{CONTAGION_MEASURES[name].label} needs exposures or interbank totals, and the banks' equity, "
            "by the end date. Add them, or leave it out."
        )
    if name == regulatory.OFFICIAL.name:
        raise InputError(
            "None of these banks is on an official list published by the end date. Choose a later end date, "
            "add a bank list with a 'bucket' column, or leave out the official bucket."
        )
    if name == regulatory.SCORE.name:
        raise MissingTableError(
            "The Basel score needs an 'indicators' table that covers these banks by the end date. "
            "Add one, or leave the score out."
        )
    raise unknown("ranking", name, known)


def ranking_panels(
    dataset: Dataset, names: Iterable[str], settings: MeasureSettings, progress: Progress = silent
) -> Panels:
    """The named rankings, all on the same dates x banks. Larger is more systemic; not covered is missing.

    The dates are the prices', unless own measures are wanted and nothing made from prices: then theirs.
    With neither prices nor own measures, they are the exposures'.
    """
    if not allows_contagion(dataset):
        dataset.require(["prices|own_measures"], "A ranking")
    chosen = chosen_offers(dataset, names)
    live = _live(dataset, list(chosen.values()))
    values: dict[str, pd.DataFrame] = {}
    notes: list[Note] = []
    for provider in PROVIDERS:
        wanted = {name: offer.ranking.name for name, offer in chosen.items() if offer.provider is provider}
        if wanted:
            part = stage(progress, len(values) / len(chosen), (len(values) + len(wanted)) / len(chosen))
            panels = provider.panels(
                Request(dataset, list(wanted.values()), settings, live.index, live.columns, part)
            )
            values |= {name: panels.values[theirs] for name, theirs in wanted.items()}
            notes += panels.notes
    return Panels({name: values[name].reindex_like(live).where(live) for name in chosen}, distinct(notes))


def _live(dataset: Dataset, chosen: list[Offer]) -> pd.DataFrame:
    """Dates x banks, False where the prices show a bank as not yet listed or gone."""
    banks = ranked_banks(dataset)
    own_names = [offer.ranking.name for offer in chosen if offer.provider.kind == "own"]
    if dataset.has("prices") and (not own_names or any(offer.provider.from_prices for offer in chosen)):
        return dataset.returns.notna().reindex(columns=banks, fill_value=True)
    if not dataset.has("own_measures"):
        return pd.DataFrame(True, contagion.network_dates(dataset), banks)
    dates = own.own_dates(dataset, own_names or [ranking.name for ranking in own.own_rankings(dataset)])
    if dates.empty:
        raise InputError("The own measures have no values in this span. Choose other dates or measures.")
    return pd.DataFrame(True, dates, banks)
