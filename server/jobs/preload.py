"""Imported once by the fork server, to spare each job several seconds of start-up."""

import gc
from contextlib import suppress
from importlib import import_module

import numba

from analytics.catalog import ANALYSES

IMPORTED_ON_USE = (
    "scipy.stats",
    "scipy.sparse.csgraph",
    "statsmodels.discrete.discrete_model",
    "statsmodels.tsa.stattools",
    "linearmodels",
    "networkx",
)
"""The analyses put these off, so that the server starts sooner."""

for module in (*IMPORTED_ON_USE, *(analysis.module for analysis in ANALYSES.values())):
    with suppress(Exception):  # the job that needs a faulty module reports it; the others must still run
        import_module(module)

numba.njit(lambda: 0)()  # numba sets itself up on the first call
gc.freeze()  # or each job's first collection walks, and so copies, all that it shares with this process
