from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from analytics.steps import current_store, use_store
from sibrank.cli import main


@pytest.fixture
def sibrank_command(capsys, monkeypatch, tmp_path):
    """Runs the command line in this process, from an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SIBRANK_DEBUG", "1")
    store = current_store()

    def command(*arguments):
        status = main([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        return SimpleNamespace(status=status, out=printed.out, err=printed.err)

    yield command
    use_store(store)


def led_by_the_first(banks):
    """Prices in which each bank follows the day before's return of the first."""
    returns = np.random.default_rng(1).normal(0, 0.01, (600, len(banks)))
    returns[1:, 1:] += 0.5 * returns[:-1, :1]
    dates = pd.bdate_range("2020-01-01", periods=600, name="date")
    return pd.DataFrame(100 * np.exp(returns.cumsum(0)), dates, banks)


@pytest.fixture(scope="session")
def prices():
    return led_by_the_first(["Alder", "Birch", "Cèdre", "Dogwood, Inc", "Elm"])


@pytest.fixture
def prices_file(prices, tmp_path):
    path = tmp_path / "data" / "prices.csv"
    path.parent.mkdir()
    prices.to_csv(path)
    return path
