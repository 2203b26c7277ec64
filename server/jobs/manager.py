"""Dash's side of the job queue, for a callback `compute(set_progress, request) -> outcome`."""

import atexit
import os
import secrets
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import flask
from dash.background_callback.managers import BaseBackgroundCallbackManager

from analytics.errors import InputError
from server import origins, work
from server.cache import cache_folder, code_version, use_disk_cache
from server.home import write_atomically
from server.jobs.processes import JobProcess, Launcher
from server.jobs.queue import JobQueue, Limits, Starter
from server.jobs.worker import Request, Work, failure
from server.start import after_first_page, is_first_start

FORGOTTEN = "The server was restarted during the calculation. Run it again."
HELD_SECONDS = 0.3
"""A page's question is held open this long, so that it hears of the end at once and asks less often."""
MOST_HELD = 40
"""The server's other threads stay free for pages."""


def job_manager(preload: Sequence[str]) -> "JobManager":
    """`preload` names what jobs need besides the analyses, to be imported once and not by each job."""
    starter = _on_workers() if os.environ.get("SIBRANK_BROKER") else _on_this_machine(preload)
    queue = JobQueue(starter, Limits.from_environment())
    atexit.register(queue.close)
    return JobManager(queue)


class _ResupplyingLauncher(Launcher):
    """The cache may have been cleared or damaged while the job waited."""

    def start(self, job_work: Work, request: Request) -> JobProcess:
        for key in work.entries_of(request):
            use_disk_cache().resupply(key, str(request.get("origin", origins.UNKNOWN)))
        return super().start(job_work, request)


def _on_this_machine(preload: Sequence[str]) -> Starter:
    launcher = _ResupplyingLauncher([*preload, "server.jobs.preload"])
    launcher.spawns_next = is_first = is_first_start(use_disk_cache())
    after_first_page(launcher.warm_up, is_first)
    return launcher


def _on_workers() -> Starter:
    from server.jobs.cluster.broker import Broker
    from server.jobs.cluster.dispatch import Dispatcher
    from server.jobs.cluster.store import RedisStore

    broker = Broker(code_version())
    broker.check()
    store = use_disk_cache()
    store.shared = shared = RedisStore(broker, memory_bytes=0)

    def resupply(request: Request) -> None:
        """Redis keeps nothing over a restart, and the server still has what it offered."""
        for key in work.entries_of(request):
            if not shared.has(key) and (value := store.get(key)) is not None:
                shared.set(key, value, str(request.get("origin", origins.UNKNOWN)))

    return Dispatcher(broker, resupply)


def _ticket_secret() -> bytes:
    """Kept if the disk allows, so that an open page is still answered after a restart."""
    path, secret = cache_folder() / "ticket-secret", secrets.token_bytes()
    with suppress(OSError):
        if path.exists() and len(kept := path.read_bytes()) == len(secret):
            return kept
        write_atomically(path, secret)
    return secret


class JobManager(BaseBackgroundCallbackManager):
    """Dash's cache key, new for each request, is the ticket. Dash's job id is 'ticket:request key'."""

    def __init__(self, queue: JobQueue) -> None:
        self.queue = queue
        self._secret = _ticket_secret()
        self._holding = threading.Semaphore(MOST_HELD)
        super().__init__(cache_by=None)

    def get_or_create_signing_secret(self, generate: Callable[[], bytes]) -> bytes:
        return self._secret

    def make_job_fn(self, fn: Work, progress: bool, key: str | None = None) -> Work:
        return fn

    def call_job_fn(self, key: str, job_fn: Work, args: Sequence[Any], context: object) -> str:
        (request,) = args
        if not isinstance(request, dict) or not isinstance(request.get("key"), str):
            raise ValueError("A job's request must be a mapping with a 'key'.")
        try:
            work.require_rights(request)
        except InputError as error:
            self.queue.refuse(key, job_fn, request, str(error))
        else:
            self.queue.submit(key, job_fn, request)
        return f"{key}:{request['key']}"

    def get_progress(self, key: str) -> tuple[float, str] | None:
        return self.queue.progress(key)

    def result_ready(self, key: str) -> bool:
        return self.queue.outcome(key) is not None

    def get_result(self, key: str, job: str | None) -> object:
        if job and not self.queue.holds(key):
            return failure(job.partition(":")[2], FORGOTTEN)
        if self._holding.acquire(blocking=False):
            try:
                self.queue.wait_for(key, HELD_SECONDS)
            finally:
                self._holding.release()
        return self.queue.outcome(key) or self.UNDEFINED

    def job_running(self, job: str) -> bool:
        # Dash asks this after `get_result`, and stops polling on a no: a job that ended in between would be
        # lost. Every ticket ends in an outcome, so there is always something to wait for.
        return True

    def terminate_job(self, job: str | None) -> None:
        if job is None:
            return
        ticket = job.partition(":")[0]
        # Dash calls this both for Cancel and when the page merely asks for something else.
        if flask.has_request_context() and "oldJob" in flask.request.args:
            self.queue.leave(ticket)
        else:
            self.queue.cancel(ticket)

    def terminate_unhealthy_job(self, job: str) -> bool:
        return False

    def get_updated_props(self, key: str) -> dict[str, Any]:
        return {}
