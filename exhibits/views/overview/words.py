"""The overview's short answers, one to each of its questions."""

import pandas as pd

from analytics.result import Result
from analytics.wording import counted, listing
from exhibits.views.listed import official_list_words
from exhibits.views.overview.common import shown
from ingest.facts.spelling import country_name

MOSTLY, PARTLY = 0.8, 0.62
"""Shares of pairs in the same order from which measures are said to agree mostly, and partly."""
NAMED = 4


def how_far(result: Result) -> str:
    typical = result["agreement"]["same_order"].median()
    return "mostly" if typical >= MOSTLY else "partly" if typical >= PARTLY else "hardly"


def movers(result: Result) -> str:
    moves, measure = result["movers"], shown(result).in_sentence
    sentences = []
    for period in ("month", "year"):
        if words := result.facts["largest_moves"].get(period):
            sentences.append(f"The largest change of {measure} in a {period}: {words}.")
        elif (moves["period"] == period).any():
            sentences.append(f"No value of {measure} changed in a {period}.")
        else:
            sentences.append(f"There is no value of {measure} from a {period} before to compare with.")
    if len(moves) and (climber := moves.loc[moves["places"].idxmax()])["places"] > 0:
        sentences.append(
            f"{climber['bank']} climbed furthest: from rank {climber['rank_before']:.0f} to "
            f"{climber['rank']:.0f} in a {climber['period']}."
        )
    return " ".join(sentences)


def official(result: Result) -> str:
    listed, table = result["ranking"].dropna(subset="rank")["listed"], result["disagreements"]
    year, measure = result.facts["list_year"], shown(result).in_sentence
    source = official_list_words(year)
    if listed.isna().all():
        return "There was no official list on this date. A bank list with buckets can supply one."
    if not listed.any():
        return f"None of the ranked banks is on {source}, so there is nothing to compare."
    if table.empty:
        return f"Nothing in the order by {measure} contradicts {source}."
    sides = ((table[table["gap"] > 0], "higher"), (table[table["gap"] < 0], "lower"))
    words = ", and ".join(_ranked(rows["bank"], way) for rows, way in sides if len(rows))
    return f"Compared with {source}, {measure} ranks {words}."


def _ranked(banks: pd.Series, way: str) -> str:
    """Many banks are counted first, since 'and 3 more higher' is hard to read."""
    if len(banks) <= NAMED:
        return f"{listing(banks, NAMED)} {way}"
    return f"{counted(len(banks), 'bank')} {way} (most of all {listing(banks.head(NAMED - 1))})"


def agreement(result: Result) -> str:
    table = result["agreement"].sort_values("same_order", ascending=False)
    if table.empty:
        return "To tell takes two measures that each order two or more of the same banks on this date."
    closest, furthest = (shown(result, name).in_sentence for name in table["measure"].iloc[[0, -1]])
    text = f"{how_far(result).capitalize()}."
    if table["same_order"].nunique() > 1:
        text += f" The closest to {shown(result).in_sentence} is {closest}, and the furthest is {furthest}."
    return text


def freshness(result: Result) -> str:
    table = result["freshness"]
    old = table[table["age"] > 7].sort_values("age", ascending=False)
    ages = listing(f"{row.table} ({counted(int(row.age), 'day')})" for row in old.itertuples())
    text = f"More than a week old on this date: {ages}." if ages else "No table is more than a week old."
    if len(behind := table[table["behind"] > 0]):
        text += f" Some banks have older values than the rest in: {listing(behind['table'])}."
    return text


def _country_in_sentence(code: str) -> str:
    name = country_name(code)
    return f"the {name}" if name.startswith(("United ", "Netherlands", "Philippines")) else name


def totals(result: Result) -> str:
    measure, sentences = shown(result).in_sentence.removeprefix("the "), []
    for by, rows in result["totals"].groupby("by"):
        top = rows[rows["value"] == rows["value"].max()]
        names = listing(map(_country_in_sentence, top["name"]) if by == "country" else top["name"], NAMED)
        if len(top) == len(rows):
            sentences.append(f"No {by} stands out on {shown(result).in_sentence}.")
        elif pd.isna(share := top["share"].iloc[0]):
            sentences.append(f"By {by}, the median {measure} is highest for {names}.")
        else:
            holder = names + " each" * (len(top) > 1)
            sentences.append(
                f"By {by}, the largest share of the total {measure} is {share:.0%}, for {holder}."
            )
    unplaced = "Totals need banks in two or more countries or groups. A bank list can state them."
    return " ".join(sentences) or unplaced
