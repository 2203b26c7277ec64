"""Banks against their sector, bucket against bucket, and the ranking with ties (Jokivuolle et al. 2018)."""

from typing import Literal, Self

import pandas as pd

from analytics.dataset import Dataset
from analytics.errors import InputError
from analytics.inference.dominance import tables, words
from analytics.inference.dominance.ks import stressed
from analytics.inference.dominance.methods import PaperTests, RefitTests, Tests
from analytics.inference.draw_words import closing_hours_notes
from analytics.inference.draws import joint_draws
from analytics.inference.joint import JointDraws
from analytics.inference.sectors import grouping
from analytics.inference.settings import DrawSettings, LevelSettings
from analytics.measures.panels import measure_panels
from analytics.official import could_be_listed, list_year_on, official_list_on
from analytics.progress import Progress, stage
from analytics.result import Result, distinct
from analytics.scoring.lists import list_notes
from analytics.settings import setting


class DominanceSettings(LevelSettings, DrawSettings):
    method: Literal["refit", "paper"] = setting(
        "refit",
        "Method",
        "The default counts the error in the model and allows for making many tests. The paper's "
        "Kolmogorov-Smirnov test does neither, so it often finds differences that are not there.",
        labels={"refit": "Count the model's error", "paper": "The paper's KS test (too ready)"},
    )
    by: grouping.Grouping = setting(
        "none", "Sectors", "Which other banks each bank is set against.", labels=grouping.GROUPINGS
    )
    stressed_share: float = setting(
        0.05,
        "Stressed share",
        "For the paper's test only: the share of the window's highest values that it compares.",
        advanced=True,
        ge=0.001,
        le=1,
    )

    @classmethod
    def options(cls, dataset: Dataset) -> dict[str, dict[str, str]]:
        return super().options(dataset) | {"by": grouping.grouping_options(dataset)}

    def for_dataset(self, dataset: Dataset) -> Self:
        """As in the paper, the measure is weighted by size where the data allow."""
        measure = "delta_covar_mv" if dataset.has("market_caps") else "delta_covar"
        settings = super().for_dataset(dataset)
        return settings.with_defaults(measure=measure, by=grouping.default_grouping(dataset))


SETTINGS = DominanceSettings


def run(dataset: Dataset, settings: DominanceSettings, progress: Progress) -> Result:
    joint = joint_draws(dataset, settings, stage(progress, 0.0, 0.8))
    names = joint.estimate.index
    if len(names) < 2:
        causes = " ".join(note.text for note in joint.notes if note.banks)
        raise InputError(
            f"A dominance test needs two banks or more, but only {names[0]} can be tested. "
            f"Add banks, or choose another end date or measure. {causes}".strip()
        )
    sectors, sector_notes = grouping.sectors_of(dataset, names, settings.by)
    banks, tests, alpha = _banks(dataset, sectors), tests_for(dataset, joint, settings), settings.alpha
    progress(0.8, "Testing each bank against its sector")
    tested = tables.against_sector(banks, tests, alpha)
    pairs = tests.pairs(alpha, stage(progress, 0.85, 1.0))
    found = {
        "dominance": tested,
        "success": tables.success_ratios(tested, alpha),
        "buckets": tables.between_buckets(banks, tests, alpha),
        "ranking": tables.rankings(banks, tests.values, pairs.above),
        "pairs": tables.pair_table(banks, pairs),
    }
    year = list_year_on(dataset, dataset.as_of)
    notes = [
        *words.cautions(tests, settings.measure, settings.draws, alpha),
        *words.coverage(tested, found["buckets"]),
        *sector_notes,
        *joint.notes,
        *closing_hours_notes(dataset, names, settings),
        words.method_note(tests, joint, dataset.period, settings.stressed_share),
        *list_notes(dataset, [year] if year else []),
    ]
    unmatched = list(names[~could_be_listed(dataset, names)])
    facts = {
        "unmatched": unmatched,
        "list_year": year,
        "ranking_level": tests.ranking_level(alpha),
        "window": joint.window_words(dataset.period),
        "when": joint.when(dataset.period),
    }
    finding = words.sector_finding(tested, settings.model_dump(), unmatched)
    return Result(found, distinct(notes), finding, facts)


def tests_for(dataset: Dataset, joint: JointDraws, settings: DominanceSettings) -> Tests:
    """The chosen method's tests, with the banks in the order of `joint`."""
    if settings.method == "refit":
        return RefitTests(joint, settings.seed)
    recent = measure_panels(dataset, [settings.measure], settings).values[settings.measure].loc[joint.window]
    samples = [stressed(recent[bank], settings.stressed_share) for bank in joint.estimate.index]
    return PaperTests(samples, settings.draws, settings.seed)


def _banks(dataset: Dataset, sectors: pd.Series) -> pd.DataFrame:
    official = official_list_on(dataset, sectors.index, dataset.as_of)
    return pd.DataFrame(
        {
            "bank": sectors.index,
            "sector": sectors.to_numpy(),
            "listed": official["listed"].astype("boolean").array,
            "official_bucket": official["bucket"].astype("Int64").array,
        }
    )
