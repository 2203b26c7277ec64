"""The findings and notes of the dominance tests."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from analytics.inference.dominance.methods import PaperTests, Tests
from analytics.inference.joint import JointDraws
from analytics.measures.definitions import describe
from analytics.result import Note
from analytics.wording import counted, listing, percent

FEWEST_DRAWS_BEYOND_LEVEL = 5
FEWEST_STRESSED = 7
"""With fewer values a bank, even two samples wholly apart barely reach the paper's 1% level."""
NO_BUCKETS = "These banks are not spread over two or more official buckets, so no buckets are compared."


def _basis(settings: Mapping[str, Any], level: float) -> str:
    test = " by the paper's test, which overstates certainty" * (settings["method"] == "paper")
    return f"On {describe(settings['measure']).label}, at the {percent(level)} level{test}"


def sector_finding(tested: pd.DataFrame, settings: Mapping[str, Any], unmatched: Sequence[str]) -> str:
    """The `unmatched` are insurers and the like, of which the official list says nothing."""
    listed, passes = tested["listed"].fillna(False).astype(bool), tested["passes"]
    lead, claim = _basis(settings, settings["alpha"]), "significantly riskier than the rest of"
    subject = listed if listed.any() else ~listed
    count, total = passes[subject].sum(), counted(subject.sum(), "bank")
    total += " on the official list" * bool(listed.any())  # A 'listed bank' is also one with traded shares.
    verdict = f"is {claim} its sector" if count == 1 else f"are {claim} their sector"
    text = f"{lead}, {count:,} of {total} {verdict}"
    others = tested.loc[passes & ~listed, "bank"]
    if not listed.any():
        return f"{text}: {listing(others, 6)}." if count else f"{text}."
    if len(banks := others[~others.isin(unmatched)]):
        text += f". Not on the list, yet passing the test: {listing(banks, 6)}"
    if len(firms := others[others.isin(unmatched)]):
        text += f". Of the firms that the list is not known to cover, these pass: {listing(firms, 6)}"
    if others.empty and not listed.all():
        text += ". No other bank is"
    return f"{text}.{_crowding(listed, tested['sector'])}"


def _crowding(listed: pd.Series, sectors: pd.Series) -> str:
    """Listed banks set against each other must partly fail, which is no fault of the list."""
    share = listed.groupby(sectors).agg(["mean", "size"])
    crowded = share.index[(share["mean"] > 0.5) & (share["size"] > 1)]
    where = "here" if len(crowded) == len(share) else f"in {listing(crowded, 3)}"
    return f" Most banks {where} are on the list, so not all of them can pass." if len(crowded) else ""


def bucket_finding(buckets: pd.DataFrame, settings: Mapping[str, Any]) -> str:
    if buckets.empty:
        return NO_BUCKETS
    text = (
        f"{_basis(settings, settings['alpha'])}, the higher official bucket is significantly riskier in "
        f"{buckets['passes'].sum()} of {counted(len(buckets), 'comparison')}."
    )
    reverse = (buckets["difference"] < 0).sum()
    return f"{text} In {reverse}, the lower bucket has the higher average." if reverse else text


def ranking_finding(ranking: pd.DataFrame, settings: Mapping[str, Any], level: float) -> str:
    size, top = len(ranking), ranking.loc[ranking["tier"] == 1, "bank"]
    if size < 2:
        return "There are fewer than two such banks, so there is nothing to rank."
    if len(top) == size:
        return f"{_basis(settings, level)}, none of the {size:,} banks can be told apart."
    leaders = f"{listing(top, 5)} cannot be told apart at the top" if len(top) > 1 else f"{top.iloc[0]} leads"
    tiers = f"The {size:,} banks fall into {ranking['tier'].max():,} tiers"
    clear = f"{ranking['below'].sum():,} of {counted(size * (size - 1) // 2, 'pair')}"
    return f"{_basis(settings, level)}, {leaders}. {tiers}, and the order is clear for {clear}."


def cautions(tests: Tests, measure: str, draws: int, alpha: float) -> list[Note]:
    texts, level = [], tests.ranking_level(alpha)
    if isinstance(tests, PaperTests):
        texts.append(
            "The paper's test treats each date as independent and the model as exact, and makes no allowance "
            "for testing many banks. In simulations it often tells identical banks apart. "
            "Decide on the default."
        )
        if (fewest := min(map(len, tests.samples))) < FEWEST_STRESSED:
            texts.append(
                f"Some banks have only {counted(fewest, 'stressed value')}, too few for this test to tell "
                "them apart. Raise the stressed share or the window."
            )
    if draws < (needed := math.ceil(FEWEST_DRAWS_BEYOND_LEVEL / level)):
        texts.append(
            f"{draws:,} draws are too few for a steady test at {percent(level)}. "
            f"Use {needed:,} or more, or a higher significance level."
        )
    return [Note(text, "warning") for text in texts]


def coverage(tested: pd.DataFrame, buckets: pd.DataFrame) -> list[Note]:
    """What the official list and the sectors do not allow."""
    notes, listed = [], tested["listed"].fillna(False).astype(bool)
    if not listed.any():
        cause = (
            "There is no official list"
            if tested["listed"].isna().all()
            else "No bank here is on the official list"
        )
        text = f"{cause} on this date, so success ratios and the tests between buckets are left out."
        notes.append(Note(f"{text} To have them, add a bank list with buckets."))
    elif buckets.empty:
        notes.append(Note(NO_BUCKETS))
    if alone := tuple(tested.loc[~tested["sector"].duplicated(keep=False), "bank"]):
        text = f"Alone in their sector, and so set against all the other banks: {listing(alone)}."
        notes.append(Note(text, banks=alone))
    return notes


def method_note(tests: Tests, joint: JointDraws, period: str, share: float) -> Note:
    span = joint.window_words(period)
    if isinstance(tests, PaperTests):
        return Note(f"The test compares the highest {percent(share)} of each bank's values over {span}.")
    return Note(
        f"The tests compare estimates {joint.when(period)}, on the same draws as the intervals. They allow "
        "for making many tests at once. A bank that does not pass is not shown to be safe: the data may be "
        "too few to tell."
    )
