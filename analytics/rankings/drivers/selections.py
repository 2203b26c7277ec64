"""The splits of the banks that are to be explained: the official list, and one for each Basel category."""

from dataclasses import dataclass, replace

import pandas as pd

from analytics import catalog
from analytics.dataset import Dataset
from analytics.errors import InputError
from analytics.official import official_list
from analytics.result import Note

OFFICIAL = "official"
OFFICIAL_LABEL = "Official list"


def listed(dataset: Dataset, banks: pd.Index, year: int | None) -> pd.Series:
    """1 or 0 by bank, missing where no list speaks. A list of only listed banks is taken as whole."""
    known = official_list(dataset, banks, year)["listed"]
    return known.fillna(0.0) if known.min() == 1 else known


@dataclass(frozen=True, eq=False)
class Selections:
    """`scores` has `year` (the financial year-end), `key`, `category` and the `uncapped` score."""

    dataset: Dataset
    scores: pd.DataFrame
    labels: dict[str, str]
    notes: tuple[Note, ...] = ()

    def of_year(self, banks: pd.Index, year: int) -> pd.DataFrame:
        """Banks x selections: 1, 0 or missing.

        A category selects every bank that scores at least as much on it as the lowest listed bank does.
        """
        columns = {OFFICIAL: listed(self.dataset, banks, year)}
        keys = pd.Series(self.dataset.keys_of(banks), banks)
        behind_list = self.scores[self.scores["year"] == year - 1].dropna(subset="uncapped")
        if len(behind_list):
            status = listed(self.dataset, pd.Index(behind_list["bank"].unique()), year)
            on_list = behind_list[behind_list["bank"].map(status) == 1]
            for category, lowest in on_list.groupby("category", sort=False)["uncapped"].min().items():
                rows = behind_list[behind_list["category"] == category]
                scores = keys.map(rows.groupby("key")["uncapped"].last())
                columns[category] = (scores >= lowest).astype(float).where(scores.notna())
        return pd.DataFrame(columns)


def selections_of(dataset: Dataset) -> Selections:
    without = Selections(
        dataset,
        pd.DataFrame(columns=["year", "bank", "key", "category", "uncapped"]),
        {OFFICIAL: OFFICIAL_LABEL},
    )
    if not dataset.has("indicators"):
        return replace(without, notes=(Note("With an indicators table, each Basel category is tested too."),))
    try:
        # The list of the span's first year rests on the year-end before the span.
        result = catalog.consult("scores", replace(dataset, start=None))
    except InputError as error:
        return replace(without, notes=(Note(f"The Basel categories cannot be tested. {error}", "warning"),))
    scores = result["categories"].assign(key=lambda table: dataset.keys_of(table["bank"]))
    categories = result["weights"][result["weights"]["level"] == "category"]
    labels = dict(zip(categories["component"], categories["label"], strict=True))
    return Selections(dataset, scores, without.labels | labels)
