"""The saved data sets, and the place to upload another."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from dash import html
from dash.development.base_component import Component

from analytics import catalog
from analytics.dataset import Dataset
from analytics.errors import InputError
from analytics.wording import long_date
from components.address import Query, href
from components.data.forms import attributes, button, download, drop_zone, folded, form, section, text_box
from components.render import problem
from ingest.problems import MOST_BYTES
from server import datasets
from server.store.sets import SETS
from server.store.shelf import LONGEST_NAME, Entry


def ranking_link(dataset: Dataset, query: Query) -> Component | None:
    """To the overview, if it can rank these banks."""
    if not all(map(dataset.meets, catalog.find("overview").needs)):
        return None
    focus = attributes(data_focus="")
    return html.A("See the ranking", href=href("/", query), className="button primary", **focus)


def card(
    entry: Entry, kind: str, shown: str, lead: Sequence[Any], tools: Sequence[Any], *below: Any
) -> Component:
    """A saved set or list. `shown` is the id of the one in use."""
    noun = {"set": "data set", "list": "bank list"}[kind]
    delete = form(
        f"delete-{kind}",
        {"id": entry.id, "shown": shown},
        html.Span(f"Delete the {noun} '{entry.name}' for everyone? This cannot be undone."),
        button("Yes, delete it", "button danger"),
        button("Keep it", type="button", **attributes(data_close="")),
        css="inline boxed",
    )
    deleting = folded("Delete", delete, about=entry.name)
    if entry.problem:
        return html.Li([html.H3(entry.name), problem(entry.problem), deleting], className="card")
    box = text_box("New name", "name", entry.name, maxLength=LONGEST_NAME)
    rename = form(f"rename-{kind}", {"id": entry.id}, box, button("Rename"), css="inline boxed")
    saved = f"Saved {long_date(datetime.fromisoformat(entry.updated))}."
    title = html.H3([entry.name, html.Span("in use", className="guess") if entry.id == shown else None])
    common = [
        download("Download", f"/download/{kind}/{entry.id}", entry.name),
        folded("Rename", rename, about=entry.name),
        deleting,
    ]
    top = html.Div([html.Div([title, html.P(f"{entry.summary} {saved}")]), *lead], className="card-head")
    return html.Li([top, html.Div([*tools, *common], className="card-tools"), *below], className="card")


def _set_card(entry: Entry, shown: str) -> Component:
    lead: Any = html.A(
        "Use",
        href=href("/data", {"data": entry.id}),
        className="button",
        **attributes(aria_label=f"Use: {entry.name}"),
    )
    if entry.id == shown and not entry.problem:
        try:
            lead = ranking_link(datasets.open_dataset(entry.id), {"data": entry.id})
        except InputError as error:
            lead = problem(str(error))
    newer = drop_zone(
        "Drop newer prices here",
        "Let them overlap the saved ones by a few dates. Newer caps and other tables can come along.",
        "Choose newer files",
        extends=entry.id,
    )
    quality = html.A("Data quality", href=href("/data", {"data": entry.id, "view": "quality"}))
    return card(entry, "set", shown, [lead], [quality, folded("Add newer prices", newer, about=entry.name)])


def data_sets(query: Query) -> list[Any]:
    shown = query.get("data", "")
    cards = [_set_card(entry, shown) for entry in sorted(SETS.entries(), key=lambda entry: entry.id != shown)]
    formats = (
        f"CSV, Excel, Parquet or a zip of them, up to {MOST_BYTES / 1e6:,.0f} MB. "
        "You see what was understood before anything is saved."
    )
    templates: list[Any] = [
        "Prices alone give a ranking. SRISK also needs market caps and balance sheets, and the regulatory "
        "scores need G-SIB indicators. Templates: ",
        download("a workbook", "/download/template/sibrank-template.xlsx"),
        " or ",
        download("CSV files", "/download/template/sibrank-templates.zip"),
        ".",
    ]
    return [
        drop_zone("Drop your files here, as you downloaded them", formats, "Choose files"),
        html.P(templates, className="manage aside"),
        section(
            "Saved data sets",
            html.Ul(cards, className="bare") if cards else html.P("None yet.", className="empty"),
        ),
    ]
