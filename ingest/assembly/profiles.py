"""The `banks` table: the user's lists, groups given by position, and the failures that the prices mark."""

from collections.abc import Mapping

import pandas as pd

from analytics.errors import InputError
from ingest.corrections import flag
from ingest.tables.piece import RETURN_ROLES, Piece


def merge_bank_tables(tables: list[pd.DataFrame]) -> pd.DataFrame | None:
    """One row for each bank and year. What a later table says overrules an earlier one."""
    tables = [table for table in tables if len(table)]
    if len(tables) < 2:
        return tables[0] if tables else None
    rows = pd.concat(tables, ignore_index=True)
    keys = [name for name in ("bank", "year") if name in rows]
    return rows.groupby(keys, sort=False, dropna=False).last().reset_index()


def resolve_groups(pieces: list[Piece]) -> None:
    """Turn each table of group sizes into a list of banks, by the order of the price columns."""
    priced = [piece for piece in pieces if piece.role in RETURN_ROLES]
    for piece in (piece for piece in pieces if piece.role == "groups"):
        book = piece.source.rpartition(":")[0]
        nearest = [each for each in priced if each.source.rpartition(":")[0] == book] or priced
        banks = list(nearest[0].frame.columns) if nearest else []
        groups = piece.frame["group"].repeat(piece.frame["count"])
        if len(groups) != len(banks):
            raise InputError(
                f"{piece.source}: the counts add up to {len(groups)}, but the prices have {len(banks)} "
                f"banks. Correct the counts, or use {flag('ignore', '', piece.source)}."
            )
        piece.role, piece.frame = "banks", pd.DataFrame({"bank": banks, "group": groups.to_numpy()})


def failures(pieces: list[Piece], tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """`bank` and `ended`, unless another file goes on after a bank's padding in one."""
    ended = {}
    for piece in pieces:
        table = tables.get(piece.role, pd.DataFrame())
        for bank, day in piece.ended.items():
            last = table[bank].last_valid_index() if bank in table else None
            if last is not None and last <= day:
                ended[bank] = last
    return pd.DataFrame({"bank": list(ended), "ended": pd.DatetimeIndex(list(ended.values())).as_unit("us")})
