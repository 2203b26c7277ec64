"""Values that a vendor filled in: on holidays, and before and after a bank's life."""

import numpy as np
import pandas as pd

from analytics.wording import counted, listing, long_date
from ingest.journal import Journal
from ingest.tables.piece import RETURN_ROLES, Piece

_FILLED_SHARE = 0.8
_MIDPOINT_TOLERANCE = 2e-5
"""Interpolated prices were rounded, to seven digits or so."""
_MOST_BY_CHANCE = 1e-3
_PADDING = {"daily": 20, "weekly": 8, "monthly": 6}
"""So many unchanged values at either end of a series that moves elsewhere are padding."""
_ZERO_IS_MISSING = ("prices", "market_caps", "assets", "equity", "liabilities", "cds")


def blank_zeros(piece: Piece, journal: Journal) -> None:
    """No price or sum is truly zero. Prices that turn to zero for good mark a failure."""
    if piece.role not in _ZERO_IS_MISSING:
        return
    is_zero = piece.frame == 0
    banks = piece.frame.columns[is_zero.any()]
    if banks.empty:
        return
    piece.frame = piece.frame.mask(is_zero)
    what, cells = piece.role.replace("_", " "), counted(int(is_zero.sum().sum()), "cell")
    journal.info(
        "zeros",
        f"{piece.source}: zero was read as missing in the {what} of {listing(banks)} ({cells}).",
        banks,
    )
    for bank in banks if piece.role == "prices" else ():
        last = piece.frame[bank].last_valid_index()
        if last is not None and is_zero.loc[last:, bank].any():
            piece.ended[bank] = last


def trim_padding(piece: Piece, frequency: str, journal: Journal) -> None:
    """Cut the repeated price or zero return that some vendors give before a listing and after a failure."""
    frame = piece.frame
    moved = _changes(frame, is_level=piece.role == "prices").fillna(0) != 0
    after = ~moved[::-1].cummax()[::-1] & frame.notna()
    before = ~moved.cummax() & frame.notna()
    if piece.role == "prices":
        before &= before.shift(-1, fill_value=False)  # the first move needs the price before it
    does_move = moved.sum() >= 5
    shortest = _PADDING.get(frequency, _PADDING["monthly"])
    is_late, is_gone = (does_move & (part.sum() >= shortest) for part in (before, after))
    padded = frame.columns[is_late | is_gone]
    if padded.empty:
        return
    piece.frame = frame.mask((before & is_late) | (after & is_gone))
    piece.ended |= {bank: piece.frame[bank].last_valid_index() for bank in frame.columns[is_gone]}
    text = (
        f"{piece.source}: the unchanging values that open or close the series of {listing(padded)} were cut"
    )
    journal.info("padding", f"{text}, as padding before a listing or after a failure.", padded)


def _changes(frame: pd.DataFrame, *, is_level: bool) -> pd.DataFrame:
    return frame - frame.ffill().shift() if is_level else frame


def filled_dates(pieces: list[Piece]) -> pd.DatetimeIndex:
    """Dates on which four in five live series repeat their last value or are interpolated."""
    still = pd.concat([_stillness(piece) for piece in pieces], axis=1, sort=True)
    still = still.loc[:, (still.mean() < 0.5).to_numpy()]  # a stale series says nothing of holidays
    live = still.count(axis=1)
    is_filled = (live >= 2) & (still.sum(axis=1) >= _FILLED_SHARE * live)
    by_chance = still[~is_filled].mean().mean() ** np.ceil(_FILLED_SHARE * live)
    return still.index[is_filled & (by_chance < _MOST_BY_CHANCE)]


def _stillness(piece: Piece) -> pd.DataFrame:
    """1 where a value looks filled in, 0 where not, missing where the series is not live."""
    frame = piece.frame
    is_level = piece.role in ("prices", "market")
    changes = _changes(frame, is_level=is_level)
    still = changes == 0
    if is_level:
        still |= (changes - changes.shift(-1)).abs() <= 2 * _MIDPOINT_TOLERANCE * frame
    return still.astype("float32").where(changes.notna())


def without_dates(piece: Piece, dates: pd.DatetimeIndex) -> pd.DataFrame:
    frame = piece.frame
    is_kept = ~frame.index.isin(dates)
    if is_kept.all() or piece.role not in ("log_returns", "market_returns"):
        return frame[is_kept]
    # The few banks that did trade keep their return, as part of the next date's.
    kept = frame.index[is_kept]
    return frame.groupby(kept.searchsorted(frame.index)).sum(min_count=1).iloc[: len(kept)].set_axis(kept)


def drop_holidays(pieces: list[Piece], daily: list[Piece], journal: Journal) -> pd.DatetimeIndex:
    """Drop filled-in dates from the prices that have them and, where no price is left, from `daily`."""
    priced = [piece for piece in pieces if piece.role in RETURN_ROLES]
    dropped = pd.DatetimeIndex([], dtype="datetime64[us]", name="date")
    groups = [[piece] for piece in priced if piece.frame.shape[1] > 1]
    if priced and groups != [priced]:
        groups.append(priced)  # a file of one bank shows its holidays only beside the others
    for group in groups:
        sources = {piece.source for piece in group}
        indices = [
            each for each in daily if each.role in ("market", "market_returns") and each.source in sources
        ]
        dates = filled_dates(group + indices)
        for piece in group:
            piece.frame = without_dates(piece, dates)
        dropped = dropped.union(dates)
    if dropped.empty:
        return dropped
    everywhere = dropped
    for piece in priced:
        everywhere = everywhere.difference(piece.frame.dropna(how="all").index)
    for piece in daily:
        piece.frame = without_dates(piece, everywhere)
    journal.info(
        "holidays",
        f"{counted(len(dropped), 'filled-in holiday')} dropped: on these dates nearly all prices repeat the "
        "day before or are interpolated, which would leak the next day's move.",
        on_results=True,
        detail=f"The first is {long_date(dropped[0])}.",
    )
    return dropped
