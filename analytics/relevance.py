"""A doubt about the files is a warning only on the results that it can change. On others it is a note."""

from collections.abc import Iterable
from dataclasses import replace

from analytics.contagion.definitions import CONTAGION_MEASURES
from analytics.measures.definitions import MEASURES
from analytics.result import Note
from analytics.settings import Settings

_ALWAYS_IN_MONEY = ("measures", "bank", "compare", "distress")


def as_they_bear(
    notes: Iterable[Note], analysis: str, needs: Iterable[str], settings: Settings
) -> list[Note]:
    tables, stated = set("|".join(needs).split("|")), dict(settings)
    measures = {stated.get("measure", ""), *stated.get("measures", ())}
    is_network = analysis == "contagion" or not measures.isdisjoint(CONTAGION_MEASURES)
    is_sized = any("market_caps" in MEASURES[name].needs for name in measures & MEASURES.keys())
    in_money = is_sized or is_network or analysis in _ALWAYS_IN_MONEY
    bears = {
        "prices": "prices" in tables or not measures.isdisjoint(MEASURES),
        "exposures": is_network,
        "balance sheets": in_money or analysis == "decision",
        "money": in_money or "prices" not in tables or "score" in measures,
    }
    return [note if bears.get(note.about, True) else replace(note, level="info") for note in notes]
