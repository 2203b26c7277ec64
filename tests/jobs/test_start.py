import os
import subprocess
import sys

import psutil
import pytest

from analytics import catalog, rehearsal
from analytics.contagion import spreading
from analytics.kernels import beta_filter, dcc, garch, quantile_simplex
from analytics.steps import uncached
from server.cache import DiskStore
from server.jobs.processes import Launcher
from server.start import is_first_start
from tests.jobs.works import compute
from tests.servers import PROJECT


def test_a_start_is_the_first_once_for_each_release(tmp_path):
    first, again, upgraded = (DiskStore(tmp_path, version, 2**20) for version in ("1", "1", "2"))
    assert [is_first_start(store) for store in (first, first, again, upgraded)] == [True, True, False, True]


def test_the_kernels_compiled_ahead_are_those_that_the_overview_calls(demo):
    kernels = (garch._search, garch.variances, dcc._search, dcc.dcc_states)
    kernels += (quantile_simplex.solve_draws, beta_filter._filter, beta_filter.running_variance)
    kernels += (spreading.debtrank, spreading.single_hit, spreading.cascade, spreading.clearing)
    rehearsal.everything()
    compiled = [list(kernel.signatures) for kernel in kernels]
    with uncached():
        catalog.run("overview", demo.only(demo.returns.columns[:6]).between("2017-01-01"))
    assert all(compiled)
    assert [kernel.signatures for kernel in kernels] == compiled


def test_the_app_is_built_without_the_libraries_that_only_compute():
    script = "import sys, app; app.create_app(); print(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=PROJECT, capture_output=True, text=True, check=True
    )
    imported = set(done.stdout.split())
    assert "pages.overview" in imported
    assert imported.isdisjoint({"numba", "scipy.special", "scipy.sparse", "scipy.linalg", "scipy.stats"})


@pytest.mark.skipif(sys.platform == "win32", reason="there is no fork server")
def test_one_job_is_spawned_and_the_next_is_forked(work):
    launcher = Launcher([])
    launcher.spawns_next = True
    parents = []
    for job in (work("a"), work("b")):
        process = launcher.start(compute, job.request)
        parents.append(psutil.Process(job.pid()).ppid())
        process.stop()
    assert parents[0] == os.getpid() != parents[1]
