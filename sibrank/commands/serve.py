"""Open the dashboard on your data, or on the demo."""

import argparse
import gc
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

from sibrank.commands.data import add_data_options, dataset_from, names_data
from sibrank.serving import DEFAULT_HOST, DEFAULT_PORT, listen, serve_on


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--host", default=DEFAULT_HOST, help="any but loopback needs login (default: %(default)s)"
    )
    parser.add_argument(
        "--port", type=int, default=DEFAULT_PORT, help="0 takes any free port (default: %(default)s)"
    )
    add_data_options(parser)


def execute(arguments: argparse.Namespace) -> int:
    # The port comes first, so that a refusal does not wait for the files to be read.
    with listen(arguments.host, arguments.port) as listener:
        with _without_collections():
            from server.cache import use_disk_cache
            from server.start import after_first_page, compile_ahead, is_first_start

            if is_first_start(use_disk_cache()):
                compile_ahead()
            from app import create_app
        dataset = dataset_from(arguments)
        app = create_app(dataset if names_data(arguments) else None)
        # The first page does not need it, and the first change of scenario should not wait for it.
        after_first_page(lambda: import_module("scipy.stats"))
        serve_on(listener, app)
    return 0


@contextmanager
def _without_collections() -> Iterator[None]:
    """The libraries make many lasting objects, which every collection would walk."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
