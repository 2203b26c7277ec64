"""From a command line to what a manifest records of it, and back."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from analytics import catalog
from analytics.dataset import Dataset
from analytics.errors import InputError
from analytics.settings import declared
from export.run_folder import Manifest, Request
from ingest.cells.sources import split_role
from ingest.corrections import Corrections
from sibrank.commands.reading import corrections_from

if TYPE_CHECKING:
    from server.store.shelf import Shelf


def request_of(arguments: argparse.Namespace, stated_settings: Sequence[str]) -> Request:
    """Paths are made absolute and saved things go by id, so that a repeat finds them from anywhere."""
    places = map(split_role, arguments.data)
    saved_set = saved_list = None
    if arguments.saved or arguments.list:  # A run on files alone need not wait for Flask's import.
        from server.store.lists import LISTS
        from server.store.sets import SETS

        saved_set = arguments.saved and _cited(SETS, arguments.saved, arguments.revision)
        saved_list = arguments.list and _cited(LISTS, arguments.list, arguments.list_revision)
    return Request(
        data=[f"{role}={_absolute(path)}" if role else _absolute(path) for path, role in places],
        banks=arguments.banks and _absolute(Path(arguments.banks)),
        saved_set=saved_set,
        saved_list=saved_list,
        settings=list(stated_settings),
        set_revision=arguments.saved and arguments.revision,
        list_revision=arguments.list and arguments.list_revision,
    )


def _cited(shelf: "Shelf", name: str, revision: str) -> str:
    """The saved thing's id, once the revision that the run read is marked as cited."""
    entry_id = shelf.find(name).id
    shelf.cite(shelf.revision(entry_id, revision))
    return entry_id


def _absolute(path: Path) -> str:
    return str(path.expanduser().absolute())


def recorded_arguments(earlier: Manifest, given: argparse.Namespace) -> argparse.Namespace:
    """The earlier command line. Only the places of the data and of the bank list may be given anew."""
    changes = given.start or given.end or given.settings or corrections_from(given) != Corrections.of(None)
    if changes or given.analysis not in (None, earlier.analysis):
        raise InputError(
            "--from takes the analysis, span, settings and reading options from the manifest. "
            "Add only --out, and --data, --banks, --saved or --list for what has moved."
        )
    request = earlier.request
    recorded = {**earlier.span.model_dump(include={"start", "end"}), "corrections": earlier.corrections}
    places = []
    if not (given.data or given.saved):
        recorded |= {"data": request.data, "saved": request.saved_set}
        recorded["revision"] = given.revision or request.set_revision
        places += [("--data", split_role(source)[0]) for source in request.data]
    if not (given.banks or given.list):
        recorded |= {
            "banks": request.banks,
            "list": request.saved_list,
            "list_revision": request.list_revision,
        }
        places += [("--banks", Path(request.banks))] if request.banks else []
    for option, place in places:
        if not place.exists():
            raise InputError(f"The run read '{place}', which is gone. Say where it is now with {option}.")
    return argparse.Namespace(**vars(given) | recorded)


def recorded_task(earlier: Manifest, dataset: Dataset) -> catalog.Task:
    """The task with the recorded settings.

    A setting that was left to its default is stated only if that default has changed since: an analysis
    may refuse a stated value where it would adapt its own. One that the manifest lacks is newer than the
    run, and takes the value that gives the earlier behaviour.
    """
    known = catalog.find(earlier.analysis).settings.model_fields
    recorded = {name: value for name, value in earlier.settings.items() if name in known}
    stated = {name: value for name, value in recorded.items() if name in earlier.request.settings}
    former = {name: declared(field, "formerly") for name, field in known.items() if name not in recorded}
    stated |= {name: value for name, value in former.items() if value is not None}
    now = catalog.prepare(earlier.analysis, dataset, stated, to_last_date=True).settings.model_dump(
        mode="json"
    )
    changed = {name: value for name, value in recorded.items() if now[name] != value}
    return catalog.prepare(earlier.analysis, dataset, stated | changed, to_last_date=True)
