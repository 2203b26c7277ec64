"""Open the dashboard on your data, or on the demo."""

import argparse
from importlib import import_module

from server.garbage import kept_for_good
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
    from server.home import as_only_server, private_folder, require_writable

    # The port comes first, so that a refusal does not wait for the files to be read.
    with listen(arguments.host, arguments.port) as listener, as_only_server():
        with kept_for_good():
            from server.cache import cache_folder, use_disk_cache
            from server.start import after_first_page, compile_ahead, is_first_start

            require_writable(private_folder(cache_folder(), "SIBRANK_CACHE_DIR"), "SIBRANK_CACHE_DIR")
            if is_first := is_first_start(use_disk_cache()):
                compile_ahead()
            from app import create_app
        dataset = dataset_from(arguments)
        app = create_app(dataset if names_data(arguments) else None)
        _keep_rights(arguments)
        # The first page does not need it, and the first change of scenario should not wait for it.
        after_first_page(lambda: import_module("scipy.stats"), is_first)
        serve_on(listener, app)
    return 0


def _keep_rights(arguments: argparse.Namespace) -> None:
    from server import datasets
    from server.store.lists import LISTS
    from server.store.sets import SETS

    named = ((SETS, arguments.saved, arguments.revision), (LISTS, arguments.list, arguments.list_revision))
    for shelf, name, revision in named:
        if name:
            datasets.served_from(shelf, shelf.revision(shelf.find(name).id, revision))
