"""Small systems for the briefings."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analytics import catalog
from analytics.dataset import Dataset
from exhibits.formats import written
from exhibits.kinds import Chart, Table, Text, flattened

BETAS = (1.8, 1.3, 1.0, 0.7, 0.4, 0.9)


def system(names="ABCDEF", days=560):
    """The first bank is the largest and most exposed. The last fails 100 days before the end."""
    rng, names = np.random.default_rng(3), list(names)
    dates = pd.bdate_range(end="2019-12-31", periods=days, name="date")
    market = rng.normal(0, 0.01, days)
    returns = market[:, None] * BETAS[: len(names)] + rng.normal(0, 0.006, (days, len(names)))
    prices = pd.DataFrame(100 * np.exp(returns.cumsum(axis=0)), dates, names)
    prices.iloc[-100:, -1] = np.nan
    size = np.array([40, 20, 10, 8, 6, 9][: len(names)])
    debt = np.outer(np.linspace(1, 1.2, days), 2500 * size)
    tables = {
        "prices": prices,
        "market": pd.DataFrame({"market": 100 * np.exp(market.cumsum())}, dates),
        "market_caps": prices * size,
        "liabilities": pd.DataFrame(debt, dates, names).iloc[::60],
    }
    return Dataset(tables, currency="EUR", scale=1e6)


def with_tables(dataset, *kept, **added):
    return replace(dataset, tables={name: dataset.tables[name] for name in kept or dataset.tables} | added)


def run(analysis, dataset, **settings):
    return catalog.run(analysis, dataset, {"draws": 200, **settings})


def drawn(view, result):
    """All that the view writes, once every cell and figure has been shown to be writable."""
    texts = [result.finding, view.headline(result, view.chosen(result))]
    for exhibit in flattened(view.exhibits(result, view.chosen(result))):
        if isinstance(exhibit, Table):
            texts += [
                written(cell, column)
                for name, column in exhibit.columns.items()
                for cell in exhibit.frame[name]
            ]
        if isinstance(exhibit, Chart):
            exhibit.figure.to_json()
        texts.append(exhibit.text if isinstance(exhibit, Text) else getattr(exhibit, "title", str(exhibit)))
    text = " | ".join(texts)
    assert not {"nan", "<NA>", "NaT"} & set(text.replace(".", " ").split())
    return text
