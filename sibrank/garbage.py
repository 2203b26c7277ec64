"""Python's garbage collector, set for a command that does one thing and ends."""

import atexit
import gc


def collect_less_often() -> None:
    """The libraries make many lasting objects. Each full collection walks them, and so does the exit.

    Not for a server, where the data sets that it has dropped would pile up.
    """
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
