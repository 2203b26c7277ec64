"""All money in the unit of the market caps. What no file declares is inferred from sizes, and reported."""

import numpy as np
import pandas as pd

from analytics.dataset import SCALE_NAMES
from ingest.corrections import UNIT_WORDS, UNITS, flag
from ingest.journal import Journal
from ingest.problems import AmbiguityError
from ingest.registry import identify
from ingest.tables.currencies import ROUGHLY_PER_EURO, Money
from ingest.tables.piece import INTERBANK_ROLES, Piece

USUAL_SIZE = {"market_caps": 1.0, "equity": 0.9, "assets": 12.0, "liabilities": 11.0} | dict.fromkeys(
    INTERBANK_ROLES, 0.7
)
"""As a multiple of the market cap. A unit is off by 1,000, so these need only be right within 30."""
_USUAL_CAP_IN_EUROS = 3e10
"""Of a bank in the registry, which holds the world's largest."""
_INFERENCE_ORDER = ("market_caps", "equity", "assets", "liabilities", "separate_accounts", *INTERBANK_ROLES)
_LOCAL_UNITS = {"CNY": (1e4, 1e8), "JPY": (1e8,), "KRW": (1e8,), "INR": (1e7,)}
"""Accounts in these currencies are often in units that are no power of 1,000."""


def bring_to_one_unit(pieces: list[Piece], currency: str | None, journal: Journal) -> float | None:
    """Rescale the pieces to the unit of the first market caps, and return it if it can be known."""
    pieces = sorted(pieces, key=lambda piece: (_INFERENCE_ORDER.index(piece.role), -piece.frame.shape[1]))
    if not pieces:
        return None
    scale = _declared(pieces[0]) or _inferred_scale(pieces, currency, journal)
    first_scale, scale = scale, plain_scale(scale)
    settled: list[Piece] = []
    by_source: dict[str, float] = {}
    factors: dict[str, float] = {}
    for piece in pieces:
        if own := _declared(piece):
            factor = own / (scale or own)
        elif piece.role in INTERBANK_ROLES and piece.source in by_source:
            factor = by_source[piece.source]
        elif piece.role == "separate_accounts":
            factor = factors.get("assets", 1.0)
        elif piece.role == "market_caps" or not settled:
            factor = first_scale / scale if first_scale and scale else 1.0
        else:
            factor = _factor(piece, settled, currency, scale)
            if factor != 1:
                _report_inferred(piece, factor, scale, journal)
        if not own:
            by_source.setdefault(piece.source, factor)
        factors.setdefault(piece.role, factor)
        _rescale(piece, factor, scale)
        settled.append(piece)
    return scale


def plain_scale(scale: float | None) -> float | None:
    """The power of 1,000 at or under a unit, since results name no other."""
    return scale and max(each for each in SCALE_NAMES if each <= scale)


def _factor(piece: Piece, settled: list[Piece], currency: str | None, scale: float | None) -> float:
    excess = _excess(piece.frame, piece.role, settled)
    factor = 1 / _nearest_power(excess)
    for unit in _LOCAL_UNITS.get(currency or "", ()) if scale and factor != 1 else ():
        assert scale is not None
        plain, local = (abs(np.log10(excess * each)) for each in (factor, unit / scale))
        if abs(plain - local) < 0.3 and (usual := UNIT_WORDS.get(float(f"{scale * factor:.0e}"))):
            choices = {UNITS[each]: f"1 is {each:,.0f}" for each in (float(f"{scale * factor:.0e}"), unit)}
            question = f"{piece.source} states no unit. Its sums would fit {usual} as well as {UNITS[unit]}."
            raise AmbiguityError(question, piece.source, "unit", choices)
        factor = unit / scale if local < plain else factor
    return factor


def _declared(piece: Piece) -> float | None:
    return next(filter(None, (piece.money_of(bank).scale for bank in piece.frame)), None)


def _rescale(piece: Piece, factor: float, scale: float | None) -> None:
    factors = {
        bank: own / scale if (own := piece.money_of(bank).scale) and scale else factor for bank in piece.frame
    }
    if any(each != 1 for each in factors.values()):
        series = pd.Series(factors)
        # Dividing by 1,000 is exact where multiplying by 0.001 is not.
        piece.frame = piece.frame * series.clip(lower=1) / (1 / series.clip(upper=1)).round()
    for bank, own in factors.items():
        piece.money[bank] = Money(piece.money_of(bank).currency, scale and float(f"{scale * own:.0e}"))


def _excess(frame: pd.DataFrame, role: str, settled: list[Piece]) -> float:
    """The factor by which the frame is too large beside the settled tables.

    Assets are held against book equity first, since a failing bank's cap can be a thousandth of them.
    """
    for reference in ("equity", "market_caps", "assets"):
        ratios = [
            _ratios(frame, each.frame) for each in settled if each.role == reference and reference != role
        ]
        if ratios and (known := pd.concat(ratios).dropna()).size:
            return float(known.median() * USUAL_SIZE[reference] / USUAL_SIZE[role])
    return 1.0


def _ratios(frame: pd.DataFrame, reference: pd.DataFrame) -> pd.Series:
    banks = frame.columns.intersection(reference.columns)
    own, other = frame[banks].where(frame[banks] > 0), reference[banks].where(reference[banks] > 0)
    on_same_dates = own / other.ffill(limit=5).reindex(own.index, method="ffill")
    return on_same_dates.median().fillna(own.median() / other.median())


def _nearest_power(ratio: float) -> float:
    return 1000.0 ** round(np.log10(ratio) / 3)


def _inferred_scale(pieces: list[Piece], currency: str | None, journal: Journal) -> float | None:
    first = pieces[0]
    scale: float | None
    for piece in pieces[1:]:
        if (own := _declared(piece)) and piece.role in USUAL_SIZE:
            scale = _nearest_power(own * _excess(piece.frame, piece.role, [first]))
            basis = f"beside {piece.source}"
            break
    else:
        scale, basis = _by_size(first, currency), "by the size of the banks"
    if scale is None or scale not in UNIT_WORDS:
        return next(filter(None, map(_declared, pieces)), None)
    journal.info(
        "units",
        f"{first.source} states no unit; judged {basis}, it is in {UNIT_WORDS[scale]}. "
        f"If not, use {flag('unit', 'UNIT', first.source)}.",
    )
    return scale


def _by_size(piece: Piece, currency: str | None) -> float | None:
    if piece.role not in USUAL_SIZE:
        return None
    sizes = piece.frame.where(piece.frame > 0).median().dropna() / USUAL_SIZE[piece.role]
    sizes /= ROUGHLY_PER_EURO.get(currency or "", 1)
    known = sizes[[identify(bank) is not None for bank in sizes.index]]
    if len(known) and currency:
        wanted = _USUAL_CAP_IN_EUROS / known.median()
        units = (
            _nearest_power(wanted),
            *(() if piece.role == "market_caps" else _LOCAL_UNITS.get(currency, ())),
        )
        return float(min(units, key=lambda unit: abs(np.log(unit / wanted))))
    # In thousands, the middle bank would be worth over a trillion.
    return 1.0 if currency and sizes.median() > 1e9 else None


def _report_inferred(piece: Piece, factor: float, scale: float | None, journal: Journal) -> None:
    unit = UNIT_WORDS.get(float(f"{scale * factor:.0e}")) if scale else None
    change = f"multiplied by {factor:,.0f}" if factor > 1 else f"divided by {1 / factor:,.0f}"
    journal.warn(
        "inferred interbank units" if piece.role in INTERBANK_ROLES else "inferred units",
        f"{piece.source} states no unit, and its sums are out of scale with the others. "
        f"They were {f'read as {unit} and ' * bool(unit)}{change}.",
        on_results=True,
        detail=f"If that is wrong, use {flag('unit', 'UNIT', piece.source)}.",
    )
