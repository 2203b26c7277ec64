"""Who waits for which job, and which jobs may run.

Each page that asks for a result holds a ticket; pages that ask for the same key share one job. A job that no
page watches goes on, but gives way to one that somebody is waiting for.
"""

import logging
import math
import threading
import time
from dataclasses import dataclass, field
from typing import Protocol

from analytics.environment import whole_number
from analytics.progress import thread_count
from analytics.wording import counted
from server.jobs.worker import Outcome, Request, Work, failure

TICK_SECONDS = 0.02
TICKET_SECONDS = 3600
CLOSING_SECONDS = 30

DIED = (
    "The calculation stopped unexpectedly, perhaps for lack of memory. Run it again, or choose fewer banks."
)
NOT_STARTED = "The calculation could not be started. Run it again; the server's log has the details."
CANCELLED = "The calculation was cancelled. Run it again if you need it."
BUSY = "The server has too many calculations waiting. Run this one again in a few minutes."

log = logging.getLogger(__name__)


class RunningJob(Protocol):
    started: float
    progress: tuple[float, str] | None
    outcome: Outcome | None
    taken: bool
    """Whether it has begun, and is not still waiting for a worker."""

    def listen(self) -> bool:
        """False once the job has nothing more to say."""

    def stop(self) -> None: ...


class Starter(Protocol):
    """Starts jobs here, or on workers."""

    slots: int | None
    """How many can run at once, where that is not `Limits.running`."""

    def start(self, work: Work, request: Request) -> RunningJob: ...


@dataclass(frozen=True)
class Limits:
    running: int
    seconds: float
    waiting_seconds: float = 3600
    waiting: int = 500
    watched_seconds: float = 5
    """A page that has not asked for this long has gone."""

    @classmethod
    def from_environment(cls) -> "Limits":
        return cls(
            running=whole_number("SIBRANK_JOBS", max(2, thread_count() // 2)),
            seconds=whole_number("SIBRANK_JOB_SECONDS", 3600),
            waiting_seconds=whole_number("SIBRANK_WAIT_SECONDS", 3600),
        )


@dataclass(eq=False)
class Job:
    work: Work
    request: Request
    process: RunningJob | None = None
    outcome: Outcome | None = None
    last_asked: dict[str, float] = field(default_factory=dict)
    """By ticket, for the pages that are still there."""
    cancelled: bool = False
    """One page has cancelled, and no other has asked since."""
    submitted: float = field(default_factory=time.monotonic)
    ended: float = math.inf
    has_ended: threading.Event = field(default_factory=threading.Event)

    @property
    def key(self) -> str:
        return self.request["key"]


class JobQueue:
    """Request threads only leave word; one thread of its own starts and stops the processes."""

    def __init__(self, launcher: Starter, limits: Limits) -> None:
        self._launcher = launcher
        self._limits = limits
        self._open: dict[str, Job] = {}
        self._tickets: dict[str, Job] = {}
        self._changed = threading.Condition()
        self._closed = False
        self._thread = threading.Thread(target=self._supervise, name="jobs", daemon=True)
        self._thread.start()

    def submit(self, ticket: str, work: Work, request: Request) -> None:
        with self._changed:
            self._forget_old_tickets()
            job = self._tickets[ticket] = self._open.setdefault(request["key"], Job(work, request))
            job.last_asked[ticket], job.cancelled = time.monotonic(), False
            if len(self._open) > self._slots() + self._limits.waiting:
                self._end(job, failure(job.key, BUSY))
            self._changed.notify()

    def refuse(self, ticket: str, work: Work, request: Request, message: str) -> None:
        """Settle this page's answer, whatever becomes of a job with the same key."""
        with self._changed:
            self._forget_old_tickets()
            outcome = failure(request["key"], message)
            self._tickets[ticket] = Job(work, request, outcome=outcome, ended=time.monotonic())

    def holds(self, ticket: str) -> bool:
        return ticket in self._tickets

    def outcome(self, ticket: str) -> Outcome | None:
        """None until the job ends. Asking shows that the page is still there."""
        with self._changed:
            if (job := self._tickets.get(ticket)) is None:
                return None
            if ticket in job.last_asked:
                job.last_asked[ticket], job.cancelled = time.monotonic(), False
            # The last resort, for a start that never returns and so holds up the queue's own thread.
            is_stuck = (
                time.monotonic() - job.submitted > self._limits.waiting_seconds + 2 * self._limits.seconds
            )
            return job.outcome or (failure(job.key, BUSY) if is_stuck else None)

    def wait_for(self, ticket: str, seconds: float) -> None:
        """Return as soon as the job ends, or after `seconds`."""
        if (job := self._tickets.get(ticket)) is not None and job.outcome is None:
            job.has_ended.wait(seconds)

    def progress(self, ticket: str) -> tuple[float, str] | None:
        with self._changed:
            if (job := self._tickets.get(ticket)) is None or job.outcome is not None:
                return None
            if job.process is not None:
                return job.process.progress or (0, "Starting")
            ahead = [*filter(self._is_watched, self._running()), *self._waiting()].index(job)
            if ahead < self._slots():
                return (0, "Starting")
            return (0, f"Waiting: {counted(ahead, 'job')} ahead of yours")

    def leave(self, ticket: str) -> None:
        """The page has moved on. The job goes on, so that its result is there when the user returns."""
        with self._changed:
            if job := self._tickets.get(ticket):
                job.last_asked.pop(ticket, None)

    def cancel(self, ticket: str) -> None:
        """Stop the job, unless another page is waiting for it."""
        with self._changed:
            job = self._tickets.get(ticket)
            if job is not None and job.outcome is None:
                job.last_asked.pop(ticket, None)
                job.cancelled = True
                self.refuse(ticket, job.work, job.request, CANCELLED)

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify()
        self._thread.join(CLOSING_SECONDS)

    def _supervise(self) -> None:
        while not self._closed:
            with self._changed:
                for job in list(self._open.values()):
                    try:
                        self._review(job)
                    except Exception:  # this thread must outlive any fault, or every job would hang
                        log.exception("A job could not be followed")
                        self._end(job, failure(job.key, DIED))
                job_to_start = self._next()
                if job_to_start is None and not self._closed:
                    self._changed.wait(TICK_SECONDS if self._open else None)
            if job_to_start is not None:
                self._start(job_to_start)
        with self._changed:
            for job in list(self._open.values()):
                self._end(job, failure(job.key, CANCELLED))

    def _review(self, job: Job) -> None:
        process = job.process
        if process is not None and not process.listen():
            self._end(job, process.outcome or failure(job.key, DIED))
        elif job.cancelled and not self._is_watched(job):
            self._end(job, failure(job.key, CANCELLED))
        elif process is None or not process.taken:
            if time.monotonic() - job.submitted > self._limits.waiting_seconds:
                self._end(job, failure(job.key, BUSY))
        elif time.monotonic() - process.started > self._limits.seconds:
            self._end(job, failure(job.key, _overdue(self._limits.seconds)))

    def _next(self) -> Job | None:
        """The job to start now, with room made for it."""
        waiting, running = self._waiting(), self._running()
        if not waiting:
            return None
        if len(running) >= self._slots():
            unwatched = [job for job in running if not self._is_watched(job)]
            if not unwatched or not self._is_watched(waiting[0]):
                return None
            # The youngest has least to lose. It is back in the queue, and its finished steps are cached.
            _halt(max(unwatched, key=lambda job: job.process.started if job.process else 0))
        return waiting[0]

    def _start(self, job: Job) -> None:
        try:
            process = self._launcher.start(job.work, job.request)  # slow at first, so outside the lock
        except Exception:
            log.exception("A job could not be started")
            with self._changed:
                self._end(job, failure(job.key, NOT_STARTED))
        else:
            with self._changed:
                job.process = process

    def _end(self, job: Job, outcome: Outcome) -> None:
        _halt(job)
        job.outcome, job.ended = outcome, time.monotonic()
        del self._open[job.key]
        job.has_ended.set()

    def _slots(self) -> int:
        return self._launcher.slots or self._limits.running

    def _running(self) -> list[Job]:
        return [job for job in self._open.values() if job.process is not None]

    def _waiting(self) -> list[Job]:
        waiting = (job for job in self._open.values() if job.process is None)
        return sorted(waiting, key=self._is_watched, reverse=True)

    def _is_watched(self, job: Job) -> bool:
        return (
            time.monotonic() - max(job.last_asked.values(), default=-math.inf) < self._limits.watched_seconds
        )

    def _forget_old_tickets(self) -> None:
        oldest = time.monotonic() - TICKET_SECONDS
        self._tickets = {ticket: job for ticket, job in self._tickets.items() if job.ended > oldest}


def _halt(job: Job) -> None:
    process, job.process = job.process, None
    try:
        if process is not None:
            process.stop()
    except Exception:
        log.exception("A job could not be stopped")


def _overdue(seconds: float) -> str:
    return (
        f"The calculation was stopped at the limit of {seconds:,g} seconds. Choose fewer banks or a shorter "
        "span, or raise SIBRANK_JOB_SECONDS on the server."
    )
