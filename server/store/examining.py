"""The data-quality report of a data set whose files are no longer at hand."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

import pandas as pd

from analytics.dataset import Dataset
from ingest import quality, report
from ingest.journal import Finding, Journal, with_notes


@dataclass(frozen=True, eq=False)
class Examination:
    """The tables are those of `Report`. `doubts` holds the findings that the clean tables give rise to."""

    dataset: Dataset
    summary: str
    coverage: pd.DataFrame
    coverage_by_month: pd.DataFrame
    doubts: Journal
    findings: tuple[Finding, ...] = ()


def examined(dataset: Dataset, earlier: Iterable[Finding] = ()) -> Examination:
    """`findings` are the `earlier` ones, the doubts, and any of the set's notes that says something else."""
    examination = _examined(dataset)
    found = {each.text: each for each in (*earlier, *examination.doubts.findings)}
    return replace(examination, findings=with_notes(list(found.values()), dataset.notes))


@lru_cache(maxsize=2)
def _examined(dataset: Dataset) -> Examination:
    returns, doubts = quality.own_returns(dataset), Journal()
    quality.examine(dataset, returns, doubts)
    coverage, by_month = report.coverage_of(dataset, returns)
    return Examination(dataset, report.summary_of(dataset, coverage), coverage, by_month, doubts)
