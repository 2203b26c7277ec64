"""A score with the user's own weights and caps."""

import re

import numpy as np
import pandas as pd

from analytics.errors import InputError
from analytics.scoring import basel, naming
from analytics.scoring.sample import Sample
from analytics.scoring.scheme import Scheme

_REVISED_ONLY = {name: basel.REVISED.labels[name] for name in basel.TRADING_VOLUMES}


def own_score(sample: Sample, weights: str, cap: str) -> pd.Series:
    scheme = sample.scheme
    by_indicator = own_weights(scheme, weights)
    by_category = by_indicator.groupby(scheme.category_of, sort=False).sum()
    ceilings = (_own_caps(scheme, cap) * by_category).fillna(0.0)
    return np.minimum(scheme.by_category(sample.shares, by_indicator), ceilings.to_numpy()).sum(
        axis=1, skipna=False
    )


def own_weights(scheme: Scheme, text: str) -> pd.Series:
    """By indicator, summing to 1. What is not named shares the rest in the scheme's proportions."""
    named = _shares(_pairs(text, "'size=30%, complexity=10%'"))
    usual, given = scheme.weights, pd.Series(np.nan, scheme.columns)
    for name, weight in named.items():
        members = _members(scheme, name)
        if given[members].notna().any():
            raise InputError(f"Your weights cover '{name}' twice. Name a category or its indicators, once.")
        given[members] = weight * usual[members] / usual[members].sum()
    total, rest = given.sum(), given.isna()
    if rest.any() and total > 1 + 1e-9:
        raise InputError(f"Your weights add up to {total:.0%}. Lower them to 100% or less.")
    weights = given.fillna(max(1 - total, 0) * usual / usual[rest].sum())
    if weights.sum() == 0:
        raise InputError("Your weights are all 0. Raise one.")
    return weights / weights.sum()


def _members(scheme: Scheme, name: str) -> list[str]:
    if category := naming.match(name, scheme.category_labels):
        return scheme.members(category)
    if scheme.name == basel.ORIGINAL.name and naming.match(name, _REVISED_ONLY):
        return []  # it counts in the years that have it
    return [naming.find("category or indicator", name, scheme.category_labels | scheme.labels)]


def _shares(pairs: dict[str, str]) -> dict[str, float]:
    """'30%' and '0.3' are the same. If any bare number is over 1, all are percentages."""
    values = {
        name: naming.number(text.rstrip("% "), f"The weight of '{name}'") for name, text in pairs.items()
    }
    in_percent = any(value > 1 for name, value in values.items() if "%" not in pairs[name])
    return {
        name: value / 100 if in_percent or "%" in pairs[name] else value for name, value in values.items()
    }


def _own_caps(scheme: Scheme, text: str) -> pd.Series:
    caps = scheme.caps
    if text.strip() and "=" not in text:
        cap = _cap(text)
        if np.isinf(caps).all() and np.isfinite(cap):
            raise InputError(f"This scheme has no cap. Name a category, as in '{caps.index[0]}={cap:g}'.")
        return caps.where(np.isinf(caps), cap)
    for name, value in _pairs(text, "'400', 'none' or 'size=300'").items():
        caps[naming.find("category", name, scheme.category_labels)] = _cap(value)
    return caps


def _cap(text: str) -> float:
    return np.inf if text.strip().casefold() == "none" else naming.number(text, "A cap")


def _pairs(text: str, example: str) -> dict[str, str]:
    pairs = {}
    for part in filter(None, map(str.strip, re.split("[,;]", text))):
        name, sign, value = map(str.strip, part.partition("="))
        if not sign or name in pairs:
            fault = f"'{name}' is named twice" if sign else f"'{part}' is not a name with a value"
            raise InputError(f"{fault}. Write it like {example}.")
        pairs[name] = value
    return pairs
