"""What a source of rankings must supply. `sources.PROVIDERS` lists them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import pandas as pd

from analytics.contagion.inputs import allows_contagion, named_banks
from analytics.dataset import Dataset
from analytics.measures.panels import Panels
from analytics.measures.settings import MeasureSettings
from analytics.progress import Progress


@dataclass(frozen=True)
class Ranking:
    """`label` stands alone or heads a column; `phrase`, where it differs, goes inside a sentence."""

    name: str
    label: str
    meaning: str
    phrase: str = ""


@dataclass(frozen=True, eq=False)
class Request:
    """The rankings wanted from one provider, and the dates and banks that they will be put on."""

    dataset: Dataset
    names: Sequence[str]
    settings: MeasureSettings
    dates: pd.DatetimeIndex
    banks: pd.Index
    progress: Progress


@dataclass(frozen=True)
class Provider:
    """`offers` must be quick. `panels` gives dates x banks by name, larger being more systemic."""

    kind: str
    offers: Callable[[Dataset], Sequence[Ranking]]
    panels: Callable[[Request], Panels]
    from_prices: bool = False
    """Its rankings move with every price, and so put a comparison on the prices' calendar."""


def ranked_banks(dataset: Dataset) -> pd.Index:
    """The banks with prices or own measures; where there are none, those that lend to one another."""
    priced = dataset.priced_banks
    own = [dataset.tables["own_measures"]["bank"].unique()] if dataset.has("own_measures") else []
    if not priced and not own and allows_contagion(dataset):
        return named_banks(dataset)
    return pd.Index(list(dict.fromkeys(bank for banks in (priced, *own) for bank in banks)), name="bank")
