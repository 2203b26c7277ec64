"""The official list: the shipped FSB lists, overridden by the buckets in the user's `banks` table."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from analytics.dataset import Dataset
from analytics.steps import once_per_dataset

USUAL_PUBLICATION = (11, 30)
"""Month and day by which a list is out, for years whose publication date is not shipped."""
_NOT_BANKS = r"insur|assur|\bgse|government.sponsored|\breit|real estate|non.?bank"
_NO_OWN_BUCKETS = pd.DataFrame(columns=["key", "year", "bucket"], dtype=float)


def official_list(dataset: Dataset, banks: Iterable[str], year: int | None) -> pd.DataFrame:
    """By bank, `bucket` (0: not listed) and `listed` (1 or 0) in the list of `year`.

    Both are missing where no list speaks for that year, or it came out after the data set's end. The 2011
    list has `listed` but no buckets. The user's buckets without a year hold for any `year`, None included.
    """
    index = pd.Index(list(banks), name="bank")
    keys = pd.Series(dataset.keys_of(index), index)
    known = pd.DataFrame(np.nan, index, ["bucket", "listed"])
    shipped = _shipped(dataset)
    shipped = shipped[shipped["year"] == year].set_index("key")["bucket"]
    if len(shipped):
        known["listed"] = keys.isin(shipped.index).astype(float)
        known["bucket"] = keys.map(shipped).where(known["listed"] == 1, 0.0).astype(float)
    own = _own(dataset)
    for rows in (own[own["year"].isna()], own[own["year"] == year]):
        if rows.empty:
            continue
        buckets = keys.map(rows.groupby("key")["bucket"].last()).astype(float)
        known["bucket"] = buckets.fillna(known["bucket"])
        known["listed"] = (buckets > 0).astype(float).where(buckets.notna(), known["listed"])
    return known


def publication_dates(dataset: Dataset) -> pd.Series:
    """When each year's list came out, for the lists published by the data set's end."""
    dates = _shipped(dataset).groupby("year")["published"].first().to_dict()
    for year in _own(dataset)["year"].dropna().astype(int):
        dates.setdefault(year, pd.Timestamp(year, *USUAL_PUBLICATION))
    return pd.Series(dates, dtype="datetime64[us]").sort_index()


def list_year_on(dataset: Dataset, day: pd.Timestamp | None) -> int | None:
    """The year of the latest list published by `day`."""
    published = publication_dates(dataset)
    years = published.index if day is None else published.index[published <= day]
    return int(years.max()) if len(years) else None


def official_list_on(dataset: Dataset, banks: Iterable[str], day: pd.Timestamp | None) -> pd.DataFrame:
    """`official_list` as it stood on `day`."""
    return official_list(dataset, banks, list_year_on(dataset, day))


def could_be_listed(dataset: Dataset, banks: Iterable[str]) -> pd.Series:
    """By bank, whether being off the official list says anything: not for an insurer, or an unknown name."""
    profiles, known = dataset.profiles(banks), dataset.tables.get("identities")
    is_known = profiles["key"].isin(_own(dataset)["key"]) | (not dataset.has("official_lists"))
    if known is not None:
        is_known |= profiles["key"].isin(known.loc[known["registered"], "key"])
    return is_known & ~is_no_bank(profiles["group"])


def is_no_bank(groups: pd.Series) -> pd.Series:
    """Whether a firm's stated group is one of insurers, mortgage agencies or the like."""
    return groups.fillna("").astype(str).str.contains(_NOT_BANKS, case=False)


def _shipped(dataset: Dataset) -> pd.DataFrame:
    return dataset.tables.get("official_lists", pd.DataFrame(columns=["year", "published", "key", "bucket"]))


@once_per_dataset
def _own(dataset: Dataset) -> pd.DataFrame:
    """The user's buckets, but for those of a list that is not out by the data set's end."""
    if "bucket" not in dataset.tables.get("banks", ()):
        return _NO_OWN_BUCKETS
    table = dataset.tables["banks"].reindex(columns=["bank", "year", "bucket"])
    table = table.dropna(subset="bucket").astype({"year": float, "bucket": float})
    if dataset.end is not None:
        out_already = (dataset.end.month, dataset.end.day) >= USUAL_PUBLICATION
        out_already |= dataset.end.year in set(_shipped(dataset)["year"])
        table = table[~(table["year"] > dataset.end.year - (not out_already))]
    return table.assign(key=dataset.keys_of(table["bank"]))
