"""Where each bank sits on the ring. It depends on names and groups alone, so no setting moves a bank."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from analytics.wording import shortened
from components import theme

GROUPINGS = {"region": "Region", "group": "Group", "country": "Country"}
UNGROUPED = "Other"
LONGEST_LABEL = 22
GROUP_COLOURS = (
    theme.NAVY,
    theme.GREEN,
    theme.PURPLE,
    theme.AMBER,
    *theme.SERIES[-2:],
    theme.SKY,
    theme.GREY,
)
"""Orange and blue are kept for the chosen bank's links."""


def groupings(banks: pd.DataFrame) -> dict[str, str]:
    """The ways of grouping that tell these banks apart."""
    return {name: label for name, label in GROUPINGS.items() if banks[name].nunique() > 1}


def ring(banks: pd.DataFrame, grouping: str | None) -> pd.DataFrame:
    """`banks` in ring order, with `cluster`, `colour`, `angle` (clockwise from the top), `x` and `y`."""
    stated = banks[grouping] if grouping else pd.Series(None, banks.index, dtype=object)
    nodes = banks.assign(cluster=stated.fillna(UNGROUPED).astype(str), ungrouped=stated.isna())
    nodes = nodes.assign(folded=nodes["bank"].str.casefold()).sort_values(
        ["ungrouped", "cluster", "folded", "bank"]
    )
    cluster, clusters = pd.factorize(nodes["cluster"])
    gap = max(1.0, len(nodes) / 60) if len(clusters) > 1 else 0.0
    slots = np.arange(len(nodes)) + 0.5 + gap * (cluster + 0.5)
    angle = 2 * np.pi * slots / (len(nodes) + gap * len(clusters))
    colour = [GROUP_COLOURS[number % len(GROUP_COLOURS)] for number in cluster]
    return nodes.assign(angle=angle, x=np.sin(angle), y=np.cos(angle), colour=colour).set_index("bank")


def short_names(banks: Iterable[str], longest: int = LONGEST_LABEL) -> list[str]:
    return [theme.plain(shortened(bank, longest)) for bank in banks]


def axis_names(banks: pd.DataFrame, longest: int = LONGEST_LABEL) -> list[str]:
    """Tick labels for a table indexed by bank, with those on the official list marked."""
    names = short_names(banks.index, longest)
    return [
        f"<b>{name}</b> ◆" if listed == 1 else name
        for name, listed in zip(names, banks["listed"], strict=True)
    ]
