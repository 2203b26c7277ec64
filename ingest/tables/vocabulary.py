"""What the names of files, sheets and columns mean."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from ingest.corrections import ROLES
from ingest.tables.currencies import split_money

UNUSED = "unused"


@lru_cache(maxsize=65536)
def words(text: str) -> str:
    """Lower-case words without accents or punctuation."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKD", text))
    return " ".join(re.findall(r"[^\W_]+", re.sub("[\u0300-\u036f]", "", spaced).lower()))


def compact(text: str) -> str:
    return words(text).replace(" ", "")


def lookup(spellings: dict[str, str]) -> dict[str, str]:
    """From each name's compact spellings, joined by spaces, to a map from spelling to name."""
    return {
        spelling: name for name, known in spellings.items() for spelling in (compact(name), *known.split())
    }


DATE_HEADINGS = frozenset(lookup({
    "date": "dates datum fecha data day time datetime timestamp period periodend periodenddate timeperiod "
    "quarter month week year fiscalyear fyear observationdate tradedate tradingdate pricedate asof asofdate "
    "reportdate reportingdate referencedate datadate caldt dlycaldt mthcaldt stichtag exchangedate yearend "
    "jahr",
}))  # fmt: skip
BANK_HEADINGS = lookup({
    "bank": "banks bankname nameofbank institution institutionname firm firmname company companyname entity "
    "entityname issuer banque banco banca institut gsib",
    "name": "names fullname longname legalname comnam conm nom",
    "permno": "",
    "ticker": "tickers symbol tickersymbol tic ric bloomberg bloombergticker yahooticker bbgticker "
    "instrument security stock",
    "id": "bankid code isin gvkey series seriesid",
    "lei": "leicode legalentityidentifier",
})  # fmt: skip
"""In the order in which they are preferred as a bank's name."""
CURRENCY_HEADINGS = frozenset(
    ["currency", "ccy", "curr", "crncy", "curcd", "currencycode", "wahrung", "devise"]
)
UNIT_HEADINGS = frozenset(["unit", "units", "scale", "einheit"])
VARIABLE_HEADINGS = frozenset(["variable", "field", "item", "measure", "metric", "indicator"])


@dataclass(frozen=True)
class Field:
    """A variable of a bank. Of two with one role the lower `rank` wins; `scale` is its vendor's unit."""

    role: str
    rank: int = 1
    scale: float | None = None
    is_generic: bool = False
    """A last value, of whatever the file's name says that it holds."""


_FIELD_SPELLINGS = {
    Field("prices", 0, is_generic=True): "adjclose adjustedclose adjusted closeadj closeadjusted adjprice "
    "adjustedprice adjustedclosingprice",
    Field("prices", 0): "totreturnind totalreturnindex totreturnindexgrossdvds totreturnindexnetdvds",
    Field("returns", 1): "return returns ret simplereturn dailyreturn totalreturn dlyret mthret rendite",
    Field("log_returns", 1): "logreturn logreturns logret lnreturn",
    Field("prices", 2, is_generic=True): "close price prices pxlast last lastprice closelast closeprice "
    "closingprice priceclose shareprice stockprice prccd schluss schlusskurs zuletzt kurs dernier cloture "
    "cours ultimo cierre zamkniecie",
    Field("prices", 3, is_generic=True): "value obsvalue level amount indexlevel",
    Field("prices", 4): "unadjustedprice prc",
    Field("market_caps"): "marketcap marketcaps mcap mktcap marketcapitalization marketcapitalisation "
    "marketvalue marketvalueofequity companymarketcap marktkapitalisierung",
    Field("market_caps", 0, 1e6): "curmktcap",
    Field("market_caps", 2, 1e6): "historicalmarketcap",
    Field("assets"): "assets totalassets bookassets bilanzsumme",
    Field("assets", 1, 1e6): "bstotasset atq",
    Field("equity"): "equity bookequity totalequity commonequity shareholdersequity stockholdersequity "
    "totalshareholdersequity bookvalue bookvalueofequity commonshareholdersequity eigenkapital",
    Field("equity", 1, 1e6): "totcommoneqy ceqq",
    Field("liabilities"): "liabilities totalliabilities bookliabilities",
    Field("liabilities", 1, 1e6): "bstotliab2 ltq",
    Field("separate_accounts"): "separateaccounts",
    Field("cds"): "cds cdsspread cds5y",
    Field("shares"): "sharesoutstanding numberofshares",
    Field("shares", 1, 1e3): "shrout",
    Field("delisting_returns"): "dlret",
    Field(
        UNUSED
    ): "open high low volume vol change changepct dividends stocksplits capitalgains openint pxopen "
    "pxhigh pxlow pxvolume eroffnung hoch tief volumen retx dlretx turnover adjopen adjhigh adjlow adjvolume",
}
_FIELDS = {spelling: field for field, known in _FIELD_SPELLINGS.items() for spelling in known.split()}
DATASTREAM_FIELDS = {
    "RI": Field("prices", 0), "P": Field("prices", 2, is_generic=True), "PI": Field("prices", 2),
    "UP": Field("prices", 4), "MV": Field("market_caps", 1, 1e6), "MVC": Field("market_caps", 0, 1e6),
    "WC02999": Field("assets", 1, 1e3), "WC03501": Field("equity", 1, 1e3),
    "WC03351": Field("liabilities", 1, 1e3),
}  # fmt: skip


@lru_cache(maxsize=16384)
def field_of(heading: str) -> Field | None:
    return _FIELDS.get(compact(heading)) or _FIELDS.get(compact(split_money(heading)[0]))


_EXACT_ROLES = {compact(role): role for role in ROLES} | {
    "shares": "prices", "index": "market", "state": "state_variables", "states": "state_variables",
    "groups": "groups", "caps": "market_caps", "cap": "market_caps", "mv": "market_caps",
}  # fmt: skip
_ROLE_PATTERNS = (
    ("own_measures", r"own measures?"),
    ("fundamentals", r"fundamentals"),
    ("prices", r"(total )?return ind(ex|ices)"),
    ("log_returns", r"(log|ln) ?ret(urn)?s?"),
    ("market_caps", r"(market|mkt|m) ?caps?|(market ?)?capitali[sz]ations?|market values?|marktkap\w*|caps"),
    ("cds", r"cds|credit default swaps?"),
    ("fx", r"fx|forex|exchange rates?|eurofxref|wechselkurse?"),
    ("market", r"market (index|returns?|prices?)|index (prices?|levels?|returns?)|benchmark"),
    ("returns", r"returns?|renditen?"),
    ("state_variables", r"state var\w*|macro\w*"),
    (UNUSED, r"volumes?|turnover|dividends?|shares outstanding|read ?me"),
    ("prices", r"prices?|closes?|quotes|\w*kurse?|cours"),
    ("separate_accounts", r"separate accounts?"),
    ("liabilities", r"liabilities"),
    ("assets", r"assets"),
    ("equity", r"equity"),
    ("indicators", r"indicators?"),
    ("events", r"events|crises"),
    ("banks", r"bank ?lists?|peers?"),
)
_BLOOMBERG_SECTOR = re.compile(r"(?<=\w)[ _][A-Z]{2}[ _]Equity")


def role_in_name(name: str) -> str | None:
    """The table that a file, sheet or title of this name holds."""
    text = words(_BLOOMBERG_SECTOR.sub("", name))
    exact = _EXACT_ROLES.get(compact(split_money(text)[0]))
    return exact or next((role for role, known in _ROLE_PATTERNS if re.search(rf"\b({known})\b", text)), None)


_FILE_WORDS = re.compile(
    r"(?i)(^|[\s_.-]+)(historical|history|historische|stock|share|prices?|datas?|daten|daily|weekly"
    r"|monthly|quotes|export|download|table|adjusted|close|returns?|cds|market[ _]?caps?"
    r"|balance[ _]sheets?|sheet ?\d*|tabelle ?\d*|feuil ?\d*|\d{4}-\d\d-\d\d|(19|20)\d\d(\d{4})?)$"
    r"|_[dwm]$|\s*\(\d+\)$"
)


def subject_in_name(name: str) -> str:
    """'JPM' of 'JPM Historical Data (1)'; empty where the name says only what kind of data it is."""
    while (shorter := _FILE_WORDS.sub("", name)) != name:
        name = shorter
    return name.strip()


_INDEX = re.compile(
    r"(sp|sandp|snp)(500|100|1500|x|xt|tsx)\w*|gspc|spy|inx|dji|djia|dowjones\w*|ixic|nasdaq(100|composite)"
    r"|(dj)?(euro)?stoxx\w*|sx(5e|7e|7p|xp|xe)|ftse\w*|ukx|g?dax(i|30|40)?|cac(40)?|ibex(35)?|nikkei\w*"
    r"|topix\w*|tpx|hangseng|hsi|msci(?!inc$)\w+|mxwo|russell\d+|bkx|kbw\w*|ixg|xlf|etf|market|mkt|benchmark"
    r"|(\w+)?index|vwretd|sprtrn|marketreturn|n225|nky"
    r"|omx\w*|s?smi|aex|atx|bel20|psi20|wig(20|30)?|iseq\w*|bist\d+|obx|osebx|kospi(200)?|nifty\w*|(bse)?sensex"
    r"|csi300|(shanghai|sse|tsx)composite|asx[23]00|taiex|straitstimes|i?bovespa|ibov"
)
_STATE = re.compile(
    r"vix\w*|vstoxx\w*|v2x|vdax\w*|move(index)|ted(rate|spread)|dgs\d+(mo)?|dtb\d|t10y\w+|baa10ym?"
    r"|(credit|term|yield|liquidity)spread|riskfree(rate)?|tnx|irx|euribor\w*|libor\w*|sofr|fedfunds|dff"
)


def series_kind(name: str) -> str | None:
    """'market' or 'state_variables' for a series that is known to be no bank."""
    text = compact(name)
    if _STATE.fullmatch(text):
        return "state_variables"
    return "market" if _INDEX.fullmatch(text) or re.fullmatch(r"[\^.][A-Z]\w+", name) else None
