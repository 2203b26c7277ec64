"""Imported once by the fork server, to spare each job several seconds of start-up."""

import gc
from contextlib import suppress
from importlib import import_module

from analytics import rehearsal
from analytics.catalog import ANALYSES
from server.garbage import collect_less_often

IMPORTED_ON_USE = (
    "scipy.stats",
    "scipy.sparse.csgraph",
    "statsmodels.discrete.discrete_model",
    "statsmodels.tsa.stattools",
    "linearmodels",
    "networkx",
    "pandas.core.reshape.reshape",
)
"""The analyses put these off, so that the server starts sooner."""

collect_less_often()
for module in (*IMPORTED_ON_USE, *(analysis.module for analysis in ANALYSES.values())):
    with suppress(Exception):  # the job that needs a faulty module reports it; the others must still run
        import_module(module)

with suppress(Exception):  # likewise for a faulty kernel
    rehearsal.everything()
gc.freeze()  # or each job's first collection walks, and so copies, all that it shares with this process
