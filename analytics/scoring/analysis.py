"""The regulator's score of every bank and year, beside the other weightings and the official bucket."""

from dataclasses import replace

import pandas as pd

from analytics.dataset import Dataset
from analytics.errors import InputError
from analytics.progress import Progress
from analytics.result import Note, Provenance, Result, left_out, stacked
from analytics.scoring import breakdown, bucket_placement
from analytics.scoring.lists import list_notes
from analytics.scoring.methods import LEVELS, METHODS, Weighed, weigh
from analytics.scoring.sample import Sample
from analytics.scoring.samples import Samples
from analytics.scoring.scheme import Ladder
from analytics.scoring.settings import ScoreSettings
from analytics.scoring.years import NOBODY, in_peer_group, opening_year, years_in_view
from analytics.steps import shared_step
from analytics.wording import counted, listing, spans

SETTINGS = ScoreSettings
SCORE_COLUMNS = [
    "year", "bank", "score", "uncapped", "erc_category", "erc_indicator", "bucket", "official_bucket",
    "surcharge", "official_surcharge", "rank", "scheme", "denominators", "key", "reason",
    *list(METHODS)[4:], "override", "cap_gain", "cap_buckets", "to_higher", "to_lower", "change",
    "bucket_change", "rwa", "surcharge_amount", "official_surcharge_amount", "currency",
]  # fmt: skip
METHOD_1_COLUMNS = ["method1_score", "method1_surcharge"]
"""Follow the others, for a scheme that rests on US Method 1."""


def run(dataset: Dataset, settings: ScoreSettings, progress: Progress) -> Result:
    return scores_of(dataset, settings, years_in_view(dataset))


def scores_of(dataset: Dataset, settings: ScoreSettings, wanted_years: list[int]) -> Result:
    samples = Samples(dataset, settings)
    years = [year for year in wanted_years if year in samples.years]
    yearly = [_tables(dataset, samples, each) for each in weigh(samples, years, settings)]
    result = _placed(dataset, settings, samples, years, yearly)
    tables, scores, ladder = dict(result.tables), result["scores"], samples.ladder
    tables["scores"] = scores[[*SCORE_COLUMNS, *scores.columns.intersection(METHOD_1_COLUMNS)]]
    tables["changes"] = tables["changes"].dropna(subset="change").reset_index(drop=True)
    tables["methods"] = bucket_placement.by_method(scores, ladder)
    tables["method_totals"] = bucket_placement.method_totals(tables["methods"], scores)
    tables["thresholds"] = ladder.rungs(
        int(tables["methods"]["bucket"].fillna(0).to_numpy().max(initial=0)) + 1
    )
    return replace(result, tables=tables)


@shared_step
def regulators_scores(dataset: Dataset) -> Result:
    """The default scheme's own score and bucket. Far quicker than the other weightings and the breakdown."""
    settings = ScoreSettings().for_dataset(dataset)
    samples = Samples(dataset, settings)
    years = [year for year in years_in_view(dataset) if year in samples.years]
    yearly = [
        {"scores": _described(each, pd.DataFrame({"score": each.score, "uncapped": each.uncapped}))}
        for each in map(samples.__getitem__, years)
    ]
    return _placed(dataset, settings, samples, years, yearly)


def _placed(
    dataset: Dataset,
    settings: ScoreSettings,
    samples: Samples,
    years: list[int],
    yearly: list[dict[str, pd.DataFrame]],
) -> Result:
    """The peer group's rows of the `yearly` tables, with each score's bucket and all that must be said."""
    tables = {name: in_peer_group(dataset, table) for name, table in by_year(years, yearly).items()}
    if not tables or tables["scores"].empty:
        raise InputError(NOBODY)
    require_a_score(tables["scores"], samples.label)
    ladder, lists = samples.ladder, bucket_placement.official_source(dataset, settings.is_basel)
    scores = bucket_placement.with_standing(tables["scores"], ladder, lists)
    scores = scores.assign(key=dataset.keys_of(scores["bank"]))
    tables["scores"] = scores = scores.sort_values(["year", "rank", "bank"], ignore_index=True)
    notes = [
        *samples.notes(years),
        *unscored_notes(scores),
        *_far_below(scores, ladder),
        *list_notes(lists, [year + 1 for year in years]),
    ]
    off_scale = samples.is_off_scale(years)
    shown = bucket_placement.without_buckets(scores) if off_scale else scores
    compared, agreeing = agreement(shown)
    facts = {
        "off_scale": off_scale,
        "compared": compared,
        "agreeing": agreeing,
        "scheme": samples.label,
        "opening_year": opening_year(dataset),
        "money_units": {str(year): samples.money_unit(samples[year].currency) for year in years},
    }
    year_end = Provenance(as_of=pd.Timestamp(int(scores["year"].max()), 12, 31))
    return Result(tables, tuple(notes), _finding(shown), facts, year_end)


def require_a_score(scores: pd.DataFrame, scheme: str) -> None:
    """`scores` has `year`, `score` and `reason`."""
    if scores["score"].isna().all():
        raise InputError(
            f"No bank can be scored by '{scheme}' at end-{spans(scores['year'])}: "
            f"{scores['reason'].mode().iloc[0]}. Complete the data, or choose another scheme."
        )


def by_year(years: list[int], yearly: list[dict[str, pd.DataFrame]]) -> dict[str, pd.DataFrame]:
    """Each year's tables as one of each name, with the year first."""
    return {
        name: stacked({year: tables[name] for year, tables in zip(years, yearly, strict=True)}, "year")
        for name in (yearly[0] if yearly else ())
    }


def _tables(dataset: Dataset, samples: Samples, weighed: Weighed) -> dict[str, pd.DataFrame]:
    sample = weighed.sample
    before = samples[sample.year - 1] if sample.year - 1 in samples.years else None
    change = breakdown.Change(dataset, sample, before)
    own, denominator = change.by_indicator()
    changes = change.by_bank(own, denominator)
    return {
        "scores": _described(sample, weighed.scores.join(changes[["change", "bucket_change"]])),
        "categories": breakdown.categories(sample),
        "indicators": breakdown.indicators(sample, own, denominator),
        "weights": _weights(weighed),
        "changes": changes[["previous", *breakdown.CAUSES, "change"]].reset_index(),
    }


def _described(sample: Sample, scores: pd.DataFrame) -> pd.DataFrame:
    facts = {
        "rank": sample.score.rank(ascending=False, method="min"),
        "scheme": sample.scheme.name,
        "denominators": "published" if sample.is_published else "sample" if sample.has_own_totals else "none",
        "reason": sample.reasons,
        "rwa": sample.rwa,
        "currency": sample.currency,
    }
    method1 = [] if sample.method1 is None else [sample.method1.add_prefix("method1_")]
    return pd.concat([scores, sample.gate, pd.DataFrame(facts), *method1], axis=1).reset_index()


def _weights(weighed: Weighed) -> pd.DataFrame:
    sample = weighed.sample
    rows = [
        (level, name, label, weight, balanced)
        for level in LEVELS
        for (name, label), weight, balanced in zip(
            sample.labels(level).items(), sample.weights(level), weighed.weights[level]["erc"], strict=True
        )
    ]
    return pd.DataFrame(rows, columns=["level", "component", "label", "weight", "erc_weight"])


def unscored_notes(scores: pd.DataFrame) -> list[Note]:
    years = scores.groupby(["reason", "bank"])["year"].agg(spans).reset_index()
    return [
        note
        for span, rows in years.groupby("year")
        for note in left_out(dict(zip(rows["bank"], rows["reason"], strict=True)), f"the end-{span} scores")
    ]


def _far_below(scores: pd.DataFrame, ladder: Ladder) -> list[Note]:
    """Supervisors add banks that come near a threshold, so a wide gap points to the data."""
    is_far = scores["score"] < ladder.lowest_score(scores["official_bucket"]) / 2
    if not (banks := tuple(scores.loc[is_far, "bank"].unique())):
        return []
    text = (
        f"Under half of the score that the official bucket needs: {listing(banks, 5)}. The indicators may "
        "cover only part of the group, as a foreign bank's FR Y-15 does, or be in another unit."
    )
    return [Note(text, "warning", banks)]


def agreement(scores: pd.DataFrame, first: str = "bucket") -> tuple[int, int]:
    """How many rows have both the `first` and the official bucket, and in how many the two are equal."""
    both = scores.dropna(subset=[first, "official_bucket"])
    if first == "market_bucket":
        # A market bucket is never 0, so it could not agree for a bank that is off the list.
        both = both[both["official_bucket"] > 0]
    return len(both), int((both[first] == both["official_bucket"]).sum())


def leader(scores: pd.DataFrame) -> str:
    """A sentence on the highest of one year's scores."""
    if scores["score"].isna().all():
        return f"No bank can be scored at end-{scores['year'].max()}: {scores['reason'].mode().iloc[0]}."
    top = scores.loc[scores["score"].idxmax()]
    text = f"At end-{top['year']}, {top['bank']} scores highest, with {top['score']:,.1f} basis points"
    if "method1_surcharge" in top and not top["method1_surcharge"] > 0:
        return f"{text}. It has a surcharge only if Method 1 identifies it."
    if pd.isna(top["bucket"]):
        return f"{text}. Basel's buckets do not suit this sample."
    return (
        f"{text}, in bucket {top['bucket']:.0f}." if top["bucket"] else f"{text}, below the first threshold."
    )


def _finding(scores: pd.DataFrame) -> str:
    finding = leader(scores[scores["year"] == scores["year"].max()])
    compared, agreeing = agreement(scores)
    if compared:
        finding += (
            f" Computed and official buckets agree in {agreeing:,} of {counted(compared, 'bank-year')}."
        )
    return finding
