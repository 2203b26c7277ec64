"""From an address to its page."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component
from flask import redirect, request
from werkzeug import Response

from analytics import catalog
from analytics.dataset import Dataset
from analytics.errors import InputError
from components.address import Query, href
from components.panel import panel, shared_settings
from components.render import problem
from components.shell import link, link_row, shell
from exhibits.kinds import View
from pages.addresses import find_page, view_at
from pages.menu import MENU, PAGES
from pages.page import Page
from server import datasets, work
from server.turns import in_turn_if_new

LAST_DATA_SET = "sibrank-data"
"""A cookie that assets/address.js keeps."""


def find_view(path: str, query: Query) -> tuple[View, Query]:
    return view_at(path, query, _selected(query))


def _selected(query: Query) -> Dataset | None:
    try:
        return datasets.select(query)
    except InputError:
        return None  # The panel names the cause.


def _lacking(views: Sequence[View], dataset: Dataset | None) -> str:
    """What the data lack, if they allow none of the views."""
    wanted = [catalog.find(view.analysis).lacking(dataset) for view in views] if dataset else []
    return wanted[0] if wanted and all(wanted) else ""


def _tabs(page: Page, path: str, view: View, dataset: Dataset | None) -> list[Component]:
    def tab(label: str, views: Sequence[View]) -> html.A:
        other = page.opening(dataset, views)
        keeps = shared_settings(view, other)
        return link(label, href(path, {"view": other.name}), view in views, keeps, _lacking(views, dataset))

    if _lacking(page.views, dataset):  # One message says it for all of them.
        return []
    siblings = page.views
    rows: list[Component] = []
    if page.tabs:
        rows.append(link_row([tab(*question) for question in page.tabs.items()], "Questions", "tabs"))
        siblings = next(views for views in page.tabs.values() if view in views)
    if len(siblings) > 1:
        links = [tab(other.label, [other]) for other in siblings]
        rows.append(link_row(links, "Views", "tabs minor" if rows else "tabs"))
    return rows


def _content(page: Page, path: str, query: Query) -> list[Component]:
    if page.layout is not None:
        return [_title(page, query, _selected(query)), page.layout(query)]
    dataset = _selected(query)
    view, query = view_at(path, query, dataset)
    return [_title(page, query, dataset), *_tabs(page, path, view, dataset), panel(view, query)]


def _title(page: Page, query: Query, dataset: Dataset | None) -> Component:
    """The page's question, beside the other pages of its part of the menu."""
    title = html.H1(
        page.question.format_map({page.argument: query.get(page.argument) or "the top-ranked bank"})
    )
    related = next((pages for pages in MENU.values() if page in pages), ())
    links = [
        link(each.label, each.path, each is page, lacking=_lacking(each.views, dataset)) for each in related
    ]
    return html.Div(
        [title, link_row(links, "Related", "related") if len(links) > 1 else None], className="title"
    )


def draw(route: Mapping[str, Any]) -> list[Component]:
    path, query, page = route["path"], route["query"], None
    try:
        page, page_query = find_page(path, query, PAGES)
        with in_turn_if_new("frame", route):
            content, is_scoped = _content(page, path, page_query), page.is_scoped(query)
    except Exception as error:
        is_scoped = True  # another data set or list may be the way out
        content = [html.H1("This page cannot be shown"), problem(work.explain(error))]
    dataset = _selected(query)
    navigation = [
        link(question, pages[0].path, page in pages, lacking=_lacking(pages[0].views, dataset))
        for question, pages in MENU.items()
    ]
    stores = [
        dcc.Store(id="address", data=dict(route)),
        dcc.Store(id="drawn"),
        dcc.Store(id="scope", data=""),
        dcc.Store(id="on-offer", data=_on_offer(page, dataset)),
    ]
    return [*shell(navigation, query, content, is_scoped), *stores]


def _on_offer(page: Page | None, dataset: Dataset | None) -> list[str]:
    """What the menu and the tabs take from the data. A new bank list or date seldom changes it."""
    lacking = [each.lacking(dataset) for each in catalog.ANALYSES.values()] if dataset else []
    if page is None or not page.views:
        return lacking
    return [*lacking, *(page.opening(dataset, views).name for views in (page.views, *page.tabs.values()))]


def offer_again(address: Mapping[str, Any], shown: list[str]) -> Any:
    """A change makes the browser draw the whole page again, which otherwise keeps the keyboard's focus."""
    page = None
    with suppress(InputError):
        page = find_page(address["path"], {}, PAGES)[0]
    offered = _on_offer(page, _selected(address["query"]))
    return no_update if offered == shown else offered


def to_last_data_set() -> Response | None:
    """A bare page opens on the data set that this browser used last, if the reader may still see it."""
    last = request.cookies.get(LAST_DATA_SET)
    if request.method != "GET" or request.query_string or request.path not in (page.path for page in PAGES):
        return None
    return (
        redirect(href(request.path, {"data": str(last)}))
        if last in list(datasets.dataset_options())[1:]
        else None
    )


def register(app: Dash) -> None:
    app.server.before_request(to_last_data_set)
    app.layout = html.Div([dcc.Store(id="route"), html.Div(id="page")])
    app.callback(Output("page", "children"), Input("route", "data"), prevent_initial_call=True)(draw)
    app.callback(
        Output("on-offer", "data"),
        Input("scope", "data"),
        State("on-offer", "data"),
        prevent_initial_call=True,
    )(offer_again)
    app.clientside_callback(
        ClientsideFunction("sibrank", "drawPage"), Input("on-offer", "data"), prevent_initial_call=True
    )
