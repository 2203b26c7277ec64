"""The estimators. statsmodels and linearmodels load on first use, since they take seconds to import."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from analytics.result import Note

CONSTANT = "(constant)"
RIDGE_PENALTIES = np.logspace(-4, 2, 61)
"""As multiples of the regressors' mean sum of squares."""
FEW_BANKS = 30
"""With fewer, robust and clustered errors run too small."""
FEWEST_BANKS = 5
LEVEL = 0.05


@dataclass(frozen=True, eq=False)
class Fit:
    """`terms` has `estimate`, `std_error` and `p_value` by regressor."""

    terms: pd.DataFrame
    figures: dict[str, object]


def with_constant(regressors: pd.DataFrame) -> pd.DataFrame:
    return pd.concat([pd.Series(1.0, regressors.index, name=CONSTANT), regressors.astype(float)], axis=1)


def is_estimable(regressors: pd.DataFrame) -> bool:
    """Whether no regressor repeats the others, and two degrees of freedom are left."""
    design = with_constant(regressors).to_numpy()
    scaled = design / np.linalg.norm(design, axis=0).clip(1e-300)
    return len(design) >= design.shape[1] + 2 and np.linalg.matrix_rank(scaled, tol=1e-8) == design.shape[1]


def least_squares(outcome: pd.Series, regressors: pd.DataFrame, errors: str) -> Fit:
    from statsmodels.regression.linear_model import OLS

    fit = OLS(outcome, with_constant(regressors)).fit(cov_type=errors, use_t=True)
    terms = pd.DataFrame({"estimate": fit.params, "std_error": fit.bse, "p_value": fit.pvalues})
    return Fit(terms, {"method": "least squares", "adjusted_r_squared": fit.rsquared_adj})


def ridge(outcome: pd.Series, regressors: pd.DataFrame, errors: str) -> Fit:
    """The penalty minimises the leave-one-bank-out error, and spares the constant. Errors are a sandwich."""
    design, target = with_constant(regressors), outcome.to_numpy()
    columns, penalised = design.to_numpy(), np.diag(design.columns != CONSTANT)

    def solved(penalty: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        weights = np.linalg.solve(columns.T @ columns + penalty * penalised, columns.T)
        return weights, target - columns @ (weights @ target), (columns * weights.T).sum(axis=1)

    def held_out_error(penalty: float) -> float:
        _, residuals, leverages = solved(penalty)
        return float(np.mean((residuals / (1 - leverages)) ** 2))

    penalty = min(RIDGE_PENALTIES * len(target) * regressors.var(ddof=0).mean(), key=held_out_error)
    weights, residuals, leverages = solved(penalty)
    spread = residuals / (1 - leverages) if errors == "HC3" else residuals
    estimate, std_error, free = (
        weights @ target,
        np.sqrt(weights**2 @ spread**2),
        len(target) - leverages.sum(),
    )
    p_value = 2 * scipy.special.stdtr(free, -np.abs(estimate / std_error))
    terms = pd.DataFrame({"estimate": estimate, "std_error": std_error, "p_value": p_value}, design.columns)
    explained = 1 - residuals @ residuals / free / target.var(ddof=1)
    return Fit(terms, {"method": "ridge", "adjusted_r_squared": explained, "penalty": penalty})


def random_effects(outcome: pd.Series, regressors: pd.DataFrame, effects: pd.DataFrame) -> Fit:
    """On a (bank, period) index, with errors clustered by bank. `effects` are dummies, and are not reported.

    The variance of the bank effects needs more banks than coefficients. Short of that, the fit is pooled.
    """
    from linearmodels.panel import PooledOLS, RandomEffects

    design, n_banks = with_constant(regressors.join(effects)), outcome.index.get_level_values(0).nunique()
    enough = n_banks > design.shape[1] and len(design) > n_banks + design.shape[1]
    model = (RandomEffects if enough else PooledOLS)(outcome, design, check_rank=False)
    fit = model.fit(cov_type="clustered", cluster_entity=True)
    terms = pd.DataFrame({"estimate": fit.params, "std_error": fit.std_errors, "p_value": fit.pvalues})
    figures = {
        "method": "random effects" if enough else "pooled",
        "observations": len(design),
        "banks": n_banks,
        "r_squared": fit.rsquared_overall,
    }
    return Fit(terms.loc[[CONSTANT, *regressors]], figures)


def fit_tables(fits: dict[int, Fit]) -> dict[str, pd.DataFrame]:
    """`coefficients` and `fits`, from the fits by the number of their specification."""
    terms = pd.concat({number: fit.terms for number, fit in fits.items()}, names=["specification", "term"])
    rows = [{"specification": number, **fit.figures} for number, fit in fits.items()]
    return {"coefficients": terms.reset_index(), "fits": pd.DataFrame(rows)}


def clear_terms(terms: pd.DataFrame) -> pd.DataFrame:
    """By Bonferroni: the best of several must clear a higher bar than one chosen in advance."""
    return terms[terms["p_value"] < LEVEL / len(terms)]


def bar_notes(n_terms: int) -> list[Note]:
    text = (
        f"With {n_terms} relations tested, one counts as clear if its p-value is under {LEVEL} / {n_terms}."
    )
    return [Note(text)] if n_terms > 1 else []
