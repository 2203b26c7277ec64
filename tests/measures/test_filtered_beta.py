"""The filter against statsmodels' state-space model, planted betas, and changes of the bank list."""

import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother

from analytics import catalog
from analytics.kernels import beta_filter
from analytics.measures.panels import measure_panels
from analytics.measures.settings import MeasureSettings
from benchmarks.validation.worlds import simulate


@pytest.fixture(scope="module")
def world():
    return simulate("misspecified", 3, n_banks=12)


def panels(dataset, *names, **settings):
    return measure_panels(dataset, names, MeasureSettings(**settings)).values


def test_with_normal_errors_the_kernel_is_statsmodels_kalman_filter(monkeypatch):
    monkeypatch.setattr(beta_filter, "FREEDOM", 1e12)
    monkeypatch.setattr(beta_filter, "INFORMATION", 1.0)
    rng, n, first, kept = np.random.default_rng(0), 120, 80, 0.9
    market, lean, noise = rng.normal(size=n), rng.normal(0, 0.3, n), rng.uniform(0.5, 2, n)
    returns, (drift, swing, weight, spread) = 1.4 * market + rng.normal(size=n), (0.003, 0.04, 0.3, 0.2)
    series, models = np.stack([returns, market, lean, noise, np.ones(n)]), [[1, drift, swing, weight, spread]]
    monkeypatch.setattr(beta_filter, "_filter", beta_filter._filter.py_func)
    path, mean, variance = beta_filter.filter_beta(series, np.array(models), kept, first)

    # The fourth state adds up beta from `first` on.
    loadings, peer = np.stack([np.ones(n), np.ones(n), lean, np.zeros(n)]), KalmanSmoother(1, 4)
    peer.bind(np.r_[returns[:-1], np.nan])
    transition = np.repeat(np.diag([1, kept, 1, 1.0])[:, :, None], n, axis=2)
    transition[3, :3, first:] = loadings[:3, first:]
    peer["design"], peer["obs_cov"] = (loadings * market)[None], noise[None, None]
    peer["transition"], peer["selection"] = transition, np.eye(4)
    peer["state_cov"] = np.diag([drift, swing * (1 - kept**2), 0, 0])
    peer.initialize_known(np.array([1, 0, weight, 0]), np.diag([1, swing, spread, 0]))
    found = peer.filter()
    np.testing.assert_allclose(path, (found.predicted_state[:, :-1] * loadings).sum(axis=0), rtol=1e-6)
    assert mean == pytest.approx(found.predicted_state[3, -1] / (n - first))
    assert variance == pytest.approx(found.predicted_state_cov[3, 3, -1] / (n - first) ** 2)


def test_the_filter_is_nearer_a_drifting_beta_than_dcc(world):
    values = panels(world.dataset, "beta_filtered", "beta_dcc")
    filtered, dcc = (
        (panel - world.truth["beta"]).tail(1000).abs().mean(axis=None) for panel in values.values()
    )
    assert filtered < 0.85 * dcc
    assert values["beta_filtered"].isna().equals(values["beta_dcc"].isna())


@pytest.mark.parametrize("model", ["filtered", "dcc"])
def test_the_beta_model_drives_lrmes_and_the_sized_measures(world, model):
    beta, mes, caps = f"beta_{model}", f"mes_{model}", world.dataset.aligned("market_caps")
    values = panels(world.dataset, beta, mes, "lrmes", "beta_mv", "mes_mv", beta_model=model)
    pd.testing.assert_frame_equal(values["lrmes"], 1 - 0.6 ** values[beta])
    for sized, plain in (("beta_mv", beta), ("mes_mv", mes)):
        np.testing.assert_allclose(values[sized], values[plain] * caps)


def test_filtered_mes_is_near_the_planted_one():
    world = simulate("realistic", 1, n_banks=6, n_days=3000)
    ratio = (panels(world.dataset, "mes_filtered")["mes_filtered"] / world.truth["mes"]).tail(2000)
    assert ratio.median(axis=None) == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("model", ["filtered", "dcc"])
def test_a_banks_value_and_whisker_do_not_change_with_the_list(world, model):
    few = ["Bank 7", "Bank 2", "Bank 0"]
    whole, listed = (
        catalog.run("overview", data, {"beta_model": model})["ranking"].set_index("bank").loc[few]
        for data in (world.dataset, world.dataset.only(few))
    )
    np.testing.assert_allclose(whole[["value", "lower", "upper"]], listed[["value", "lower", "upper"]], 1e-9)
