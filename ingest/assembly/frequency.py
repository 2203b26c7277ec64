"""Whether the data are daily, weekly or monthly, and one frequency for all prices."""

from typing import cast

import pandas as pd

from analytics.calendar import usual_spacing
from analytics.dataset import Frequency
from analytics.errors import InputError
from analytics.wording import listing
from ingest.corrections import flag
from ingest.journal import Journal
from ingest.problems import AmbiguityError
from ingest.tables.piece import RETURN_ROLES, Piece

_LONGEST_STEP = {"daily": 4, "weekly": 10, "monthly": 45, "quarterly": 135, "half-yearly": 270}
_ORDER = [*_LONGEST_STEP, "yearly"]
PERIODS = {"weekly": "W", "monthly": "M"}


def frequency_of(dates: pd.DatetimeIndex) -> str:
    days = usual_spacing(dates).days
    return next((name for name, longest in _LONGEST_STEP.items() if days <= longest), "yearly")


def own_frequency(piece: Piece) -> str:
    return frequency_of(piece.frame.dropna(how="all").index)


def is_coarser(frequency: str, than: str) -> bool:
    return _ORDER.index(frequency) > _ORDER.index(than)


def settle_frequency(pieces: list[Piece], stated: Frequency | None, journal: Journal) -> Frequency:
    """Bring the pieces of prices and returns to one frequency; those too coarse for it are removed."""
    found = {piece: own_frequency(piece) for piece in pieces if piece.role in RETURN_ROLES}
    for piece, own in found.items():
        if is_coarser(own, "monthly") and not stated:
            raise InputError(
                f"{piece.source} was taken for prices or returns, but its dates are {own}, and sibrank needs "
                "monthly ones or finer. If it holds something else, use "
                f"{flag('role', 'ROLE', piece.source)}."
            )
    frequency = stated or _common(found)
    coarser = [piece for piece, own in found.items() if is_coarser(own, frequency)]
    if coarser and len(coarser) == len(found):
        raise InputError(f"{coarser[0].source} is {found[coarser[0]]}, so it cannot be read as {frequency}.")
    for piece in coarser:
        pieces.remove(piece)
        journal.warn(
            "frequency", f"{piece.source} is {found.pop(piece)}, not {frequency}: its prices were left out."
        )
    if frequency in PERIODS:
        _to_period_ends(found, frequency, journal)
    return frequency


def _common(found: dict[Piece, str]) -> Frequency:
    frequencies = sorted(set(found.values()), key=_ORDER.index)
    if len(frequencies) > 1:
        examples = {own: piece.source for piece, own in found.items()}
        question = (
            "The prices differ in frequency: "
            f"{listing(f'{name} is {own}' for own, name in examples.items())}."
        )
        choices = dict.fromkeys(frequencies[:-1], "leave out the coarser files")
        raise AmbiguityError(
            question, None, "frequency", {frequencies[-1]: "thin the finer files", **choices}
        )
    return cast(Frequency, frequencies[0] if frequencies else "daily")


def _to_period_ends(found: dict[Piece, str], frequency: str, journal: Journal) -> None:
    """One date for each period, the latest that any file uses, since vendors stamp a month differently."""
    if not found:
        return
    dates = pd.DatetimeIndex(pd.concat([piece.frame.index.to_series() for piece in found]))
    stamps = dates.to_series().groupby(dates.to_period(PERIODS[frequency])).max()
    for piece, own in found.items():
        periods = piece.frame.groupby(piece.frame.index.to_period(PERIODS[frequency]))
        frame = periods.last() if piece.role == "prices" else periods.sum(min_count=1)
        piece.frame = frame.set_axis(pd.DatetimeIndex(stamps[frame.index], name="date"))
        piece.ended = {bank: piece.frame[bank].last_valid_index() for bank in piece.ended if bank in frame}
        if own != frequency:
            journal.info("frequency", f"{piece.source} is {own} and was thinned to {frequency}.")
