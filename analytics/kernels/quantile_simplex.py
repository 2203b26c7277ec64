"""The compiled simplex of weighted quantile regression. `analytics.kernels.quantile` prepares its input.

A vertex is a basis: as many rows as there are coefficients, which the fit passes through. A pivot lets one of
them go, and moves along that edge past as many other rows as still lowers the loss (Barrodale and Roberts).
Rows far from the starting fit seldom change side, so they enter only through the gradient, and their sides
are verified at the end (Portnoy and Koenker).

Designs are coefficients x rows, so that loops over rows vectorise. A row's side is 1 above the fit, -1 below
it and 0 in the basis. Sides are kept, never read back from residuals, so that rounding cannot undo a pivot.
"""

from typing import NamedTuple

import numpy as np

from analytics.kernels.compiling import inner, kernel

ROUNDING = 1e-12
OPTIMAL, UNBOUNDED, STALLED = 0, 1, 2

_FAST = {"reassoc", "contract", "nsz"}


class Tableau(NamedTuple):
    """The state of one solve. The first six arrays hold the active rows; `pull` covers all rows."""

    design: np.ndarray
    source: np.ndarray
    weight: np.ndarray
    residual: np.ndarray
    side: np.ndarray
    speed: np.ndarray
    """How fast the fit rises at each row along the chosen edge."""
    pull: np.ndarray
    """Each folded row's weight times its slope of the loss; zero for an active row."""
    basis: np.ndarray
    edges: np.ndarray
    """Row j changes the coefficients so that the fit rises by 1 at basis row j and stays at the others."""
    gradient: np.ndarray
    shift: np.ndarray
    """The coefficients, less those at the start."""
    heap_rows: np.ndarray
    heap_steps: np.ndarray


def new_tableau(n_coefficients: int, n_rows: int) -> Tableau:
    return Tableau(
        design=np.empty((n_coefficients, n_rows)),
        source=np.empty(n_rows, np.int64),
        weight=np.empty(n_rows),
        residual=np.empty(n_rows),
        side=np.empty(n_rows),
        speed=np.empty(n_rows),
        pull=np.empty(n_rows),
        basis=np.empty(n_coefficients, np.int64),
        edges=np.empty((n_coefficients, n_coefficients)),
        gradient=np.empty(n_coefficients),
        shift=np.empty(n_coefficients),
        heap_rows=np.empty(n_rows, np.int64),
        heap_steps=np.empty(n_rows),
    )


@inner(fastmath=_FAST)
def _combine(design: np.ndarray, coefficients: np.ndarray, count: int, fitted: np.ndarray) -> None:
    for row in range(count):
        fitted[row] = 0.0
    for column in range(len(coefficients)):
        values, coefficient = design[column], coefficients[column]
        for row in range(count):
            fitted[row] += values[row] * coefficient


@inner(fastmath=_FAST)
def _push(rows: np.ndarray, steps: np.ndarray, size: int, row: int, step: float) -> None:
    """Add to a heap of `size` rows with the longest step on top."""
    while size > 0 and steps[(size - 1) // 2] < step:
        parent = (size - 1) // 2
        rows[size], steps[size] = rows[parent], steps[parent]
        size = parent
    rows[size], steps[size] = row, step


@inner(fastmath=_FAST)
def _pop(rows: np.ndarray, steps: np.ndarray, last: int) -> None:
    place, child = 0, 1
    while child < last:
        child += child + 1 < last and steps[child + 1] > steps[child]
        if steps[child] <= steps[last]:
            break
        rows[place], steps[place] = rows[child], steps[child]
        place, child = child, 2 * child + 1
    rows[place], steps[place] = rows[last], steps[last]


@inner(fastmath=_FAST)
def _rows_met(tableau: Tableau, count: int, direction: float, descent: float) -> int:
    """Heap the nearest rows whose crossing uses up `descent`, and count them. Zero if all of them cannot."""
    rows, steps, weight, speed = tableau.heap_rows, tableau.heap_steps, tableau.weight, tableau.speed
    residual, side = tableau.residual, tableau.side
    size, reach = np.int64(0), 1e100  # a literal 0 would compile `_push` twice
    for row in range(count):
        if (speed[row] * direction * reach - residual[row]) * side[row] <= 0 or abs(speed[row]) < ROUNDING:
            continue
        _push(rows, steps, size, row, residual[row] * direction / speed[row])
        size += 1
        descent -= weight[row] * abs(speed[row])
        while size > 1 and descent + weight[rows[0]] * abs(speed[rows[0]]) <= 0:
            descent += weight[rows[0]] * abs(speed[rows[0]])
            size -= 1
            _pop(rows, steps, size)
        if descent <= 0:
            reach = max(steps[0], 1e-100)
    return int(size) if descent <= 0 else 0


@inner(fastmath=_FAST)
def _steepest_edge(tableau: Tableau, quantile: float, tolerance: float) -> tuple[int, float, float]:
    """The basis position to free (-1 at the optimum), which way, and how fast the loss falls that way."""
    edges, gradient, weight, basis = tableau.edges, tableau.gradient, tableau.weight, tableau.basis
    best, steepest = (-1, 0.0, 0.0), tolerance
    for position in range(len(basis)):
        gain, length = 0.0, 0.0
        for column in range(len(basis)):
            gain += gradient[column] * edges[position, column]
            length += edges[position, column] ** 2
        descent = abs(gain) - weight[basis[position]] * (1 - quantile if gain > 0 else quantile)
        if descent > steepest * np.sqrt(length):
            best, steepest = (position, 1.0 if gain > 0 else -1.0, descent), descent / np.sqrt(length)
    return best


@inner(fastmath=_FAST)
def _pivot(tableau: Tableau, count: int, met: int, position: int, direction: float, quantile: float) -> None:
    design, edges, gradient, side = tableau.design, tableau.edges, tableau.gradient, tableau.side
    residual, speed, weight, rows = tableau.residual, tableau.speed, tableau.weight, tableau.heap_rows
    entering, leaving, step = rows[0], tableau.basis[position], tableau.heap_steps[0] * direction
    for row in range(count):
        residual[row] -= step * speed[row]
    for place in range(met + 1):
        row = leaving if place == met else rows[place]
        new_side = -direction if place == met else 0.0 if place == 0 else -side[row]
        change = (new_side - side[row]) / 2 + (quantile - 0.5) * (abs(new_side) - abs(side[row]))
        side[row] = new_side
        for column in range(len(gradient)):
            gradient[column] += change * weight[row] * design[column, row]
    tableau.basis[position] = entering
    for column in range(len(gradient)):
        tableau.shift[column] += step * edges[position, column]
        edges[position, column] /= speed[entering]
    for other in range(len(gradient)):
        if other != position:
            rise = 0.0
            for column in range(len(gradient)):
                rise += edges[other, column] * design[column, entering]
            for column in range(len(gradient)):
                edges[other, column] -= rise * edges[position, column]


@inner(fastmath=_FAST)
def _descend(tableau: Tableau, count: int, quantile: float, tolerance: float) -> int:
    for _ in range(1000 + 20 * count):
        position, direction, descent = _steepest_edge(tableau, quantile, tolerance)
        if position < 0:
            return OPTIMAL
        _combine(tableau.design, tableau.edges[position], count, tableau.speed)
        met = _rows_met(tableau, count, direction, descent)
        if met == 0:
            return UNBOUNDED
        _pivot(tableau, count, met, position, direction, quantile)
    return STALLED


@inner(fastmath=_FAST)
def _start(
    tableau: Tableau,
    design: np.ndarray,
    residuals: np.ndarray,
    edges: np.ndarray,
    dates: np.ndarray,
    weights: np.ndarray,
    quantile: float,
    near: int,
) -> int:
    """Stand on the starting basis, with the drawn rows among the first `near` active. Returns their count."""
    size, pull, source = len(edges), tableau.pull, tableau.source
    weight, residual, side = tableau.weight, tableau.residual, tableau.side
    for row in range(size):
        source[row], tableau.basis[row] = row, row
        weight[row] = weights[dates[row]] if dates[row] >= 0 else 0.0
        pull[row] = residual[row] = side[row] = tableau.shift[row] = 0.0
        for column in range(size):
            tableau.edges[row, column] = edges[row, column]
    for row in range(size, len(residuals)):
        pull[row] = weights[np.uint64(dates[row])] * (quantile - (residuals[row] < 0))
    count = size
    for row in range(size, near):
        source[count], weight[count], residual[count] = row, weights[dates[row]], residuals[row]
        side[count] = 1.0 - 2.0 * (residuals[row] < 0)
        count += pull[row] != 0
    for column in range(size):
        values, active, total = design[column], tableau.design[column], 0.0
        for row in range(len(residuals)):
            total += values[row] * pull[row]
        tableau.gradient[column] = total
        for place in range(count):
            active[place] = values[np.uint64(source[place])]
    for row in range(near):
        pull[row] = 0.0
    return count


@inner(fastmath=_FAST)
def _admit_crossed(
    tableau: Tableau, design: np.ndarray, residuals: np.ndarray, quantile: float, count: int
) -> int:
    """Make active the folded rows that the fit has crossed. Returns the new count of active rows."""
    fitted, pull = tableau.speed, tableau.pull
    _combine(design, tableau.shift, len(residuals), fitted)
    for row in range(len(residuals)):
        residual = residuals[row] - fitted[row]
        if residual * pull[row] >= 0:
            continue
        weight, side = pull[row] / (quantile - (pull[row] < 0)), 1.0 if residual > 0 else -1.0
        tableau.source[count], tableau.weight[count] = row, weight
        tableau.residual[count], tableau.side[count], pull[row] = residual, side, 0.0
        for column in range(len(design)):
            tableau.design[column, count] = design[column, row]
            tableau.gradient[column] += side * weight * design[column, row]
        count += 1
    return count


@kernel(fastmath=_FAST)
def solve_draws(
    tableau: Tableau,
    design: np.ndarray,
    residuals: np.ndarray,
    edges: np.ndarray,
    dates: np.ndarray,
    weights: np.ndarray,
    quantile: float,
    near: int,
    bases: np.ndarray,
) -> None:
    """Write the optimal basis for each row of `weights` into `bases`; leave it alone where none was reached.

    The design's first rows are the starting basis, with its `edges` and `residuals`; the rest follow, nearest
    first. Row i has the weight in column `dates[i]`. A basis row with date -1 weighs nothing.
    """
    n_rows = len(residuals)
    for draw in range(len(weights)):
        width, status = near, UNBOUNDED
        while status == UNBOUNDED and width < 2 * n_rows:
            count = _start(
                tableau, design, residuals, edges, dates, weights[draw], quantile, min(width, n_rows)
            )
            solved, status = 0, OPTIMAL
            while status == OPTIMAL and solved < count:
                status, solved = _descend(tableau, count, quantile, ROUNDING * n_rows), count
                if status == OPTIMAL:
                    count = _admit_crossed(tableau, design, residuals, quantile, count)
            width *= 2
        if status == OPTIMAL:
            for position in range(len(edges)):
                bases[draw, position] = tableau.source[tableau.basis[position]]
