"""The one panel that runs an analysis: settings, progress, then the result.

A cached result is served by an ordinary callback. Only a miss starts the background callback.
"""

import json
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, ctx, dcc, html, no_update, set_props
from dash.development.base_component import Component
from plotly.io.json import to_json_plotly

from analytics import catalog
from analytics.errors import InputError, MissingTableError
from analytics.fingerprint import fingerprint
from analytics.result import Result
from components.address import Query, scope_of
from components.controls import choice_controls, settings_form
from components.render import Renderer, footnotes, lead, problem
from components.repeating import how_to_repeat
from exhibits.kinds import View
from server import datasets, work
from server.cache import MEGABYTE, RecentValues
from server.turns import in_turn_if_new

POLL_MILLISECONDS = 100
FindView = Callable[[str, Query], tuple[View, Query]]
"""From a path and a query to the view there, and the query with anything that the path adds."""

_drawings = RecentValues(64 * MEGABYTE)


def task_for(view: View, query: Query) -> catalog.Task:
    """The work that an address asks of a view."""
    return view.task(datasets.select(query), view.settings_in(query))


def shared_settings(first: View, second: View) -> list[str]:
    """The settings that both views offer, and explain in the same words."""
    offered = [
        {
            (name, field.description)
            for name, field in catalog.find(view.analysis).settings.model_fields.items()
            if name not in view.presets
        }
        for view in (first, second)
    ]
    return sorted(name for name, _ in offered[0] & offered[1])


def _emptied(name: str) -> dcc.Store:
    # Given no data at all, a store brings back what it held on the last page, and so starts that job again.
    return dcc.Store(id=name, data="")


def job_status() -> html.Div:
    """What the background callback needs on a page. It shows inside an element of the class `running`."""
    named: dict[str, Any] = {"aria-label": "Progress"}
    return html.Div(
        [
            html.Progress(id="progress-bar", max=1, value="0", **named),
            html.Span(id="progress-message", role="status"),
            html.Button("Cancel", id="cancel", className="button"),
            *map(_emptied, ("request", "reply", "ended")),
        ],
        className="status",
    )


def start_job(task: catalog.Task) -> None:
    # Set from the side, since request -> job -> reply -> the calling callback would be a cycle.
    set_props("request", {"data": {**work.offer(task), "asked": time.time()}})


def job_failure(task: catalog.Task, reply: Mapping[str, Any] | None) -> Component | None:
    """Why `task` has no result, if its job has just ended."""
    if ctx.triggered_id == "ended" and reply and reply["key"] == task.key:
        return problem(reply["error"] or "The result could not be saved. The server's disk may be full.")
    return None


def panel(view: View, query: Query) -> html.Div:
    form, defaults = view_form(view, query)
    named: dict[str, Any] = {"data-view": view.name}
    return html.Div(
        [
            html.Div(id="lead"),
            html.Div(
                [
                    html.Div(form, id="view-form", className="form"),
                    html.Div(id="choices", className="fields"),
                ],
                className="toolbar",
            ),
            job_status(),
            html.Div(id="result"),
            html.Button("Run again", id="retry", className="button"),
            _emptied("shown"),
            dcc.Store(id="view-defaults", data=defaults),
        ],
        id="panel",
        className="panel",
        **named,
    )


def view_form(view: View, query: Query) -> tuple[Component | None, str]:
    """The form, and a key to its defaults, which can depend on the date and on the other settings."""
    tasks: list[catalog.Task] = []
    for wanted in (query, scope_of(query), {"data": query.get("data", "")}):
        with suppress(InputError):
            if len(tasks) < 2:
                tasks.append(task_for(view, wanted))
    if not tasks:
        return None, ""  # The result area names the cause.
    unstated = {name: value for name, value in tasks[0].settings if name not in view.settings_in(query)}
    defaults = tasks[-1].settings.model_copy(update=unstated)
    form = settings_form(defaults, tasks[0].dataset, query, view)
    return form, fingerprint(defaults)


@dataclass
class Screen:
    """What the panel shows. `state` is a class that the stylesheet reads."""

    state: str
    result: Any = field(default_factory=list)
    lead: Any = field(default_factory=list)
    choices: Any = field(default_factory=list)
    shown: str | None = None


def _screen(
    view: View, path: str, query: Query, reply: Mapping[str, Any] | None, shown: str | None
) -> Screen:
    task = task_for(view, query)
    result = task.run() if task.is_quick else task.cached()
    if result is not None:
        return _showing(view, result, path, query, task, shown)
    if (failure := job_failure(task, reply)) is not None:
        return Screen("stopped", failure)
    start_job(task)
    return Screen("running")


def _showing(
    view: View, result: Result, path: str, query: Query, task: catalog.Task, shown: str | None
) -> Screen:
    key = task.key
    drawing_key = fingerprint(key, result.provenance, result.notes, path, query)
    if (drawing := _drawings.get(drawing_key)) is None:
        drawing = _drawing(view, result, path, query, task)
        _drawings.keep(drawing_key, drawing, len(drawing))
    screen = Screen("done", shown=key, **json.loads(drawing))
    # Redrawing the choices of the same result would take the keyboard's focus away.
    return replace(screen, choices=no_update) if key == shown else screen


def _drawing(view: View, result: Result, path: str, query: Query, task: catalog.Task) -> str:
    """The parts of a finished screen, as the JSON that the browser is sent."""
    chosen = view.chosen(result, query)
    exhibits = Renderer(result, view.exhibits(result, chosen), path, query).components()
    parts = {
        "result": [*exhibits, *footnotes(result.notes), how_to_repeat(task, query)],
        "lead": lead(view.headline(result, chosen), result.notes),
        "choices": choice_controls(view.choices(result), chosen),
    }
    return to_json_plotly(parts)


def compute(set_progress: Callable[[tuple[float, str]], None], request: dict[str, Any]) -> dict[str, Any]:
    """The background callback. It stands at module level so that a spawned job can import it."""
    return work.compute(request, lambda fraction, message: set_progress((fraction, message)))


def register(app: Dash, find_view: FindView) -> None:
    @app.callback(
        Output("panel", "className"),
        Output("result", "children"),
        Output("lead", "children"),
        Output("choices", "children"),
        Output("shown", "data"),
        Output("view-form", "children"),
        Output("view-defaults", "data"),
        Input("address", "data"),
        Input("ended", "data"),
        Input("retry", "n_clicks"),
        State("shown", "data"),
        State("view-defaults", "data"),
    )
    def show(address: dict[str, Any], reply: Any, _retry: int, shown: str | None, defaults: str) -> tuple:
        redrawn: tuple = (no_update, no_update)
        trigger = ctx.triggered_id
        try:
            with in_turn_if_new("panel", address, reply if trigger == "ended" else None):
                view, query = find_view(address["path"], address["query"])
                if trigger == "address" and (form := view_form(view, query))[1] not in ("", defaults):
                    redrawn = form
                screen = _screen(view, address["path"], query, reply, shown)
        except MissingTableError as error:
            screen = Screen("refused", problem(error.for_readers("This view"), scope_of(address["query"])))
        except Exception as error:
            screen = Screen("refused", problem(work.explain(error)))
        return f"panel {screen.state}", screen.result, screen.lead, screen.choices, screen.shown, *redrawn

    app.callback(
        Output("reply", "data"),
        Input("request", "data"),
        background=True,
        interval=POLL_MILLISECONDS,
        progress=[Output("progress-bar", "value"), Output("progress-message", "children")],
        progress_default=[0, "Starting"],
        cancel=[Input("cancel", "n_clicks")],
        prevent_initial_call=True,
    )(compute)

    app.clientside_callback(
        ClientsideFunction("waiting", "loadPlotly"), Input("request", "data"), prevent_initial_call=True
    )

    # Dash holds back a callback while its input is a running job's output, so the reply is relayed.
    app.clientside_callback(
        "reply => { dash_clientside.set_props('ended', {data: reply}); }",
        Input("reply", "data"),
        prevent_initial_call=True,
    )
