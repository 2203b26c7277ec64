"""Serves the dashboard with waitress: to this machine only, until login is set up."""

import errno
import logging
import os
import signal
import socket
import sys
import threading
from typing import TYPE_CHECKING, Any

from analytics.errors import InputError
from server.environment import ip_address, is_loopback

if TYPE_CHECKING:
    from dash import Dash

DEFAULT_HOST = "127.0.0.1"
DEFAULT_PORT = 8050
REQUEST_THREADS = 64
"""Most only wait for a job. With few, a cached page would queue behind those that have work to do."""
SWITCH_SECONDS = 0.001
"""How long a busy thread keeps Python's lock from another. A request waits that long after each read."""
CONNECTIONS = 500
"""A browser keeps up to six open, so waitress's 100 would lock out the seventeenth user."""


def serve(app: "Dash", host: str = DEFAULT_HOST, port: int = DEFAULT_PORT) -> None:
    """Serve until Ctrl-C or SIGTERM."""
    from server.home import as_only_server

    with listen(host, port) as listener, as_only_server():
        serve_on(listener, app)


def listen(host: str, port: int) -> socket.socket:
    _require_login(host)
    address = str(ip_address(host) or host)
    if not 0 <= port <= 65535:
        raise InputError(f"There is no port {port}. Choose one from 1 to 65535, or 0 for any free one.")
    try:
        family = socket.AF_INET6 if ":" in address else socket.AF_INET
        return socket.create_server((address, port), family=family)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise InputError(
                f"Port {port} is in use, perhaps by another sibrank. Stop it, or choose another --port."
            ) from None
        reason = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror
        raise InputError(
            f"Cannot listen on {host}, port {port}: {reason}. Try another --host or --port."
        ) from None


def _require_login(host: str) -> None:
    from server.access.site import Site

    site = Site.from_environment()
    if site.has_login:
        return
    remedy = "Add an account with `sibrank user add NAME --role analyst`"
    if not is_loopback(host):
        raise InputError(
            f"sibrank will not listen on '{host}': it has no login yet, so anyone who reached it could read "
            f"your data. {remedy}, or use {DEFAULT_HOST}."
        )
    if site.is_published:
        raise InputError(
            "SIBRANK_HOSTS or SIBRANK_PROXY says that others reach this server, but it has no login yet. "
            f"{remedy}, or set SIBRANK_USER_HEADER."
        )


def serve_on(listener: socket.socket, app: "Dash") -> None:
    from waitress.server import create_server

    from ingest.problems import MOST_BYTES
    from server.store import erasure
    from sibrank.spooling import channel_for

    # A page's first load fetches more files at once than there are threads; that is no cause for a warning.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    server: Any = create_server(
        app.server,
        sockets=[listener],
        threads=REQUEST_THREADS,
        connection_limit=CONNECTIONS,
        asyncore_use_poll=True,
        clear_untrusted_proxy_headers=False,  # the guard heeds X-Forwarded-For from SIBRANK_PROXY alone
        ident="sibrank",
        max_request_body_size=MOST_BYTES + 1,
        outbuf_overflow=MOST_BYTES,  # answers stay off the disk, so that pages open when it is full
    )
    server.channel_class = channel_for(app.server)
    erasure.finish_in_the_background()
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    host, port = listener.getsockname()[:2]
    print(
        f"sibrank is at http://{f'[{host}]' if ':' in host else host}:{port}/  (Ctrl-C stops it)", flush=True
    )
    sys.setswitchinterval(SWITCH_SECONDS)
    server.run()
