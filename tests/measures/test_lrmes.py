import numpy as np
import pandas as pd
import pytest

from analytics import catalog
from analytics.dataset import Dataset
from analytics.errors import InputError
from analytics.kernels.crash import bank_outcomes, drawn_dates, market_outcomes
from analytics.measures.dynamics import fit_dynamics, mes_at_fall
from analytics.measures.lrmes import simulate_lrmes
from analytics.measures.panels import measure_panels
from analytics.measures.settings import MeasureSettings
from analytics.steps import uncached
from tests.measures.samples import DCC, GARCH, dcc_residuals, gjr_returns, sample, sample_tables
from tests.reading import notes_of


def simulate(returns, market, seed=0):
    return simulate_lrmes(returns, market, crisis=0.15, horizon=132, paths=2000, seed=seed)


def test_the_two_formulas():
    dataset = sample()
    panels = measure_panels(
        dataset, ["lrmes", "beta_dcc"], MeasureSettings(crisis=0.3, beta_model="dcc")
    ).values
    np.testing.assert_allclose(panels["lrmes"], 1 - 0.7 ** panels["beta_dcc"])
    mes = mes_at_fall(fit_dynamics(dataset.returns, dataset.market_returns), 0.02)
    at_40, at_20 = (
        measure_panels(
            dataset, ["lrmes"], MeasureSettings(lrmes_method="mes", beta_model="dcc", crisis=fall)
        ).values["lrmes"]
        for fall in (0.4, 0.2)
    )
    np.testing.assert_allclose(at_40, 1 - np.exp(-18 * mes))
    assert (at_20.mean() < at_40.mean()).all()


def test_compiled_paths_equal_plain_ones():
    market, own = np.random.default_rng(0).standard_normal((2, 132, 9))
    garch, dcc = np.array([0, *GARCH.values()]), np.array(list(DCC.values()))
    variance = gjr_returns([1.0])[0] ** 2
    banks = [gjr_returns(dcc_residuals(*pair)[0]).sum() for pair in zip(market.T, own.T, strict=True)]
    state = np.array([variance, 1, 1, DCC["mean_correlation"]])
    np.testing.assert_allclose(bank_outcomes(garch, dcc, state, market, own), banks)
    np.testing.assert_allclose(
        market_outcomes(garch, variance, market.ravel(), np.arange(market.size).reshape(market.shape)),
        [gjr_returns(m).sum() for m in market.T],
    )


def test_a_bank_that_is_the_market_loses_the_markets_expected_shortfall():
    market = sample().market_returns
    fit, simulation = fit_dynamics(market.to_frame("A"), market), simulate(market.to_frame("A"), market)
    _, omega, alpha, gamma, beta = fit.market.parameters.iloc[0]
    variance, total = fit.market_volatility.iloc[-1] ** 2, 0
    for residuals in np.random.default_rng(9).choice(fit.market_residuals, (132, 40_000)):
        shock = np.sqrt(variance) * residuals
        total, variance = total + shock, omega + (alpha + gamma * (shock < 0)) * shock**2 + beta * variance
    losses = -np.expm1(total)
    error = simulation.error["A"].iloc[-1]
    assert simulation.lrmes["A"].iloc[-1] == pytest.approx(losses[losses > 0.15].mean(), abs=3 * error)
    assert simulation.crisis_paths.iloc[-1] / 2000 == pytest.approx((losses > 0.15).mean(), abs=0.03)


def test_the_monte_carlo_error_matches_the_spread_over_seeds():
    dataset = sample().between("2012-06-01")
    runs = [simulate(dataset.returns, dataset.market_returns, seed) for seed in range(40)]
    spread = np.std([run.lrmes.iloc[-1] for run in runs], axis=0)
    np.testing.assert_allclose(np.mean([run.error.iloc[-1] for run in runs], axis=0), spread, rtol=0.3)


def test_the_thread_count_does_not_matter(monkeypatch):
    dataset, runs = sample(), []
    for threads in ("1", "3"):
        monkeypatch.setenv("SIBRANK_THREADS", threads)
        with uncached():
            runs.append(simulate(dataset.returns, dataset.market_returns).lrmes)
    pd.testing.assert_frame_equal(*runs, check_exact=True)


def test_simulated_values_are_carried_from_month_ends_while_the_bank_lives():
    returns = sample_tables()["log_returns"]
    returns.loc[:"2011-03-15", "B"], returns.loc["2012-05-15":, "C"] = np.nan, np.nan
    settings = {"lrmes_method": "simulation", "lrmes_paths": 2000, "crisis": 0.15}
    result = catalog.run("measures", sample(log_returns=returns), settings)
    lrmes = result["measures"].pivot(index="date", columns="bank", values="lrmes")
    simulated = result["lrmes_simulation"].set_index(["date", "bank"])
    assert lrmes.loc["2012-02-14", "A"] == simulated.loc[("2012-01-31", "A"), "lrmes"]
    assert lrmes["B"].first_valid_index() == pd.Timestamp("2011-03-31")
    assert lrmes["C"].last_valid_index() == pd.Timestamp("2012-05-14")
    assert simulated.notna().all(axis=None) and "Monte Carlo error" in notes_of(result)


def test_too_few_crisis_paths_leave_lrmes_missing_with_the_remedy():
    settings = MeasureSettings(lrmes_method="simulation", lrmes_paths=100, crisis=0.95)
    with pytest.raises(InputError, match="Simulate more paths"):
        measure_panels(sample(), ["lrmes"], settings)


def test_the_daily_rule_is_refused_for_weekly_returns():
    weekly = Dataset(sample_tables(freq="W-FRI"), frequency="weekly")
    with pytest.raises(InputError, match="daily returns, and these are weekly"):
        catalog.run("measures", weekly, {"lrmes_method": "mes"})


@pytest.mark.parametrize("n_dates", [1, 60, 3_766, 70_000, 1_500_000_000])
def test_the_drawn_dates_are_numpys_own(n_dates):
    expected = np.random.default_rng(3).integers(n_dates, size=(132, 5_001), dtype=np.int32)
    assert np.array_equal(drawn_dates(n_dates, 132, 5_001, seed=3), expected)
