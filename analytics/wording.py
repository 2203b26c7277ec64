"""Small pieces of English that notes and findings share."""

from collections.abc import Iterable
from datetime import date
from itertools import groupby


def listing(names: Iterable[object], most: int = 8) -> str:
    """'A, B and C', or 'A, B and 12 more' past `most` names."""
    words = [str(name) for name in names]
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1} more"]
    return "".join(words) if len(words) < 2 else f"{', '.join(words[:-1])} and {words[-1]}"


def counted(number: int, noun: str, plural: str | None = None) -> str:
    """'1 bank', '1,200 banks'."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def long_date(day: date) -> str:
    """'15 September 2008'."""
    return f"{day.day} {day:%B %Y}"


def spans(years: Iterable[int]) -> str:
    """'2012 and 2014–2016'."""
    numbered = enumerate(sorted(set(map(int, years))))
    runs = [[year for _, year in run] for _, run in groupby(numbered, lambda pair: pair[1] - pair[0])]
    return listing((f"{run[0]}–{run[-1]}" if len(run) > 1 else run[0] for run in runs), most=20)


def decimal(value: float, decimals: int) -> str:
    """'−1,234.50': a true minus sign, and none on a zero."""
    return f"{value:z,.{decimals}f}".replace("-", "−")


def percent(share: float) -> str:
    """A chosen level or ratio, with only the digits that it has: '95%', '5.5%'."""
    return f"{100 * share:g}%"


def p_words(p_value: float) -> str:
    return "p < 0.001" if p_value < 0.001 else f"p = {p_value:.3f}"


def stars(p_value: float) -> str:
    """One, two or three for a p-value under 0.10, 0.05 or 0.01."""
    return "*" * sum(p_value < level for level in (0.10, 0.05, 0.01))


def shortened(name: str, longest: int) -> str:
    return name if len(name) <= longest else f"{name[: longest - 1].rstrip()}…"
