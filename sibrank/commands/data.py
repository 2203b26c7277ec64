"""The options that name a command's data, span and settings, which several commands share."""

import argparse
from collections.abc import Iterable
from typing import TYPE_CHECKING

from analytics.errors import InputError
from sibrank.commands.reading import add_reading_options, corrections_from

if TYPE_CHECKING:
    from analytics.dataset import Dataset
    from server.store.shelf import Entry, Shelf


def add_data_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--data",
        action="append",
        default=[],
        metavar="PATH",
        help="a file, folder, zip or workbook, or ROLE=PATH; repeat for more (default: the simulated demo)",
    )
    parser.add_argument("--banks", metavar="FILE", help="a bank list, which becomes the peer group")
    parser.add_argument("--saved", metavar="NAME", help="a saved data set, in place of --data")
    parser.add_argument("--list", metavar="NAME", help="a saved bank list, in place of --banks")
    parser.add_argument(
        "--revision", metavar="N", help="an earlier revision of --saved (default: the latest)"
    )
    parser.set_defaults(list_revision=None)
    add_reading_options(parser)


def add_span_options(parser: argparse.ArgumentParser, setting: str, setting_help: str) -> None:
    parser.add_argument("--start", metavar="DATE", help="the first date, as YYYY-MM-DD")
    parser.add_argument("--end", metavar="DATE", help="the as-of date; nothing after it is seen")
    parser.add_argument(
        "--set", action="append", default=[], dest="settings", metavar=setting, help=setting_help
    )


def parse_settings(pairs: Iterable[str]) -> dict[str, str]:
    settings = {}
    for pair in pairs:
        name, equals, value = pair.partition("=")
        if not equals or not name.strip():
            raise InputError(f"--set '{pair}' is not a setting with a value. Write it as --set KEY=VALUE.")
        settings[name.strip()] = value.strip()
    return settings


def names_data(arguments: argparse.Namespace) -> bool:
    """Whether anything but the whole demo is asked for."""
    return any((arguments.data, arguments.banks, arguments.saved, arguments.list))


def dataset_from(arguments: argparse.Namespace) -> "Dataset":
    """Leaves the revisions that it read in `arguments`, for a manifest."""
    from sibrank.api import read

    if (arguments.saved and arguments.data) or (arguments.list and arguments.banks):
        raise InputError("--saved stands in for --data, and --list for --banks. Give one of each pair.")
    if arguments.revision and not arguments.saved:
        raise InputError("--revision is that of a saved data set. Name the set with --saved.")
    saved_list = None
    if arguments.list:
        from server.store.lists import LISTS, open_list

        entry = _pinned(LISTS, arguments.list, arguments.list_revision)
        saved_list, arguments.list_revision = open_list(entry.id, entry.revision), entry.revision
    if arguments.saved:
        dataset = _saved_set(arguments)
    else:
        dataset = read(arguments.data, banks=arguments.banks, corrections=corrections_from(arguments))
    return saved_list.peer_group(dataset) if saved_list else dataset


def dataset_in_span(arguments: argparse.Namespace) -> "Dataset":
    from ingest.notes import as_it_stood

    return as_it_stood(dataset_from(arguments), arguments.start, arguments.end)


def _pinned(shelf: "Shelf", name: str, revision: str | None) -> "Entry":
    latest = shelf.find(name)
    return shelf.revision(latest.id, revision) if revision else latest


def _saved_set(arguments: argparse.Namespace) -> "Dataset":
    from server.store.sets import SETS, open_set
    from sibrank.api import for_peers

    entry = _pinned(SETS, arguments.saved, arguments.revision)
    dataset, said = open_set(entry.id, entry.revision).dataset, corrections_from(arguments)
    arguments.revision = entry.revision
    if not arguments.banks and said.model_dump(exclude_defaults=True):
        raise InputError("Reading options apply to files, and a saved set has been read already. Drop them.")
    return for_peers(dataset, arguments.banks or None, said)
