"""From values, larger being more systemic, to places in a ranking."""

import pandas as pd


def unit_ranks(values: pd.DataFrame) -> pd.DataFrame:
    """In each row, 1 - rank / (banks + 1), so larger is more systemic. Ties share their mean."""
    return 1 - values.rank(axis=1, ascending=False).div(values.count(axis=1) + 1, axis=0)


def share_of_top(values: pd.Series, top: int) -> pd.Series:
    """1 within the first `top` places, and 0 below. Banks tied across the edge share the places left."""
    best, worst = (values.rank(ascending=False, method=method) for method in ("min", "max"))
    return ((top - best + 1) / (worst - best + 1)).clip(0, 1).fillna(0)
