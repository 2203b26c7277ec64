"""Each bank's interval, rank range and market bucket (Jokivuolle, Tunaru and Vioto, and beyond)."""

import numpy as np
import pandas as pd

from analytics.dataset import Dataset
from analytics.inference import ranks
from analytics.inference.draws import JointDraws, joint_draws
from analytics.inference.settings import DrawSettings
from analytics.measures.definitions import describe
from analytics.network.clocks import closing_zones
from analytics.official import list_year_on, official_list_on
from analytics.progress import Progress, stage
from analytics.result import Note, Result
from analytics.scoring.basel import LADDER
from analytics.scoring.lists import list_notes
from analytics.settings import setting
from analytics.wording import counted, long_date, percent

TOP_GROUPS = (5, 10)
FEWEST_DRAWS_BEYOND_BOUND = 5
SRISK_REMARK = (
    "Only the loss in the crash is uncertain here. Liabilities, market caps and the scenario are taken as "
    "exact and decide most of SRISK, so a narrow interval does not make it the better measure."
)


class IntervalSettings(DrawSettings):
    confidence: float = setting(
        0.95,
        "Confidence",
        "How often such an interval should hold the true value: 95% is 19 times in 20.",
        percent=True,
        ge=0.5,
        lt=1,
    )


SETTINGS = IntervalSettings


def run(dataset: Dataset, settings: IntervalSettings, progress: Progress) -> Result:
    joint = joint_draws(dataset, settings, stage(progress, 0.0, 0.95))
    progress(0.95, "Comparing every pair of banks")
    differences = joint.differences()
    table = _interval_table(joint, differences, settings)
    edges = ranks.bucket_edges(table["lower"].to_numpy(), table["upper"].to_numpy())
    chances = _bucket_chances(joint, edges)
    table["bucket"] = ranks.buckets_of(joint.estimate.to_numpy(), edges)
    table["surcharge"] = LADDER.surcharge(table["bucket"])
    table["share_in_bucket"] = table.merge(chances, on=["bank", "bucket"], how="left")["share"]
    official = official_list_on(dataset, table["bank"], dataset.as_of)
    table["official_bucket"] = official["bucket"].astype("Int64").array
    table["name"] = dataset.profiles(table["bank"])["name"].to_numpy()
    table["listed"] = official["listed"].astype("boolean").array

    above = differences.above(settings.confidence)
    list_year = list_year_on(dataset, dataset.as_of)
    facts = {
        "banks": len(table),
        "leading_group": ranks.leading_group(above),
        "could_rank_first": int((table["rank_best"] == 1).sum()),
        "pairs": len(table) * (len(table) - 1) // 2,
        "pairs_apart": int(above.sum()),
        "overlaps": int(table["overlaps"].sum()),
        "overlap_share": float(table["overlaps"].mean()),
        "window_start": f"{joint.window[0]:%Y-%m-%d}",
        "window_end": f"{joint.window[-1]:%Y-%m-%d}",
        "window": joint.window_words(dataset.period),
        "block_length": joint.block_length,
        "list_year": list_year,
    }
    tables = {
        "intervals": table,
        "riskier_than": _clear_pairs(joint.estimate, differences.scores, above),
        "buckets": _bucket_table(table, edges),
        "bucket_chances": chances,
    }
    notes = [*cautions(settings), *joint.notes, _method_note(dataset, joint, settings)]
    notes += closing_hours_notes(dataset, joint.estimate.index, settings.measure)
    if settings.measure == "srisk":
        notes.append(Note(SRISK_REMARK))
    if table["listed"].notna().any():
        notes += list_notes(dataset, filter(None, [list_year]))
    return Result(tables, tuple(notes), _finding(table, facts, settings), facts)


def _interval_table(
    joint: JointDraws, differences: ranks.Differences, settings: IntervalSettings
) -> pd.DataFrame:
    estimate, draws = joint.estimate.to_numpy(), joint.draws.to_numpy()
    lower, upper = bounds(estimate, draws, settings)
    best, worst = differences.rank_ranges(settings.confidence)
    best_alone, worst_alone = differences.rank_ranges(settings.confidence, simultaneous=False)
    drawn_ranks = ranks.ranks_of(draws)
    return pd.DataFrame(
        {
            "bank": joint.estimate.index,
            "estimate": estimate,
            "lower": lower,
            "upper": upper,
            "rank": ranks.ranks_of(estimate),
            "rank_best": best,
            "rank_worst": worst,
            "rank_best_alone": best_alone,
            "rank_worst_alone": worst_alone,
            "overlaps": ranks.overlaps_above(estimate, upper),
            **{f"share_top_{size}": (drawn_ranks <= size).mean(axis=0) for size in TOP_GROUPS},
        }
    )


def bounds(
    estimate: np.ndarray, draws: np.ndarray, settings: IntervalSettings
) -> tuple[np.ndarray, np.ndarray]:
    """Percentile bounds for a refit; the paper's are the basic bootstrap's, mirrored in the estimate."""
    beyond = (1 - settings.confidence) / 2
    lower, upper = np.quantile(draws, [beyond, 1 - beyond], axis=0)
    if settings.method == "paper":
        lower, upper = 2 * estimate - upper, 2 * estimate - lower
    return np.minimum(lower, estimate), np.maximum(upper, estimate)


def _clear_pairs(estimate: pd.Series, scores: np.ndarray, above: np.ndarray) -> pd.DataFrame:
    """A row for each bank and each other that it is significantly riskier than."""
    higher, lower = np.nonzero(above)
    return pd.DataFrame(
        {
            "bank": estimate.index[higher],
            "riskier_than": estimate.index[lower],
            "difference": estimate.to_numpy()[higher] - estimate.to_numpy()[lower],
            "z_score": scores[above],
        }
    )


def _bucket_chances(joint: JointDraws, edges: np.ndarray) -> pd.DataFrame:
    drawn, buckets = ranks.buckets_of(joint.draws.to_numpy(), edges), range(1, len(edges))
    shares = np.column_stack([(drawn == bucket).mean(axis=0) for bucket in buckets])
    index = pd.MultiIndex.from_product([joint.estimate.index, buckets], names=["bank", "bucket"])
    return pd.DataFrame({"share": shares.ravel()}, index).reset_index()


def _bucket_table(table: pd.DataFrame, edges: np.ndarray) -> pd.DataFrame:
    buckets = pd.DataFrame({"bucket": range(1, len(edges)), "lower": edges[:-1], "upper": edges[1:]})
    return buckets.assign(
        surcharge=LADDER.surcharge(buckets["bucket"]),
        banks=np.bincount(table["bucket"], minlength=len(edges))[1:],
    )


def _finding(table: pd.DataFrame, facts: dict, settings: IntervalSettings) -> str:
    label, first = describe(settings.measure).label, table["bank"].iloc[0]
    n_banks, group = facts["banks"], facts["leading_group"]
    if n_banks == 1:
        return f"Only {first} can be ranked on {label}, so there is no bank to compare it with."
    contenders = facts["could_rank_first"]
    if contenders == 1:
        lead = f"{first} ranks first on {label}, significantly above every other bank"
    elif group == n_banks:
        lead = f"{first} ranks first on {label}, but the {n_banks:,} banks cannot be told apart"
    elif contenders == group:
        lead = f"{first} ranks first on {label}, but the top {group} of {n_banks:,} cannot be told apart"
    else:
        lead = f"{first} ranks first on {label}, but {contenders} of the {n_banks:,} banks could be first"
        if group > 1:
            lead += f": the top {group}, which cannot be told apart, and {contenders - group} further down"
    method = " by the published method, which overstates certainty" * (settings.method == "paper")
    return (
        f"Over {facts['window']}, {lead}. At {percent(settings.confidence)} confidence{method}, the order is "
        f"clear for {facts['pairs_apart']:,} of {counted(facts['pairs'], 'pair')} of banks."
    )


def cautions(settings: IntervalSettings) -> list[Note]:
    texts = []
    if settings.method == "paper":
        texts.append(
            f"The published method treats each date as independent and any fitted model as exact, so it can "
            f"show differences in {describe(settings.measure).label} that are not there. Decide on the refit."
        )
    needed = round(2 * FEWEST_DRAWS_BEYOND_BOUND / (1 - settings.confidence))
    if settings.draws < needed:
        texts.append(
            f"{settings.draws:,} draws are too few to place {percent(settings.confidence)} bounds steadily. "
            f"Use {needed:,} or more, or a lower confidence."
        )
    return [Note(text, "warning") for text in texts]


def closing_hours_notes(dataset: Dataset, banks: pd.Index, measure: str) -> list[Note]:
    if measure == "var" or dataset.frequency != "daily" or closing_zones(dataset, banks).nunique() < 2:
        return []
    text = (
        "These banks' markets close at different hours. Daily returns understate the risk of those that do "
        "not close with the index, and no interval or test allows for that. Use one region or weekly prices."
    )
    return [Note(text, "warning")]


def _method_note(dataset: Dataset, joint: JointDraws, settings: IntervalSettings) -> Note:
    window = joint.window_words(dataset.period)
    estimate = (
        f"Each estimate is measured over {window}. Its interval speaks for that period: the long-run "
        "value often lies outside it, above all after a calm one."
    )
    if joint.fitted_series:
        estimate = (
            f"Each estimate is the mean over {window} of a model fitted on all dates from "
            f"{long_date(dataset.returns.index[0])}."
        )
    blocks = f"blocks of {joint.block_length:,} {dataset.period}s"
    return Note(
        f"{estimate} Bounds come from {settings.draws:,} draws of "
        f"{blocks if joint.block_length > 1 else f'single {dataset.period}s'}, shared by the banks. "
        "They allow for the luck of the sample, not for a wrong choice of measure or model."
    )
