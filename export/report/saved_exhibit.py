"""Finds the chart or table that a saved report names, on other data or another date. It goes by the title."""

import calendar
import re
from collections.abc import Iterator, Mapping

from analytics.briefing.banks import every_bank
from analytics.dataset import Dataset
from analytics.errors import InputError
from analytics.full_names import with_full_names
from analytics.result import Result
from exhibits.kinds import Chart, Table, View, flattened
from export.report.outline import Item

REWORDED = {
    "among on the list and other banks": "among banks on the list and other banks",
    ", on the list against off the list": " among banks on the list and other banks",
    ", selected against not selected": " among selected and other banks",
}
"""Saved reports keep the old words, so every change to a title is entered here."""
_MONTH = "|".join(calendar.month_name[1:])
# What changes with the data. Any other number may be part of a bank's name.
_PASSING = re.compile(
    rf"\b(\d\d? )?({_MONTH}) \d{{4}}|(end-|of |, )\d{{4}}\b|top \d+|[\d,]+ banks?\b| \(reconstructed\)"
)


def query_of(item: Item, dataset: Dataset) -> dict[str, str]:
    """An item that was added on its page's default bank stays with that bank, where its title names it."""
    named = [bank for bank in every_bank(with_full_names(dataset)) if _names(item.title, bank)]
    return ({"bank": max(named, key=len)} if named else {}) | item.query


def exhibit_of(item: Item, view: View, result: Result, query: Mapping[str, str]) -> Chart | Table:
    """Of several with the item's title, the nearest to its old place."""
    wanted = _lasting(item.title)
    for chosen in _ways_to_choose(item, view, result, query):
        same = {
            position: each
            for position, each in enumerate(flattened(view.exhibits(result, chosen)))
            if isinstance(each, Chart | Table) and _lasting(each.title) == wanted
        }
        if same:
            return same[min(same, key=lambda position: abs(position - item.position))]
    raise InputError("Its page does not show this chart or table for these data and this date.")


def _ways_to_choose(
    item: Item, view: View, result: Result, query: Mapping[str, str]
) -> Iterator[dict[str, str]]:
    """The defaults first, so that a year or a month moves on. Then each option that the title names."""
    yield view.chosen(result, query)
    for choice in view.choices(result):
        for value, label in choice.options.items():
            if choice.name not in query and (_names(item.title, label) or _names(item.title, value)):
                yield view.chosen(result, {**query, choice.name: value})


def _names(title: str, name: str) -> bool:
    return name in title and re.search(rf"(?<!\w){re.escape(name)}(?!\w)", title) is not None


def _lasting(title: str) -> str:
    for old, new in REWORDED.items():
        title = title.replace(old, new)
    return _PASSING.sub("", title)
