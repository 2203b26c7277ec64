"""Python's garbage collector. The libraries make many lasting objects, which every full collection walks."""

import atexit
import gc
from collections.abc import Iterator
from contextlib import contextmanager


def collect_less_often() -> None:
    """For a command or a job, which does one thing and ends. In a server, dropped data sets would pile up."""
    gc.set_threshold(50_000, 50)
    atexit.register(gc.freeze)


@contextmanager
def kept_for_good() -> Iterator[None]:
    """For imports. No collection looks at what they make, now or later."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
