"""Each bank's interval, rank range, tier and market bucket (Jokivuolle, Tunaru and Vioto, and beyond)."""

import numpy as np
import pandas as pd

from analytics.dataset import Dataset
from analytics.inference import draw_words, ranks
from analytics.inference.draws import joint_draws
from analytics.inference.market_buckets import market_buckets
from analytics.inference.settings import IntervalSettings
from analytics.measures.definitions import describe
from analytics.official import list_year_on, official_list_on
from analytics.progress import Progress, stage
from analytics.result import Result
from analytics.scoring.lists import list_notes
from analytics.wording import counted, percent

SETTINGS = IntervalSettings


def run(dataset: Dataset, settings: IntervalSettings, progress: Progress) -> Result:
    joint = joint_draws(dataset, settings, stage(progress, 0.0, 0.95))
    progress(0.95, "Comparing every pair of banks")
    buckets = market_buckets(joint, settings.measure, settings.confidence)
    table = joint.statements(settings.confidence).join(buckets.banks).reset_index()
    official = official_list_on(dataset, table["bank"], dataset.as_of)
    table["official_bucket"] = official["bucket"].astype("Int64").array
    table["name"] = dataset.profiles(table["bank"])["name"].to_numpy()
    table["listed"] = official["listed"].astype("boolean").array
    table["sharp_tier"] = table.pop("sharp_tier")  # last, so that the released columns keep their places

    above = joint.above(settings.confidence)
    list_year = list_year_on(dataset, dataset.as_of)
    facts = {
        "banks": len(table),
        "leading_group": ranks.leading_group(above),
        "could_rank_first": int((table["rank_best_alone"] == 1).sum()),
        "pairs": len(table) * (len(table) - 1) // 2,
        "pairs_apart": int(above.sum()),
        "sharp_tiers": int(table["sharp_tier"].max()),
        "overlaps": int(table["overlaps"].sum()),
        "overlap_share": float(table["overlaps"].mean()),
        "window_start": f"{joint.window[0]:%Y-%m-%d}",
        "window_end": f"{joint.window[-1]:%Y-%m-%d}",
        "window": joint.window_words(dataset.period),
        "when": joint.when(dataset.period),
        "block_length": joint.block_length,
        "list_year": list_year,
    }
    tables = {
        "intervals": table,
        "riskier_than": _clear_pairs(joint.estimate, joint.differences.scores, above),
        "buckets": buckets.bands,
        "bucket_chances": buckets.chances,
    }
    notes = [
        *draw_words.cautions(settings),
        *joint.notes,
        *draw_words.reading_notes(dataset, joint, settings),
        *draw_words.closing_hours_notes(dataset, joint.estimate.index, settings),
    ]
    if table["listed"].notna().any():
        notes += list_notes(dataset, filter(None, [list_year]))
    return Result(tables, tuple(notes), _finding(table, facts, settings), facts)


def _clear_pairs(estimate: pd.Series, scores: np.ndarray, above: np.ndarray) -> pd.DataFrame:
    """A row for each bank and each other that it is clearly riskier than."""
    higher, lower = np.nonzero(above)
    return pd.DataFrame(
        {
            "bank": estimate.index[higher],
            "riskier_than": estimate.index[lower],
            "difference": estimate.to_numpy()[higher] - estimate.to_numpy()[lower],
            "z_score": scores[above],
        }
    )


def _finding(table: pd.DataFrame, facts: dict, settings: IntervalSettings) -> str:
    label, first = describe(settings.measure).label, table.iloc[0]
    n_banks, group, contenders = facts["banks"], facts["leading_group"], facts["could_rank_first"]
    if n_banks == 1:
        return f"Only {first['bank']} can be ranked on {label}, so there is no bank to compare it with."
    if first["rank_worst_alone"] == 1:
        doubt = "clearly above all the others"
    elif group == n_banks:
        doubt = f"but the {n_banks:,} banks cannot be told apart"
    elif contenders == 1:
        doubt = f"but could rank as low as {first['rank_worst_alone']:,}"
    elif contenders == group:
        doubt = f"but the top {group} of {n_banks:,} cannot be told apart"
    else:
        doubt = f"but {contenders} of the {n_banks:,} banks could be first"
    method = " by the published method, which overstates certainty" * (settings.method == "paper")
    when = facts["when"][0].upper() + facts["when"][1:]
    return (
        f"{when}, {first['bank']} ranks first on {label}, {doubt}. At {percent(settings.confidence)} "
        f"confidence{method}, the order is clear for {facts['pairs_apart']:,} of "
        f"{counted(facts['pairs'], 'pair')} of banks."
    )
