"""The headline ranking against its past, the official list and the other measures, and its totals."""

import numpy as np
import pandas as pd

from analytics.briefing.dates import LOOKBACKS, earlier_date
from analytics.briefing.ranking import Ranking, ranks_of
from analytics.inference.drawn_measures import BETA_MEASURES
from analytics.measures.definitions import MEASURES
from analytics.network.definitions import GRANGER_MEASURES

COMPARED = (
    "srisk",
    "delta_covar_mv",
    "mes_mv",
    "delta_covar",
    "mes",
    "lrmes",
    "var",
    "leverage",
    "delta_lgc",
)
"""One built-in measure of each kind. Near copies would make the agreement look better than it is."""
NEAR_COPIES = {"beta_mv": "mes_mv"} | dict.fromkeys(BETA_MEASURES, "lrmes")
MOVER_COLUMNS = ["period", "since", "bank", "before", "value", "change", "rank_before", "rank", "places"]


def movers(standing: Ranking) -> pd.DataFrame:
    """For each period, the banks with a value on both dates, the largest change first."""
    history, parts = standing.history, []
    for period in LOOKBACKS:
        if (since := earlier_date(history.index, standing.as_of, period)) is not None:
            both = pd.DataFrame({"before": history.loc[since], "value": history.iloc[-1]})
            both = both.assign(rank_before=ranks_of(both["before"]), rank=ranks_of(both["value"])).dropna()
            # Among the banks present on both dates, so that another's exit is no move.
            places = ranks_of(both["before"]) - ranks_of(both["value"])
            both = both.assign(
                period=period, since=since, change=both["value"] - both["before"], places=places
            )
            parts.append(both.sort_values("change", key=abs, ascending=False, kind="stable").reset_index())
    return (
        pd.concat(parts, ignore_index=True)[MOVER_COLUMNS] if parts else pd.DataFrame(columns=MOVER_COLUMNS)
    )


def disagreements(standing: Ranking) -> pd.DataFrame:
    """The banks whose rank lies outside the places that their official bucket fills, the widest gap first."""
    table = official_gaps(standing.ranked)
    return table[table["gap"] != 0].sort_values("gap", key=abs, ascending=False, kind="stable").reset_index()


def official_gaps(ranked: pd.DataFrame) -> pd.DataFrame:
    """For the firms that the list speaks of: how many places above those of its bucket each one ranks.

    `clear` says that the whole rank range lies outside them, and is missing without a range.
    """
    banks = ranked[ranked["listed"].notna() & ((ranked["listed"] == 1) | ranked["could_be_listed"])]
    level = banks["official_bucket"].fillna(banks["listed"])
    first, last = (level.rank(ascending=False, method=method) for method in ("min", "max"))
    rank = ranks_of(banks["value"])
    gap = rank.clip(first, last) - rank
    uncovered = len(ranked) - len(banks)
    clear = (banks["rank_worst_alone"] < first) | (banks["rank_best_alone"] - uncovered > last)
    return banks[["official_bucket", "listed"]].assign(
        rank=rank,
        official_first=first,
        official_last=last,
        gap=gap,
        clear=clear.astype("boolean").where(banks["rank_best_alone"].notna()),
    )


def compared_measures(standing: Ranking) -> list[str]:
    """The headline, then the others that count as a second opinion."""
    headline, built_in = standing.headline.name, {*MEASURES, *GRANGER_MEASURES}
    others = [*COMPARED, *(name for name in standing.measures if name not in built_in)]
    same = (headline, NEAR_COPIES.get(headline))
    return [headline, *(name for name in others if name in standing.measures and name not in same)]


def agreement(standing: Ranking) -> pd.DataFrame:
    """Each other measure against the headline, over the banks that both cover on the date."""
    latest, rows = standing.on(standing.as_of), []
    headline, *others = compared_measures(standing)
    for name in others:
        both = latest[[headline, name]].dropna()
        first, second = (np.sign(np.subtract.outer(column, column)) for column in both.to_numpy().T)
        if untied := np.count_nonzero(first * second):
            same_order = np.count_nonzero(first * second > 0) / untied
            tau = (first * second).sum() / np.sqrt(np.abs(first).sum() * np.abs(second).sum())
            shares_leader = both[name].get(standing.ranked.index[0]) == both[name].max()
            rows.append((name, len(both), tau, same_order, both[name].idxmax(), shares_leader))
    return pd.DataFrame(rows, columns=["measure", "banks", "tau_b", "same_order", "leader", "same_leader"])


def quartiles(values: np.ndarray) -> dict[str, np.ndarray]:
    """Of each row of dates x banks. NumPy's own take a row at a time once a value is missing."""
    ordered = np.sort(np.column_stack([values, np.full(len(values), np.nan)]), axis=1)
    places = np.outer(np.maximum(np.isfinite(values).sum(axis=1) - 1, 0), [0.25, 0.5, 0.75])
    below, above = (np.take_along_axis(ordered, end(places).astype(int), 1) for end in (np.floor, np.ceil))
    names = ("lower_quartile", "median", "upper_quartile")
    return dict(zip(names, (below + (above - below) * (places % 1)).T, strict=True))


def system_history(standing: Ranking) -> pd.DataFrame:
    """By date, the total shortfall where there is SRISK, and the headline's quartiles and leader."""
    history = standing.history
    table = pd.DataFrame(quartiles(history.to_numpy()), history.index)
    table["leader"] = history[standing.ranked.index[0]]
    if (srisk := standing.values.get("srisk")) is not None:
        table["total_srisk"] = srisk.clip(lower=0).sum(axis=1, min_count=1)
        table["banks"] = srisk.count(axis=1)
        table["banks_short"] = (srisk > 0).sum(axis=1)
        # Banks that trade but have no balance sheet yet. The total jumps when theirs begin.
        table["banks_to_come"] = (
            standing.values["lrmes"].notna() & srisk.isna() & srisk.bfill().notna()
        ).sum(axis=1)
    return table.dropna(how="all", subset=table.columns.intersection(["median", "total_srisk"])).reset_index()


def totals(standing: Ranking) -> pd.DataFrame:
    """By country and by group: the sum of a measure that adds up (surpluses aside), else the median."""
    banks, headline, adds_up = standing.ranked.reset_index(), standing.headline, standing.facts["adds_up"]
    banks["counted"] = banks["value"].clip(lower=0) if headline.name == "srisk" else banks["value"]
    parts = []
    for by in ("country", "group"):
        if banks[by].nunique() > 1:
            grouped = banks.groupby(banks[by].fillna("Not stated").astype(str).rename("name"))
            table = grouped.agg(
                banks=("bank", "size"),
                value=("counted", "sum" if adds_up else "median"),
                leader=("bank", "first"),
            )
            total = table["value"].sum()
            table["share"] = table["value"] / total if adds_up and total > 0 else np.nan
            parts.append(table.sort_values("value", ascending=False).reset_index().assign(by=by))
    columns = ["by", "name", "banks", "value", "share", "leader"]
    return pd.concat(parts, ignore_index=True)[columns] if parts else pd.DataFrame(columns=columns)
