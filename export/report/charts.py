"""A chart as it fits on paper. One with a row a bank runs over pages, so that its labels stay legible."""

import math
from dataclasses import dataclass

import plotly.graph_objects as go

WIDTH = 860
"""Pixels between the margins, at which a 12-pixel label prints at 7 points."""
TALLEST = 1060
USUAL_HEIGHT = 380
AROUND_ROWS = 160
ROW_HEIGHT = 14
MOST_SHEETS = 2


@dataclass(frozen=True, eq=False)
class Sheet:
    """A figure and the size to draw it at, which is then scaled to the page's width."""

    figure: go.Figure
    width: int
    height: int


def chart_sheets(figure: go.Figure) -> tuple[list[Sheet], str]:
    """The sheets, and a sentence on any rows that they leave out."""
    height = int(figure.layout.height or USUAL_HEIGHT)
    if height <= TALLEST:
        return [Sheet(figure, WIDTH, height)], ""
    rows = _rows_from_the_top(figure)
    if len(rows) < 2:
        return [Sheet(figure, math.ceil(WIDTH * height / TALLEST), height)], ""
    most = (TALLEST - AROUND_ROWS) // ROW_HEIGHT
    shown = rows[: MOST_SHEETS * most]
    size = math.ceil(len(shown) / math.ceil(len(shown) / most))
    half_row = (rows[1] - rows[0]) / 2
    sheets = []
    for start in range(0, len(shown), size):
        part = shown[start : start + size]
        piece = go.Figure(figure).update_yaxes(
            range=[part[-1] + half_row, part[0] - half_row], autorange=False
        )
        sheets.append(Sheet(piece, WIDTH, AROUND_ROWS + ROW_HEIGHT * len(part)))
    cut = f"The first {len(shown)} of {len(rows):,} rows are drawn."
    return sheets, cut if len(shown) < len(rows) else ""


def _rows_from_the_top(figure: go.Figure) -> list[float]:
    """Where the labelled rows lie on the vertical axis. Empty for any other chart, such as a matrix."""
    axis = figure.layout.yaxis
    if any(trace.type == "heatmap" or trace.yaxis not in (None, "y") for trace in figure.data):
        return []
    marks = axis.tickvals if axis.tickvals is not None else axis.categoryarray
    if marks is None:
        marks = [y for trace in figure.data if trace.y is not None for y in trace.y if isinstance(y, str)]
    labels = list(dict.fromkeys(marks))
    is_named = axis.type == "category" or any(isinstance(label, str) for label in labels)
    downwards = axis.autorange == "reversed" or (axis.range is not None and axis.range[0] > axis.range[1])
    return sorted(map(float, range(len(labels)) if is_named else labels), reverse=not downwards)
