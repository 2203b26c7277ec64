"""One year: each measure among listed and other banks (figure 1), the screening, the partial tests."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from analytics.measures.definitions import MEASURES
from analytics.network.definitions import NETWORK_MEASURES
from analytics.rankings.drivers import words
from analytics.rankings.drivers.selections import OFFICIAL
from analytics.result import Result
from analytics.wording import p_words
from exhibits import theme
from exhibits.kinds import Chart, Choice, Chosen, Column, Exhibit, Table, Text
from exhibits.views.drivers.common import MEASURE, drivers_view, measure_labels, rows_of, selection_labels
from exhibits.views.multiples import multiples

PARTIAL_COLUMNS = {
    "label": MEASURE,
    "p_value": Column("p, alone", "How often a random list differs as much on this measure.", "p_value"),
    "statistic": Column(
        "Distance", "The test statistic: how far apart the two sides' curves are.", decimals=3
    ),
    "higher": Column(
        "Bank on the list higher",
        "Of all pairs of a bank on the list and one off it, the share in which the first has the "
        "larger value. Chance gives 50%.",
        "percent",
        0,
    ),
    "weight": Column("Weight", "The measure's weight in the best combination.", "percent", 0),
    "weight_lowest": Column(
        "Lowest", "Its lowest weight among weightings with the same p-value.", "percent", 0
    ),
    "weight_highest": Column(
        "Highest", "Its highest weight among weightings with that p-value.", "percent", 0
    ),
}
SCREENING_COLUMNS = {
    "label": MEASURE,
    "verdict": Column("Outcome", "Whether the measure enters the test, and if not, why.", "text"),
    "rival": Column("Most like", "The earlier kept measure that it correlates with most.", "text"),
    "pearson": Column("Pearson", "Pearson's correlation with that measure."),
    "spearman": Column("Spearman", "Spearman's correlation with that measure."),
    "kendall": Column("Kendall", "Kendall's tau with that measure."),
    "banks": Column("Banks", "The banks that have a value.", "integer"),
}


def choices(result: Result) -> list[Choice]:
    years = {str(year): str(year) for year in result["screening"]["year"].unique()}
    latest = str(rows_of(result, "tests", selection=OFFICIAL)["year"].max())
    found = [Choice("year", "Year", "The year of the list and of the measures.", years, latest)]
    if len(labels := selection_labels(result)) > 1:
        help = "The official list, or the banks that one Basel category selects."
        found.append(Choice("selection", "Selection", help, labels.to_dict(), OFFICIAL))
    return found


def _wanted(chosen: Chosen) -> dict[str, object]:
    return {"year": int(chosen["year"]), "selection": chosen.get("selection", OFFICIAL)}


def finding(result: Result, chosen: Chosen) -> str:
    wanted = _wanted(chosen)
    tests = rows_of(result, "tests", **wanted)
    if tests.empty:
        reason = next(iter(rows_of(result, "skipped", **wanted)["reason"]), "there are no indicators for it")
        return f"{selection_labels(result)[wanted['selection']]} is not tested in {chosen['year']}: {reason}."
    text = words.finding(
        tests,
        result["weights"].merge(result["partial_tests"]),
        measure_labels(result),
        str(wanted["selection"]),
    )
    return f"{text} Corrected {p_words(tests['p_corrected'].iloc[0])}."


def exhibits(result: Result, chosen: Chosen) -> list[Exhibit]:
    wanted, labels = _wanted(chosen), measure_labels(result)
    screening = rows_of(result, "screening", year=wanted["year"])
    screened = Table(
        "Screening",
        screening.assign(
            label=screening["measure"].map(labels),
            rival=screening["rival"].map(labels),
            verdict=("Dropped: " + screening["reason"]).mask(screening["kept"], "Kept"),
        ),
        SCREENING_COLUMNS,
        "Measures are taken in this order. A kept measure also stands for those dropped as too like it.",
        highlight="kept",
    )
    members = rows_of(result, "members", **wanted).set_index("bank")["selected"]
    if members.empty:
        return [Text(finding(result, chosen), "warning"), screened]
    partial = rows_of(result, "partial_tests", **wanted).merge(result["weights"])
    is_official = wanted["selection"] == OFFICIAL
    sides = ("On the list", "Off the list") if is_official else ("Selected", "Not selected")
    inside = "banks on the list" if is_official else "selected"
    return [
        Chart(
            f"Each measure among {inside} and other banks, {chosen['year']}",
            _distributions(result, screening, members, sides),
            "The further apart the two curves, the better the measure tells the sides apart. The curve on "
            "the right has the larger values.",
            "% of banks at or below the value",
        ),
        Table(
            "Each kept measure on its own",
            partial.assign(label=partial["measure"].map(labels)),
            PARTIAL_COLUMNS,
        ),
        screened,
    ]


def _distributions(
    result: Result, screening: pd.DataFrame, members: pd.Series, sides: tuple[str, str]
) -> go.Figure:
    values = rows_of(result, "values", year=screening["year"].iloc[0])
    values = values[values["bank"].isin(members.index)]
    drawn = screening[screening["measure"].isin(values["measure"])]
    described = result["measures"].set_index("measure")
    units = [_unit(result, name, described.at[name, "kind"]) for name in drawn["measure"]]
    titles = [
        described.at[row.measure, "label"] + unit + ("" if row.kept else " (dropped)")
        for row, (_, unit) in zip(drawn.itertuples(), units, strict=True)
    ]
    figure, cells = multiples(titles, 210)
    for name, (scale, _), cell in zip(drawn["measure"], units, cells, strict=True):
        column = scale * values[values["measure"] == name].set_index("bank")["value"]
        for side, label, colour in zip((True, False), sides, (theme.ORANGE, theme.BLUE), strict=True):
            ordered = column[members[column.index] == side].sort_values()
            figure.add_trace(_steps(ordered, label, colour).update(showlegend=cell is cells[0]), **cell)
    legend = {"y": 1, "yref": "container", "yanchor": "top"}
    return figure.update_yaxes(range=[-2, 102], dtick=50).update_layout(legend=legend, margin={"t": 56})


def _unit(result: Result, name: str, kind: str) -> tuple[float, str]:
    """What to multiply the values by, and the words to add to the title."""
    known = None if kind == "own" else (MEASURES | NETWORK_MEASURES).get(name)
    units = {"percent": (100.0, ", %"), "money": (1.0, f", {result.provenance.money_unit}")}
    return units.get(known.unit if known else "", (1.0, ""))


def _steps(ordered: pd.Series, label: str, colour: str) -> go.Scatter:
    """The empirical distribution function, from zero at the smallest value."""
    points = pd.concat([ordered.head(1), ordered])
    return go.Scatter(
        x=points.to_numpy("float32"),
        y=np.linspace(0, 100, len(points), dtype="float32"),
        text=[theme.plain(bank) for bank in points.index],
        name=label,
        legendgroup=label,
        mode="lines",
        line={"color": colour, "shape": "hv", "width": 1.8},
        hovertemplate="%{text}: %{x:,.4~r}",
    )


ONE_YEAR = drivers_view("year", "One year", exhibits=exhibits, choices=choices, finding=finding)
