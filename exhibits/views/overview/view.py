"""The overview in reading order: the answer first, then each reason to doubt it."""

from dataclasses import replace

from analytics.briefing.settings import headline_without_hindsight
from analytics.result import Result
from analytics.wording import counted
from exhibits.formats import confidence_of
from exhibits.kinds import Choice, Chosen, Exhibit, KeyFigure, KeyFigures, Row, Text, View, side_by_side
from exhibits.views.overview import charts, rests_on, tables, words
from exhibits.views.overview.common import UNFOLDED, shown
from exhibits.views.rank_ranges import RANGES, range_suffix

COLUMNS = Choice(
    "columns",
    "Table",
    "How many measures the table of every bank shows.",
    {"main": "Main measures", "all": "Every measure"},
    "main",
)


def _choices(result: Result) -> list[Choice]:
    return [RANGES, COLUMNS] if result["ranking"]["rank_best"].notna().any() else [COLUMNS]


def _leaders(result: Result, chosen: Chosen) -> list[Exhibit]:
    drawn = [charts.leaders(result, range_suffix(chosen)), charts.through_time(result)]
    return [_key_figures(result), *side_by_side(drawn)]


def _glance(result: Result, chosen: Chosen) -> list[Exhibit]:
    """The answer, with a line from each of the other tabs."""
    lines = {
        "Who moved?": words.movers(result),
        "Does the official list agree?": words.official(result),
        "Do the measures agree?": words.agreement(result),
        "How recent are the data?": words.freshness(result),
    }
    answers = [Text(f"{question} {answer}") for question, answer in lines.items()]
    return [
        *_leaders(result, chosen),
        *rests_on.attention(result),
        *answers,
        *rests_on.of_the_leaders(result)[1:] * bool(len(result["rests_on"])),
        tables.all_measures(result, range_suffix(chosen), few=chosen.get("columns") != "all"),
    ]


def _movers(result: Result, chosen: Chosen) -> list[Exhibit]:
    drawn = [charts.movers(result, period) for period in ("month", "year")]
    return [*rests_on.attention(result), *side_by_side(drawn)]


def _second_opinions(result: Result, chosen: Chosen) -> list[Exhibit]:
    exhibits: list[Exhibit] = [tables.disagreements(result)] if len(result["disagreements"]) else []
    exhibits += [Text("Do the measures agree?", "heading"), Text(words.agreement(result))]
    if len(result["agreement"]):
        exhibits.append(Row([charts.ranks_by_measure(result), tables.agreement(result)]))
    return exhibits


def _totals_and_data(result: Result, chosen: Chosen) -> list[Exhibit]:
    return [
        *side_by_side(tables.totals(result)),
        Text("How recent are the data?", "heading"),
        Text(words.freshness(result)),
        tables.freshness(result),
    ]


def _everything(result: Result, chosen: Chosen) -> list[Exhibit]:
    exhibits = [
        *_leaders(result, chosen),
        tables.all_measures(result, range_suffix(chosen)),
        *rests_on.of_the_leaders(result),
    ]
    for question, tab in _FURTHER.items():
        exhibits += [
            Text(question, "heading"),
            Text(tab.headline(result, chosen)),
            *tab.exhibits(result, chosen),
        ]
    return exhibits


def _key_figures(result: Result) -> KeyFigures:
    facts, ranking, measure = result.facts, result["ranking"], shown(result)
    figures = [KeyFigure("Ranks first", facts["leader"], f"{measure.label}: {facts['leader_value']}")]
    if ranking["rank_best"].notna().any():
        contenders = counted(int((ranking["rank_best_alone"] == 1).sum()), "bank")
        detail = f"of {facts['banks']:,}, at {confidence_of(result)} confidence"
        figures.append(KeyFigure("Could be first", contenders, detail))
    if "total_srisk" in facts:
        detail = f"{counted(facts['banks_short'], 'bank')} would lack capital"
        detail += f"; {facts['banks_without']:,} more have no SRISK" * bool(facts["banks_without"])
        figures.append(KeyFigure("Total SRISK", facts["total_srisk"], detail))
    if len(agreement := result["agreement"]):
        detail = f"{agreement['same_order'].median():.0%} of pairs in the same order; chance gives 50%"
        figures.append(KeyFigure("The measures agree", words.how_far(result).capitalize(), detail))
    if (ranking["listed"] == 1).any():
        detail = "rank higher or lower than the list implies"
        if ranking["rank_best"].notna().any():
            detail += f"; {result['disagreements']['clear'].sum():,} beyond chance"
        figures.append(
            KeyFigure("At odds with the official list", counted(len(result["disagreements"]), "bank"), detail)
        )
    return KeyFigures(figures)


OVERVIEW = View(
    "everything", "Overview", "overview", _everything, unfolded=UNFOLDED, opens_on=headline_without_hindsight
)
"""All in one, as a report takes it. The page has the same in `TABS`, which are quicker to redraw."""
_FURTHER = {
    "Who moved?": replace(
        OVERVIEW,
        name="movers",
        label="What changed",
        exhibits=_movers,
        finding=lambda result, chosen: words.movers(result),
        unfolded=("since", *UNFOLDED),
    ),
    "Does the official list agree?": replace(
        OVERVIEW,
        name="opinions",
        label="Official list and other measures",
        exhibits=_second_opinions,
        finding=lambda result, chosen: words.official(result),
    ),
    "Where is the risk?": replace(
        OVERVIEW,
        name="totals",
        label="Totals and data",
        exhibits=_totals_and_data,
        finding=lambda result, chosen: words.totals(result),
    ),
}
TABS = (
    replace(OVERVIEW, name="overview", label="At a glance", exhibits=_glance, choices=_choices),
    *_FURTHER.values(),
)
