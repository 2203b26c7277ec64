"""The `bank` analysis: one bank by every method, against its peers and its own past."""

from typing import Any

import numpy as np
import pandas as pd

from analytics import catalog
from analytics.briefing.banks import bank_options, find_bank
from analytics.briefing.comparisons import compared_measures, quartiles
from analytics.briefing.fitted_inputs import FittedInputs, fitted_inputs, is_prepared
from analytics.briefing.ranking import Ranking, ranking_of, ranks_of
from analytics.briefing.settings import PREFERRED, BriefingSettings
from analytics.briefing.srisk_change import PARTS, srisk_changes
from analytics.briefing.words import amount, money, named, official_words, places, rank_range
from analytics.contagion.inputs import allows_contagion
from analytics.dataset import Dataset
from analytics.errors import InputError
from analytics.progress import Progress
from analytics.result import Provenance, Result
from analytics.settings import Settings, setting
from analytics.wording import long_date

__all__ = ["SETTINGS", "is_prepared", "run"]
WHO_IS_HIT = ("losses", "threats", "rounds", "banks", "edges")
PART_WORDS = {"debt": "its debt", "equity": "its market value", "risk": "its risk"}


class _Subject(Settings):
    """A class of its own so that the bank comes first in a form."""

    bank: str = setting(
        "", "Bank", "The bank, by any of its names in the data. The default is the top-ranked one."
    )


class BankSettings(BriefingSettings, _Subject):
    network: bool = setting(
        True,
        "Leads and lags",
        "Whether to add the banks that its returns lead or follow, by Granger's test.",
        advanced=True,
    )

    @classmethod
    def without_effect(cls, dataset: Dataset) -> set[str]:
        return super().without_effect(dataset) | {"since"}

    @classmethod
    def options(cls, dataset: Dataset) -> dict[str, dict[str, str]]:
        return super().options(dataset) | {"bank": {"": "The top-ranked bank", **bank_options(dataset)}}


SETTINGS = BankSettings


def run(dataset: Dataset, settings: BankSettings, progress: Progress) -> Result:
    wanted = settings.bank and find_bank(dataset, settings.bank)
    fitted = fitted_inputs(dataset, settings, progress)
    standing = ranking_of(dataset, fitted, settings)
    bank = wanted or standing.ranked.index[0]
    history = _history(standing, bank)
    day = history["date"].max() if len(history) else standing.as_of
    profile = standing.banks.loc[[bank]].reset_index()
    if day < standing.as_of:  # today's list says nothing of a bank that has gone
        profile[["official_bucket", "listed"]] = np.nan
    tables = {
        "profile": profile,
        "ranks": _ranks(standing, bank, day),
        "history": history,
        "srisk_change": _srisk_change(fitted, standing, bank),
        "rests_on": standing.rests_on[standing.rests_on["bank"] == bank].reset_index(drop=True),
        **_score_tables(dataset, fitted, bank),
        **_network_tables(fitted, bank),
    }
    facts = standing.facts | _facts(dataset, fitted, standing, bank, tables) | {"date": f"{day:%Y-%m-%d}"}
    notes = tuple(note for note in standing.notes if not note.banks or bank in note.banks)
    finding = _finding(dataset, standing, facts, tables)
    return _with_who_is_hit(Result(tables, notes, finding, facts, Provenance(as_of=day)), dataset)


def _with_who_is_hit(result: Result, dataset: Dataset) -> Result:
    """The network page's own answers for this bank."""
    sources = {"contagion": allows_contagion(dataset), "distress": dataset.has("prices")}
    for name in (name for name, is_possible in sources.items() if is_possible):
        try:
            found = catalog.consult(name, dataset, {"bank": result.facts["bank"]})
        except InputError as error:
            result.facts["lacking"][name] = str(error)
        else:
            result = result.nesting(name, found, [table for table in found.tables if table in WHO_IS_HIT])
    return result


def _history(standing: Ranking, bank: str) -> pd.DataFrame:
    """By measure and date, the bank's value and rank, and the quartiles of the other banks."""
    stacked = np.concatenate([panel.to_numpy() for panel in standing.values.values()])
    position, dates = standing.history.columns.get_loc(bank), standing.history.index
    own, peers = stacked[:, position], np.delete(stacked, position, axis=1)
    columns = {
        "measure": np.repeat(list(standing.values), len(dates)),
        "date": np.tile(dates, len(standing.values)),
        "value": own,
        "rank": 1 + (peers > own[:, None]).sum(axis=1),
        "banks": np.isfinite(stacked).sum(axis=1),
    }
    return pd.DataFrame(columns | quartiles(peers)).dropna(subset="value", ignore_index=True)


def _ranks(standing: Ranking, bank: str, day: pd.Timestamp) -> pd.DataFrame:
    values = standing.on(day).loc[:, lambda table: table.loc[bank].notna()]
    orders_banks = (values.nunique() > 1).to_numpy() | (values.columns == standing.headline.name)
    columns = {
        "value": values.loc[bank],
        "rank": ranks_of(values).loc[bank],
        "banks": values.count(),
        "median": values.drop(index=bank).median(),
        "compared": values.columns.isin(compared_measures(standing)) & orders_banks,
    }
    return pd.DataFrame(columns).rename_axis("measure").reset_index()


def _srisk_change(fitted: FittedInputs, standing: Ranking, bank: str) -> pd.DataFrame:
    if fitted.capital is None or "srisk" not in standing.values:
        return srisk_changes(pd.DataFrame(), 0.0)
    inputs = {name: standing.values[name][bank] for name in ("srisk", "lrmes")}
    inputs |= {"debt": fitted.capital.debt[bank], "cap": fitted.capital.caps[bank]}
    return srisk_changes(pd.DataFrame(inputs), standing.ratios[bank])


def _score_tables(dataset: Dataset, fitted: FittedInputs, bank: str) -> dict[str, pd.DataFrame]:
    """The bank's own rows of the `scores` analysis, up to the year-end in force."""
    if fitted.scores is None:
        return {}
    scores = fitted.scores["scores"]
    scores = scores[(scores["key"] == dataset.keys_of([bank])[0]) & (scores["year"] <= fitted.score_year)]
    if scores.empty:
        return {}
    own, in_full = scores[["year", "bank"]].drop_duplicates(), catalog.consult("scores", dataset)
    return {name: in_full[name].merge(own) for name in ("scores", "categories", "indicators", "changes")}


def _network_tables(fitted: FittedInputs, bank: str) -> dict[str, pd.DataFrame]:
    if fitted.network is None:
        return {}
    edges, banks = fitted.network["edges"], fitted.network["banks"]
    edges = edges[(edges["source"] == bank) | (edges["target"] == bank)].reset_index(drop=True)
    near = banks["bank"].isin([bank, *edges["source"], *edges["target"]])
    return {"edges": edges, "neighbours": banks[near].reset_index(drop=True)}


def _facts(
    dataset: Dataset, fitted: FittedInputs, standing: Ranking, bank: str, tables: dict[str, pd.DataFrame]
) -> dict[str, Any]:
    values = {
        row.measure: amount(row.value, standing.measures[row.measure], dataset)
        for row in tables["ranks"].itertuples()
    }
    facts = {"bank": bank, "values": values, "lacking": _lacking(dataset, fitted, bank, tables)}
    in_order = (standing.headline.name, *PREFERRED, *values)
    facts["ranked_by"] = next((name for name in in_order if name in values), "")
    if fitted.scores is not None:
        facts["money_units"] = fitted.scores.facts["money_units"]
    if fitted.network is not None:
        facts["network"] = dict(fitted.network.facts)
    return facts


def _lacking(
    dataset: Dataset, fitted: FittedInputs, bank: str, tables: dict[str, pd.DataFrame]
) -> dict[str, str]:
    """Why each part of the sheet that is missing cannot be given."""
    reasons = {}
    is_priced = dataset.has("prices") and bank in dataset.returns
    if tables["srisk_change"].empty:
        reasons["srisk"] = (
            f"That takes share prices, market caps and balance sheets for {bank} on two dates, a month or a "
            "year apart."
        )
    if "scores" not in tables:
        in_force = f" up to end-{fitted.score_year}" if fitted.score_year else ""
        reasons["score"] = fitted.lacking.get("score", f"The data have no indicators for {bank}{in_force}.")
    if not is_priced:
        reasons["network"] = f"The data have no share prices for {bank}."
    elif fitted.network is None:
        reasons["network"] = fitted.lacking.get("network", "The network is switched off in the settings.")
    elif tables["edges"].empty:
        aside = dict(fitted.network["set_aside"].to_numpy())
        reasons["network"] = (
            f"{bank} is left out of the network: {aside[bank]}."
            if bank in aside
            else f"The tests find no link to or from {bank}."
        )
    return reasons


def _finding(
    dataset: Dataset, standing: Ranking, facts: dict[str, Any], tables: dict[str, pd.DataFrame]
) -> str:
    bank, day, ranks = facts["bank"], pd.Timestamp(facts["date"]), tables["ranks"].set_index("measure")
    if ranks.empty:
        return f"{bank} is in the data, but has no value of any measure up to {long_date(day)}."
    name = facts["ranked_by"]
    own, profile = ranks.loc[name], standing.banks.loc[bank]
    value = f"at {facts['values'][name]}"
    if name == "srisk":
        value = f"with a surplus of {money(-own['value'], dataset)}" if own["value"] < 0 else value
        value += f", given {facts['scenario']}"
    place = f"{own['rank']:,.0f} of {own['banks']:,} by {named(standing.measures[name])}, {value}"
    if day < standing.as_of:
        return f"{bank} has no values after {long_date(day)}. On that date it ranked {place}."
    sentences = [f"On {long_date(day)}, {bank} ranks {place}."]
    if name != standing.headline.name:
        sentences.append(f"The data do not allow a rank by {named(standing.headline)}.")
    if profile["rank_best_alone"] < profile["rank_worst_alone"]:
        sentences.append(f"Its rank could be {rank_range(profile)}.")
    if len(others := ranks.loc[ranks["compared"] & (ranks.index != name), "rank"]):
        sentences.append(f"The other main measures rank it {places(others.min(), others.max())}.")
    if pd.notna(profile["listed"]):
        status = official_words(profile).lower().replace("bucket", "in bucket")
        sentences.append(f"Officially it is {status}.")
    return " ".join(sentences + _change_words(dataset, tables["srisk_change"], day))


def _change_words(dataset: Dataset, changes: pd.DataFrame, day: pd.Timestamp) -> list[str]:
    changes = changes[changes["until"] == day]
    if changes.empty or not (change := changes.iloc[-1])["change"]:
        return []
    cause = max(PARTS, key=lambda part: change[part] * change["change"])
    way = "rose" if change["change"] > 0 else "fell"
    return [
        f"In a {change['period']} its SRISK {way} by {money(abs(change['change']), dataset)}, mainly through "
        f"{PART_WORDS[cause]}."
    ]
