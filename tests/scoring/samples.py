"""Small indicator tables."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analytics.dataset import Dataset
from analytics.scoring import basel
from ingest.reference import with_reference

THREE = ["jpmorgan-chase", "hsbc", "nordea"]


def national_sample(banks=20, years=(2019,), scheme=basel.ORIGINAL):
    random = np.random.default_rng(0)
    rows = pd.MultiIndex.from_product([years, [f"Bank {n}" for n in range(banks)]], names=["year", "bank"])
    amounts = random.lognormal(size=(len(rows), 1)) * random.lognormal(
        sigma=0.5, size=(len(rows), len(scheme.columns))
    )
    return pd.DataFrame(amounts, rows, scheme.columns).reset_index()


def dataset_of(indicators, tables=None, **options):
    return with_reference(Dataset({"indicators": indicators, **(tables or {})}, **options))


def scores_of(result, column="score"):
    return result["scores"].set_index(["year", "key"])[column].sort_index()


def with_indicators(dataset, source):
    tables = {**dataset.tables, "indicators": source.table("indicators")}
    return with_reference(replace(dataset, tables=tables, indicator_scale=source.indicator_scale))
