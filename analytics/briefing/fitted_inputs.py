"""All that is costly in a briefing. No scenario, confidence or choice of bank changes it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import pandas as pd

from analytics import catalog
from analytics.briefing.alternatives import Ingredients, ingredients_of
from analytics.briefing.banks import every_bank, names_by_key
from analytics.briefing.dates import kept_dates
from analytics.briefing.settings import SCENARIO, BriefingSettings, leading_measures, own_columns
from analytics.briefing.unusual_moves import Earlier, moves_since
from analytics.dataset import Dataset
from analytics.errors import InputError, unknown
from analytics.fingerprint import fingerprint
from analytics.inference.draw_words import closing_hours_notes
from analytics.inference.drawn_measures import DRAWN_MEASURES
from analytics.inference.draws import joint_draws
from analytics.inference.joint import JointDraws
from analytics.measures.builder import CRASH_BETA
from analytics.measures.capital import Capital, capital_of, market_caps
from analytics.measures.definitions import MEASURES, Measure
from analytics.measures.panels import available_measures, measure_panels
from analytics.measures.settings import MeasureSettings
from analytics.network.definitions import GRANGER_MEASURES, LINK_MEASURES
from analytics.official import could_be_listed, list_year_on, official_list
from analytics.progress import Progress, stage
from analytics.rankings import own
from analytics.rankings.contagion import contagion_panels
from analytics.rankings.provider import Request, ranked_banks
from analytics.result import Note, Result
from analytics.scoring.analysis import regulators_scores
from analytics.scoring.lists import list_notes
from analytics.scoring.years import years_in_force
from analytics.steps import current_store, remembered
from analytics.wording import listing

IN_SCENARIO = ("lrmes", "srisk", "srisk_share")
MOST_BANKS_AT_ONCE = 300
"""Beyond this, comparing every pair of banks takes long enough to need a job."""


@dataclass(eq=False)
class FittedInputs:
    """`values` are `dates` x `banks`, and `headline` names the measure that ranks the banks."""

    dates: pd.DatetimeIndex
    banks: pd.Index
    measures: dict[str, Measure]
    headline: str = ""
    values: dict[str, pd.DataFrame] = field(default_factory=dict)
    crash_beta: pd.DataFrame | None = None
    """The beta behind LRMES and SRISK."""
    capital: Capital | None = None
    ingredients: Ingredients | None = None
    earlier: Earlier | None = None
    """The headline's inputs on the date `since`."""
    draws: JointDraws | None = None
    """Of the headline on the last date; of beta where the headline depends on the scenario."""
    scores: Result | None = None
    score_year: int | None = None
    network: Result | None = None
    profiles: pd.DataFrame = field(default_factory=pd.DataFrame)
    """By bank, its place on the official list of `list_year`, its name, country and group."""
    list_year: int | None = None
    lacking: dict[str, str] = field(default_factory=dict)
    """Why there is nothing of the `market`, `score` or `network`."""
    notes: list[Note] = field(default_factory=list)

    def keep(self, panel: pd.DataFrame) -> pd.DataFrame:
        return panel.reindex(index=self.dates, columns=self.banks).astype(float)


def cut_capital(sheets: Capital, cut: Callable[[pd.DataFrame], pd.DataFrame]) -> Capital:
    return Capital(cut(sheets.caps), cut(sheets.liabilities), cut(sheets.debt), notes=())


def _key(dataset: Dataset, settings: BriefingSettings) -> str:
    costly = set(BriefingSettings.model_fields) - SCENARIO - {"confidence"}
    return fingerprint(__name__, dataset, settings.model_dump(include=costly))


def is_prepared(dataset: Dataset, settings: BriefingSettings) -> bool:
    fitted = current_store().get(_key(dataset, settings))
    return fitted is not None and (fitted.draws is None or len(fitted.draws.estimate) <= MOST_BANKS_AT_ONCE)


def fitted_inputs(dataset: Dataset, settings: BriefingSettings, progress: Progress) -> FittedInputs:
    return remembered(_key(dataset, settings), lambda: _lay(dataset, settings, progress))


def _lay(dataset: Dataset, settings: BriefingSettings, progress: Progress) -> FittedInputs:
    measures = leading_measures(dataset)
    if settings.measure not in measures:
        if settings.measure in MEASURES:
            dataset.require(MEASURES[settings.measure].needs, MEASURES[settings.measure].label)
        raise unknown("measure", settings.measure, measures)
    live = _live(dataset)
    fitted = FittedInputs(kept_dates(live), live.columns, measures)
    if dataset.has("prices"):
        _add_market(fitted, dataset, settings, stage(progress, 0.0, 0.5))
    _add_own(fitted, dataset, progress)
    if dataset.has("indicators"):
        progress(0.5, "Scoring the indicators")
        _add_scores(fitted, dataset)
    # A reconstructed network is a guess, so it gives a second opinion only when it is asked for.
    if "debtrank" in measures and (dataset.has("exposures") or settings.measure == "debtrank"):
        latest = dataset if settings.measure == "debtrank" else replace(dataset, start=fitted.dates[-1])
        _add_contagion(fitted, latest, stage(progress, 0.5, 0.55))
    fitted.values = {name: panel.where(live.loc[fitted.dates]) for name, panel in fitted.values.items()}
    _choose_headline(fitted, settings.measure)
    _add_earlier(fitted, dataset, settings)
    if fitted.crash_beta is not None and fitted.crash_beta.iloc[-1].notna().any():
        fitted.ingredients = ingredients_of(dataset, settings)
    if fitted.headline in DRAWN_MEASURES:
        _add_draws(fitted, dataset, settings, stage(progress, 0.55, 0.8 if settings.network else 1.0))
    if settings.network and dataset.has("prices"):
        _add_network(fitted, dataset, stage(progress, 0.8, 1.0))
    _add_profiles(fitted, dataset)
    if fitted.scores is not None:
        on_other_lists = list_notes(dataset, fitted.scores["scores"]["year"].unique() + 1)
        notes = tuple(note for note in fitted.scores.notes if note not in on_other_lists)
        fitted.notes += notes if fitted.headline == "score" else _aside(notes)
    return fitted


def _live(dataset: Dataset) -> pd.DataFrame:
    """Dates x banks, False where the prices show a bank as not yet listed or gone."""
    banks = every_bank(dataset)
    if dataset.has("prices"):
        return dataset.returns.notna().reindex(columns=banks, fill_value=True)
    dates = pd.DatetimeIndex([])
    if names := list(own_columns(dataset).values()):
        dates = own.own_dates(dataset, names)
    elif dataset.has("indicators"):
        years = sorted(set(regulators_scores(dataset)["scores"]["year"]))
        dates = pd.DatetimeIndex([pd.Timestamp(year, 12, 31) for year in years])
    if dates.empty:
        raise InputError("The own measures have no values in this span. Choose other dates.")
    return pd.DataFrame(True, dates.rename("date"), banks)


def _add_market(
    fitted: FittedInputs, dataset: Dataset, settings: BriefingSettings, progress: Progress
) -> None:
    # With the published model, the briefing holds the published measures alone.
    unwanted = (
        {"beta_filtered", "mes_filtered"} - {settings.measure} if settings.beta_model == "dcc" else set()
    )
    names = [name for name in available_measures(dataset) if name not in (*IN_SCENARIO, *unwanted)]
    try:
        panels = measure_panels(dataset, [*names, CRASH_BETA], settings.narrowed(MeasureSettings), progress)
    except InputError as error:
        fitted.lacking["market"] = str(error)
        return
    fitted.values |= {name: fitted.keep(panels.values[name]) for name in names}
    fitted.crash_beta = fitted.keep(panels.values[CRASH_BETA])
    fitted.notes += panels.notes
    if "leverage" in names:
        fitted.capital = cut_capital(capital_of(dataset, settings.reporting_lag), fitted.keep)


def _add_own(fitted: FittedInputs, dataset: Dataset, progress: Progress) -> None:
    if theirs := own_columns(dataset):
        request = Request(
            dataset, list(theirs.values()), MeasureSettings(), fitted.dates, fitted.banks, progress
        )
        panels = own.own_panels(request)
        fitted.values |= {name: fitted.keep(panels.values[column]) for name, column in theirs.items()}
        fitted.notes += panels.notes


def _add_contagion(fitted: FittedInputs, dataset: Dataset, progress: Progress) -> None:
    request = Request(dataset, ["debtrank"], MeasureSettings(), fitted.dates, fitted.banks, progress)
    panels = contagion_panels(request)
    fitted.values["debtrank"] = fitted.keep(panels.values["debtrank"])
    fitted.notes += _aside(panels.notes)


def _add_scores(fitted: FittedInputs, dataset: Dataset) -> None:
    try:
        fitted.scores = regulators_scores(dataset)
    except InputError as error:
        fitted.lacking["score"] = str(error)
        return
    scores = fitted.scores["scores"]
    yearly = scores.groupby(["year", "key"])["score"].last().unstack().rename(columns=names_by_key(dataset))
    years = list(fitted.dates.year)
    if dataset.has("prices") or own_columns(dataset):
        years = years_in_force(dataset, fitted.dates)
        lead = f"The regulatory score is that of end-{years[-1]}"
        if years[-1] not in yearly.index:
            lead = f"There is no regulatory score on this date, which takes the indicators of end-{years[-1]}"
        fitted.notes.append(Note(f"{lead}: a score counts from the next November's list, for one year."))
    fitted.score_year = int(years[-1])
    fitted.values["score"] = fitted.keep(yearly.reindex(years).set_axis(fitted.dates))


def _choose_headline(fitted: FittedInputs, wanted: str) -> None:
    """The wanted measure, or the next best if no bank has a value of it on the last date."""
    known = {name: panel.iloc[-1].notna() for name, panel in fitted.values.items()}
    if fitted.crash_beta is not None:
        known["lrmes"] = fitted.crash_beta.iloc[-1].notna()
    if fitted.capital is not None:
        known["srisk"] = known["lrmes"] & known["leverage"]
    usable = [name for name in (wanted, *fitted.measures) if name in known and known[name].any()]
    if not usable:
        causes = [*fitted.lacking.values(), *(note.text for note in fitted.notes if note.banks)]
        lead = "No bank has a value of any measure on the last date. Choose another end date."
        raise InputError(fitted.lacking.get("market") or " ".join([lead, *causes]))
    fitted.headline = usable[0]
    if usable[0] != wanted:
        absent, used = (fitted.measures[name].label for name in (wanted, usable[0]))
        text = f"No bank has a value of {absent} on this date, so {used} ranks them. The notes say why."
        fitted.notes.append(Note(text, "warning"))
    fitted.notes += map(Note, fitted.lacking.values())


def _add_earlier(fitted: FittedInputs, dataset: Dataset, settings: BriefingSettings) -> None:
    day, name = settings.since_date(fitted.dates[-1]), fitted.headline
    panels = {"value": fitted.values[name]} if name not in IN_SCENARIO else {}
    if name in MEASURES:  # on every date, not only those that the briefing keeps
        wanted = {"value": name} if panels else {}
        wanted |= {"risk": CRASH_BETA} if name in (*IN_SCENARIO, "beta_mv", "mes_mv") else {}
        found = measure_panels(dataset, wanted.values(), settings.narrowed(MeasureSettings)).values
        panels = {key: found[measure] for key, measure in wanted.items()}
        if MEASURES[name].unit == "money":
            panels["cap"] = market_caps(dataset)[0]
        if name == "srisk":
            panels["debt"] = capital_of(dataset, settings.reporting_lag).debt
    fitted.earlier = moves_since(panels, day)


def _add_draws(
    fitted: FittedInputs, dataset: Dataset, settings: BriefingSettings, progress: Progress
) -> None:
    drawn = f"beta_{settings.beta_model}" if fitted.headline in IN_SCENARIO else fitted.headline
    try:
        fitted.draws = joint_draws(dataset, settings.for_draws(drawn), progress)
    except InputError as error:
        fitted.notes.append(Note(f"There are no rank ranges. {error}"))
        return
    new_notes = tuple(note for note in fitted.draws.notes if note not in fitted.notes)
    fitted.draws = replace(fitted.draws, notes=new_notes)
    fitted.notes += closing_hours_notes(
        dataset, fitted.draws.estimate.index, settings.for_draws(fitted.headline)
    )


def _add_network(fitted: FittedInputs, dataset: Dataset, progress: Progress) -> None:
    try:
        network = catalog.consult("network", dataset, progress=progress)
    except InputError as error:
        fitted.lacking["network"] = str(error)
        fitted.notes.append(Note(f"There is no network. {error}"))
        return
    fitted.network = replace(
        network, tables={name: network[name] for name in ("banks", "edges", "set_aside")}
    )
    names = [name for name in GRANGER_MEASURES if network.facts["rankable"] or name not in LINK_MEASURES]
    table = network["banks"].set_index("bank")
    fitted.measures |= {name: GRANGER_MEASURES[name] for name in names}
    fitted.values |= {name: fitted.keep(table[name].to_frame(fitted.dates[-1]).T) for name in names}
    one_span = Note("The network and its measures describe a span of returns, not the last date alone.")
    fitted.notes += [one_span, *_aside(network.notes)]


def _add_profiles(fitted: FittedInputs, dataset: Dataset) -> None:
    # A year-end's indicators lead to the next year's list.
    is_yearly = not dataset.has("prices") and not own_columns(dataset)
    fitted.list_year = list_year_on(dataset, fitted.dates[-1] + pd.DateOffset(years=int(is_yearly)))
    official = official_list(dataset, fitted.banks, fitted.list_year).rename(
        columns={"bucket": "official_bucket"}
    )
    if official["listed"].notna().any():
        fitted.notes += list_notes(dataset, filter(None, [fitted.list_year]))
    fitted.profiles = official.join(dataset.profiles(fitted.banks)[["name", "country", "group"]])
    fitted.profiles["could_be_listed"] = could_be_listed(dataset, fitted.banks)
    unmatched = official["listed"].eq(0) & ~fitted.profiles["could_be_listed"]
    if official["listed"].any() and len(
        others := fitted.banks[unmatched & fitted.banks.isin(ranked_banks(dataset))]
    ):
        text = (
            f"Not matched to the official list, which is of known banks, and so not compared with it: "
            f"{listing(others, 25)}."
        )
        fitted.notes.append(Note(text, banks=tuple(others)))


def _aside(notes: tuple[Note, ...]) -> list[Note]:
    """Warnings about a side measure must not crowd the finding."""
    return [replace(note, level="info") for note in notes]
