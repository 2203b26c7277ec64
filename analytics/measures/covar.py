"""VaR, CoVaR and ΔCoVaR from quantile regressions on yesterday's states (Adrian and Brunnermeier)."""

import math
from collections.abc import Iterator, Mapping
from copy import copy
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
import pandas as pd

from analytics.dataset import Dataset
from analytics.fingerprint import fingerprint
from analytics.kernels.quantile import Design, QuantileRegression
from analytics.measures.refits import joined, refits
from analytics.progress import Progress, silent
from analytics.result import Note, left_out
from analytics.settings import Settings, setting
from analytics.steps import shared_step
from analytics.wording import counted, listing

PANELS = ("var", "covar", "delta_covar")
VOLATILITY_WINDOWS = {"daily": 22, "weekly": 13, "monthly": 6}
FEWEST_IN_TAIL = 3
FEWEST_PER_COEFFICIENT = 5


class CovarSettings(Settings):
    covar_quantile: float = setting(
        0.05,
        "Distress quantile",
        "How rare a loss counts as distress in VaR and ΔCoVaR: 0.05 is the worst 5% of returns.",
        advanced=True,
        gt=0,
        lt=0.5,
    )
    system: Literal["market", "banks"] = setting(
        "market",
        "The system",
        "Whose losses CoVaR measures when a bank is in distress.",
        advanced=True,
        labels={"market": "The market index", "banks": "The other banks"},
    )


@dataclass(frozen=True, eq=False)
class CovarFit:
    """`panels` are dates x banks. `coefficients` has a row for each bank, equation and term."""

    panels: Mapping[str, pd.DataFrame]
    coefficients: pd.DataFrame
    notes: tuple[Note, ...]


@dataclass(frozen=True, eq=False)
class Equation:
    """A fitted regression, and the positions of the dates that it was fitted on."""

    regression: QuantileRegression
    dates: np.ndarray

    def refit(self, weights: np.ndarray) -> np.ndarray:
        return self.regression.refit(weights, self.dates)


@dataclass(frozen=True, eq=False)
class BankModel:
    """Equations `tail`, `median` and `system` (the bank's return last). `reason` explains missing ones."""

    equations: Mapping[str, Equation]
    reason: str = ""

    @property
    def coefficients(self) -> dict[str, np.ndarray]:
        return {name: equation.regression.coefficients for name, equation in self.equations.items()}


class CovarModel:
    """The regressors that all banks share, from which each bank's equations are fitted."""

    def __init__(self, dataset: Dataset, settings: CovarSettings) -> None:
        self._dataset, self._settings, self._stated = dataset, settings, _stated_states(dataset)
        self._returns = dataset.returns.to_numpy(float)
        self._system, self._system_notes = _system_returns(dataset, settings)
        self._learn_from(len(self._returns))

    def known_at(self, known: int) -> Self:
        """The model whose equations, and choice of states, rest on the first `known` dates alone."""
        model = copy(self)
        model._learn_from(known)
        return model

    @property
    def fingerprint(self) -> str:
        """Of all that its equations depend on."""
        used = (each[: self._known] for each in (self._returns, self.design, self._system))
        return fingerprint(*used, self._quantile)

    def _learn_from(self, known: int) -> None:
        dataset, settings, self._known = self._dataset, self._settings, known
        states, notes = _states(dataset, self._stated, known)
        self.notes = notes + self._system_notes
        self.terms = ["constant", *map(str, states.columns), "bank return"]
        self.design = np.column_stack([np.ones(len(states)), states.shift().to_numpy(float)])
        self.fewest = max(
            math.ceil(FEWEST_IN_TAIL / settings.covar_quantile), FEWEST_PER_COEFFICIENT * len(self.terms)
        )
        self._quantile = settings.covar_quantile
        self._too_few = f"fewer than {counted(self.fewest, dataset.period)}"
        self._has_states = np.isfinite(self.design).all(axis=1) & (np.arange(len(states)) < known)
        self._on_every_date: Design | None = None

    def _design_on(self, dates: np.ndarray) -> Design:
        """Most banks have every date, and share one."""
        if len(dates) < np.count_nonzero(self._has_states):
            return Design(self.design[dates])
        self._on_every_date = self._on_every_date or Design(self.design[dates])
        return self._on_every_date

    def fit(self, bank: int) -> BankModel:
        """The equations of the bank in this column of the returns."""
        returns, system = self._returns[:, bank], self._system[:, bank]
        dates = np.flatnonzero(self._has_states & np.isfinite(returns))
        if len(dates) < self.fewest:
            return BankModel({}, f"{self._too_few} of returns with state variables")
        if np.ptp(returns[dates]) < 1e-12:
            return BankModel({}, "its return never changes")
        design = self._design_on(dates)
        equations = {
            name: Equation(QuantileRegression(design, returns[dates], quantile), dates)
            for name, quantile in (("tail", self._quantile), ("median", 0.5))
        }
        if any(np.isnan(equation.regression.coefficients).any() for equation in equations.values()):
            return BankModel({}, "its quantile regression could not be solved")
        if np.abs(equations["tail"].regression.coefficients).max() == 0:
            return BankModel({}, "its price falls too seldom to show a tail")
        n_own, dates = len(dates), dates[np.isfinite(system[dates])]
        if len(dates) < self.fewest:
            return BankModel(equations, f"{self._too_few} shared with the system")
        if np.ptp(system[dates]) < 1e-12:
            return BankModel(equations, "the system's return never changes")
        design = design if len(dates) == n_own else self._design_on(dates)
        regression = QuantileRegression(design.with_column(returns[dates]), system[dates], self._quantile)
        if not regression.identified[-1] or np.isnan(regression.coefficients).any():
            return BankModel(equations, "its return cannot be told from the state variables")
        return BankModel({**equations, "system": Equation(regression, dates)})

    def live_design(self, bank: int, rows: slice = slice(None)) -> np.ndarray:
        """The constant and yesterday's states, missing where the bank has no return."""
        return np.where(np.isfinite(self._returns[rows, [bank]]), self.design[rows], np.nan)

    def series(self, bank: int, fits: Mapping[str, np.ndarray], rows: slice = slice(None)) -> np.ndarray:
        """`PANELS` x dates, from the coefficients of the bank's equations."""
        design = self.live_design(bank, rows)
        values = measures_at(design.T, fits)
        return np.array([values.get(name, np.full(len(design), np.nan)) for name in PANELS])


def measures_at(states: np.ndarray, fits: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
    """The measures that the equations allow: one fit at terms x dates, or draws x terms at one state."""
    values = {}
    if "tail" in fits:
        values["var"] = -fits["tail"] @ states
    if "system" in fits:
        slope, rest = fits["system"][..., -1], fits["system"][..., :-1]
        values["covar"] = slope * values["var"] - rest @ states
        values["delta_covar"] = slope * (values["var"] + fits["median"] @ states)
    return values


@shared_step
def fit_covar(dataset: Dataset, settings: CovarSettings, progress: Progress = silent) -> CovarFit:
    """Every bank's series, with whole-span coefficients. Losses are positive."""
    returns, shared = dataset.returns, CovarModel(dataset, settings)

    def fit_bank(bank: int) -> tuple[np.ndarray, list[tuple], str, bool]:
        model = shared.fit(bank)
        rows = list(_coefficient_rows(returns.columns[bank], model, shared.terms))
        return shared.series(bank, model.coefficients), rows, model.reason, bool(model.equations)

    fits = []
    for bank in range(
        returns.shape[1]
    ):  # A first fit is mostly small NumPy steps, which threads only slow down.
        progress(bank / returns.shape[1], "Fitting quantile regressions")
        fits.append(fit_bank(bank))
    panels = {
        name: pd.DataFrame(np.column_stack([fit[0][at] for fit in fits]), returns.index, returns.columns)
        for at, name in enumerate(PANELS)
    }
    columns = ["bank", "equation", "term", "coefficient", "observations"]
    coefficients = pd.DataFrame([row for fit in fits for row in fit[1]], columns=columns)
    notes = list(shared.notes)
    for has_var, measures in ((False, "VaR, CoVaR and ΔCoVaR"), (True, "CoVaR and ΔCoVaR")):
        by_bank = zip(returns.columns, fits, strict=True)
        notes += left_out({bank: fit[2] for bank, fit in by_bank if fit[2] and fit[3] == has_var}, measures)
    return CovarFit(panels, coefficients, tuple(notes))


@shared_step
def covar_as_known(
    dataset: Dataset, settings: CovarSettings, progress: Progress = silent
) -> dict[str, pd.DataFrame]:
    """`PANELS`, each date's from the latest refit by then."""
    whole, schedule, pieces = CovarModel(dataset, settings), refits(dataset.returns.index), {}
    for done, refit in enumerate(schedule):
        progress(done / len(schedule), "Fitting quantile regressions year by year")
        model = whole.known_at(refit.known)
        fits = _coefficients(model, dataset.returns.shape[1])
        pieces[refit] = np.dstack([model.series(bank, own, refit.rows) for bank, own in enumerate(fits)])
    latest = fit_covar(dataset, settings).panels
    return {
        name: joined(latest[name], {refit: piece[at] for refit, piece in pieces.items()})
        for at, name in enumerate(PANELS)
    }


@shared_step
def _coefficients(model: CovarModel, n_banks: int) -> list[dict[str, np.ndarray]]:
    """Kept apart for each refit, so that another as-of date finds the earlier years done."""
    return [model.fit(bank).coefficients for bank in range(n_banks)]


def _coefficient_rows(bank: str, model: BankModel, terms: list[str]) -> Iterator[tuple]:
    for name, equation in model.equations.items():
        regression = equation.regression
        values = np.where(regression.identified, regression.coefficients, np.nan)
        for term, value in zip(terms, values, strict=False):
            yield bank, name, term, value, len(equation.dates)


def _stated_states(dataset: Dataset) -> pd.DataFrame | None:
    if not dataset.has("state_variables"):
        return None
    return dataset.aligned("state_variables").replace([np.inf, -np.inf], np.nan)


def _states(dataset: Dataset, states: pd.DataFrame | None, known: int) -> tuple[pd.DataFrame, list[Note]]:
    """The user's states that cover the span, else the market's return and volatility. Not yet lagged."""
    notes = []
    if states is not None:
        seen = states.iloc[:known]
        # One short or discontinued series would otherwise take its missing dates from every bank.
        usable = (seen.notna().mean() >= 0.5) & seen.tail(2).notna().any() & (seen.nunique() > 1)
        if not usable.all():
            notes.append(
                Note(
                    "State variables that are constant, cover less than half of the span or stop before its "
                    f"end are not used: {listing(states.columns[~usable])}."
                )
            )
        if usable.any():
            return states.loc[:, usable], notes
    market, window = dataset.market_returns, VOLATILITY_WINDOWS[dataset.frequency]
    states = pd.DataFrame({"market return": market, "market volatility": market.rolling(window).std()})
    stand_in = f"the market's return and its {window}-{dataset.period} volatility"
    notes.append(Note(f"With no state variables to use, VaR and ΔCoVaR move with {stand_in}."))
    return states, notes + dataset.market_notes


def _system_returns(dataset: Dataset, settings: CovarSettings) -> tuple[np.ndarray, list[Note]]:
    """Dates x banks: the log return of the system that each bank is set against."""
    returns = dataset.returns
    if settings.system == "market":
        market = dataset.market_returns.to_numpy(float)
        return np.broadcast_to(market[:, None], returns.shape), dataset.market_notes
    weights = returns.notna().astype(float)
    notes = [Note("There are no market caps, so the other banks are equally weighted in the system.")]
    if dataset.has("market_caps"):
        caps = dataset.aligned("market_caps")
        weights = (weights * caps.shift()).fillna(0.0)
        unweighted = returns.columns[caps.isna().all() & returns.notna().any()]
        notes = left_out(dict.fromkeys(unweighted, "no market cap"), "the system")
    gains = (np.expm1(returns) * weights).fillna(0.0)
    others = weights.rsub(weights.sum(axis=1), axis=0)
    return np.log1p(gains.rsub(gains.sum(axis=1), axis=0) / others.where(others > 0)).to_numpy(float), notes
