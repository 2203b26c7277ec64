"""The `early-warning` analysis: did the ranks before a crisis foresee the ranks of the losses in it?"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Literal, Self

import pandas as pd

from analytics.dataset import Dataset, parse_date
from analytics.errors import InputError
from analytics.network.cross_section import CrossSection
from analytics.network.definitions import LINK_MEASURES
from analytics.network.description import span_words
from analytics.network.regressions import fits
from analytics.network.regressions.crisis import Span, crisis_losses, episode_span, episodes, loss_ranks
from analytics.network.regressions.measures import SpanSettings, span_measures
from analytics.progress import Progress, stage
from analytics.rankings.sources import chosen_offers, ranking_options
from analytics.result import Note, Result, left_out
from analytics.settings import Names, setting
from analytics.wording import counted, listing, long_date, p_words

PAPERS_MEASURES = ("delta_lgc", "in_out", "in", "out")
STAND_INS = ("spillover", "pca", "delta_covar", "beta_dcc")
MOST_MEASURES = 8


class EarlyWarningSettings(SpanSettings):
    measures: Names = setting(
        PAPERS_MEASURES,
        "Measures",
        "Each is tested alone; the first also beside each other one; then all together.",
    )
    episode: str = setting("", "Crisis", "The crisis whose losses the measures should have foreseen.")
    threshold: float = setting(
        0.03,
        "Bad return",
        "A bank's loss is its mean fall on dates when it fell by more than this.",
        percent=True,
        gt=0,
        lt=1,
    )
    years_before: float = setting(
        4,
        "Years before",
        "The banks are ranked on up to this many years before the crisis.",
        advanced=True,
        gt=0,
        le=50,
    )
    crisis_start: str = setting(
        "", "Crisis from", "Overrides the crisis's first date: YYYY-MM-DD.", advanced=True
    )
    crisis_end: str = setting("", "Crisis to", "Overrides the crisis's last date: YYYY-MM-DD.", advanced=True)
    failures: Literal["traded", "worst"] = setting(
        "traded",
        "Failed banks",
        "How to rank the loss of a bank that stops trading in the crisis. It may have been taken over.",
        advanced=True,
        labels={"traded": "By its returns until then", "worst": "As the worst"},
    )
    errors: Literal["HC0", "HC3"] = setting(
        "HC0",
        "Standard errors",
        "White's errors, as in the paper, run small with few banks. HC3 corrects for that.",
        advanced=True,
        labels={"HC0": "White's", "HC3": "Small-sample (HC3)"},
    )

    @classmethod
    def options(cls, dataset: Dataset) -> dict[str, dict[str, str]]:
        return super().options(dataset) | {"measures": ranking_options(dataset), "episode": episodes(dataset)}

    def for_dataset(self, dataset: Dataset) -> Self:
        filled = {
            "measures": tuple(dict.fromkeys(self.measures)) or PAPERS_MEASURES,
            "episode": self.episode or next(iter(episodes(dataset))),
        }
        years_before = 8 if dataset.frequency == "monthly" else 4
        return super().for_dataset(dataset).with_defaults(years_before=years_before).model_copy(update=filled)


SETTINGS = EarlyWarningSettings


def run(dataset: Dataset, settings: EarlyWarningSettings, progress: Progress) -> Result:
    if len(settings.measures) > MOST_MEASURES:
        raise InputError(f"Early warning compares at most {MOST_MEASURES} measures at once. Choose fewer.")
    _check_banks(dataset.returns.shape[1], "in the data")
    chosen_offers(dataset, settings.measures)
    crisis = _crisis(dataset, settings)
    opening = crisis[0] - pd.Timedelta(days=round(365.25 * settings.years_before))
    before = dataset.between(opening, crisis[0] - pd.Timedelta(days=1))
    section = _measures_before(before, settings, progress)
    labels = {name: offer.label for name, offer in chosen_offers(dataset, section.values).items()}
    losses = crisis_losses(dataset.returns, crisis, settings.threshold)
    values, notes = _usable(section.values.reindex(losses.index), labels)
    banks = losses.loc[values.index]
    outcome = loss_ranks(banks, failures_worst=settings.failures == "worst")
    if outcome.nunique() < 2:
        raise InputError(f"No bank fell by over {settings.threshold:.1%} in the crisis. Lower the threshold.")
    ranks = values.rank(ascending=False)
    fitted, skipped = _specifications(outcome, ranks, settings.errors)
    tables = fits.fit_tables(fitted) | {
        "banks": banks.assign(loss_rank=outcome).sort_values("loss_rank", kind="stable").reset_index(),
        "ranks": _long(values, "value").assign(rank=_long(ranks, "rank")["rank"]),
    }
    during = dataset.returns.loc[crisis[0] : crisis[1]].index
    labels = {name: labels[name] for name in ranks}
    facts = {
        "labels": labels,
        "before": [day.date().isoformat() for day in before.returns.index[[0, -1]]],
        "crisis": [day.date().isoformat() for day in during[[0, -1]]],
        "rankable": section.rankable,
    }
    notes = [
        *section.notes,
        *notes,
        *skipped,
        *_bank_notes(losses, banks, settings),
        *fits.bar_notes(len(ranks.columns)),
    ]
    finding = _finding(tables["coefficients"], labels, len(banks), span_words(during))
    if not section.rankable:
        finding = f"The network before the crisis has too few links to rank on. {finding}"
    return Result(tables, tuple(notes), finding, facts)


def _long(table: pd.DataFrame, name: str) -> pd.DataFrame:
    return table.T.rename_axis("measure").stack().rename(name).reset_index()


def _crisis(dataset: Dataset, settings: EarlyWarningSettings) -> Span:
    first = parse_date(settings.crisis_start, "crisis's first")
    last = parse_date(settings.crisis_end, "crisis's last")
    if first is None or last is None:
        usual = episode_span(dataset, settings.episode)
        first, last = first or usual[0], last or usual[1]
    dates = dataset.returns.index
    if first <= dates[0] or dataset.returns.loc[first:last].empty:
        raise InputError(
            f"A crisis from {long_date(first)} to {long_date(last)} needs returns before it and in it, and "
            f"the data run {span_words(dates)}. Choose a crisis within them."
        )
    return first, last


def _measures_before(before: Dataset, settings: EarlyWarningSettings, progress: Progress) -> CrossSection:
    """From the data as they stood on the crisis's eve."""
    try:
        section = span_measures(before, settings.measures, settings, stage(progress, 0, 0.7))
        if section.rankable or settings.if_sparse == "keep":
            return section
        others = [name for name in settings.measures if name not in LINK_MEASURES] or STAND_INS
        instead = span_measures(before, others, settings, stage(progress, 0.7, 1))
    except InputError as error:
        raise type(error)(f"The banks cannot be ranked before the crisis. {error}") from None
    tested = listing(offer.label for offer in chosen_offers(before, others).values())
    text = (
        f"Tested here: {tested}. The measures that need links are left out, since ranks from so sparse a "
        "network are noise. To test them anyway, change the advanced setting for too few links."
    )
    return replace(instead, notes=(Note(text, "warning"), *instead.notes), rankable=False)


def _usable(values: pd.DataFrame, labels: Mapping[str, str]) -> tuple[pd.DataFrame, list[Note]]:
    """The measures that tell banks apart, for the banks that have them all."""
    complete = values.loc[:, values.nunique() > 1].dropna()
    _check_banks(len(complete), "with every measure before the crisis")
    usable = complete.loc[:, complete.nunique() > 1]
    flat = listing(labels[name] for name in values if name not in usable)
    if usable.columns.empty:
        raise InputError(f"Before the crisis, {flat} cannot tell any banks apart. Choose other measures.")
    notes = [Note(f"Left out, as missing or the same for every bank: {flat}.", "warning")] if flat else []
    lacking = dict.fromkeys(values.index.difference(usable.index), "a measure is missing before the crisis")
    return usable, [*notes, *left_out(lacking, "the regressions")]


def _check_banks(count: int, which: str) -> None:
    if count < fits.FEWEST_BANKS:
        raise InputError(
            f"Early warning needs at least {fits.FEWEST_BANKS} banks, and finds {count} {which}. "
            "Add banks, or choose other measures or fewer years before the crisis."
        )


def _specifications(
    outcome: pd.Series, ranks: pd.DataFrame, errors: str
) -> tuple[dict[int, fits.Fit], list[Note]]:
    """In the paper's order: four measures give its nine columns."""
    main, *rivals = ranks.columns
    wanted = [*([name] for name in (*rivals, main)), *([name, main] for name in rivals)]
    if len(rivals) > 1:
        wanted.append([*rivals, main])
    fitted = {
        number: fits.least_squares(outcome, ranks[names], errors)
        for number, names in enumerate(wanted, 1)
        if fits.is_estimable(ranks[names])
    }
    skipped = listing(number for number in range(1, len(wanted) + 1) if number not in fitted)
    if rivals:
        fitted[len(wanted) + 1] = fits.ridge(outcome, ranks[[*rivals, main]], errors)
    text = (
        f"Specifications not estimated, since their ranks repeat each other or banks are too few: {skipped}."
    )
    return fitted, [Note(text)] if skipped else []


def _bank_notes(losses: pd.DataFrame, banks: pd.DataFrame, settings: EarlyWarningSettings) -> list[Note]:
    notes = []
    if len(banks) < fits.FEW_BANKS and settings.errors == "HC0":
        text = (
            f"With only {len(banks)} banks, the results look surer than they are. "
            "Check with the small-sample standard errors (HC3), an advanced setting."
        )
        notes.append(Note(text, "warning"))
    failed, gone = losses[losses["failed"]], "Failed or stopped trading in the crisis"
    named = {bank: f"{bank} ({long_date(day)})" for bank, day in failed["last_traded"].items()}
    if kept := tuple(bank for bank in named if bank in banks.index):
        how = (
            "ranked as the worst losses" if settings.failures == "worst" else "with their returns until then"
        )
        text = f"{gone}, and kept in, {how}: {listing(map(named.get, kept), 25)}."
        notes.append(Note(text, banks=kept))
    if lost := tuple(bank for bank in named if bank not in kept):
        text = f"{gone}, but lacks a measure before it: {listing(map(named.get, lost), 25)}."
        notes.append(Note(f"{text} Fewer years before the crisis may take it in.", "warning", lost))
    if calm := tuple(banks.index[(banks["bad_dates"] == 0) & banks["total_return"].notna()]):
        text = f"No return below −{settings.threshold:.1%} in the crisis, so no loss: {listing(calm, 25)}."
        notes.append(Note(text, banks=calm))
    return notes


def _finding(coefficients: pd.DataFrame, labels: Mapping[str, str], n_banks: int, span: str) -> str:
    alone = coefficients[
        (coefficients["specification"] <= len(labels)) & (coefficients["term"] != fits.CONSTANT)
    ]
    clear = fits.clear_terms(alone)
    losses = f"the losses of {counted(n_banks, 'bank')} {span}"
    right, wrong = clear[clear["estimate"] > 0], clear[clear["estimate"] < 0]
    if right.empty:
        names = listing(labels.values())
        text = (
            f"None of the {len(labels)} measures clearly foresaw"
            if len(labels) > 1
            else f"{names} did not clearly foresee"
        )
        text += f" {losses}."
    else:
        best = right.loc[right["estimate"].idxmax()]
        text = (
            f"{labels[best['term']]} {'best ' * (len(labels) > 1)}foresaw {losses}: a bank ranked ten places "
            f"higher beforehand came {10 * best['estimate']:.1f} places higher in losses "
            f"({p_words(best['p_value'])})."
        )
    return text + f" {listing(wrong['term'].map(labels))} pointed the wrong way." * (not wrong.empty)
