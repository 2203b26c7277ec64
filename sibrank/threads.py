"""One BLAS thread, as in a job. More would vie with sibrank's own pool, and change a result's last digits."""

import os
import sys
from contextlib import AbstractContextManager
from importlib import import_module

from server.environment import BLAS_VARIABLES


def limit_this_process() -> None:
    """For good, and without importing anything heavy."""
    os.environ.update(dict.fromkeys(BLAS_VARIABLES, "1"))
    if "numpy" in sys.modules:  # it has read the variables already
        import_module("threadpoolctl").threadpool_limits(1)


def one_blas_thread() -> AbstractContextManager[object]:
    """For the length of a `with`, since the process is the caller's."""
    import_module("scipy.linalg")  # it brings a BLAS of its own, and only a loaded one can be limited
    return import_module("threadpoolctl").threadpool_limits(1)
