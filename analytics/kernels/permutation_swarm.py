"""The search for the weights that give a combined permutation test its smallest p-value.

`evidence` is measures x splits of -log(partial p-value), with the observed split first.
"""

from typing import NamedTuple

import numpy as np

from analytics.kernels.compiling import inner, kernel
from analytics.kernels.permutation import TIE

STEPS = 40
INERTIA, PULL = 0.7298, 1.49618
"""The usual constriction constants of a particle swarm."""
BLOCK = 512


class Optimum(NamedTuple):
    """`as_extreme` splits reach the observed statistic. Of the weightings tried with that same count,
    `lowest` and `highest` are each weight's extremes."""

    weights: np.ndarray
    as_extreme: int
    lowest: np.ndarray
    highest: np.ndarray


def search(evidence: np.ndarray, starts: np.ndarray, particles: int, rng: np.random.Generator) -> Optimum:
    """Try each of `starts` (weightings x measures), then a swarm, which can only improve on them."""
    measures = len(evidence)
    excess = evidence - evidence[:, :1]
    # A split that is below the observed one on every measure is below it under every weighting.
    rivals = excess[:, excess.max(axis=0) >= -TIE]
    rivals = rivals[:, np.argsort(-rivals.sum(axis=0), kind="stable")]
    found = _swarm(
        np.ascontiguousarray(rivals),
        -excess[:, 1:].mean(axis=1),
        np.atleast_2d(np.cov(evidence[:, 1:])),
        np.ascontiguousarray(starts),
        rng.dirichlet(np.ones(measures), particles),
        rng.random((STEPS, particles, 2, measures)),
    )
    return Optimum(*found)


@inner()
def _count(rivals: np.ndarray, weights: np.ndarray, limit: int, sums: np.ndarray) -> int:
    """How many rivals reach the observed statistic. Counting stops once past `limit`."""
    count = 0
    for first in range(0, rivals.shape[1], BLOCK):
        size = min(BLOCK, rivals.shape[1] - first)
        sums[:] = 0.0
        for measure in range(len(weights)):
            weight, row = weights[measure], rivals[measure, first : first + size]
            if weight > 0:
                for split in range(size):
                    sums[split] += weight * row[split]
        for split in range(size):
            count += sums[split] >= -TIE
        if count > limit:
            break
    return count


@inner()
def _margin(weights: np.ndarray, lead: np.ndarray, covariance: np.ndarray) -> float:
    """How many standard deviations the observed statistic lies above the permutations' mean."""
    ahead, variance = 0.0, 0.0
    for first in range(len(weights)):
        ahead += weights[first] * lead[first]
        for second in range(len(weights)):
            variance += weights[first] * covariance[first, second] * weights[second]
    return ahead / np.sqrt(variance) if variance > 1e-18 else 0.0


@inner()
def _move(
    position: np.ndarray, velocity: np.ndarray, own_best: np.ndarray, best: np.ndarray, draws: np.ndarray
) -> None:
    """One step towards both bests, and back on to the simplex."""
    total = 0.0
    for j in range(len(position)):
        pull = draws[0, j] * (own_best[j] - position[j]) + draws[1, j] * (best[j] - position[j])
        velocity[j] = INERTIA * velocity[j] + PULL * pull
        position[j] = max(position[j] + velocity[j], 0.0)
        total += position[j]
    for j in range(len(position)):
        position[j] = position[j] / total if total > 0 else own_best[j]


@kernel()
def _swarm(
    rivals: np.ndarray,
    lead: np.ndarray,
    covariance: np.ndarray,
    starts: np.ndarray,
    positions: np.ndarray,
    draws: np.ndarray,
) -> tuple[np.ndarray, int, np.ndarray, np.ndarray]:
    particles, sums = len(positions), np.empty(BLOCK)
    velocities, own_bests = np.zeros_like(positions), positions.copy()
    own_counts, own_margins = np.full(particles, rivals.shape[1] + 1), np.zeros(particles)
    best, lowest, highest = starts[0].copy(), starts[0].copy(), starts[0].copy()
    best_count, best_margin = rivals.shape[1] + 1, 0.0
    # Trials below zero are the starts; the rest are the particles, step by step.
    for trial in range(-len(starts), len(draws) * particles):
        step, particle = divmod(trial, particles)
        weights = starts[trial + len(starts)] if trial < 0 else positions[particle]
        if step > 0:
            _move(weights, velocities[particle], own_bests[particle], best, draws[step, particle])
        count = _count(rivals, weights, best_count if trial < 0 else own_counts[particle], sums)
        margin = _margin(weights, lead, covariance)
        if trial >= 0 and (count, -margin) < (own_counts[particle], -own_margins[particle]):
            own_counts[particle], own_margins[particle] = count, margin
            for j in range(len(weights)):
                own_bests[particle, j] = weights[j]
        if count < best_count:
            lowest, highest = weights.copy(), weights.copy()
        elif count == best_count:
            for j in range(len(weights)):
                lowest[j], highest[j] = min(lowest[j], weights[j]), max(highest[j], weights[j])
        if (count, -margin) < (best_count, -best_margin):
            best, best_count, best_margin = weights.copy(), count, margin
    return best, best_count, lowest, highest
