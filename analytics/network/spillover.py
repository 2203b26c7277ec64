"""The `spillover` analysis: how much of each bank's unforeseen variation comes from each other bank."""

import pandas as pd

from analytics.dataset import Dataset
from analytics.listing import closing_zones
from analytics.network.clocks import mixed_hours_notes
from analytics.network.description import described, described_notes, span_facts, span_words
from analytics.network.placement import places_by_prices
from analytics.network.sample import one_span
from analytics.network.settings import SpilloverSettings
from analytics.network.snapshots import Section, spillover_section
from analytics.progress import Progress
from analytics.result import Note, Result
from analytics.wording import listing

SETTINGS = SpilloverSettings
MOSTLY_COMOVEMENT = Note(
    "Spillovers include moves on the same date, whose direction the data cannot tell. A bank that moves "
    "closely with many others ranks high whether or not it is the cause."
)
PENALISED = Note(
    "The model is penalised (adaptive ridge), which keeps many banks on few dates from fitting noise."
)


def run(dataset: Dataset, settings: SpilloverSettings, progress: Progress) -> Result:
    section = spillover_section(one_span(dataset), settings, progress)
    values, names = section.values, section.values.index
    banks = values.join(described(dataset, names)).join(places_by_prices(dataset, values["spillover"]))
    banks = banks.rename_axis("bank").reset_index()
    banks.insert(1, "rank", banks["spillover"].rank(ascending=False, method="min").astype("Int64"))
    banks = banks.sort_values("rank", kind="stable", ignore_index=True)
    return Result(
        tables={
            "banks": banks,
            "edges": section.strongest(len(names) ** 2).rename(columns={"strength": "share"}),
            "set_aside": pd.DataFrame(list(section.sample.set_aside.items()), columns=["bank", "reason"]),
        },
        notes=(
            *mixed_hours_notes(closing_zones(dataset, names), settings.frequency),
            *section.notes,
            MOSTLY_COMOVEMENT,
            *([PENALISED] if section.figures["penalty"] else []),
            *described_notes(dataset),
        ),
        finding=_finding(section, banks, settings),
        facts={**span_facts(dataset, section.sample), **section.figures},
    )


def _finding(section: Section, banks: pd.DataFrame, settings: SpilloverSettings) -> str:
    total, chance = section.figures["total"], section.figures["chance_total"]
    lead = (
        f"Shocks to other banks explain {total:.0f}% of the average bank's unforeseen variation in "
        f"{settings.series}, among {len(banks):,} banks {span_words(section.sample.tested.index)}."
    )
    if not section.rankable:
        return f"{lead} That is too little to rank on: unrelated banks would show {chance:.0f}% or more."
    return f"{lead} {banks['bank'][0]} passes on the most, followed by {listing(banks['bank'][1:3])}."
