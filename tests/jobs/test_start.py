from analytics import catalog
from analytics.kernels import dcc, garch
from analytics.steps import uncached
from server.cache import DiskStore
from server.start import fit_some_noise, is_first_start


def test_a_start_is_the_first_once_for_each_release(tmp_path):
    first, again, upgraded = (DiskStore(tmp_path, version, 2**20) for version in ("1", "1", "2"))
    assert [is_first_start(store) for store in (first, first, again, upgraded)] == [True, True, False, True]


def test_the_kernels_compiled_ahead_are_those_that_the_measures_call(demo):
    kernels = (garch._search, garch.variances, dcc._search, dcc.dcc_states)
    fit_some_noise()
    compiled = [list(kernel.signatures) for kernel in kernels]
    with uncached():
        catalog.run("measures", demo.only(demo.returns.columns[:2]).between("2017-01-01"))
    assert all(compiled)
    assert [kernel.signatures for kernel in kernels] == compiled
