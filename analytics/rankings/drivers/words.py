"""The findings, notes and refusals of the drivers analysis."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd
import scipy

from analytics.rankings.drivers.cross_sections import Source
from analytics.rankings.drivers.selections import OFFICIAL
from analytics.rankings.drivers.yearly import Year
from analytics.result import Note, left_out
from analytics.wording import counted, listing, long_date, p_words, spans

LEVEL = 0.05
SMALL_SIDE = 10
FEW_PERMUTATIONS = 2_000


def finding(
    tests: pd.DataFrame, weights: pd.DataFrame, labels: Mapping[str, str], selection: str = OFFICIAL
) -> str:
    """`weights` is merged with the partial tests."""
    tests, weights = (table[table["selection"] == selection] for table in (tests, weights))
    sides = (
        "the banks on the official list" if selection == OFFICIAL else "the banks that this category selects"
    )
    clear = tests.loc[tests["p_corrected"] <= LEVEL, "year"]
    if clear.empty:
        when = f"{tests['year'].iloc[0]}" if len(tests) == 1 else f"any of the {len(tests)} years"
        return (
            f"The measures do not tell {sides} from the rest better than chance in {when}, so the "
            "weights say little."
        )
    means = weights[weights["year"].isin(clear)].groupby("measure")["weight"].sum() / len(clear)
    leader = f"{labels[means.idxmax()]} gets the most weight: {means.max():.0%}"
    higher = weights.loc[weights["year"].isin(clear) & (weights["measure"] == means.idxmax()), "higher"]
    reverse = " It is lower for these banks, not higher." if higher.mean() < 0.5 else ""
    when = f"{clear.iloc[0]}" if len(tests) == 1 else f"{len(clear)} of {len(tests)} years"
    text = f"The measures tell {sides} from the rest better than chance in {when}."
    if len(tests) == 1:
        return f"{text} {leader}.{reverse}"
    # Simes's test of all the years together, which holds although they are alike.
    if scipy.stats.false_discovery_control(tests["p_corrected"].dropna()).min() > LEVEL:
        return (
            f"The measures do not clearly tell {sides} from the rest. They seem to in {when}, which with so "
            "many tried could itself be chance, so the weights say little."
        )
    return f"{text} In {spans(clear)}, {leader}{' on average' if len(clear) > 1 else ''}.{reverse}"


def no_list(dates: pd.DatetimeIndex) -> str:
    return (
        f"No official list speaks for {spans(dates.year)}; the FSB published its first in November 2011. "
        "Choose a later end date, or add a bank list with a 'bucket' column (0 if off it)."
    )


def nothing_testable(years: Sequence[Year], labels: Mapping[str, str]) -> str:
    # A last year of a few days has no measures, which would hide why the others fail.
    latest = ([year for year in years if year.screening["kept"].any()] or years)[-1]
    text = f"No year can be tested. In {latest.year}, "
    if not latest.screening["kept"].any():
        causes = "; ".join(
            f"{labels[row.measure]}: {row.reason}" for row in latest.screening.head(4).itertuples()
        )
        return f"{text}no measure can be used ({causes}). Choose other measures, more banks or a longer span."
    return (
        f"{text}the official list has {latest.skipped[OFFICIAL]}. Choose more banks, or add your own "
        "bank list with a 'bucket' column (0 if off it)."
    )


def notes(
    source: Source, years: Sequence[Year], tables: Mapping[str, pd.DataFrame], selections: Mapping[str, str]
) -> list[Note]:
    tests = tables["tests"][tables["tests"]["selection"] == OFFICIAL]
    found = [
        Note("A weight shows which measure best tells the two sides apart, not why a bank is on the list."),
        Note("Much the same banks are on the list each year, so the years are not separate evidence."),
    ]
    if (smallest := tests[["selected", "others"]].min(axis=None)) < SMALL_SIDE:
        text = (
            f"One side of the list has as few as {smallest} banks. The p-values hold, but only large "
            "differences can show, and the weights will jump from year to year."
        )
        found.append(Note(text, "warning"))
    if source.settings.permutations < FEW_PERMUTATIONS:
        text = "With so few permutations, the corrected p-value may stay large however clear the difference."
        found.append(Note(text, "warning"))
    found += _source_notes(source, years)
    found += _skipped(tables["skipped"], selections) + _contest_notes(tables["contest"]) + _left_out(years)
    return found


def _source_notes(source: Source, years: Sequence[Year]) -> list[Note]:
    found = []
    kinds = {offer.provider.kind for offer in source.chosen.values()}
    if "regulatory" in kinds:
        found.append(
            Note("The list is made from the bucket and the score, so they must explain it.", "warning")
        )
    if "own" in kinds:
        found.append(Note("Your own measures are averaged over each calendar year."))
    if "network" in kinds and source.settings.correction == "none":
        text = (
            "As in the paper, the network counts every significant link, chance links included. That "
            "blurs its measures, but does not bias the p-values."
        )
        found.append(Note(text))
    if len(source.panels) < len(source.chosen):
        found += source.dataset.market_notes
        first, last = source.dataset.returns.index[[0, -1]]
        studied = {year.year for year in years}
        if first.month > 1 and first.year in studied:
            found.append(Note(f"The measures of {first.year} start on {long_date(first)}."))
        if last.month < 12 and last.year in studied:
            found.append(Note(f"The measures of {last.year} end on {long_date(last)}."))
    return found + _network_notes(years)


def _network_notes(years: Sequence[Year]) -> list[Note]:
    found = []
    if thin := [year.year for year in years if year.section.thin_network]:
        text = f"In {spans(thin)}, the network has too few real links for its counts to say much."
        found.append(Note(text, "warning"))
    # Its other warnings differ only in their figures from year to year, so the latest stand for all.
    for year in [year for year in years if year.section.notes][-1:]:
        found += [Note(f"The network of {year.year}: {note.text}") for note in year.section.notes]
    return found


def _skipped(skipped: pd.DataFrame, selections: Mapping[str, str]) -> list[Note]:
    return [
        Note(
            f"{selections[name]} is not tested in {spans(rows['year'])}. In {rows['year'].iloc[-1]}: "
            f"{rows['reason'].iloc[-1]}.",
            "warning" if name == OFFICIAL else "info",
        )
        for name, rows in skipped.groupby("selection", sort=False)
    ]


def _contest_notes(contest: pd.DataFrame) -> list[Note]:
    found = []
    if separated := int(contest["separated"].sum()):
        text = (
            f"In {separated} of the {counted(len(contest), 'contest')}, last year's measures separated the "
            "two sides perfectly, so logit and probit have no unique estimate and keep every measure."
        )
        found.append(Note(text))
    if len(lacking := contest.loc[contest["lacking"] > 0, "year"]):
        found.append(
            Note(f"The contests of {spans(lacking)} do without measures that only the year before has.")
        )
    return found


def _left_out(years: Iterable[Year]) -> list[Note]:
    """Banks that have some of a year's measures, but are not in its test of the official list."""
    absences: dict[tuple[str, str], list[int]] = {}
    for year in years:
        if OFFICIAL in year.fits:
            present = year.section.values.dropna(how="all").index
            for bank in present.difference(year.fits[OFFICIAL].values.index):
                unknown = pd.isna(year.selections.at[bank, OFFICIAL])
                cause = "no bucket given" if unknown else "a measure is missing"
                absences.setdefault((cause, bank), []).append(year.year)
    by_cause: dict[str, dict[str, str]] = {}
    for (cause, bank), absent in absences.items():
        by_cause.setdefault(cause, {})[bank] = f"{cause} in {spans(absent)}"
    return [note for reasons in by_cause.values() for note in left_out(reasons, "the tests")]


def watch_finding(watch: pd.DataFrame, facts: Mapping[str, Any]) -> str:
    if watch.empty:
        return (
            f"There is no watch list: the latest data lack the measures weighted in {facts['weights_year']}."
        )
    newcomers = watch.loc[watch["looks_listed"] & ~watch["listed"], "bank"]
    newcomers = newcomers[~newcomers.isin(facts["no_banks"])]  # A list of banks cannot take an insurer.
    leavers = watch.loc[watch["listed"] & ~watch["looks_listed"], "bank"][::-1]
    found = (
        f"{(watch['listed'] & watch['looks_listed']).sum()} of the {watch['listed'].sum()} banks on the list"
    )
    sentences = [f"The weights of {facts['weights_year']} pick out {found}."]
    for banks, lead in ((newcomers, "Off it, but like them"), (leavers, "On it, but unlike them")):
        if len(banks):
            sentences.append(f"{lead}: {listing(banks, 4)}.")
    if facts["weights_p"] > LEVEL:
        doubt = f"In {facts['weights_year']} the measures did no better than chance"
        sentences.insert(0, f"{doubt} ({p_words(facts['weights_p'])}), so rely little on this list.")
    return " ".join(sentences)
