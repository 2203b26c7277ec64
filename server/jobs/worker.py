"""What happens inside a job's process."""

import logging
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from multiprocessing.connection import Connection
from typing import Any

from analytics.errors import InputError
from server.environment import own_variables
from server.garbage import collect_less_often

Request = Mapping[str, Any]
"""Plain JSON with a `key`. Equal keys are the same work."""
Outcome = dict[str, Any]
"""The request's `key`, and `error`: None or a message for the user."""
Work = Callable[[Callable[[Sequence[Any]], None], Any], Outcome]
"""A module-level function of `set_progress` and a request."""
OpenStore = Callable[[], Any]
"""Puts a store in use and returns it. Its `write_fault` says why the latest value was not kept."""

SECONDS_BETWEEN_REPORTS = 0.05

log = logging.getLogger(__name__)


def failure(key: str, message: str) -> Outcome:
    return {"key": key, "error": message}


def run(
    work: Work, request: Request, pipe: Connection, variables: Mapping[str, str], open_store: OpenStore
) -> None:
    """Send progress tuples down `pipe`, then the outcome."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the server's to handle
    collect_less_often()
    threading.Thread(target=_end_with_server, daemon=True).start()
    for name in own_variables():  # the fork server's, from when it started
        del os.environ[name]
    os.environ.update(variables)
    reporter = _Reporter(pipe)
    reporter.send(_outcome(work, request, reporter, open_store))


def _outcome(work: Work, request: Request, reporter: "_Reporter", open_store: OpenStore) -> Outcome:
    key = request["key"]
    try:
        store = open_store()
        outcome = work(reporter.set_progress, request)
    except InputError as error:
        return failure(key, str(error))
    except MemoryError:
        return failure(key, "The server ran out of memory. Choose fewer banks or a shorter span.")
    except Exception as error:
        log.exception("A job failed")
        return failure(
            key, f"The calculation failed ({type(error).__name__}). The server's log has the details."
        )
    if store.write_fault and not outcome["error"]:
        return failure(
            key, f"The result could not be saved ({store.write_fault}). Put that right and run it again."
        )
    return outcome


def _end_with_server() -> None:
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(1)


class _Reporter:
    def __init__(self, pipe: Connection) -> None:
        self._pipe = pipe
        self._lock = threading.Lock()
        self._message = None
        self._reported_at = 0.0

    def set_progress(self, progress: Sequence[Any]) -> None:
        fraction, message = progress
        now = time.monotonic()
        if message != self._message or now - self._reported_at >= SECONDS_BETWEEN_REPORTS:
            self._message, self._reported_at = message, now
            self.send((fraction, message))

    def send(self, report: object) -> None:
        with self._lock:
            self._pipe.send(report)
