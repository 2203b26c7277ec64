"""The notes that readers put on every result, as against the lines of the data report."""

import re

import numpy as np
import pandas as pd
import pytest

from ingest.clean import write_clean
from ingest.loading import load, read
from ingest.notes import as_it_stood
from server.store import sets
from tests.ingest.dialects import saved, walk

PRICES = walk(["A", "B", "C", "D", "E"], 250, digits=4)


@pytest.fixture(scope="module")
def flawed(tmp_path_factory):
    """B splits in March 2015. Every other flaw is from June on."""
    prices, caps = PRICES.assign(Copy=PRICES["E"]), PRICES * 1000
    prices.loc["2015-03-02":, "B"] /= 2
    prices.loc["2015-09-01":, ["B", "C"]] /= 4
    prices.loc["2015-07-03"] = prices.loc["2015-07-02"]
    caps.loc["2015-10-01":, "D"] *= 1000
    returns = walk(["F", "G"], 250, seed=2).pct_change() * 100
    returns.loc["2015-11-02":, "F"] = -100
    logs = np.log(walk(["H", "I"], 250, seed=3)).diff()
    logs.loc["2015-08-03", "H"] = -2.5
    files = {
        "prices.csv": pd.concat([prices, prices.loc[["2015-06-10"]] * 1.01]),
        "market_caps (EUR m).csv": caps,
        "assets.csv": PRICES.iloc[::60] * 12_000_000,
        "market.csv": walk(["Index"], 200, seed=9),
        "returns.csv": returns,
        "more returns.csv": logs,
        "J.csv": walk(["J"], 150, seed=4),
        "newer J.csv": walk(["J"], 250, seed=4).iloc[150:] * 1.3,
    }
    folder = tmp_path_factory.mktemp("flawed")
    return read([saved(folder, name, table) for name, table in files.items()])


def text_of(dataset):
    return " ".join(map(str, dataset.notes))


def test_options_are_named_in_the_report_but_on_no_result(flawed):
    assert {"--unit", "--drop-bank", "--returns-in"} <= set(re.findall(r"--[\w-]+", str(flawed.report)))
    assert "--" not in text_of(flawed.dataset)
    assert "data set" not in [finding.kind for finding in flawed.report.findings]


def test_no_note_tells_of_a_date_after_the_end(flawed):
    kinds = {finding.kind for finding in flawed.report.findings if finding.note}
    assert {"splits", "unit breaks", "overlap", "holidays", "duplicate dates", "market", "returns"} <= kinds
    early = as_it_stood(flawed.dataset, end="2015-03-02")
    assert re.findall(r"\d+ \w+ 2015", text_of(early)) == ["2 March 2015"]
    assert [note.banks for note in early.notes if "splits" in note.text] == [("B",)]
    assert ("-100%" in text_of(flawed.dataset), "-100%" in text_of(early)) == (True, False)
    assert "splits" not in text_of(as_it_stood(flawed.dataset, end="2015-03-01"))
    assert as_it_stood(flawed.dataset, end="2015-12-31").notes == flawed.dataset.notes


def test_stored_notes_keep_their_dates(flawed, tmp_path, fresh_home):
    write_clean(flawed.dataset, tmp_path / "clean")
    assert load(tmp_path / "clean").notes == flawed.dataset.notes
    assert sets.open_set(sets.save("Flawed", flawed).id).dataset.notes == flawed.dataset.notes
