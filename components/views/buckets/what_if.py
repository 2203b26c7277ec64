"""Edit a bank's indicators, and see the least cuts that would drop it by a bucket."""

import pandas as pd

from analytics.result import Result
from analytics.scoring.cuts import rounded_up
from analytics.scoring.settings import ALL
from components.exhibits import Chosen, Column, Exhibit, Table, Text, View
from components.views.buckets.common import COLUMNS, as_shown, money_column
from components.views.buckets.moves import moves

CUT = Column("Least cut", "The least fall that drops the bank by a bucket, rounded up.", "percent", 1)


def _exhibits(result: Result, chosen: Chosen) -> list[Exhibit]:
    result = as_shown(result)
    cuts = result["cuts"].assign(cut=lambda table: rounded_up(table["cut"]))
    own = cuts[cuts["bank"] == result.facts["bank"]]
    after = " The cuts are from the data as given, before your changes." if result.facts["edits"] else ""
    return [
        *(
            moves(result)
            or [Text("Choose a bank and an indicator, and type a change to see every bank move.")]
        ),
        *([_own_cuts(own, result, after)] if len(own) else []),
        *([_every_bank(cuts, result, after)] if len(cuts) else []),
    ]


def _own_cuts(own: pd.DataFrame, result: Result, after: str) -> Table:
    unit = result.facts["money_unit"]
    shown = {
        "label": Column("Indicator", "What is cut, with the others left as they are.", "text"),
        "cut": CUT,
        "cut_amount": money_column("Cut", "The least cut, as an amount.", unit, own["amount"]),
        "amount": money_column("Amount", "The indicator before the cut.", unit, own["amount"]),
        "most": Column("Points if all is cut", "The most that this indicator can take off.", decimals=1),
    }
    caption = f"A dash means that even giving up the whole indicator would not be enough.{after}"
    return Table(
        f"What would drop {result.facts['bank']} by one bucket", own.sort_values("cut"), shown, caption
    )


def _every_bank(cuts: pd.DataFrame, result: Result, after: str) -> Table:
    alike = cuts[cuts["indicator"] == ALL].set_index("bank")["cut"].rename("alike")
    easiest = cuts[cuts["indicator"] != ALL].dropna(subset="cut").sort_values("cut").drop_duplicates("bank")
    banks = result["what_if"][["bank", "score", "bucket"]].join(alike, on="bank", how="inner")
    frame = banks.merge(easiest, on="bank", how="left")
    frame["needed"] = frame["bank"].map(cuts.groupby("bank")["needed"].first())
    shown = {
        "bank": COLUMNS["bank"],
        "score": COLUMNS["score"],
        "bucket": COLUMNS["bucket"],
        "needed": COLUMNS["to_lower"],
        "alike": Column("Cut in every indicator", CUT.help, "percent", 1),
        "label": Column("Or in this one alone", "The indicator that needs the smallest share cut.", "text"),
        "cut": CUT,
    }
    caption = f"The banks nearest to a lower bucket come first.{after}"
    return Table("The way down for every bank in a bucket", frame.sort_values("alike"), shown, caption)


WHAT_IF = View(
    "what-if",
    "What if",
    "what-if",
    _exhibits,
    presets={"currency": "", "shock": 0.0},
    unfolded=("year", "bank", "indicator", "change", "edits"),
)
