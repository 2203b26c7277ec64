"""One ranking from many, month by month, and how far the measures behind it agree."""

from collections.abc import Mapping

import pandas as pd

from analytics.dataset import Dataset
from analytics.progress import Progress, stage
from analytics.rankings import choosing
from analytics.rankings.consensus import flags, stability, words
from analytics.rankings.consensus.pooling import Pooled, month_end_ranks, pool
from analytics.rankings.consensus.settings import ConsensusSettings, PoolingSettings
from analytics.rankings.consensus.unit_roots import rejection_rates
from analytics.rankings.places import unit_ranks
from analytics.rankings.sources import Offer, chosen_offers
from analytics.result import Provenance, Result, distinct

SETTINGS = ConsensusSettings
PAPER_SMOOTHING = 12
POOLED_LABELS = {"naive": "Plain average", "combined": "Pooled", "smoothed": "Pooled, smoothed"}


def run(dataset: Dataset, settings: ConsensusSettings, progress: Progress) -> Result:
    ranks, notes = month_end_ranks(dataset, settings.narrowed(PoolingSettings), stage(progress, 0, 0.7))
    progress(0.7, "Pooling the rankings")
    described = _described(dataset, settings)
    ranks = dict(zip(described.index, ranks.values(), strict=True))
    pooled = pool(ranks, settings.smooth)
    dates = pooled.combined.index
    scores = {"naive": pooled.naive, "combined": pooled.combined}
    if settings.smooth == 1:
        scores["smoothed"] = pool(ranks, PAPER_SMOOTHING).combined
    inputs = {name: panel.loc[dates] for name, panel in ranks.items()}
    rankings = inputs | {name: unit_ranks(panel) for name, panel in scores.items()}
    factors = flags.factor_table(pooled, described["phrase"])
    places = pooled.combined.rank(axis=1, ascending=False, method="min")
    spans = stability.periods(dataset, dates, settings.breaks)
    progress(0.8, "Measuring how steady the rankings are")
    tables = {
        "consensus": _consensus(pooled, scores, places),
        "factors": factors.reset_index(),
        "loadings": _loadings(pooled),
        "episodes": flags.episodes(factors),
        "ranks": _places(rankings),
        "top": stability.top_through_time(places, spans, settings.top),
        "correlations": stability.correlations(rankings),
        "volatility": stability.volatility(rankings, spans),
        "turnover": stability.turnover(rankings, settings.top),
        "unit_roots": rejection_rates(rankings),
        "periods": spans,
        "rankings": _with_pooled(described, list(scores)),
    }
    notes = distinct([*words.notes(pooled, factors, described["phrase"], settings.smooth), *notes])
    finding = words.finding(places.iloc[-1], factors)
    return Result(tables, notes, finding, {"top": settings.top}, Provenance(as_of=dates[-1]))


def _described(dataset: Dataset, settings: ConsensusSettings) -> pd.DataFrame:
    """By the name in the tables. An own measure called like one of their columns is prefixed."""
    renamed: dict[str, Offer] = {}
    for name, offer in chosen_offers(dataset, settings.measures).items():
        while name in (*POOLED_LABELS, "date", "bank", *renamed):
            name = f"own_{name}"
        renamed[name] = offer
    return choosing.described(renamed)


def _with_pooled(described: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    rows = [(POOLED_LABELS[name], POOLED_LABELS[name], "pooled", words.MEANINGS[name]) for name in names]
    table = pd.concat([described, pd.DataFrame(rows, names, described.columns)])
    return table.rename_axis("ranking").reset_index()


def _long(panels: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    stacked = {
        name: panel.rename_axis(index="date", columns="bank").stack() for name, panel in panels.items()
    }
    return pd.DataFrame(stacked).dropna(subset="combined").reset_index()


def _consensus(pooled: Pooled, scores: Mapping[str, pd.DataFrame], places: pd.DataFrame) -> pd.DataFrame:
    table = _long({**scores, "rank": places, "measures": pooled.inputs}).astype({"rank": int})
    leading = ["date", "bank", "naive", "combined", "rank"]
    return table[[*leading, *table.columns.drop(leading)]].sort_values(["date", "rank"], ignore_index=True)


def _places(rankings: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """A column a ranking, with rank 1 the most systemic. Tied banks share the best of their ranks."""
    return _long(
        {name: panel.rank(axis=1, ascending=False, method="min") for name, panel in rankings.items()}
    )


def _loadings(pooled: Pooled) -> pd.DataFrame:
    panels = {"loading_1": pooled.first, "loading_2": pooled.second}
    stacked = {name: panel.rename_axis(columns="measure").stack() for name, panel in panels.items()}
    return pd.DataFrame(stacked).dropna().reset_index()
