"""What counts as the same spelling of a name, a ticker or a country."""

import re
import unicodedata
from functools import cache
from typing import NamedTuple

from ingest.facts import read_document, read_rows

LEGAL_FORMS = frozenset({
    "inc", "incorporated", "corp", "corporation", "company", "plc", "ltd", "limited", "llc", "spa", "asa",
    "aktiengesellschaft", "abp", "oyj", "publ", "pjsc", "the", "co", "ag", "sa", "nv", "ab",
})  # fmt: skip
GROUP_WORDS = frozenset(["group", "groupe", "groep", "holding", "holdings", "hldgs"])
_PUNCTUATION = re.compile(r"[\s.,;:'’`\"“”()\[\]/\\_\-\u2010–—&·・]+")
_DOTTED_FORM = re.compile(r"\b(s\.p\.a|s\.a|n\.v|a\.g|p\.l\.c)\b\.?")
_LATIN_ACCENT = re.compile(r"(?<=[a-z])[\u0300-\u036f]+")
_DATASTREAM_FIELD = re.compile(
    r"\((?:P|RI|UP|MV|PI|P#[ST])\)$| - (?:TOT RETURN IND|PRICE INDEX|MARKET VALUE)$"
)
_TICKER_FORMS = (
    ("bloomberg", re.compile(r"(?P<symbol>[\w/]+)[ _.]+(?P<venue>[A-Z]{2})(?:[ _.]+EQUITY)")),
    ("suffixes", re.compile(r"(?P<symbol>[\w-]+)\.(?P<venue>[A-Z]{1,2})(?:\^[A-L]\d\d)?")),
    ("prefixes", re.compile(r"(?P<venue>[A-Z]{1,6}): ?(?P<symbol>[\w.-]+)")),
)
_SHORT_BLOOMBERG = ("bloomberg", re.compile(r"(?P<symbol>\w+)[ :](?P<venue>[A-Z]{2})"))


class Listing(NamedTuple):
    """A symbol on the exchanges of one market. Shenzhen is `SZ`, since its codes repeat Shanghai's."""

    symbol: str
    market: str


def words_of(name: str) -> list[str]:
    """Without case, punctuation or Latin accents. Other scripts keep their marks, which change the letter."""
    text = _LATIN_ACCENT.sub("", unicodedata.normalize("NFKD", name).casefold())
    text = _DOTTED_FORM.sub(lambda form: form[1].replace(".", "") + " ", text)
    words = [word for word in _PUNCTUATION.split(text) if word]
    return [word for word in words if word != "and"] or words


def trimmed(words: list[str], endings: frozenset[str]) -> list[str]:
    """Without a leading article and the trailing `endings`, but never empty."""
    words = words[1:] if len(words) > 1 and words[0] in endings & {"the", "groupe"} else list(words)
    while len(words) > 1 and words[-1] in endings:
        words.pop()
    return words


def joined(words: list[str]) -> str:
    """Spaces matter only between digits: 'JP Morgan' is 'JPMorgan', but 'Bank 1.1' is not 'Bank 11'."""
    return re.sub(r"(?<!\d) | (?!\d)", "", " ".join(words))


def without_field(name: str) -> str:
    """Without the data type that Datastream appends, as in 'H:ABN(RI)'."""
    return _DATASTREAM_FIELD.sub("", name.strip())


def symbol_of(text: str) -> str:
    symbol = re.sub(r"[./-]", "", text.strip().upper())
    return symbol.lstrip("0") if symbol.isdigit() else symbol


def listings_of(name: str, *, loose: bool = False) -> list[Listing]:
    """What a ticker that names its exchange can mean. `loose` also reads 'JPM US', which may be a name."""
    text = without_field(name).upper()
    if re.fullmatch(r"@[A-Z]+", text):
        return [Listing(text[1:], "US")]
    for vendor, form in (*_TICKER_FORMS, _SHORT_BLOOMBERG) if loose else _TICKER_FORMS:
        if (parts := form.fullmatch(text)) and (markets := _markets().get((vendor, parts["venue"]))):
            return [Listing(symbol_of(parts["symbol"]), market) for market in markets]
    return []


@cache
def _markets() -> dict[tuple[str, str], list[str]]:
    markets: dict[tuple[str, str], list[str]] = {}
    for row in read_rows("exchanges"):
        for vendor in ("bloomberg", "suffixes", "prefixes"):
            for venue in row[vendor].split():
                markets.setdefault((vendor, venue), []).append(row["market"])
    return markets


def country_code(country: object) -> str | None:
    """The two-letter code of a country given by code or name; None if it is not known."""
    if not isinstance(country, str):
        return None
    code = country.strip().upper()
    return _countries().get(joined(words_of(country))) or (code if re.fullmatch("[A-Z]{2}", code) else None)


def country_name(country: str) -> str:
    """In English, from a two-letter code. Anything else stays as it is."""
    return _country_names().get(country, country)


def region_of(country: object) -> str | None:
    return _regions().get(country_code(country) or "")


@cache
def _country_names() -> dict[str, str]:
    return {
        code: next(each for each in spellings.split("|") if not each.isupper())
        for members in read_document("countries").values()
        for code, spellings in members.items()
    }


@cache
def _regions() -> dict[str, str]:
    return {code: region for region, members in read_document("countries").items() for code in members}


@cache
def _countries() -> dict[str, str]:
    return {
        joined(words_of(spelling)): code
        for members in read_document("countries").values()
        for code, spellings in members.items()
        for spelling in (code, *spellings.split("|"))
    }
