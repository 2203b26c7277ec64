"""The `network` analysis: Hué, Lucotte and Tokpavi's Granger network and its leave-one-out ranking."""

import numpy as np
import pandas as pd
import scipy

from analytics.dataset import Dataset
from analytics.listing import closing_zones
from analytics.network.centrality import centralities, principal_component_share
from analytics.network.clocks import (
    CLOCKWORK,
    clock_notes,
    follows_the_clock,
    links_between_zones,
)
from analytics.network.description import described, described_notes, span_facts, span_words
from analytics.network.granger_words import cautions, uncorrected_links
from analytics.network.links import Network, Removal, granger_network, leave_each_out
from analytics.network.placement import places_by_prices
from analytics.network.sample import Sample, network_sample
from analytics.network.settings import NetworkSettings
from analytics.progress import Progress, stage
from analytics.result import Result
from analytics.wording import counted, listing

SETTINGS = NetworkSettings
MOST_LISTED = 200
"""For each left-out bank, `without` lists this many of the strongest links of each fate."""


def run(dataset: Dataset, settings: NetworkSettings, progress: Progress) -> Result:
    sample = network_sample(dataset, settings, stage(progress, 0.0, 0.4))
    progress(0.4, "Testing every pair of banks")
    network = granger_network(sample.tested.to_numpy(), settings, sample.controls)
    removals = leave_each_out(network, stage(progress, 0.45, 0.98), MOST_LISTED)
    names = sample.tested.columns
    banks = _banks_table(dataset, sample, network, removals)
    zones = links_between_zones(network.links, closing_zones(dataset, names))
    clockwork = settings.frequency == "daily" and follows_the_clock(zones, network.n_links)
    return Result(
        tables={
            "banks": banks,
            "edges": _edges_table(network, names),
            "without": _without_table(network, removals, names),
            "zones": zones,
            "set_aside": pd.DataFrame(list(sample.set_aside.items()), columns=["bank", "reason"]),
        },
        notes=(
            *cautions(network, removals, sample),
            *clock_notes(zones, network.n_links, settings),
            *sample.notes,
            *described_notes(dataset),
        ),
        finding=_finding(network, banks, sample, clockwork),
        facts={
            **span_facts(dataset, sample),
            "links": network.n_links,
            "tests": network.n_tests,
            "uncorrected_links": uncorrected_links(network),
            "chance_links": network.chance_links,
            "rankable": network.rankable,
            "follows_the_clock": clockwork,
        },
    )


def _banks_table(dataset: Dataset, sample: Sample, network: Network, removals: list[Removal]) -> pd.DataFrame:
    names = sample.tested.columns
    delta_lgc = pd.Series([removal.delta_lgc for removal in removals])
    table = pd.DataFrame(
        {
            "bank": names,
            "rank": delta_lgc.rank(ascending=False, method="min").astype("Int64"),
            "delta_lgc": delta_lgc,
            **centralities(network.links),
            "pca": principal_component_share(sample.returns.to_numpy()),
            "own_links": [removal.own for removal in removals],
            "carried_links": [removal.carried for removal in removals],
            "revealed_links": [removal.revealed for removal in removals],
        }
    )
    table = table.join(described(dataset, names), on="bank")
    table = table.join(places_by_prices(dataset, table.set_index("bank")["in_out"]), on="bank")
    return table.sort_values(["rank", "in_out"], ascending=[True, False], kind="stable", ignore_index=True)


def _edges_table(network: Network, names: pd.Index) -> pd.DataFrame:
    sources, targets = np.nonzero(network.links)
    statistics = network.statistics[sources, targets]
    table = pd.DataFrame({"source": names[sources], "target": names[targets], "statistic": statistics})
    table["p_value"] = scipy.special.chdtrc(network.settings.lags, statistics)
    return table.sort_values("statistic", ascending=False, kind="stable", ignore_index=True)


def _without_table(network: Network, removals: list[Removal], names: pd.Index) -> pd.DataFrame:
    """By left-out bank, the links `kept`, `revealed` or `carried`, strongest first."""
    left_out = np.repeat(np.arange(len(names)), [len(removal.listed) for removal in removals])
    sources, targets = np.divmod(np.concatenate([removal.listed for removal in removals]), len(names))
    remains = np.concatenate([removal.remains for removal in removals])
    fates = np.where(remains, np.where(network.links[sources, targets], 0, 1), 2)
    statistics = np.concatenate([removal.statistics for removal in removals])
    plain = network.statistics[sources, targets]
    strength = np.where(remains, statistics, plain)
    table = pd.DataFrame(
        {
            "left_out": names[left_out],
            "source": names[sources],
            "target": names[targets],
            "fate": pd.Index(["kept", "revealed", "carried"])[fates],
            "statistic": plain,
            "statistic_given": statistics,
        }
    )
    return table.iloc[np.lexsort((-strength, left_out))].reset_index(drop=True)


def _finding(network: Network, banks: pd.DataFrame, sample: Sample, clockwork: bool) -> str:
    span = f"among {len(banks):,} banks {span_words(sample.tested.index)}"
    links = counted(network.n_links, "link")
    if not network.rankable:
        chance = network.settings.correction == "none" and network.n_links
        against = f", where chance alone would give about {network.chance_links:,.0f}" if chance else ""
        found = links if network.n_links else "no link"
        return f"The network is too sparse to rank banks on: the tests find {found} {span}{against}."
    top = banks[banks["rank"] == 1]
    share = top["delta_lgc"].iloc[0]
    if len(top) == len(banks) or share <= 0:
        lead = f"No bank stands out in the network of {links} {span}."
    else:
        who = listing(top["bank"], most=4) + (" matters" if len(top) == 1 else " matter")
        removed = "it" if len(top) == 1 else "any one of them"
        lead = f"{who} most to the network: without {removed}, {share:.0%} of the {links} {span} disappear."
        lead += _runners_up(banks[len(top) :])
    return lead + CLOCKWORK * clockwork


def _runners_up(rest: pd.DataFrame) -> str:
    following = rest[rest["delta_lgc"] > 0].head(2)
    named = [f"{row.bank} ({row.delta_lgc:.0%})" for row in following.itertuples()]
    return f" Next {'comes' if len(named) == 1 else 'come'} {listing(named)}." if named else ""
