"""The `network-comparison` analysis: each measure's ranks, and the listed banks that it finds."""

import pandas as pd

from analytics.dataset import Dataset
from analytics.network.cross_section import network_measures
from analytics.network.definitions import LINK_MEASURES, NETWORK_MEASURES
from analytics.network.description import described, described_notes, span_words
from analytics.network.sample import one_span
from analytics.network.settings import NetworkSettings
from analytics.official import list_year_on
from analytics.progress import Progress
from analytics.rankings.places import share_of_top
from analytics.result import Note, Result
from analytics.wording import decimal

SETTINGS = NetworkSettings


def run(dataset: Dataset, settings: NetworkSettings, progress: Progress) -> Result:
    section = network_measures(dataset, NETWORK_MEASURES, settings, progress)
    values = section.values.dropna(how="all").dropna(axis=1, how="all")
    banks = described(dataset, values.index)
    ranks = values.melt(var_name="measure", ignore_index=False).dropna().reset_index()
    ranks["rank"] = ranks.groupby("measure")["value"].rank(ascending=False)
    ranks["trusted"] = section.rankable | ~ranks["measure"].isin(LINK_MEASURES)
    ranks["listed"] = ranks["bank"].map(banks["listed"]) == 1
    ranks["found"] = pd.concat(
        share_of_top(rows["value"], rows["listed"].sum()) for _, rows in ranks.groupby("measure")
    ).where(ranks["listed"])
    found = _found_table(ranks)
    notes = [*section.notes, *described_notes(dataset)]
    if found.empty:
        notes.append(Note("No official list out by the end date divides these banks, so none is looked for."))
    pair = ["delta_lgc", "in_out"] if section.rankable else ["spillover", "pca"]
    pair = [*dict.fromkeys(name for name in (*pair, *values) if name in values)][:2]
    lead = "" if section.rankable else "The tests find too few links to rank on. "
    span = span_words(one_span(dataset).returns.index)
    finding = lead + comparison_words(ranks, found, pair[0], pair[1], span)
    facts = {
        "rankable": section.rankable,
        "pair": pair,
        "span": span,
        "list_year": list_year_on(dataset, dataset.as_of),
    }
    return Result(
        {"ranks": ranks, "found": found, "banks": banks.reset_index()}, tuple(notes), finding, facts
    )


def _found_table(ranks: pd.DataFrame) -> pd.DataFrame:
    found = ranks.groupby("measure", sort=False, as_index=False).agg(
        found=("found", "sum"), listed=("listed", "sum"), banks=("bank", "size"), trusted=("trusted", "all")
    )
    found = found[(found["listed"] > 0) & (found["listed"] < found["banks"])].reset_index(drop=True)
    return found.assign(
        share=found["found"] / found["listed"], by_chance=found["listed"] ** 2 / found["banks"]
    )


def comparison_words(ranks: pd.DataFrame, found: pd.DataFrame, first: str, second: str, span: str) -> str:
    """How two measures agree, and how each does against the official list."""
    wide = ranks.pivot(index="bank", columns="measure", values="rank")
    one, other = NETWORK_MEASURES[first].label, NETWORK_MEASURES[second].label
    if min(wide[first].nunique(), wide[second].nunique()) < 2:
        text = f"{one} and {other} cannot be compared {span}: one of them ties every bank."
    else:
        agreement = decimal(wide[first].corr(wide[second]), 2)
        text = f"The ranks by {one} and by {other} have a correlation of {agreement} {span}."
    counts = found.set_index("measure")
    if first in counts.index and second in counts.index:
        listed, chance = counts.at[first, "listed"], counts.at[first, "by_chance"]
        hits = [f"{round(counts.at[name, 'found'], 1):g}" for name in (first, second)]
        text += (
            f" Of the {listed:,} on the official list, the first puts {hits[0]} in its top {listed:,} and "
            f"the second {hits[1]}; chance would put {chance:.1f}."
        )
    return text
