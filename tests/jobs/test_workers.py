"""Two real workers. The last tests end them, one after the other."""

import json
from contextlib import ExitStack
from types import SimpleNamespace

import psutil
import pytest

from analytics import catalog
from analytics.steps import uncached
from app import create_app
from server.cache import code_version, use_disk_cache
from server.jobs.cluster.broker import Broker
from server.jobs.cluster.dispatch import Dispatcher
from server.jobs.cluster.store import RedisStore
from server.jobs.queue import Limits
from server.work import offer
from tests.jobs.behaviour import QueueBehaviour
from tests.jobs.cluster import running_redis, working
from tests.jobs.pages import Page, make_app
from tests.jobs.spread_analyses import SPREAD_ANALYSES, assert_same
from tests.jobs.waiting import eventually, has_ended
from tests.jobs.works import PARTS

SQUARES = [number**2 for number in range(PARTS)]


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cluster")
    with ExitStack() as stack:
        redis, variables = stack.enter_context(running_redis(folder))
        variables["SIBRANK_LEASE_SECONDS"] = "5"
        patch = stack.enter_context(pytest.MonkeyPatch.context())
        for name, value in variables.items():
            patch.setenv(name, value)
        workers = [stack.enter_context(working(folder / name, variables, jobs=1)) for name in "ab"]
        broker = Broker(code_version())
        eventually(lambda: broker.slots() == (2, 0) or any(worker.poll() is not None for worker in workers))
        assert broker.slots() == (2, 0), (folder / "a.log").read_text()
        yield SimpleNamespace(broker=broker, workers=workers, redis=redis, variables=variables)


@pytest.fixture
def start_app(cluster):
    with ExitStack() as stack:

        def start(**limits):
            dispatcher = Dispatcher(cluster.broker)
            stack.callback(dispatcher.close)
            stack.callback(eventually, lambda: cluster.redis.poll() or not cluster.broker.slots()[1])
            use_disk_cache().shared = RedisStore(cluster.broker, memory_bytes=0)
            limits = Limits(**{"running": 1, "seconds": 600, "watched_seconds": 600, **limits})
            app, queue = make_app(limits, SimpleNamespace(slots=None, start=dispatcher.start))
            stack.callback(queue.close)
            return app

        if stale := cluster.broker.redis.keys(cluster.broker.name("value", "*")):
            cluster.broker.redis.delete(*stale)
        yield start


class TestOnWorkers(QueueBehaviour):
    pass


def test_progress_and_the_result_come_back_through_redis(start_app, work):
    job = work()
    page = Page(start_app()).ask(job.request)
    eventually(lambda: page.message() == "Half way")
    job.finish()
    assert page.reply() == job.success
    assert use_disk_cache().get("a")["blas"] == "1"


@pytest.mark.parametrize(("then", "message"), [("refuse", "Too few banks."), ("spread badly", "last year")])
def test_an_error_is_shown_and_never_cached(start_app, work, then, message):
    page, job = Page(start_app()), work(then=then).finish()
    for _ in range(2):
        assert message in page.ask(job.request).reply()["error"]
    assert len(job.pids()) == 2


def test_an_idle_worker_takes_parts_and_its_death_loses_none(cluster, start_app, work):
    job, broker = work(then="spread together"), cluster.broker
    page = Page(start_app()).ask(job.request)
    job.pid()
    eventually(lambda: broker.slots() == (2, 1) and not broker.redis.exists(broker.name("crowded")))
    job.finish()
    assert page.reply() == job.success
    squares, by_the_job = zip(*use_disk_cache().get("a"), strict=True)
    assert list(squares) == SQUARES
    assert by_the_job == (True, True, False, False, False, False)


def test_parts_are_done_when_every_worker_has_a_job_of_its_own(start_app, work):
    app, jobs = start_app(running=2), [work(key, then="spread") for key in "ab"]
    pages = [Page(app).ask(job.request) for job in jobs]
    assert jobs[0].pid() != jobs[1].pid()
    for job in jobs:
        job.finish()
    assert [page.reply() for page in pages] == [job.success for job in jobs]
    assert [square for square, _ in use_disk_cache().get("b")] == SQUARES


@pytest.mark.parametrize(("analysis", "settings"), SPREAD_ANALYSES[:2])
def test_the_real_app_gets_from_workers_what_one_machine_computes(cluster, small_demo, analysis, settings):
    app, task = create_app(), catalog.prepare(analysis, small_demo, settings)
    assert Page(app).ask(offer(task)).reply() == {"key": task.key, "error": None}
    remote = task.cached()
    with uncached():
        assert_same(remote, task.run())


def test_a_message_is_json_and_holds_only_names(cluster):
    unheard = Broker("another release")
    unheard.send("run", "lease", (print, {"key": "confidential"}))
    message = json.loads(unheard.redis.lpop(unheard.name()))
    assert message["content-type"] == "application/json"
    assert message["headers"]["argsrepr"] == "('run', 'lease')"
    assert unheard.slots() == (0, 0)


def test_the_job_of_a_killed_worker_is_redone_by_the_other(cluster, start_app, work):
    job = work()
    page = Page(start_app()).ask(job.request)
    first = job.pid()
    ancestors = {process.pid for process in psutil.Process(first).parents()}
    next(worker for worker in cluster.workers if worker.pid in ancestors).kill()
    eventually(lambda: has_ended(first))
    job.finish()
    assert page.reply() == job.success
    assert len(job.pids()) == 2


def test_a_job_is_reported_when_the_last_worker_stops(cluster, start_app, work):
    job = work()
    page = Page(start_app()).ask(job.request)
    pid = job.pid()
    for worker in cluster.workers:
        worker.terminate()
    assert "stopped before it was done" in page.reply()["error"]
    assert has_ended(pid)
    assert 0 in [worker.wait(60) for worker in cluster.workers]
    assert "No worker is running" in page.ask(job.request).reply()["error"]


def test_a_job_is_reported_when_redis_stops(cluster, start_app, work):
    app = start_app()
    cluster.redis.kill()
    assert "cannot reach Redis" in Page(app).ask(work().request).reply()["error"]
