"""The dominance tests, one question at a time."""

import pandas as pd

from analytics.briefing.settings import like_the_overview
from analytics.inference.dominance import words
from analytics.inference.sectors.grouping import EVERYONE
from analytics.result import Result
from exhibits.columns import BANK, OFFICIAL_BUCKET, SHARP_TIER, measure_axis, with_unit
from exhibits.kinds import Chart, Choice, Chosen, Column, Exhibit, Table, View
from exhibits.views.dominance import charts, columns
from exhibits.views.listed import marking_listed, official_list_words

MOST_ROWS = 80


def _choices(result: Result) -> list[Choice]:
    questions = {"sector": "Each bank against its sector"}
    if len(result["buckets"]):
        questions["buckets"] = "Bucket against bucket"
    questions["all"] = "Ranking with ties"
    if result["dominance"]["listed"].sum() > 1:
        questions["listed"] = "Ranking with ties, official list"
    choices = [Choice("question", "Question", "Which of the tests to show.", questions, "sector")]
    if len(sectors := result["ranking"]["sector"].unique()) > 1:
        options = {sector: sector for sector in sectors}
        choices.append(Choice("sector", "Show", "All the banks, or one sector's.", options, EVERYONE))
    return choices


def _rows(result: Result, chosen: Chosen) -> pd.DataFrame:
    """The chosen question's rows for the chosen sector."""
    question, sector = chosen["question"], chosen.get("sector", EVERYONE)
    if question == "sector":
        table = result["dominance"].sort_values("difference", ascending=False)
        return table if sector == EVERYONE else table[table["sector"] == sector]
    if question == "buckets":
        return result["buckets"][result["buckets"]["sector"] == sector]
    ranking = result["ranking"]
    return ranking[(ranking["sector"] == sector) & (ranking["among"] == question)]


def _finding(result: Result, chosen: Chosen) -> str:
    rows, settings = _rows(result, chosen), result.provenance.settings
    if chosen["question"] == "sector":
        return words.sector_finding(rows, settings, result.facts["unmatched"])
    if chosen["question"] == "buckets":
        return words.bucket_finding(rows, settings)
    return words.ranking_finding(rows, settings, result.facts["ranking_level"])


def _exhibits(result: Result, chosen: Chosen) -> list[Exhibit]:
    rows = _rows(result, chosen)
    if rows.empty:
        return []
    if chosen["question"] == "sector":
        return [*_against_sector(result, rows), *_success(result, chosen.get("sector", EVERYONE))]
    return _buckets(result, rows) if chosen["question"] == "buckets" else _ranking(result, rows)


def _axis(result: Result) -> tuple[float, int, str]:
    """The scale, decimals and units of the charts."""
    column = columns.value_column(result)
    scale, unit = measure_axis(result.provenance.settings["measure"], result)
    return scale, column.decimals, f"{with_unit(column.label, unit)}, {result.facts['when']}"


def _key(result: Result, rows: pd.DataFrame) -> str:
    year = result.facts["list_year"]
    listed = f" ◆ marks a bank on {official_list_words(year)}." if rows["listed"].any() else ""
    return listed + f" The first {MOST_ROWS} of {len(rows):,} banks are drawn." * (len(rows) > MOST_ROWS)


def _bank_table(title: str, rows: pd.DataFrame, shown: dict[str, Column]) -> Table:
    if rows["official_bucket"].notna().any():
        shown = shown | {"official_bucket": OFFICIAL_BUCKET}
    return marking_listed(Table(title, rows, shown))


def _against_sector(result: Result, rows: pd.DataFrame) -> list[Exhibit]:
    (scale, decimals, units), drawn = _axis(result), rows.head(MOST_ROWS)
    alpha = result.provenance.settings["alpha"]
    figure = charts.excess_bars(drawn, charts.bank_labels(drawn), scale, decimals, alpha)
    caption = "Each bar is the bank's value less the average of the other banks in its sector."
    shown = {
        "bank": BANK,
        **({"sector": columns.SECTOR} if rows["sector"].nunique() > 1 else {}),
        "peers": Column("Set against", "The number of other banks that it is compared with.", "integer"),
        **columns.outcome_columns(result, columns.value_column(result).label, "Others' average"),
    }
    return [
        Chart("How far each bank lies above its sector", figure, caption + _key(result, rows), units),
        _bank_table("Each bank against its sector", rows, shown),
    ]


def _success(result: Result, sector: str) -> list[Exhibit]:
    table, shown = result["success"], dict(columns.SUCCESS)
    table = table if sector == EVERYONE else table[table["sector"] == sector]
    if columns.is_papers(result):
        del shown["passing_alone"]
    table = table.assign(chosen=table["level"] == result.provenance.settings["alpha"])
    caption = "The highlighted rows are at the chosen significance level."
    return (
        [Table("How many banks on the official list pass", table, shown, caption, "chosen")]
        if len(table)
        else []
    )


def _buckets(result: Result, rows: pd.DataFrame) -> list[Exhibit]:
    labels = [
        f"Bucket {higher} against {f'bucket {lower}' if lower else 'banks off the list'}"
        for higher, lower in zip(rows["higher"], rows["lower"], strict=True)
    ]
    scale, decimals, units = _axis(result)
    figure = charts.excess_bars(rows, labels, scale, decimals, result.provenance.settings["alpha"])
    caption = (
        "Each bar is the higher bucket's average less the lower's. The test speaks of these banks' averages: "
        "single banks can still be out of order."
    )
    shown = columns.BUCKETS | columns.outcome_columns(result, "Higher's average", "Lower's average")
    return [
        Chart("Are the higher official buckets riskier?", figure, caption, units),
        Table("Bucket against bucket", rows.assign(label=labels), shown),
    ]


def _ranking(result: Result, rows: pd.DataFrame) -> list[Exhibit]:
    scale, decimals, units = _axis(result)
    shown = {"tier": columns.TIER, "bank": BANK, "value": columns.value_column(result), **columns.COUNTS}
    caption = (
        "No two banks in one tier can be told apart, but neighbours in different tiers need not differ. "
    )
    if rows["rank"].max() > 1:
        shown["rank"] = SHARP_TIER
        caption += "Every bank above an orange line is significantly riskier than every bank below it."
    else:
        caption += "Nowhere is every higher bank clearly above every lower one, so all share one sharp tier."
    figure = charts.tier_bars(rows.head(MOST_ROWS), scale, decimals)
    return [
        Chart("The ranking, with ties", figure, caption + _key(result, rows), units),
        _bank_table("Every bank's tier", rows, shown),
    ]


VIEW = View(
    "dominance",
    "Dominance",
    "dominance",
    _exhibits,
    _choices,
    unfolded=("measure", "method", "by"),
    finding=_finding,
    opens_on=like_the_overview,
)
