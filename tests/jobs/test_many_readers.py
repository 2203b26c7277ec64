"""What keeps pages quick while many read and wait. Nothing is timed."""

import pickle
import subprocess
import sys
import threading
import weakref

from analytics.full_names import with_full_names
from analytics.steps import once_per_dataset
from server import datasets
from server.jobs.queue import JobQueue, Limits
from tests.jobs.waiting import eventually
from tests.servers import PROJECT


def test_one_readers_selection_outlasts_those_of_fifty_others():
    first = with_full_names(datasets.select({"end": "2015-12-31"}))
    for year in range(1950, 2000):
        with_full_names(datasets.select({"start": f"{year}-01-01", "end": "2003-12-31"}))
    assert with_full_names(datasets.select({"end": "2015-12-31"})) is first


def test_a_derived_value_is_kept_by_data_set_and_argument_but_never_stored(demo):
    asked = []
    remember = once_per_dataset(lambda dataset, word: asked.append(word))
    early, late = demo.between(end="2004-12-31"), demo.between(end="2005-12-31")
    for dataset, word in [(early, "a"), (early, "a"), (early, "b"), (late, "a")]:
        remember(dataset, word)
    remember(pickle.loads(pickle.dumps(early)), "a")
    assert asked == ["a", "b", "a", "a"]


def test_a_data_set_that_is_its_own_derived_value_goes_with_its_last_reader(demo):
    dataset, itself = demo.between(end="2004-12-31"), once_per_dataset(lambda dataset: dataset)
    assert itself(dataset) is itself(dataset) is dataset
    watched = weakref.ref(dataset)
    del dataset
    assert watched() is None


class Ending:
    """A launcher, and the one job that it starts."""

    slots, started, progress, outcome, taken = 1, float("inf"), None, None, True

    def start(self, work, request):
        return self

    def listen(self):
        return self.outcome is None

    def stop(self):
        pass


def test_a_held_question_is_answered_when_the_job_ends():
    job = Ending()
    queue = JobQueue(job, Limits(running=1, seconds=3600))
    queue.submit("ticket", print, {"key": "k"})
    waiter = threading.Thread(target=queue.wait_for, args=("ticket", 3600), daemon=True)
    waiter.start()
    queue.wait_for("ticket", 0.05)
    assert waiter.is_alive()
    assert queue.outcome("ticket") is None
    job.outcome = {"key": "k", "error": None}
    eventually(lambda: not waiter.is_alive())
    assert queue.outcome("ticket") == job.outcome
    queue.close()


def test_a_start_leaves_the_slow_libraries_for_later():
    slow = {"scipy.stats", "networkx", "docx", "statsmodels", "kaleido"}
    script = f"import sys, app; print(sorted({slow} & sys.modules.keys()))"
    done = subprocess.run([sys.executable, "-c", script], cwd=PROJECT, capture_output=True, text=True)
    assert done.stdout.strip() == "[]", done.stderr
