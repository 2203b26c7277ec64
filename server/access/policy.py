"""What strangers and viewers may use. Whatever is not listed here, now or later, is for analysts only."""

from flask import Request

from server.access.users import Role

CALLBACKS = "/_dash-update-component"
PAGES = ("/", "/<path:path>")

OPEN_ROUTES = {"GET /healthz", "GET /login", "POST /login"}
VIEWER_ROUTES = {
    *(f"GET {page}" for page in PAGES),
    "GET /_dash-layout",
    "GET /_dash-dependencies",
    "GET /_dash-component-suites/<string:package_name>/<path:fingerprinted_path>",
    "GET /_favicon.ico",
    "GET /assets/<path:filename>",
    "GET /session",
    "GET /password",
    "POST /password",
    "POST /logout",
    "POST /exported",
    "GET /download/table/<int:position>.<any(csv, xlsx):kind>",
    "GET /download/<any(set, list):kind>/<entry_id>",
    "GET /download/template/<name>",
    "GET /download/report",
    "GET /download/decision/<entry_id>/<name>",
}
"""The method, and the rule as Flask was given it."""
VIEWER_OUTPUTS = {
    "page",
    "on-offer",
    "panel",
    "result",
    "lead",
    "choices",
    "shown",
    "form",
    "defaults",
    "reply",
    "cancel",
    "report-builder",
    "report-file",
}
"""Component ids. A viewer may call a callback if every one of its outputs is here, or has the prefix."""
VIEWER_PREFIX = "view-"

LARGEST_CALLBACK = 4 * 2**20


def needed_role(request: Request) -> Role | None:
    """None for a route that is open to all. Reads no request body."""
    if request.url_rule is None:
        return "viewer"  # who is then told that there is no such route
    route = f"{'GET' if request.method == 'HEAD' else request.method} {request.url_rule.rule}"
    if route in OPEN_ROUTES:
        return None
    return "viewer" if route in VIEWER_ROUTES or route == f"POST {CALLBACKS}" else "analyst"


def is_for_viewers(body: object) -> bool:
    """Dash picks the callback by `output`, unless the body asks for one of its streams instead."""
    if not isinstance(body, dict) or any(name.startswith("stream") for name in body):
        return False
    output = body.get("output")
    if not isinstance(output, str):
        return False
    outputs = output.removeprefix("..").removesuffix("..").split("...")
    ids = (part.rpartition(".")[0] for part in outputs)
    return all(name in VIEWER_OUTPUTS or name.startswith(VIEWER_PREFIX) for name in ids)
