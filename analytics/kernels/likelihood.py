"""A compiled quasi-Newton search under linear constraints, for the small likelihoods of GARCH and DCC.

Everything is written as loops, because numba compiles them several times faster than array expressions.
"""

from collections.abc import Callable

import numpy as np

from analytics.kernels.compiling import inner

MOST_ITERATIONS = 300
SMALLEST_GAIN = 1e-8
"""The search ends when a full step promises less log-likelihood than this."""
ROUNDING = 1e-10
"""How far a constraint may be missed."""


# Inlined, since numba cannot cache a function that is handed another at run time.
@inner(inline="always")
def minimise(
    objective: Callable[[np.ndarray, np.ndarray, np.ndarray], float],
    data: np.ndarray,
    parameters: np.ndarray,
    free: np.ndarray,
    constraints: np.ndarray,
) -> float:
    """Move the `free` of `parameters`, in place, to a minimum of `objective`, and return its value.

    `objective(parameters, data, scores)` is minus a log-likelihood; it fills `scores` (parameters x
    observations) with each observation's gradient. A row [c, floor] of `constraints` asks that
    c · parameters ≥ floor, which the starting values must meet.
    """
    size = len(parameters)
    scores, trial = np.empty((size, data.shape[1])), np.empty(size)
    value = objective(parameters, data, scores)
    gradient, curvature = _totals(scores), _outer_product(scores)
    for _ in range(MOST_ITERATIONS):
        step = constrained_step(curvature, gradient, parameters, free, constraints)
        if _oversteps(parameters, step, constraints):  # the curvature has become too flat to solve with
            curvature = _outer_product(scores)
            step = constrained_step(curvature, gradient, parameters, free, constraints)
            if _oversteps(parameters, step, constraints):
                break
        slope = _dot(gradient, step)
        if not slope < -SMALLEST_GAIN:
            break
        length, reached = 1.0, np.inf
        while length > 1e-10:
            for i in range(size):
                trial[i] = parameters[i] + length * step[i]
            reached = objective(trial, data, scores)
            if reached <= value + 1e-4 * length * slope:
                break
            length *= 0.3
        if not reached < value:
            break
        new_gradient = _totals(scores)
        for i in range(size):
            step[i], gradient[i] = trial[i] - parameters[i], new_gradient[i] - gradient[i]
            parameters[i] = trial[i]
        _update_curvature(curvature, step, gradient)
        value, gradient = reached, new_gradient
    return value


@inner()
def _oversteps(parameters: np.ndarray, step: np.ndarray, constraints: np.ndarray) -> bool:
    worst = 0.0
    for row in constraints:
        worst = min(worst, _dot(row, parameters) + _dot(row, step) - row[-1])
    return worst < -ROUNDING


@inner(fastmath={"reassoc"})
def _dot(first: np.ndarray, second: np.ndarray) -> float:
    total = 0.0
    for i in range(len(second)):
        total += first[i] * second[i]
    return total


@inner(fastmath={"reassoc"})
def _totals(scores: np.ndarray) -> np.ndarray:
    totals = np.empty(len(scores))
    for i in range(len(scores)):
        total = 0.0
        for t in range(scores.shape[1]):
            total += scores[i, t]
        totals[i] = total
    return totals


@inner()
def _outer_product(scores: np.ndarray) -> np.ndarray:
    """The first guess at the curvature. The ridge covers parameters that the data say nothing about."""
    product = np.empty((len(scores), len(scores)))
    for i in range(len(scores)):
        for j in range(i + 1):
            product[i, j] = product[j, i] = _dot(scores[i], scores[j])
        product[i, i] = product[i, i] * (1 + 1e-6) + 1e-6
    return product


@inner()
def _update_curvature(curvature: np.ndarray, step: np.ndarray, change: np.ndarray) -> None:
    """BFGS from a `step` and the gradient's `change`, with Powell's damping to stay positive definite."""
    size = len(step)
    expected = np.empty(size)
    for i in range(size):
        expected[i] = _dot(curvature[i], step)
    assumed, found = _dot(step, expected), _dot(step, change)
    if found < 0.2 * assumed:
        weight = 0.8 * assumed / (assumed - found)
        for i in range(size):
            change[i] = weight * change[i] + (1 - weight) * expected[i]
        found = 0.2 * assumed
    for i in range(size):
        for j in range(size):
            curvature[i, j] += change[i] * change[j] / found - expected[i] * expected[j] / assumed


@inner()
def constrained_step(
    curvature: np.ndarray,
    gradient: np.ndarray,
    parameters: np.ndarray,
    free: np.ndarray,
    constraints: np.ndarray,
) -> np.ndarray:
    """The step to the minimum of the quadratic model within the constraints, by the active-set method."""
    size, count = len(parameters), len(constraints)
    step, slack, active = np.zeros(size), np.empty(count), np.zeros(count)
    for c in range(count):
        slack[c] = max(_dot(constraints[c], parameters) - constraints[c, size], 0.0)
    for _ in range(4 * count):
        target = _solve(_optimality_system(curvature, gradient, free, constraints, slack, active))
        length, blocking = 1.0, -1
        for c in range(count):
            now = slack[c] + _dot(constraints[c], step)
            then = slack[c] + _dot(constraints[c], target[:size])
            if not active[c] and then < -1e-13 and now / (now - then) < length:
                length, blocking = max(now / (now - then), 0.0), c
        for i in range(size):
            step[i] += length * (target[i] - step[i])
        if blocking >= 0:
            active[blocking] = 1.0
            continue
        weakest = 0
        for c in range(count):
            if target[size + c] < target[size + weakest]:
                weakest = c
        if not target[size + weakest] < 0:
            break
        active[weakest] = 0.0
    return step


@inner()
def _optimality_system(
    curvature: np.ndarray,
    gradient: np.ndarray,
    free: np.ndarray,
    constraints: np.ndarray,
    slack: np.ndarray,
    active: np.ndarray,
) -> np.ndarray:
    """Equations for the step, then each constraint's multiplier, with the right-hand side as last column."""
    size, unknowns = len(gradient), len(gradient) + len(constraints)
    system = np.zeros((unknowns, unknowns + 1))
    for i in range(size):
        system[i, i] = 1.0
        if free[i]:
            system[i, unknowns] = -gradient[i]
            for j in range(size):
                system[i, j] = curvature[i, j] * free[j]
    for c in range(len(constraints)):
        system[size + c, size + c] = 1.0 - active[c]
        system[size + c, unknowns] = slack[c] * active[c]
        for i in range(size):
            system[i, size + c] = system[size + c, i] = -constraints[c, i] * active[c] * free[i]
    return system


@inner()
def _solve(system: np.ndarray) -> np.ndarray:
    """Gauss-Jordan elimination. The curvature block comes first and is positive definite, so no pivoting."""
    size = len(system)
    for pivot in range(size):
        for row in range(size):
            if row != pivot and system[row, pivot] != 0.0:
                factor = system[row, pivot] / system[pivot, pivot]
                for column in range(pivot, size + 1):
                    system[row, column] -= factor * system[pivot, column]
    solution = np.empty(size)
    for row in range(size):
        solution[row] = system[row, size] / system[row, row]
    return solution
