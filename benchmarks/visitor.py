"""A user of a running server, who makes the requests that Dash's own code in a browser makes."""

import time
from dataclasses import dataclass
from typing import Any

import requests

from components.panel import POLL_MILLISECONDS

CALLBACKS = "/_dash-update-component"
POLL_SECONDS = POLL_MILLISECONDS / 1000
PATIENCE_SECONDS = 600


@dataclass(frozen=True)
class Panel:
    """`state` is done, running, stopped or refused. A running panel has a `request` for a job."""

    state: str
    content: dict[str, Any]
    request: dict[str, Any] | None


class Visitor:
    def __init__(self, url: str) -> None:
        self.url = url
        self.session = requests.Session()
        self.session.trust_env = False  # never through a proxy
        self._callbacks: list[dict[str, Any]] = []

    def send(self, method: str, path: str, **options: Any) -> requests.Response:
        response = self.session.request(method, self.url + path, timeout=PATIENCE_SECONDS, **options)
        response.raise_for_status()
        return response

    def sign_in(self, name: str, password: str) -> "Visitor":
        self.send("POST", "/login", data={"username": name, "password": password}, allow_redirects=False)
        return self

    def open(self, path: str, query: dict[str, str]) -> Panel:
        """The frame, then the panel, without waiting for any job."""
        self._call("page.children", {"route": {"path": path, "query": query}})
        return self.panel(path, query)

    def view(self, path: str, query: dict[str, str]) -> Panel:
        """The panel once it has settled."""
        panel = self.open(path, query)
        return panel if panel.request is None else self.panel(path, query, self.job(panel.request))

    def panel(self, path: str, query: dict[str, str], reply: dict[str, Any] | None = None) -> Panel:
        address = {"address": {"path": path, "query": query}}
        answer = self._call("panel.className", {"ended": reply, **address} if reply else address)
        request = answer.get("sideUpdate", {}).get("request", {}).get("data")
        return Panel(answer["response"]["panel"]["className"].split()[-1], answer["response"], request)

    def job(self, request: dict[str, Any], poll_seconds: float = POLL_SECONDS) -> dict[str, Any]:
        """Start the job, and wait for its reply."""
        started = self._call("reply.data", {"request": request})
        handles = {name: started[name] for name in ("cacheKey", "job")}
        deadline = time.monotonic() + PATIENCE_SECONDS
        while time.monotonic() < deadline:
            time.sleep(poll_seconds)
            if response := self._call("reply.data", {"request": request}, handles).get("response"):
                return response["reply"]["data"]
        raise TimeoutError(f"A job had no reply within {PATIENCE_SECONDS} seconds.")

    def _call(
        self, output: str, values: dict[str, Any], query: dict[str, str] | None = None
    ) -> dict[str, Any]:
        self._callbacks = self._callbacks or self.send("GET", "/_dash-dependencies").json()
        callback = next(callback for callback in self._callbacks if output in callback["output"])
        response = self.send("POST", CALLBACKS, json=callback_body(callback, values), params=query)
        return response.json() if response.content else {}


def callback_body(callback: dict[str, Any], values: dict[str, Any]) -> dict[str, Any]:
    """For an entry of /_dash-dependencies. `values` go by component id, and the first is the trigger."""
    outputs = [part.rpartition(".") for part in callback["output"].strip(".").split("...")]
    named = [{"id": component, "property": name} for component, _, name in outputs]
    filled = {
        kind: [{**part, "value": values.get(part["id"])} for part in callback[kind]]
        for kind in ("inputs", "state")
    }
    triggers = [part for part in callback["inputs"] if part["id"] == next(iter(values), None)]
    return {
        "output": callback["output"],
        "outputs": named if callback["output"].startswith("..") else named[0],
        "changedPropIds": [f"{part['id']}.{part['property']}" for part in triggers],
        **filled,
    }
