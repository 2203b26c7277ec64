"""Stand-ins for the app's background callback. A job's process imports them by name."""

import os
import sys
import time
from functools import partial
from pathlib import Path

import psutil

from analytics.errors import InputError
from analytics.spreading import spread
from analytics.steps import current_store

PARTS = 6


def compute(set_progress, request):
    """Log the process id in the file `log`, wait for the file `gate`, then do what `then` says."""
    with Path(request["log"]).open("a") as log:
        print(os.getpid(), file=log)
    set_progress((0.5, "Half way"))
    while not Path(request["gate"]).exists():
        time.sleep(0.01)
    if request["then"] == "refuse":
        raise InputError("Too few banks. Add some.")
    if request["then"] == "crash":
        raise ZeroDivisionError("a confidential figure")
    if request["then"].startswith("spread"):
        squares = spread(partial(_square, request), range(PARTS), threads=False)
        current_store().set(request["key"], squares)
        return {"key": request["key"], "error": None}
    Path(request["log"]).with_suffix(".modules").write_text("\n".join(sys.modules))
    seen = {"blas": os.environ["OPENBLAS_NUM_THREADS"], "niceness": psutil.Process().nice()}
    current_store().set(request["key"], bytes(2**21) if request["then"] == "overflow" else seen)
    return {"key": request["key"], "error": None}


def _square(request, number):
    """With 'spread together', the job's first part lasts until a helper dies on its last part."""
    log = Path(request["log"])
    leading = str(os.getpid()) in log.read_text().split()
    if request["then"] == "spread together":
        if not leading and number == 1:
            log.with_suffix(".helped").touch()
            os._exit(1)
        while number == 0 and not log.with_suffix(".helped").exists():
            time.sleep(0.01)
    if request["then"] == "spread badly" and number == PARTS - 1:
        raise InputError("The last year has too few banks.")
    return number**2, leading
