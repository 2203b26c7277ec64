"""The data sets and bank lists that the pages can show, and the selection that an address makes of them."""

from collections.abc import Callable, Mapping
from functools import lru_cache, partial

from analytics.dataset import Dataset
from analytics.errors import InputError
from analytics.official import official_list_on
from analytics.steps import once_per_dataset
from ingest.demo import demo_dataset
from ingest.notes import as_it_stood
from server import origins
from server.store import decisions, lists, sets
from server.store.examining import Examination, examined
from server.store.files import is_id
from server.store.shelf import Entry, Shelf

SCOPE = ("data", "list", "start", "end")
"""The parts of the address that every page shares."""
DEMO, SERVED, ALL_BANKS = "demo", "served", "all"
KEPT_CELLS = 16_000_000

_served: Dataset | None = None
_served_from: list[tuple[Shelf, Entry]] = []


def serve_dataset(dataset: Dataset | None) -> None:
    """Make `dataset` the one that pages open by default. With None, that is the demo."""
    global _served
    _served = dataset
    _served_from.clear()


def served_from(shelf: Shelf, entry: Entry) -> None:
    """The served data set was made from this saved thing, and so is hidden and deleted with it."""
    _served_from.append((shelf, entry))


def _visible_served() -> Dataset | None:
    is_hidden = any(all(each.id != entry.id for each in shelf.entries()) for shelf, entry in _served_from)
    return None if is_hidden else _served


def dataset_options() -> dict[str, str]:
    """Each data set's id and label, the default first."""
    served = {} if (dataset := _visible_served()) is None else {SERVED: dataset.name}
    return {**served, DEMO: "Demo (simulated)", **_saved_options(sets.SETS)}


def _saved_options(shelf: Shelf) -> dict[str, str]:
    return {entry.id: entry.name for entry in shelf.entries() if not entry.problem}


def open_dataset(data_id: str | None) -> Dataset:
    data_id = data_id or (DEMO if _visible_served() is None else SERVED)
    if data_id in (DEMO, SERVED):
        origins.note(data_id)
    if data_id == SERVED and _served is not None:
        for shelf, entry in _served_from:
            shelf.viewed(entry.id)
        return _served
    if data_id == DEMO:
        return demo_dataset()
    if is_id(data_id):
        return sets.open_set(data_id).dataset
    raise InputError(f"There is no data set '{data_id}' on this server. Choose another above.")


def saved_entry(query: Mapping[str, str]) -> Entry | None:
    """The saved set that an address names, with its revision. None for the demo and for served files."""
    data_id = query.get("data") or SERVED
    if data_id == SERVED and _visible_served() is not None:
        return next((entry for shelf, entry in _served_from if shelf is sets.SETS), None)
    return sets.SETS.entry(data_id) if is_id(data_id) else None


def origin_of(query: Mapping[str, str]) -> str:
    """For work outside a request, where nothing notes what is opened."""
    named = ((sets.SETS, query["data"]), (lists.LISTS, query.get("list", "")))
    return " ".join(f"{shelf.folder_name}/{name}" if is_id(name) else name for shelf, name in named if name)


def examination(data_id: str | None) -> Examination:
    """The data-quality report of a whole data set."""
    earlier = sets.open_set(data_id).findings if data_id and is_id(data_id) else ()
    return examined(open_dataset(data_id), earlier)


def bank_names(dataset: Dataset) -> list[str]:
    """Every bank that the data set has numbers for, under each of its spellings."""
    long = [dataset.table(name)["bank"] for name in ("own_measures", "indicators") if dataset.has(name)]
    return list(dict.fromkeys(bank for banks in (dataset.priced_banks, *long) for bank in banks))


def list_options(dataset: Dataset) -> dict[str, str]:
    built_in = {key: label for key, (label, _) in _built_in_lists(dataset).items()}
    return {ALL_BANKS: "All banks", **_saved_options(lists.LISTS), **built_in, **decisions.list_options()}


@once_per_dataset
def _built_in_lists(dataset: Dataset) -> dict[str, tuple[str, list[str]]]:
    banks = bank_names(dataset)
    profiles = dataset.profiles(banks)
    listed = official_list_on(dataset, banks, dataset.as_of).query("listed == 1").index
    found = {"listed": ("On the official list", list(listed))}
    for column in ("group", "region"):
        for name, members in profiles.groupby(column):
            found[f"{column}:{name}"] = (f"{column.title()}: {name}", list(members.index))
    return {key: entry for key, entry in found.items() if 1 < len(entry[1]) < len(banks)}


def select(query: Mapping[str, str]) -> Dataset:
    """The data set, peer group and dates that an address names."""
    whole = open_dataset(query.get("data"))
    list_id = query.get("list") or ALL_BANKS
    if is_id(list_id):
        whole, list_id = _for_saved_list(whole, lists.open_list(list_id)), ALL_BANKS
    elif list_id.startswith(decisions.AS_LIST):
        whole, list_id = decisions.as_official_list(whole, list_id), ALL_BANKS
    return _selections(whole)(list_id, query.get("start"), query.get("end"))


@lru_cache(maxsize=8)
def _for_saved_list(whole: Dataset, saved: lists.SavedList) -> Dataset:
    return saved.peer_group(whole)


@once_per_dataset
def _selections(whole: Dataset) -> Callable[[str, str | None, str | None], Dataset]:
    """Keeps one for each of many readers, since what a page derives from a selection is kept on it."""
    # A selection shares the whole's tables. What it adds is its returns, about as large as the largest table.
    cells = max([1, *(table.size for table in whole.tables.values())])
    return lru_cache(min(max(KEPT_CELLS // cells, 8), 128))(partial(_select, whole))


def _select(whole: Dataset, list_id: str, start: str | None, end: str | None) -> Dataset:
    dataset = as_it_stood(whole, start, end)
    if list_id == ALL_BANKS:
        return dataset
    built_in = _built_in_lists(dataset)
    if list_id not in built_in:
        raise InputError(
            f"The bank list '{list_id}' has no banks in this data set at this date. Choose another."
        )
    return dataset.only(built_in[list_id][1])
