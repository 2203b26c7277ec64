"""A Dash app with one background callback, and pages that talk to it as Dash's renderer does."""

from dash import Dash, Input, Output, dcc, html

from server.jobs import JobManager
from server.jobs.processes import Launcher
from server.jobs.queue import JobQueue
from tests.jobs.waiting import eventually
from tests.jobs.works import compute

CALLBACKS = "/_dash-update-component"


def make_app(limits, launcher=None):
    if launcher is None:
        launcher = Launcher(["tests.jobs.works", "tabnanny"])  # only preloading would import tabnanny
    manager = JobManager(JobQueue(launcher, limits))
    app = Dash(__name__, background_callback_manager=manager)
    app.layout = html.Div([dcc.Store("request"), dcc.Store("reply"), html.Button(id="cancel")])
    app.callback(
        Output("reply", "data"),
        Input("request", "data"),
        background=True,
        progress=[Output("cancel", "value"), Output("cancel", "children")],
        cancel=[Input("cancel", "n_clicks")],
    )(compute)
    return app, manager.queue


def callback_body(output, trigger, value):
    output_id, output_property = output.split(".")
    trigger_id, trigger_property = trigger.split(".")
    return {
        "output": output,
        "outputs": {"id": output_id, "property": output_property},
        "inputs": [{"id": trigger_id, "property": trigger_property, "value": value}],
        "changedPropIds": [trigger],
    }


class Page:
    def __init__(self, app):
        self.client = app.server.test_client()
        self.handles = {}

    def ask(self, request):
        self.body = callback_body("reply.data", "request.data", request)
        superseded = {"oldJob": self.handles["job"]} if self.handles else {}
        answer = self._post(self.body, superseded)
        self.handles = {name: answer[name] for name in ("cacheKey", "job")}
        return self

    def cancel(self):
        self._post(callback_body("cancel.id", "cancel.n_clicks", 1), {"cancelJob": self.handles["job"]})

    def message(self):
        return self._post(self.body, self.handles).get("progress", {}).get("cancel.children")

    def reply(self):
        return eventually(lambda: self._post(self.body, self.handles).get("response"))["reply"]["data"]

    def _post(self, body, query):
        response = self.client.post(CALLBACKS, json=body, query_string=query)
        assert response.status_code in (200, 204)
        return response.get_json(silent=True) or {}
