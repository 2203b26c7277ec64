"""Indicator files as one sample for each year."""

import pandas as pd

from analytics.wording import listing
from ingest.corrections import SCALES
from ingest.journal import Journal
from ingest.problems import AmbiguityError
from ingest.registry import key_of
from ingest.tables.piece import Piece


def merge_indicators(pieces: list[Piece], journal: Journal) -> tuple[pd.DataFrame, float | None]:
    """The table and its unit. A score is a share of its year's sample, so samples are never mixed."""
    first, *others = sorted(pieces, key=lambda piece: (piece.basis != "stated", -len(piece.frame)))
    table, scale = first.frame, first.money_of("").scale
    for piece in others:
        held = set(zip(table["year"], table["bank"].map(key_of), strict=True))
        own = set(zip(piece.frame["year"], piece.frame["bank"].map(key_of), strict=True))
        years = sorted({year for year, _ in held & own})
        rows = piece.frame[~piece.frame["year"].isin(years)]
        if years:
            journal.warn(
                "overlap",
                f"{piece.source} is not used for {listing(years, most=4)}: {first.source} has indicators of "
                "the same banks, and two samples cannot be mixed. To use it, give it alone.",
            )
        if len(rows):
            table = pd.concat([table, _rescaled(rows, piece, first)], ignore_index=True)
    return table, scale


def _rescaled(rows: pd.DataFrame, piece: Piece, first: Piece) -> pd.DataFrame:
    own, scale = piece.money_of("").scale, first.money_of("").scale
    if own == scale:
        return rows
    if own is None or scale is None:
        silent = piece if own is None else first
        question = f"{silent.source} states no unit, and the other indicators do."
        raise AmbiguityError(
            question, silent.source, "unit", {unit: f"1 is {size:,.0f}" for unit, size in SCALES.items()}
        )
    amounts = rows.select_dtypes("float").columns
    return rows.assign(**{name: rows[name] * own / scale for name in amounts})
