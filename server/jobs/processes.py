"""Starting, hearing from and stopping job processes."""

import multiprocessing
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any

import psutil

from analytics.errors import unknown
from server.cache import code_version, use_disk_cache
from server.environment import BLAS_VARIABLES, own_variables
from server.jobs import worker
from server.jobs.worker import Outcome, Request, Work

NICER_BY = 5
FIRST_JOB_SECONDS = 15

_changing_environment = threading.Lock()


class JobProcess:
    taken = True

    def __init__(self, process: BaseProcess, pipe: Connection) -> None:
        self.started = time.monotonic()
        self.progress: tuple[float, str] | None = None
        self.outcome: Outcome | None = None
        self._process = process
        self._pipe = pipe

    def listen(self) -> bool:
        """Take in what the process has sent. False once it has nothing more to say."""
        # Liveness first: whatever a process found dead has sent is already in the pipe.
        alive = self._process.is_alive()
        with suppress(EOFError, OSError):
            while self._pipe.poll():
                report = self._pipe.recv()
                if isinstance(report, tuple):
                    self.progress = report
                else:
                    self.outcome = report
        return alive and self.outcome is None

    def stop(self) -> None:
        if self._process.is_alive():
            with suppress(psutil.Error):
                for child in psutil.Process(self._process.pid).children(recursive=True):
                    child.kill()
            self._process.kill()
        self._process.join(timeout=0 if self.outcome else 1)  # a finished job's page need not wait for this
        self._pipe.close()


class Launcher:
    """Never forks the server itself: a fork of a threaded process can hang either side."""

    slots: int | None = None
    spawns_next = False
    """Until it is warm, one job may start by itself, and so not wait for all that the others might need."""

    def __init__(self, preload: Sequence[str], open_store: Callable[[str], Any] = use_disk_cache) -> None:
        self._context: Any = multiprocessing.get_context(_start_method())
        self._preload = [worker.__name__, *preload]
        self._open_store = partial(open_store, code_version())
        self._is_warm = False

    def warm_up(self) -> None:
        """Have the fork server import the heavy modules now, so that no job waits for them."""
        if self._is_warm or self._context.get_start_method() != "forkserver":
            return
        from multiprocessing import forkserver

        with _job_environment():
            self._context.set_forkserver_preload(self._preload)
            before = set(psutil.Process().children())
            forkserver.ensure_running()
            for child in set(psutil.Process().children()) - before:
                _give_way(child.pid)
            self._is_warm = True

    def start(self, work: Work, request: Request) -> JobProcess:
        context = self._context
        if self.spawns_next and not self._is_warm:
            context, self.spawns_next = multiprocessing.get_context("spawn"), False
        else:
            self.warm_up()
        receiver, sender = context.Pipe(duplex=False)
        arguments = (work, request, sender, own_variables(), self._open_store)
        process = context.Process(target=worker.run, args=arguments, daemon=True)
        with sender, _job_environment():
            process.start()
        _give_way(process.pid)
        if context is not self._context:
            threading.Thread(target=self._warm_up_after, args=(process,), daemon=True).start()
        return JobProcess(process, receiver)

    def _warm_up_after(self, process: BaseProcess) -> None:
        wait([process.sentinel], FIRST_JOB_SECONDS)
        self.warm_up()


def _give_way(pid: int) -> None:
    """Pages come first: while they and a job both want a processor, the job gets about a quarter of it."""
    with suppress(psutil.Error):
        lower = getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", None)  # Windows has classes, not numbers
        psutil.Process(pid).nice(lower or psutil.Process().nice() + NICER_BY)


def _start_method() -> str:
    safe = [method for method in ("forkserver", "spawn") if method in multiprocessing.get_all_start_methods()]
    chosen = os.environ.get("SIBRANK_START_METHOD") or safe[0]
    if chosen not in safe:
        raise unknown("SIBRANK_START_METHOD", chosen, safe)
    return chosen


@contextmanager
def _job_environment() -> Iterator[None]:
    """What a new interpreter inherits. Python 3.11's fork server preloads without the server's `sys.path`."""
    variables = dict.fromkeys(BLAS_VARIABLES, "1")
    variables |= {"PYTHONPATH": os.pathsep.join(filter(None, sys.path)), "PYTHONSAFEPATH": "1"}
    with _changing_environment:
        before = {name: os.environ[name] for name in variables if name in os.environ}
        os.environ.update(variables)
        try:
            yield
        finally:
            for name in variables.keys() - before.keys():
                os.environ.pop(name, None)
            os.environ.update(before)
