"""Exhibits and notes as parts of a page."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from analytics.result import Note, Result
from analytics.wording import counted
from components.address import Query, href
from components.deferred import Deferred
from components.grid import grid, rows_sent
from exhibits.formats import heading, source_line, titled_year_end
from exhibits.kinds import Chart, Exhibit, KeyFigures, Link, Row, Table, Text, flattened

# Plotly's default "Share chart" button would upload the chart to an outside host.
GRAPH_CONFIG: Any = {"showSendToCloud": False, "displayModeBar": False, "displaylogo": False}
SEARCHABLE_FROM = 16


@dataclass(frozen=True)
class Renderer:
    """Draws the exhibits of one result, shown at one address."""

    result: Result
    exhibits: Sequence[Exhibit]
    path: str
    query: Query

    def components(self) -> list[Component]:
        return [self._draw(exhibit) for exhibit in self.exhibits]

    def _draw(self, exhibit: Exhibit) -> Component:
        match exhibit:
            case Row():
                return html.Div([self._draw(part) for part in exhibit.exhibits], className="row")
            case Chart():
                return self._chart(exhibit)
            case Table():
                return self._table(exhibit)
            case KeyFigures():
                return _key_figures(exhibit)
            case Link():
                return html.P(
                    html.A(exhibit.text, href=href(exhibit.path, exhibit.query)), className="onward"
                )
            case Text(style="heading"):
                return html.H2(exhibit.text, className="section-heading")
            case Text():
                return html.P(exhibit.text, className=f"text-{exhibit.style}")

    def _position(self, exhibit: Chart | Table) -> int:
        return next(position for position, other in enumerate(flattened(self.exhibits)) if other is exhibit)

    def _chart(self, chart: Chart) -> Component:
        height = chart.figure.layout.height or 380
        graph = dcc.Graph(
            id={"chart": self._position(chart), "selects": chart.selects},
            figure=chart.figure,
            config=GRAPH_CONFIG,
            responsive=True,
            style={"height": f"{height}px"},
        )
        described: dict[str, Any] = {"aria-label": f"Chart: {chart.title}"}
        buttons = [_export_button(chart.title, kind) for kind in ("svg", "png")]
        return self._framed(
            chart, chart.units, buttons, html.Div(Deferred(graph, height), role="img", **described)
        )

    def _table(self, table: Table) -> Component:
        position = self._position(table)
        if table.frame.empty:
            return self._framed(table, "", [], html.P("None.", className="empty"))
        tools: list[Component] = [self._download_link(table, position, kind) for kind in ("csv", "xlsx")]
        if len(table.frame) >= SEARCHABLE_FROM:
            search = dcc.Input(
                id={"grid": position, "part": "search"},
                type="search",
                placeholder="Search",
                autoComplete="off",
            )
            named: dict[str, Any] = {"data-name": f"Search: {table.title}"}
            tools.insert(0, html.Div(search, className="field search", **named))
        sent, total = rows_sent(table), len(table.frame)
        cut = f"The first {sent:,} of {total:,} rows. The downloads hold them all." if sent < total else ""
        return self._framed(table, cut, tools, grid(table, {"grid": position}), _glossary(table))

    def _download_link(self, table: Table, position: int, kind: str) -> Component:
        target = href(f"/download/table/{position}.{kind}", {**self.query, "page": self.path})
        named: dict[str, Any] = {"aria-label": f"Download {table.title} as {kind.upper()}"}
        return html.A(kind.upper(), href=target, download="", className="tool", **named)

    def _framed(
        self,
        exhibit: Chart | Table,
        subtitle: str,
        tools: Sequence[Component],
        content: Component,
        *after: Component,
    ) -> Component:
        titles = html.Div([html.H2(exhibit.title), html.P(subtitle, className="units") if subtitle else None])
        caption = html.P(exhibit.caption, className="caption") if exhibit.caption else None
        source = html.P(
            source_line(self.result.provenance, titled_year_end(exhibit.title)), className="source"
        )
        adding: dict[str, Any] = {
            "data-add-to-report": self._position(exhibit),
            "aria-label": f"Add to report: {exhibit.title}",
        }
        add = html.Button("Add to report", className="tool manage", **adding)
        top = html.Div([titles, html.Div([*tools, add], className="tools")], className="exhibit-head")
        return html.Div([top, html.Div(role="status"), content, caption, source, *after], className="exhibit")


def _export_button(title: str, kind: str) -> Component:
    attributes: dict[str, Any] = {"data-export": kind, "aria-label": f"Download {title} as {kind.upper()}"}
    return html.Button(kind.upper(), className="tool", **attributes)


def _glossary(table: Table) -> Component:
    entries = [part for c in table.columns.values() for part in (html.Dt(heading(c)), html.Dd(c.help))]
    return html.Details([html.Summary("What the columns mean"), html.Dl(entries)], className="glossary")


def _key_figures(exhibit: KeyFigures) -> Component:
    boxes = [
        html.Div(
            [
                html.Div(figure.label, className="figure-label"),
                html.Div(figure.value, className="figure-value"),
                html.Div(figure.detail, className="figure-detail"),
            ]
        )
        for figure in exhibit.figures
    ]
    return html.Div(boxes, className="key-figures")


def lead(finding: str, notes: Sequence[Note]) -> list[Component]:
    """The finding, and the warnings that qualify it."""
    warnings = [html.P(note.text, className="text-warning") for note in notes if note.level == "warning"]
    return [html.P(finding, className="text-finding"), *warnings] if finding else list(warnings)


def footnotes(notes: Sequence[Note]) -> list[Component]:
    items = [html.Li(note.text) for note in notes if note.level != "warning"]
    summary = html.Summary(f"{counted(len(items), 'note')} on the method and the data")
    return [html.Details([summary, html.Ol(items)], className="notes")] if items else []


def problem(message: str, query: Query | None = None) -> Component:
    """Why nothing can be shown. With `query`, the remedy is more data, and a link leads there."""
    link = None if query is None else html.A("Add data", href=href("/data", query))
    return html.Div([html.P(message), link], className="problem", role="alert")
