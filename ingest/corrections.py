"""Everything that a user can say outright instead of leaving it to a guess."""

import codecs
from collections.abc import Mapping
from typing import Any, Literal, Self, get_args

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator

from analytics.errors import InputError

Role = Literal[
    "prices", "returns", "log_returns", "market", "market_caps", "assets", "equity", "liabilities",
    "separate_accounts", "cds", "state_variables", "fx", "banks", "indicators", "fundamentals",
    "own_measures", "events", "schemes",
]  # fmt: skip
ROLES: tuple[str, ...] = get_args(Role)
Unit = Literal["units", "thousands", "millions", "billions", "trillions"]
SCALES: dict[str, float] = dict(zip(get_args(Unit), (1.0, 1e3, 1e6, 1e9, 1e12), strict=True))
UNITS = {scale: unit for unit, scale in SCALES.items()}
UNIT_WORDS = UNITS | {1.0: "whole units"}
LOCAL = "local"
"""As a currency: each bank's own."""


class _Model(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class FileCorrections(_Model):
    """What is said of one file or sheet. None leaves the matter to the reader."""

    role: Literal[Role, "ignore"] | None = Field(default=None, description="the table that it holds")
    ignore: bool | None = Field(default=None, description="leave it out")
    encoding: str | None = Field(default=None, description="its text encoding, such as cp1250")
    separator: Literal["comma", "semicolon", "tab", "pipe", "space"] | None = Field(
        default=None, description="what separates its columns"
    )
    decimal: Literal["point", "comma"] | None = Field(default=None, description="its decimal mark")
    date_order: Literal["dmy", "mdy", "ymd"] | None = Field(
        default=None, description="the order of day, month, year"
    )
    missing: str | None = Field(
        default=None, description="further cell texts that mean 'no value', joined by |"
    )
    currency: str | None = Field(
        default=None, description="the currency of its money, or 'local': each bank's own"
    )
    unit: Unit | None = Field(default=None, description="the unit of its money")
    returns: Literal["simple", "log"] | None = Field(default=None, description="the kind of its returns")
    returns_in: Literal["fractions", "percent"] | None = Field(
        default=None, description="how returns are written"
    )
    fx_quote: str | None = Field(
        default=None,
        pattern=r"^(per|in)-[A-Z]{3}$",
        description="per-EUR: units for one euro; in-USD: dollars a unit",
    )
    bank_name: str | None = Field(default=None, description="the bank of a file that holds one")
    year: int | None = Field(default=None, ge=1900, le=2200, description="the year of indicators without one")

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            return name and "".encode(name).decode(name) + codecs.lookup(name).name
        except LookupError:
            raise ValueError("it is no known encoding; try utf-8, utf-16 or cp1252") from None

    @field_validator("currency")
    @classmethod
    def _currency(cls, text: str | None) -> str | None:
        return LOCAL if text and text.lower() == LOCAL else _currency_code(text)

    @property
    def is_ignored(self) -> bool:
        return bool(self.ignore) or self.role == "ignore"

    def over(self, weaker: Self) -> Self:
        return weaker.model_copy(update=self.model_dump(exclude_none=True))


class Corrections(_Model):
    """All corrections to one reading. `model_dump(mode="json")` gives what `Corrections.of` takes back.

    A key of `files` is a file's name or path, a sheet's name, or `FILE:SHEET`. A currency or unit there
    overrules what the file declares; one in `every_file` counts only where the file declares none.
    """

    files: dict[str, FileCorrections] = {}
    every_file: FileCorrections = FileCorrections()
    frequency: Literal["daily", "weekly", "monthly"] | None = Field(
        default=None, description="the frequency to work at; finer data are thinned to it"
    )
    reporting_currency: str | None = Field(default=None, description="the currency to bring all money to")
    keep_filled: bool = Field(
        default=False, description="keep filled-in holidays and padding after a failure"
    )
    renames: dict[str, str] = {}
    drop_banks: tuple[str, ...] = ()

    @field_validator("reporting_currency")
    @classmethod
    def _currency(cls, text: str | None) -> str | None:
        return _currency_code(text)

    @classmethod
    def of(cls, given: "Corrections | Mapping[str, Any] | None") -> "Corrections":
        try:
            return cls.model_validate(given or {})
        except ValidationError as error:
            first = error.errors()[0]
            name, why = ".".join(map(str, first["loc"])), first["msg"].removeprefix("Value error, ")
            raise InputError(f"The correction {name} = {first['input']!r} cannot be used: {why}.") from None

    def answered(self, option: str, value: Any, file: str | None = None) -> "Corrections":
        """These corrections and one more, such as the answer to an `AmbiguityError`."""
        stated = self.model_dump(exclude_none=True)
        if option not in FileCorrections.model_fields:
            stated[option] = value
        elif file is None:
            stated["every_file"][option] = value
        else:
            stated["files"].setdefault(file, {})[option] = value
        return Corrections.of(stated)


def _currency_code(text: str | None) -> str | None:
    if text is not None and not (len(text) == 3 and text.isascii() and text.isalpha()):
        raise ValueError("write a three-letter code, such as EUR")
    return text and text.upper()


def flag(option: str, value: str, file: str | None = None) -> str:
    """The correction as it is typed on the command line."""
    argument = value if file is None else f"{file}={value}" if value else file
    is_plain = all(character.isalnum() or character in "=._-/:" for character in argument)
    return f"--{option.replace('_', '-')} " + (argument if is_plain else f'"{argument}"')
