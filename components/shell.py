"""The frame around every page: navigation, data set, bank list and dates."""

import json
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from dash import ALL, MATCH, ClientsideFunction, Dash, Input, Output, State, dcc, html
from dash.development.base_component import Component

from analytics.as_of import with_usual_end
from analytics.briefing.banks import bank_options
from analytics.briefing.settings import leading_measures
from analytics.dataset import Dataset, parse_date
from analytics.errors import InputError
from analytics.full_names import with_full_names
from analytics.steps import once_per_dataset
from components.address import FOLLOWED, Query, href
from components.controls import date_picker, dropdown, labelled
from server import datasets
from server.access.users import OWNER, current_user


def link(text: str, to: str, is_current: bool, keeps: Sequence[str] = (), lacking: str = "") -> html.A:
    """`keeps` names further settings that follow the reader there. `lacking` is what the data lack for it."""
    attributes: dict[str, Any] = {"data-keeps": ",".join(keeps)}
    if is_current:
        attributes["aria-current"] = "page"
    if lacking:
        return html.A([text, html.Small(f" (needs {lacking})")], href=to, className="lacking", **attributes)
    return html.A(text, href=to, **attributes)


def link_row(links: Sequence[html.A], label: str, css_class: str) -> html.Nav:
    named: dict[str, Any] = {"aria-label": label}
    return html.Nav(list(links), className=css_class, **named)


def shell(
    navigation: Sequence[html.A], query: Query, content: Sequence[Component], is_scoped: bool
) -> list[Component]:
    brand = html.A(
        [html.Strong("sibrank"), html.Span("Systemic importance of banks")], href="/", className="brand"
    )
    dataset = None
    with suppress(InputError):  # The page itself names an unknown data set.
        dataset = datasets.open_dataset(query.get("data"))
    pages = link_row(navigation, "Pages", "pages")
    # What assets/address.js carries from page to page. A measure of the network, say, stays behind.
    carried: dict[str, Any] = {
        "data-followed": ",".join(FOLLOWED),
        "data-measures": json.dumps([] if dataset is None else list(leading_measures(dataset))),
    }
    masthead = html.Div([brand, pages], className="masthead", **carried)
    return [
        html.A("Skip to the content", href="#content", className="skip"),
        html.Header([masthead, html.Div(_scope_bar(dataset, query), hidden=not is_scoped)]),
        html.Main(list(content), id="content", tabIndex=-1, className=(current_user() or OWNER).role),
        html.Footer(
            [
                "Estimates, not designations. ",
                html.A("How they are made, and their limits", href=href("/methods")),
            ]
        ),
    ]


def _scope_bar(dataset: Dataset | None, query: Query) -> html.Div:
    sets = datasets.dataset_options()
    default = next(iter(sets))
    lists = {datasets.ALL_BANKS: "All banks"} if dataset is None else datasets.list_options(dataset)
    as_of = None if dataset is None else with_usual_end(dataset).as_of
    latest = None if as_of is None else f"{as_of:%Y-%m-%d}"
    fields = [
        labelled(
            "Data set",
            "The data that every page works on. Add your own under Data.",
            dropdown("data", sets, default, query.get("data", default)),
            width="wide",
        ),
        labelled(
            "Bank list",
            "The peer group. Ranks are among these banks.",
            dropdown("list", lists, datasets.ALL_BANKS, query.get("list", datasets.ALL_BANKS)),
            width="wide",
        ),
        labelled(
            "From",
            "Models are fitted on data from this date. Leave it empty to use the whole history.",
            date_picker("start", _valid_date(query.get("start")), "Earliest", latest),
        ),
        labelled(
            "As of",
            "No analysis sees anything after this date. Leave it empty for the latest data.",
            date_picker(
                "end", _valid_date(query.get("end")), f"Latest ({latest})" if latest else "Latest", latest
            ),
        ),
        _bank_search(dataset),
    ]
    simulated = dataset is not None and dataset.simulated
    mark = html.P("Simulated data set: its banks are fictional", className="simulated") if simulated else None
    return html.Div([_account(), html.Div([*fields, mark], className="fields")], className="scope")


def _bank_search(dataset: Dataset | None) -> html.Div:
    box = dcc.Input(
        name="find-bank",
        type="search",
        list="banks-to-find",
        placeholder="Name or ticker",
        autoComplete="off",
    )
    # The browser makes the options on first use. As Dash components, they would slow every page.
    known: dict[str, Any] = {
        "data-banks": json.dumps([] if dataset is None else list(_banks(dataset).items()))
    }
    banks = html.Datalist(id="banks-to-find", **known)
    return labelled(
        "Find a bank", "Type a name or a ticker, and press Enter to open the bank's page.", box, banks
    )


@once_per_dataset
def _banks(dataset: Dataset) -> dict[str, str]:
    return bank_options(with_full_names(dataset))


def _account() -> html.Form | None:
    user = current_user() or OWNER
    if user is OWNER:
        return None
    sign_out = html.Button("Sign out", type="submit") if user.known_by == "password" else None
    who = html.Span([html.Strong(user.name), f", {user.role}"])
    reloading: dict[str, Any] = {"data-reload": ""}
    password = html.A("Change password", href="/password", **reloading) if sign_out is not None else None
    return html.Form([who, password, sign_out], action="/logout", method="post", className="account")


def _valid_date(text: str | None) -> str | None:
    try:
        return text if parse_date(text, "") else None
    except InputError:
        return None


def register(app: Dash) -> None:
    """The callbacks that run in the browser; see assets/address.js."""
    controls = {"control": ALL, "default": ALL}
    app.clientside_callback(
        ClientsideFunction("sibrank", "openFirstPage"), Output("route", "data"), Input("route", "id")
    )
    app.clientside_callback(
        ClientsideFunction("sibrank", "writeAddress"),
        Output("address", "data"),
        Input(controls, "value"),
        Input({"date": ALL, "default": ALL}, "date"),
        State("address", "data"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        ClientsideFunction("sibrank", "drawn"), Output("drawn", "data"), Input("address", "data")
    )
    app.clientside_callback(
        ClientsideFunction("sibrank", "followPointer"),
        Input({"chart": ALL, "selects": ALL}, "clickData"),
        Input({"slider": ALL}, "value"),
        State(controls, "options"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        ClientsideFunction("sibrank", "searchGrid"),
        Output({"grid": MATCH}, "dashGridOptions"),
        Input({"grid": MATCH, "part": "search"}, "value"),
        State({"grid": MATCH}, "dashGridOptions"),
        prevent_initial_call=True,
    )
