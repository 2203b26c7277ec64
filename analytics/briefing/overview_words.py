"""The overview's finding. A caveat that overturns the leader is part of it, not a footnote."""

from typing import Any

import pandas as pd

from analytics.briefing.ranking import Ranking
from analytics.briefing.words import amount, named, with_full_name
from analytics.dataset import Dataset
from analytics.measures.definitions import MEASURES
from analytics.measures.panels import lacking_tables
from analytics.official import is_no_bank
from analytics.rankings.provider import ranked_banks
from analytics.result import Note, left_out
from analytics.wording import counted, listing, long_date, percent

AMPLE_COVERAGE = 0.8
"""With a smaller share of the traded banks ranked, the leader may only be the largest of those with data."""


def finding(
    dataset: Dataset,
    standing: Ranking,
    facts: dict[str, Any],
    tables: dict[str, pd.DataFrame],
    confidence: float,
) -> str:
    missing, ranked = without_a_value(dataset, standing), standing.ranked
    is_partial = len(ranked) < AMPLE_COVERAGE * (len(ranked) + len(missing))
    overturned = _overturned(dataset, standing, tables["rests_on"])
    sentences = [_coverage(standing, missing)] if is_partial else []
    sentences.append(_leader(standing, facts, is_partial))
    banks = ranked.index[(ranked["listed"] == 1) | ranked["could_be_listed"]]
    if (ranked["listed"] == 1).any() and banks[0] != ranked.index[0]:
        sentences.append(f"Of the firms known to be banks, {banks[0]} ranks highest.")
    if len(ranked) > 1:
        sampling = _sampling(ranked, confidence, is_qualified=is_partial or bool(overturned))
        sentences += [sampling + _other_measures(standing, tables["agreement"]), overturned]
    if standing.headline.name in MEASURES and not dataset.has("market_caps"):
        sentences.append("Without market caps, size plays no part in this ranking.")
    return " ".join(filter(None, sentences))


def without_a_value(dataset: Dataset, standing: Ranking) -> pd.Index:
    """The banks that a market measure should rank, but cannot."""
    if standing.headline.name not in MEASURES:
        return pd.Index([])
    return dataset.returns.iloc[-1].dropna().index.difference(standing.ranked.index, sort=False)


def _coverage(standing: Ranking, missing: pd.Index) -> str:
    total = len(missing) + len(standing.ranked)
    return (
        f"{len(missing):,} of the {total:,} banks have no {named(standing.headline)} on "
        f"{long_date(standing.as_of)}, among them {listing(missing[:3])}, so the most systemic may be "
        "missing."
    )


def _leader(standing: Ranking, facts: dict[str, Any], is_partial: bool) -> str:
    ranked, measure = standing.ranked, standing.headline
    day, value = f"On {long_date(standing.as_of)}", facts["leader_value"]
    if len(ranked) == 1:
        return f"{day}, only {facts['leader']} has a value of {named(measure)}: {value}."
    first = ranked.index[ranked["rank"] == 1]
    field = f"{len(ranked):,} {'firms' if is_no_bank(ranked['group']).any() else 'banks'}"
    if len(first) > 1:
        tie = f"{listing(first, 4)} tie for the top of {field}"
        return f"{day}, {tie} by {named(measure)}, at {value}."
    if measure.name == "srisk" and ranked["value"].iloc[0] <= 0:
        return (
            f"{day}, none of the {field} would lack capital, given {facts['scenario']}. "
            f"{first[0]} ranks first by SRISK, with the smallest surplus, {value.replace('−', '')}."
        )
    leader = with_full_name(first[0], ranked["name"].iloc[0])
    lead = f"{day}, {leader} is the most systemic of {field} by {named(measure)}"
    if is_partial:
        lead = f"Of the other {len(ranked):,}, {leader} ranks highest"
    following = f" Next {'come' if len(ranked) > 2 else 'comes'} {listing(ranked.index[1:3])}."
    if measure.name == "srisk":
        return f"{lead}: it would lack {value} of capital, given {facts['scenario']}.{following}"
    given = f", given {facts['scenario'].split(' and ')[0]}" if measure.name == "lrmes" else ""
    return f"{lead}, at {value}{given}.{following}"


def _sampling(ranked: pd.DataFrame, confidence: float, is_qualified: bool) -> str:
    if ranked["rank_best_alone"].isna().all():
        return "No margin of error is estimated for this measure"
    lead = f"At {percent(confidence)} confidence"
    rivals = ranked.index[1:][~(ranked["rank_best_alone"].iloc[1:] > 1)]
    if len(rivals):
        who = listing(rivals) if len(rivals) <= 3 else f"{len(rivals):,} other banks"
        return (
            f"{lead} {'any other bank' if len(rivals) == len(ranked) - 1 > 3 else who} could be first instead"
        )
    if (lowest := ranked["rank_worst_alone"].iloc[0]) > 1:
        return f"{lead} {ranked.index[0]} could rank as low as {lowest:,.0f}"
    return (
        f"{lead} that lead is more than chance"
        if is_qualified
        else f"{lead} {ranked.index[0]} is clearly first"
    )


def _other_measures(standing: Ranking, agreement: pd.DataFrame) -> str:
    leader = standing.ranked.index[0]
    if agreement.empty or (standing.ranked["rank"] == 1).sum() > 1:
        return "."
    same, others = int(agreement["same_leader"].sum()), len(agreement)
    if others == 1:
        other = named(standing.measures[agreement["measure"].iloc[0]])
        return f"; {other} {'also puts' if same else 'does not put'} {leader} first."
    count = "none of" if not same else "all" if same == others else f"{same} of"
    verb = "also put" if same > 1 else "also puts" if same else "puts"
    verdict = f"; {count} {others} other measures {verb} {leader} first"
    votes = agreement.loc[~agreement["same_leader"], "leader"].value_counts()
    if len(votes) and votes.iloc[0] > max(same, 1):
        verdict += f", while {votes.iloc[0]} put {votes.index[0]} first"
    return f"{verdict}."


def _overturned(dataset: Dataset, standing: Ranking, rests_on: pd.DataFrame) -> str:
    """The choices under which another bank leads. The accounting convention comes first."""
    leaders = rests_on[rests_on["rank"] == 1]
    others = leaders[
        ~leaders["choice"].isin(leaders.loc[leaders["bank"] == standing.ranked.index[0], "choice"])
    ]
    if others.empty:
        return ""
    if len(by_accounting := others[others["setting"] == "accounting"]):
        row = by_accounting.iloc[0]
        return (
            "The leader depends on accounting, since IFRS nets fewer derivatives than US GAAP: with "
            f"{row['choice']}, {row['bank']} leads, at {amount(row['value'], standing.headline, dataset)}."
        )
    row, more = others.iloc[0], others["choice"].nunique() - 1
    also = f", and {counted(more, 'other choice')} also change{'s' * (more == 1)} the leader" * bool(more)
    return f"With {row['choice']}, {row['bank']} would lead{also}."


def notes(dataset: Dataset, standing: Ranking) -> list[Note]:
    unranked, followed = standing.banks.index[standing.banks["rank"].isna()], ranked_banks(dataset)
    reasons = dict.fromkeys(unranked.intersection(followed), f"no {standing.headline.label} on the date")
    if dataset.has("prices"):
        gone = dataset.returns.columns[dataset.returns.iloc[-1].isna()]
        reasons |= dict.fromkeys(unranked.intersection(gone), "not traded on the date")
    found = left_out(reasons, "the ranking")
    if len(followed) and standing.headline.name != "score" and len(scored := unranked.difference(followed)):
        text = f"The indicators cover {counted(len(scored), 'more bank')}: rank by the regulatory score."
        found.append(Note(text))
    if not dataset.has("prices"):
        found.append(Note("For the market measures and their rank ranges, add share prices to the data."))
    elif tables := lacking_tables(dataset, "srisk"):
        found.append(
            Note(f"For SRISK, the capital that a bank would lack in a crash, add {tables} to the data.")
        )
    return found
