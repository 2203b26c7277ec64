"""The compiled simplex of weighted quantile regression. `analytics.kernels.quantile` prepares its input.

A vertex is a basis: as many rows as there are coefficients, which the fit passes through. A pivot lets one of
them go, and moves along that edge past as many other rows as still lowers the loss (Barrodale and Roberts).
Rows far from the starting fit seldom change side, so they are folded into the gradient, and their sides are
verified at the end (Portnoy and Koenker).

Designs are coefficients x rows, so that loops over rows vectorise. A row's side is 1 above the fit, -1 below
it and 0 in the basis. Sides are kept, never read back from residuals, so that rounding cannot undo a pivot.
"""

from typing import NamedTuple

import numpy as np

from analytics.kernels.compiling import inner, kernel

ROUNDING = 1e-12
OPTIMAL, UNBOUNDED, STALLED = 0, 1, 2
NEVER = 1e100
"""The step to a row that the fit moves away from."""
LANES = 32
"""Loops run on to a multiple of this, over weightless rows, since a remainder is done one row at a time."""

_FAST = {"fastmath": {"reassoc", "contract", "nsz"}, "_nrt": False}
"""Nothing here allocates, so numba need not count references."""


class Problem(NamedTuple):
    """Its first rows are the starting basis, and the rest follow by their distance from that fit."""

    design: np.ndarray
    residuals: np.ndarray
    distances: np.ndarray
    """How far the coefficients must move, at least, for the fit to meet each row."""
    dates: np.ndarray
    """Each row's column of the weights. A basis row with -1 weighs nothing."""
    edges: np.ndarray
    pulls: np.ndarray
    """Coefficients x dates: what a unit of each date's weight adds to the gradient at the start."""


class Tableau(NamedTuple):
    """The state of one solve. The first nine arrays hold the active rows; `folded` covers all rows."""

    design: np.ndarray
    source: np.ndarray
    weight: np.ndarray
    residual: np.ndarray
    side: np.ndarray
    speed: np.ndarray
    """How fast the fit rises at each row along the chosen edge."""
    step: np.ndarray
    """How far along that edge the fit meets each row."""
    cost: np.ndarray
    """What crossing each row takes from the rate at which the loss falls."""
    met: np.ndarray
    folded: np.ndarray
    """Each folded row's side; zero for an active row."""
    basis: np.ndarray
    edges: np.ndarray
    """Row j changes the coefficients so that the fit rises by 1 at basis row j and stays at the others."""
    gradient: np.ndarray
    shift: np.ndarray
    """The coefficients, less those at the start."""


def new_tableau(size: int, n_rows: int) -> Tableau:
    """Every array of rows begins on a cache line, or each vector would be read from two."""
    by_row = ("weight", "residual", "side", "speed", "step", "cost", "folded")
    width = (
        n_rows // LANES + 1
    ) * LANES + 8  # never a power of two, at which the arrays would evict each other
    memory = np.empty((len(by_row) + size) * width + 8)
    rows = memory[-memory.ctypes.data % 64 // 8 :][: len(memory) - 8].reshape(-1, width)
    return Tableau(
        design=rows[len(by_row) :],
        source=np.empty(width, np.int64),
        met=np.empty(width, np.int64),
        basis=np.empty(size, np.int64),
        edges=np.empty((size, size)),
        gradient=np.empty(size),
        shift=np.empty(size),
        **dict(zip(by_row, rows, strict=False)),
    )


@inner(**_FAST)
def _combine(design: np.ndarray, coefficients: np.ndarray, count: int, fitted: np.ndarray) -> None:
    """Three columns a pass, since storing costs more than multiplying."""
    last = len(coefficients) - 1
    for row in range(count):
        fitted[row] = 0.0
    for column in range(0, last + 1, 3):
        first, second, third = design[column], design[min(column + 1, last)], design[min(column + 2, last)]
        a = coefficients[column]
        b = coefficients[column + 1] if column + 1 <= last else 0.0
        c = coefficients[column + 2] if column + 2 <= last else 0.0
        for row in range(count):
            fitted[row] += a * first[row] + b * second[row] + c * third[row]


@inner(**_FAST)
def _far_enough(tableau: Tableau, count: int, direction: float, descent: float) -> float:
    """A step whose crossings use up `descent`, with few to spare. `NEVER` if all of them cannot."""
    step, cost, weight, speed = tableau.step, tableau.cost, tableau.weight, tableau.speed
    residual, side = tableau.residual, tableau.side
    for row in range(count):  # three loops, since one would not vectorise
        closing = speed[row] * direction * side[row]
        cost[row] = weight[row] * closing * (closing >= ROUNDING)
    for row in range(count):
        distance = residual[row] * direction / speed[row]
        step[row] = distance if cost[row] > 0 else NEVER
    total = moment = 0.0
    for row in range(count):
        total += cost[row]
        moment += cost[row] * step[row]
    if not (total >= descent and moment < NEVER):  # also after an overflow
        return NEVER
    short, short_cost, short_count, long, long_cost, long_count = 0.0, 0.0, 0, NEVER / 2, total, count
    trial = max(2.5 * moment * descent / total**2, 1 / NEVER)  # as if the steps were evenly spread
    for _ in range(50):
        used, crossed = 0.0, 0
        for row in range(count):
            price = cost[row]
            used += price if step[row] <= trial else 0.0
            crossed += step[row] <= trial
        if used >= descent:
            long, long_cost, long_count = trial, used, crossed
        else:
            short, short_cost, short_count = trial, used, crossed
        if long_count - short_count <= 6:
            break
        share = min(max((descent - short_cost) / (long_cost - short_cost), 0.2), 0.8)
        trial = short + share * (long - short) if long < NEVER / 2 else 2 * trial
    return long


@inner(**_FAST)
def _rows_met(tableau: Tableau, count: int, reach: float, descent: float) -> int:
    """List in `met` the nearest rows whose crossing uses up `descent`, the farthest last, and count them."""
    step, cost, met = tableau.step, tableau.cost, tableau.met
    size = 0
    for row in range(count):
        met[np.uint64(size)] = row
        size += step[row] <= reach
    for place in range(size):
        descent -= cost[met[place]]
    while True:
        farthest, longest = 0, -NEVER
        for place in range(size):
            length = step[np.uint64(met[place])]
            farthest, longest = place if length > longest else farthest, max(length, longest)
        met[farthest], met[size - 1] = met[size - 1], met[farthest]
        descent += cost[met[size - 1]]
        if descent > 0 or size == 1:
            return size
        size -= 1


@inner(**_FAST)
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


@inner(**_FAST)
def _pivot(tableau: Tableau, count: int, met: int, position: int, direction: float, quantile: float) -> None:
    design, edges, gradient, side = tableau.design, tableau.edges, tableau.gradient, tableau.side
    residual, speed, weight, rows = tableau.residual, tableau.speed, tableau.weight, tableau.met
    entering, rows[met] = rows[met - 1], tableau.basis[position]
    step = tableau.step[entering] * direction
    for row in range(count):
        residual[row] -= step * speed[row]
    for place in range(met + 1):
        row = rows[place]
        new_side = -direction if place == met else 0.0 if row == entering else -side[row]
        change = (new_side - side[row]) / 2 + (quantile - 0.5) * (abs(new_side) - abs(side[row]))
        side[row], change = new_side, change * weight[row]
        for column in range(len(gradient)):
            gradient[column] += change * design[column, row]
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


@inner(**_FAST)
def _descend(tableau: Tableau, active: int, quantile: float, tolerance: float) -> int:
    count = -(-active // LANES) * LANES
    for row in range(active, count):
        tableau.weight[row] = tableau.residual[row] = tableau.side[row] = 0.0
        for column in range(len(tableau.design)):
            tableau.design[column, row] = 0.0
    for _ in range(1000 + 20 * count):
        position, direction, descent = _steepest_edge(tableau, quantile, tolerance)
        if position < 0:
            return OPTIMAL
        _combine(tableau.design, tableau.edges[position], count, tableau.speed)
        reach = _far_enough(tableau, count, direction, descent)
        if reach == NEVER:
            return UNBOUNDED
        _pivot(tableau, count, _rows_met(tableau, count, reach, descent), position, direction, quantile)
    return STALLED


@inner(**_FAST)
def _start(tableau: Tableau, problem: Problem, weights: np.ndarray) -> None:
    """Stand on the starting basis, with all other rows folded."""
    size, residuals, dates = len(problem.edges), problem.residuals, problem.dates
    for row in range(len(residuals)):
        tableau.folded[row] = -1.0 if residuals[row] < 0 else 1.0
    for row in range(size):
        tableau.source[row] = tableau.basis[row] = row
        tableau.weight[row] = weights[dates[row]] if dates[row] >= 0 else 0.0
        tableau.folded[row] = tableau.residual[row] = tableau.side[row] = tableau.shift[row] = 0.0
        pulls, total = problem.pulls[row], 0.0
        for date in range(len(weights)):
            total += pulls[date] * weights[date]
        tableau.gradient[row] = total
        for column in range(size):
            tableau.edges[row, column] = problem.edges[row, column]
            tableau.design[column, row] = problem.design[column, row]


@inner(**_FAST)
def _rows_in_reach(distances: np.ndarray, shift: np.ndarray, near: int) -> int:
    """At least `near`. By Cauchy and Schwarz, the fit cannot have crossed any later row."""
    length = 0.0
    for each in shift:
        length += each * each
    while near < len(distances) and distances[near] ** 2 <= length:
        near += LANES
    return min(near, len(distances))


@inner(**_FAST)
def _unfold(tableau: Tableau, problem: Problem, weights: np.ndarray, near: int, active: int) -> int:
    """Make active the drawn rows that are crossed, or among the first `near`. Returns the new count."""
    design, residuals, dates = problem.design, problem.residuals, problem.dates
    fitted, wanted = tableau.speed, tableau.met  # free between descents
    folded, source = tableau.folded, tableau.source
    count, in_reach = active, _rows_in_reach(problem.distances, tableau.shift, near)
    _combine(design, tableau.shift, in_reach, fitted)
    for row in range(in_reach):
        fitted[row] = residuals[row] - fitted[row]
        wanted[row] = (folded[row] * fitted[row] < 0) | ((row < near) & (folded[row] != 0))
    for row in range(in_reach):
        if wanted[row]:
            source[np.uint64(count)] = row
            count += weights[np.uint64(dates[row])] > 0
    for column in range(len(design)):
        values, copies = design[column], tableau.design[column]
        for place in range(active, count):
            copies[np.uint64(place)] = values[np.uint64(source[np.uint64(place)])]
    for place in range(active, count):
        row = source[place]
        weight, residual, side = weights[np.uint64(dates[row])], fitted[row], folded[row]
        if residual * side < 0:
            side = -side
            for column in range(len(design)):
                tableau.gradient[column] += side * weight * design[column, row]
        tableau.weight[place], tableau.residual[place], tableau.side[place] = weight, residual, side
        folded[row] = 0.0
    return count


@kernel(**_FAST)
def solve_draws(
    tableau: Tableau, problem: Problem, weights: np.ndarray, quantile: float, near: int, bases: np.ndarray
) -> None:
    """Write the optimal basis for each row of `weights` into `bases`; leave it alone where none was reached.

    The search begins with the first `near` rows.
    """
    size, n_rows = problem.design.shape
    for draw in range(len(weights)):
        _start(tableau, problem, weights[draw])
        width, solved, status = near, size, UNBOUNDED
        while status != STALLED:
            count = _unfold(tableau, problem, weights[draw], width, solved)
            if status == OPTIMAL and count == solved:
                for position in range(size):
                    bases[draw, position] = tableau.source[tableau.basis[position]]
                break
            status, solved = _descend(tableau, count, quantile, ROUNDING * n_rows), count
            if status == UNBOUNDED:
                status, width = UNBOUNDED if width < n_rows else STALLED, 2 * width
