from datetime import date

import numpy as np
import pandas as pd
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import sibrank
from analytics.steps import uncached


def test_nothing_means_the_demo(demo):
    assert sibrank.load().fingerprint == demo.fingerprint
    assert sibrank.run("scores").provenance.simulated


@pytest.mark.parametrize(
    "load",
    [
        lambda path, frame: sibrank.load(path),
        lambda path, frame: sibrank.load([str(path)]),
        lambda path, frame: sibrank.load(path.parent),
        lambda path, frame: sibrank.load(prices=path),
        lambda path, frame: sibrank.load(prices=frame),
        lambda path, frame: sibrank.load({"prices": frame.reset_index()}),
        lambda path, frame: sibrank.load(returns=frame.pct_change()),
    ],
)
def test_every_way_of_giving_prices_gives_the_same_returns(load, prices_file, prices):
    returns = load(prices_file, prices).returns
    assert list(returns.columns) == list(prices.columns)
    np.testing.assert_allclose(returns, np.log(prices).diff().iloc[1:], atol=1e-12)


def test_paths_and_frames_mix(prices_file, prices):
    index = prices.mean(axis=1)
    data = sibrank.load(prices_file, market=index)
    np.testing.assert_allclose(data.market_returns, np.log(index).diff().iloc[1:], atol=1e-12)


@pytest.mark.parametrize("source", [[], {}, None, 7, np.ones((3, 3)), pd.DataFrame({"a": [1]})])
def test_what_is_no_data_is_refused_and_not_taken_for_the_demo(source):
    with pytest.raises(sibrank.InputError):
        sibrank.load(source)


def test_run_takes_a_span_banks_and_settings(prices):
    banks = ["Alder", "Birch", "Elm"]
    result = sibrank.run(
        "network", {"prices": prices}, start="2020-03-02", end=date(2022, 1, 31), banks=banks, lags=1
    )
    assert set(result["banks"]["bank"]) == set(banks)
    assert set(result["edges"].query("source == 'Alder'")["target"]) == {"Birch", "Elm"}
    assert result.provenance.settings["lags"] == 1
    assert (result.provenance.start.date(), result.provenance.as_of.date()) == (
        date(2020, 3, 2),
        date(2022, 1, 31),
    )


def test_the_callers_blas_threads_are_set_aside_for_a_run(prices):
    def threads():
        return {library["num_threads"] for library in threadpool_info()}

    seen = set()
    with threadpool_limits(2), uncached():
        sibrank.run("network", {"prices": prices}, progress=lambda *_: seen.update(threads()))
        assert (seen, max(threads())) == ({1}, 2)


def test_an_unknown_bank_is_never_dropped_in_silence(prices):
    result = sibrank.run("network", sibrank.load(prices=prices), banks=["Alder", "Birch", "Elm", "Willow"])
    assert any("Willow" in note.text for note in result.notes)
