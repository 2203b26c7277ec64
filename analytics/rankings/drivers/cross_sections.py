"""The cross-section of measures over one year."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import pandas as pd

from analytics.dataset import Dataset
from analytics.errors import InputError
from analytics.measures.panels import measure_panels
from analytics.measures.settings import MeasureSettings
from analytics.network.cross_section import network_measures
from analytics.network.definitions import LINK_MEASURES, NETWORK_MEASURES
from analytics.network.settings import NetworkSettings
from analytics.progress import Progress
from analytics.rankings.choosing import TRAILING
from analytics.rankings.drivers.settings import DriversSettings
from analytics.rankings.provider import ranked_banks
from analytics.rankings.sources import Offer, ranking_panels
from analytics.result import Note
from analytics.settings import Settings
from analytics.steps import shared_step

QUANTILE = ("var", "covar", "delta_covar")
SHORTEST_WINDOW = 10
TOO_FEW_LINKS = "the year's network has too few links to rank banks by"


@dataclass(eq=False)
class Section:
    """`values` is banks x measures. `failures` says why a measure has none, or should not be used."""

    values: pd.DataFrame
    failures: dict[str, str] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)
    thin_network: bool = False


@dataclass(frozen=True, eq=False)
class Source:
    """Gives the cross-section of any span. `panels` holds the measures that are not fitted year by year."""

    dataset: Dataset
    chosen: Mapping[str, Offer]
    settings: DriversSettings
    panels: Mapping[str, pd.DataFrame]
    notes: tuple[Note, ...]

    @property
    def dates(self) -> pd.DatetimeIndex:
        """The dates on which any of the measures can have a value."""
        indexes = [panel.dropna(how="all").index for panel in self.panels.values()]
        if len(self.panels) < len(self.chosen):
            indexes.append(self.dataset.returns.index)
        return pd.DatetimeIndex(sorted(set().union(*indexes)))

    def section(self, first: pd.Timestamp, last: pd.Timestamp) -> Section:
        section = Section(
            pd.DataFrame(index=ranked_banks(self.dataset), columns=list(self.chosen), dtype=float)
        )
        for name, panel in self.panels.items():
            within = panel.loc[first:last]
            # A list or a score holds as last published; a measure is averaged.
            is_published = self.chosen[name].provider.kind == "regulatory"
            section.values[name] = (within.tail(1) if is_published else within).mean()
        fitted = [name for name in self.chosen if name not in self.panels]
        span = self.dataset.between(first, last)
        for family, fit, needed in (
            (TRAILING, _trailing, MeasureSettings),
            (QUANTILE, _quantile, MeasureSettings),
            (NETWORK_MEASURES, _network, NetworkSettings),
        ):
            if names := [name for name in fitted if name in family]:
                _add(section, names, span, fit, self.settings.narrowed(needed))
        # Rounding in a mean must not split banks that tie.
        section.values = section.values.map(lambda value: float(f"{value:.13g}"))
        return section


def source_of(
    dataset: Dataset, chosen: Mapping[str, Offer], settings: DriversSettings, progress: Progress
) -> Source:
    yearly = [
        name
        for name, offer in chosen.items()
        if offer.provider.from_prices and name in (*TRAILING, *QUANTILE, *NETWORK_MEASURES)
    ]
    own = [name for name, offer in chosen.items() if offer.provider.kind == "own"]
    rest = [name for name in chosen if name not in (*yearly, *own)]
    panels: dict[str, pd.DataFrame] = {}
    notes: list[Note] = []
    if rest:
        found = ranking_panels(dataset, rest, settings.narrowed(MeasureSettings), progress)
        panels, notes = dict(found.values), list(found.notes)
    # One at a time, so that each keeps its own dates and last year's value is not carried into this one.
    for name in own:
        try:
            panels[name] = ranking_panels(dataset, [name], settings).values[name]
        except InputError:
            panels[name] = pd.DataFrame(
                index=pd.DatetimeIndex([]), columns=ranked_banks(dataset), dtype=float
            )
    return Source(dataset, chosen, settings, panels, tuple(notes))


def _add(
    section: Section, names: list[str], span: Dataset, fit: Callable[..., Section], settings: Settings
) -> None:
    try:
        if 4 * len(span.returns) < span.periods_per_year:
            raise InputError("The data cover under three months of the year.")
        found = fit(span, names, settings)
    except InputError as error:
        cause = str(error).split(". ")[0].rstrip(".")
        section.failures |= dict.fromkeys(names, f"cannot be estimated ({cause[0].lower()}{cause[1:]})")
        return
    section.values[names] = found.values[names].reindex(section.values.index)
    section.failures |= found.failures
    section.notes += found.notes
    section.thin_network |= found.thin_network


@shared_step
def _trailing(span: Dataset, names: list[str], settings: MeasureSettings) -> Section:
    """The window is the span itself."""
    window = max(SHORTEST_WINDOW, int(span.market_returns.notna().cummax().sum()))
    whole = settings.model_copy(update={"window": window})
    panels = measure_panels(span, names, whole).values
    last = span.market_returns.last_valid_index()
    return Section(pd.DataFrame({name: panel.loc[last] for name, panel in panels.items()}))


@shared_step
def _quantile(span: Dataset, names: list[str], settings: MeasureSettings) -> Section:
    """One fit on the year, whatever `history` says: it sees nothing after the year's end."""
    panels = measure_panels(span, names, settings.model_copy(update={"history": "whole_span"})).values
    return Section(pd.DataFrame({name: panel.mean() for name, panel in panels.items()}))


@shared_step
def _network(span: Dataset, names: list[str], settings: NetworkSettings) -> Section:
    found = network_measures(span, names, settings)
    links = [name for name in names if name in LINK_MEASURES]
    if found.rankable or not links:
        return Section(found.values, notes=[note for note in found.notes if note.level == "warning"])
    # Uncorrected counts are the paper's, and whether they say anything is what the test is there to find.
    failures = dict.fromkeys(links, TOO_FEW_LINKS) if settings.correction != "none" else {}
    return Section(found.values, failures, thin_network=True)
