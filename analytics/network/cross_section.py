"""The networks' measures by bank, over one span, for analyses that compare them with other things."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.dataset import Dataset
from analytics.errors import unknown
from analytics.listing import closing_zones
from analytics.network.clocks import clock_notes, links_between_zones, mixed_hours_notes
from analytics.network.definitions import GRANGER_MEASURES, NETWORK_MEASURES, SPILLOVER_MEASURES
from analytics.network.sample import one_span
from analytics.network.settings import NetworkSettings, SpilloverSettings
from analytics.network.snapshots import Section, granger_section, spillover_section
from analytics.progress import Progress, silent
from analytics.result import Note, distinct


@dataclass(frozen=True, eq=False)
class CrossSection:
    """`values` is every bank of the data set x the measures asked for; missing for a bank set aside."""

    values: pd.DataFrame
    notes: tuple[Note, ...]
    rankable: bool
    """False if the tests found too few links for any of `definitions.LINK_MEASURES` to be trusted."""


def network_measures(
    dataset: Dataset, names: Iterable[str], settings: NetworkSettings, progress: Progress = silent
) -> CrossSection:
    """Any of `NETWORK_MEASURES` over the data set's span. The spillover is that of returns, by its defaults.

    Raises `InputError` if the span is too short, or fewer than two banks have all of it.
    """
    names, settings = list(dict.fromkeys(names)), settings.for_dataset(dataset)
    for name in names:
        if name not in NETWORK_MEASURES:
            raise unknown("network measure", name, NETWORK_MEASURES)
    values = pd.DataFrame(index=dataset.returns.columns.rename("bank"))
    notes: list[Note] = []
    rankable = True
    clocks: list[Note] = []
    if tested := [name for name in names if name in GRANGER_MEASURES]:
        block = one_span(dataset, with_market=settings.control == "market")
        section = granger_section(block, tested, settings, progress)
        values, rankable = values.join(section.values), section.rankable
        notes, clocks = [*section.notes], _clock_notes(dataset, section, settings)
    if any(name in SPILLOVER_MEASURES for name in names):
        section = spillover_section(one_span(dataset), SpilloverSettings(frequency=settings.frequency))
        values = values.join(section.values)
        notes += section.notes
    notes += clocks or mixed_hours_notes(
        closing_zones(dataset, values.dropna(how="all").index), settings.frequency
    )
    return CrossSection(values[names], distinct(notes), rankable)


def _clock_notes(dataset: Dataset, section: Section, settings: NetworkSettings) -> list[Note]:
    links = ~np.isnan(section.strengths)
    if not links.any():
        return []
    zones = links_between_zones(links, closing_zones(dataset, section.values.index))
    return clock_notes(zones, int(links.sum()), settings)
