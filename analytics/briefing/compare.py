"""The `compare` analysis: a few banks side by side, and whether the gaps between them are real."""

from itertools import combinations

import numpy as np
import pandas as pd

from analytics import catalog
from analytics.briefing.banks import bank_options, every_bank, find_bank
from analytics.briefing.fitted_inputs import FittedInputs, fitted_inputs, is_prepared
from analytics.briefing.ranking import Ranking, ranking_of, ranks_of
from analytics.briefing.settings import BriefingSettings
from analytics.briefing.words import amount, named
from analytics.dataset import Dataset
from analytics.errors import InputError
from analytics.progress import Progress
from analytics.result import Provenance, Result
from analytics.settings import Names, Settings, setting
from analytics.wording import listing, long_date, percent

__all__ = ["SETTINGS", "is_prepared", "run"]
MOST_BANKS = 8
GAP_COLUMNS = ["higher", "lower", "gap", "gap_lower", "gap_upper", "share_higher", "clear"]


class _Subjects(Settings):
    """A class of its own so that the banks come first in a form."""

    compared: Names = setting((), "Banks", "The banks to compare. The default is the two that rank highest.")


class CompareSettings(BriefingSettings, _Subjects):
    @classmethod
    def without_effect(cls, dataset: Dataset) -> set[str]:
        return super().without_effect(dataset) | {"since"}

    @classmethod
    def options(cls, dataset: Dataset) -> dict[str, dict[str, str]]:
        return super().options(dataset) | {
            "compared": {_listable(bank): text for bank, text in bank_options(dataset).items()}
        }


SETTINGS = CompareSettings


def run(dataset: Dataset, settings: CompareSettings, progress: Progress) -> Result:
    listable = {_listable(bank): bank for bank in every_bank(dataset)}
    wanted = list(dict.fromkeys(listable.get(name) or find_bank(dataset, name) for name in settings.compared))
    if len(wanted) > MOST_BANKS:
        raise InputError(
            f"At most {MOST_BANKS} banks fit on one chart, and {len(wanted)} are chosen. Drop some."
        )
    fitted = fitted_inputs(dataset, settings, progress)
    standing = ranking_of(dataset, fitted, settings)
    wanted += [bank for bank in standing.ranked.index if bank not in wanted][: max(2 - len(wanted), 0)]
    banks, latest = standing.banks[standing.banks.index.isin(wanted)], standing.on(standing.as_of)
    columns = {
        "value": latest.loc[banks.index].T.stack(),
        "rank": ranks_of(latest).loc[banks.index].T.stack(),
    }
    history = pd.concat({name: panel[banks.index].stack() for name, panel in standing.values.items()})
    tables = {
        "banks": banks.reset_index(),
        "gaps": _gaps(standing, banks.dropna(subset="rank"), settings.confidence),
        "measures": pd.DataFrame(columns).dropna().rename_axis(["measure", "bank"]).reset_index(),
        "history": history.dropna().rename_axis(["measure", "date", "bank"]).reset_index(name="value"),
        **_scores(dataset, fitted, banks.index),
    }
    notes = tuple(note for note in standing.notes if not note.banks or not set(note.banks).isdisjoint(wanted))
    finding = _finding(dataset, standing, banks, tables["gaps"], settings.confidence)
    return Result(tables, notes, finding, standing.facts, Provenance(as_of=standing.as_of))


def _listable(bank: str) -> str:
    """An address lists the banks between commas."""
    return bank.replace(",", "")


def _gaps(standing: Ranking, banks: pd.DataFrame, confidence: float) -> pd.DataFrame:
    """Each pair, from the draws that decide every other page's clear order. Missing without draws."""
    rows, joint, beyond = [], standing.joint, (1 - confidence) / 2
    for higher, lower in combinations(banks.index, 2):
        row = [higher, lower, banks.loc[higher, "value"] - banks.loc[lower, "value"]]
        if joint is not None and {higher, lower} <= set(joint.estimate.index):
            drawn = joint.tied[higher] - joint.tied[lower]
            low, high = drawn.quantile([beyond, 1 - beyond])
            is_clear = joint.only([higher, lower]).above(confidence)[0, 1]
            row += [min(low, row[2]), max(high, row[2]), (drawn > 0).mean(), is_clear]
        rows.append(row + [np.nan] * (len(GAP_COLUMNS) - len(row)))
    return pd.DataFrame(rows, columns=GAP_COLUMNS).astype({"clear": "boolean"})


def _scores(dataset: Dataset, fitted: FittedInputs, banks: pd.Index) -> dict[str, pd.DataFrame]:
    """The banks' rows of the `scores` analysis for the year-end in force, under the briefing's names."""
    if fitted.scores is None:
        return {}
    names, tables = dict(zip(dataset.keys_of(banks), banks, strict=True)), {}
    in_full = catalog.consult("scores", dataset)
    for name in ("scores", "categories", "indicators"):
        rows = in_full[name][in_full[name]["year"] == fitted.score_year]
        rows = rows.assign(bank=[names.get(key) for key in dataset.keys_of(rows["bank"])])
        tables[name] = rows.dropna(subset="bank").reset_index(drop=True)
    return tables if len(tables["scores"]) else {}


def _finding(
    dataset: Dataset, standing: Ranking, banks: pd.DataFrame, gaps: pd.DataFrame, confidence: float
) -> str:
    measure, ranked = standing.headline, banks.dropna(subset="rank")
    values = [f"{bank} {amount(value, measure, dataset)}" for bank, value in ranked["value"].items()]
    sentences = [f"On {long_date(standing.as_of)}, by {named(measure)}: {listing(values)}."] * bool(values)
    if len(unranked := banks.index.difference(ranked.index)):
        sentences.append(f"There is no value of {named(measure)} for {listing(unranked)} on this date.")
    if len(gaps) and gaps["clear"].isna().all():
        sentences.append("No margin of error is estimated for this measure.")
    elif len(gaps) == 1:
        gap = gaps.iloc[0]
        verdict = "is real" if gap["clear"] else "could be chance"
        sentences.append(
            f"At {percent(confidence)} confidence the gap {verdict}: {gap['higher']} is the higher in "
            f"{gap['share_higher']:.0%} of the draws."
        )
        if gap["share_higher"] < 0.5:
            sentences.append(
                "The draws pull a less certain estimate further towards the middle of all banks."
            )
    elif len(gaps):
        clear = f"{gaps['clear'].sum()} of the {len(gaps)} gaps"
        sentences.append(
            f"At {percent(confidence)} confidence, {clear} are real; any others could be chance."
        )
    return " ".join(sentences)
