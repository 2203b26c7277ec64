"""The overview's tables."""

from dataclasses import replace

import pandas as pd

from analytics.briefing.words import LONGEST_TICKER, official_words, places, rank_range
from analytics.measures.definitions import MEASURES
from analytics.result import Result
from exhibits.columns import BANK, COUNTRY, FULL_NAME, GROUP, RANK
from exhibits.kinds import Column, Table
from exhibits.views.listed import marking_listed
from exhibits.views.overview.common import shown
from exhibits.views.rank_ranges import range_words
from ingest.facts.spelling import country_name

BANKS = Column("Banks", "How many banks are counted.", "integer")
MAIN = ("srisk", "lrmes", "leverage", "mes_mv", "delta_covar")


def all_measures(result: Result, suffix: str, few: bool = False) -> Table:
    headline, ranking = shown(result), result["ranking"]
    # Prefixed, since a user's own measure may be called anything.
    values = result["measures"].drop(columns="bank")
    frame = ranking.join(values.add_prefix("measure_"))
    frame["range"] = [rank_range(row, suffix) or None for _, row in ranking.iterrows()]
    columns = {"rank": RANK, "bank": BANK}
    if frame["range"].notna().any():
        columns["range"] = Column("Rank could be", range_words(result, suffix), "text")
    columns["value"] = headline.column(frame["value"])
    if frame["official_bucket"].notna().any():
        frame["official"] = [official_words(row) for _, row in ranking.iterrows()]
        columns["official"] = Column("Officially", "The bank's place on the official list.", "text")
    others = values.columns.drop(headline.measure.name)
    for name in [name for name in others if name in MAIN or name not in MEASURES] if few else others:
        columns[f"measure_{name}"] = shown(result, name).column(values[name])
    columns |= {
        name: column for name, column in (("country", COUNTRY), ("group", GROUP)) if frame[name].nunique() > 1
    }
    may_be_ticker = frame["bank"].str.len() <= LONGEST_TICKER
    if (may_be_ticker & frame["name"].notna() & (frame["name"] != frame["bank"])).any():
        columns["name"] = FULL_NAME
    remarks = [f"Ranked by {headline.in_sentence}. Click a heading to sort by another measure."]
    if any(column.kind == "money" for column in columns.values()):
        remarks.append(f"Money is in {result.provenance.money_unit}.")
    if "srisk" in values:
        remarks.append(f"SRISK assumes {result.facts['scenario']}; a negative value is a surplus.")
    return marking_listed(
        Table(
            f"Every bank, by {'the main measures' if few else 'every measure'}",
            frame,
            columns,
            " ".join(remarks),
        )
    )


def disagreements(result: Result) -> Table:
    table, measure = result["disagreements"], shown(result)
    frame = table.assign(
        official=[official_words(row) for _, row in table.iterrows()],
        places=[places(row.official_first, row.official_last) for row in table.itertuples()],
        verdict=table["gap"].map(lambda gap: "Higher" if gap > 0 else "Lower"),
    )
    columns = {
        "bank": BANK,
        "official": Column("Officially", "The bank's place on the official list.", "text"),
        "places": Column("Official rank", "The ranks that the banks with this official place fill.", "text"),
        "rank": replace(
            RANK, label=f"Place by {measure.in_sentence}", help="Among the banks that the list speaks of."
        ),
        "verdict": Column(
            "Compared with the list", "Whether the measure ranks the bank higher or lower.", "text"
        ),
    }
    if table["clear"].notna().any():
        help = "Whether the bank's whole rank range lies outside its official ranks."
        columns["clear"] = Column("Beyond chance", help, "flag")
    caption = (
        "The widest gap first. A gap is a reason to look, not an error: the list weighs things that one "
        "measure does not, and covers only banks."
    )
    return Table(f"Where {measure.in_sentence} and the official list disagree", frame, columns, caption)


def agreement(result: Result) -> Table:
    table, measure = result["agreement"], shown(result)
    frame = table.assign(measure=[shown(result, name).label for name in table["measure"]])
    order = f"The share of pairs of banks that it orders as {measure.in_sentence} does. Chance gives 50%."
    columns = {
        "measure": Column("Measure", "Another measure of systemic importance.", "text"),
        "leader": Column("Puts first", "The bank that this measure ranks first.", "bank"),
        "same_order": Column("Same order", order, "percent", 0),
        "tau_b": Column("Rank correlation", "Kendall's tau-b: 1 is the same order, −1 the reverse."),
        "banks": replace(BANKS, help="How many banks both measures cover."),
    }
    frame = frame.sort_values("same_order", ascending=False)
    return Table(
        f"How far each measure agrees with {measure.in_sentence}", frame, columns, f"Same order: {order}"
    )


def totals(result: Result) -> list[Table]:
    return [_totals_by(result, by, rows) for by, rows in result["totals"].groupby("by")]


def _totals_by(result: Result, by: str, rows: pd.DataFrame) -> Table:
    measure = shown(result)
    adds_up = result.facts["adds_up"]
    word, help = ("Total", "The sum over these banks.") if adds_up else ("Median", "The middle bank's value.")
    if measure.measure.name == "srisk":
        help = "The sum of these banks' shortfalls. Surpluses do not count."
    columns = {
        "name": COUNTRY if by == "country" else GROUP,
        "banks": BANKS,
        "value": measure.column(rows["value"], f"{word} {measure.in_sentence.removeprefix('the ')}", help),
    }
    if rows["share"].notna().any():
        columns["share"] = Column("Share", "Of the total over all the banks.", "percent", 1)
    columns["leader"] = Column("Top bank", "The highest-ranked of these banks.", "bank")
    caption = f"In {measure.subtitle}." if measure.unit not in ("", "%") else ""
    rows = rows.assign(name=rows["name"].map(country_name)) if by == "country" else rows
    return Table(f"{measure.label} by {by}", rows, columns, caption)


def freshness(result: Result) -> Table:
    columns = {
        "table": Column("Data", "A table of the data set.", "text"),
        "latest": Column("Latest", "Its latest date in use, or when the list came out.", "date"),
        "age": Column("Days old", "On the as-of date.", "integer"),
        "banks": replace(BANKS, help="How many of the banks on this page it covers."),
        "behind": Column("Banks behind", "Those whose own latest value is over a week older.", "integer"),
    }
    return Table("How fresh the data are", result["freshness"], columns)
