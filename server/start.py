"""Preparations that should not share the processors with a server's first page."""

import threading
from collections.abc import Callable

SECONDS_TO_FIRST_PAGE = 4


def after_first_page(prepare: Callable[[], object]) -> None:
    timer = threading.Timer(SECONDS_TO_FIRST_PAGE, prepare)
    timer.daemon = True
    timer.start()
