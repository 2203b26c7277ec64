"""The finding and the notes of the pooled ranking."""

import pandas as pd

from analytics.rankings.consensus.flags import FEWEST_MONTHS
from analytics.rankings.consensus.pooling import FEWEST_BANKS, Pooled
from analytics.rankings.consensus.stability import row_correlations
from analytics.result import Note, left_out
from analytics.wording import counted, listing

MEANINGS = {
    "naive": "The unweighted mean of the bank's ranks.",
    "combined": "What the rankings have in common: their first principal component.",
    "smoothed": "The pooled ranking of ranks averaged over the last 12 months.",
}


def finding(places: pd.Series, factors: pd.DataFrame) -> str:
    """Of one month: `places` are its pooled ranks by bank, and it names the row of `factors`."""
    month = factors.loc[places.name]
    leaders = places.dropna().sort_values(kind="stable").index[:3]
    text = (
        f"In {places.name:%B %Y}, {listing(leaders)} lead the pooled ranking, which captures "
        f"{month['share_1']:.0%} of the variation in the {month['measures']} measures."
    )
    return f"{text} The month is flagged: {month['reason']}." if month["flag"] else text


def notes(pooled: Pooled, factors: pd.DataFrame, phrases: pd.Series, smooth: int) -> list[Note]:
    found = [*sign_notes(pooled), *_gaps(pooled, phrases)]
    if factors["flag"].mean() > 0.5:
        text = (
            f"{factors['flag'].sum():,} of the {counted(len(factors), 'month')} are flagged: here the "
            "measures disagree as a rule. Read each measure's rank beside the pooled one."
        )
        found.append(Note(text, "warning"))
    if factors["threshold"].isna().all():
        found.append(Note(f"With {FEWEST_MONTHS} months or fewer, only a negative loading can flag a month."))
    if smooth > 1:
        found.append(Note(f"Ranks are averaged over the last {smooth} months, or as many as a bank has."))
    found.append(Note("No interval is computed for a pooled rank: banks a few places apart may not differ."))
    never = pooled.combined.columns[pooled.combined.isna().all()]
    return found + left_out(dict.fromkeys(never, "no measure in any month"), "the pooled ranking")


def sign_notes(pooled: Pooled) -> list[Note]:
    """Warn of months in which the first factor is a contrast between measures, not a summary of them."""
    contrary = pooled.combined.index[row_correlations(pooled.combined, pooled.naive).fillna(0) < 0.3]
    if contrary.empty:
        return []
    months = listing(contrary.strftime("%B %Y"), most=4)
    text = (
        f"In {months}, the measures contradict each other so much that the pooled ranking sides with one "
        "camp. Do not rely on it there."
    )
    return [Note(text, "warning" if 10 * len(contrary) > len(pooled.combined) else "info")]


def _gaps(pooled: Pooled, phrases: pd.Series) -> list[Note]:
    found = []
    for name, absent in pooled.first.isna().sum().items():
        if absent:
            text = (
                f"{phrases[name]} is left out of {absent:,} of {counted(len(pooled.first), 'month')}: "
                f"it covers fewer than {FEWEST_BANKS} banks there, or ties them all."
            )
            found.append(Note(text, "warning" if 2 * absent > len(pooled.first) else "info"))
    possible = (pooled.first.count(axis=1) * pooled.combined.count(axis=1)).sum()
    if filled := possible - pooled.inputs.to_numpy().sum():
        text = (
            f"{filled:,} of the {possible:,} ranks are missing, and are estimated from the bank's other "
            "ranks. The fewer measures a bank has, the less sure its pooled rank."
        )
        found.append(Note(text))
    return found
