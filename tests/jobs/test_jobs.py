import json
import multiprocessing
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from analytics.errors import InputError
from server.cache import use_disk_cache
from server.jobs.processes import NICER_BY, Launcher
from server.jobs.queue import Limits
from tests.jobs.behaviour import QueueBehaviour
from tests.jobs.pages import Page, make_app
from tests.jobs.waiting import eventually, has_ended

START_METHODS = [name for name in ("forkserver", "spawn") if name in multiprocessing.get_all_start_methods()]


@pytest.fixture
def start_app():
    queues = []

    def start(**limits):
        app, queue = make_app(Limits(**{"running": 1, "seconds": 600, "watched_seconds": 600, **limits}))
        queues.append(queue)
        return app

    yield start
    for queue in queues:
        queue.close()


@pytest.mark.parametrize("method", START_METHODS)
def test_a_job_reports_progress_and_leaves_its_result_in_the_cache(start_app, work, monkeypatch, method):
    monkeypatch.setenv("SIBRANK_START_METHOD", method)
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "4")
    job = work()
    page = Page(start_app()).ask(job.request)
    eventually(lambda: page.message() == "Half way")
    job.finish()
    assert page.reply() == job.success
    assert use_disk_cache().get("a")["blas"] == "1"
    if sys.platform != "win32":
        assert use_disk_cache().get("a")["niceness"] == min(psutil.Process().nice() + NICER_BY, 19)


class TestOnThisMachine(QueueBehaviour):
    pass


def test_fork_is_refused(monkeypatch):
    monkeypatch.setenv("SIBRANK_START_METHOD", "fork")
    with pytest.raises(InputError, match="SIBRANK_START_METHOD"):
        Launcher([])


@pytest.mark.parametrize(
    ("then", "message"),
    [("refuse", "Too few banks."), ("crash", "ZeroDivisionError"), ("overflow", "could not be saved")],
)
def test_an_error_is_shown_and_never_cached(start_app, work, monkeypatch, then, message):
    monkeypatch.setenv("SIBRANK_CACHE_MB", "1")
    page, job = Page(start_app()), work(then=then).finish()
    for _ in range(2):
        assert message in page.ask(job.request).reply()["error"]
    assert len(job.pids()) == 2


def test_a_limit_that_is_unset_again_does_not_stay_with_the_fork_server(start_app, work, monkeypatch):
    monkeypatch.setenv("SIBRANK_CACHE_MB", "1")
    app, job = start_app(), work(then="overflow").finish()
    monkeypatch.delenv("SIBRANK_CACHE_MB")
    assert Page(app).ask(job.request).reply() == job.success


def test_a_page_that_polls_across_a_restart_is_told(start_app, work):
    page = Page(start_app()).ask(work().request)
    page.client = start_app().server.test_client()
    assert page.reply() == {
        "key": "a",
        "error": "The server was restarted during the calculation. Run it again.",
    }


SERVER = """
import json, sys
from server.jobs.queue import Limits
from tests.jobs.pages import Page, make_app
page = Page(make_app(Limits(running=1, seconds=600))[0])
for line in sys.stdin:
    print(page.ask(json.loads(line)).reply(), flush=True)
"""


def test_jobs_find_their_modules_loaded_and_end_with_a_killed_server(work, tmp_path):
    quick, endless = work("a").finish(), work("b")
    with subprocess.Popen(
        [sys.executable, "-c", SERVER], cwd=Path(__file__).parents[2], stdin=subprocess.PIPE, text=True
    ) as server:
        try:
            print(
                *(json.dumps(job.request) for job in (quick, endless)),
                sep="\n",
                file=server.stdin,
                flush=True,
            )
            endless.pid()
            family = [process.pid for process in psutil.Process(server.pid).children(recursive=True)]
        finally:
            server.kill()
    eventually(lambda: all(map(has_ended, family)))
    assert endless.pid() in family
    assert ("tabnanny" in (tmp_path / "a.modules").read_text().split()) is (START_METHODS[0] == "forkserver")
