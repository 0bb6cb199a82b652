"""NSGA-II's ranking: constrained domination, then crowding."""

import numpy as np

from lidarplan.arrays import Flags, Floats, Ints
from lidarplan.search.population import Population


def survivors(population: Population, count: int) -> Population:
    """The best `count` members, best first: the feasible by front and crowding, then the rest by violation.

    A feasible member that repeats another's objectives comes after all distinct ones. Otherwise a front of a few
    discrete points fills the population with copies.
    """
    import moocore

    feasible = np.flatnonzero(population.feasible)
    repeated = _repeats(population.scores.objectives[feasible])
    distinct = feasible[~repeated]
    objectives = population.scores.objectives[distinct]
    fronts = moocore.pareto_rank(objectives)
    ranking = _by_front(fronts, -crowding_distance(objectives, fronts))

    infeasible = np.flatnonzero(~population.feasible)
    by_violation = np.argsort(population.scores.violation[infeasible], kind="stable")
    return population.take(np.concatenate([distinct[ranking], feasible[repeated], infeasible[by_violation]])[:count])


def crowding_distance(objectives: Floats, fronts: Ints) -> Floats:
    """The distance between each point's two neighbours on its front, as a share of the front's extent.

    It is summed over the objectives, and infinite at a front's ends. All fronts are done in one pass.

    >>> crowding_distance(np.array([[0.0, 4], [1, 2], [4, 0]]), np.array([0, 0, 0])).tolist()
    [inf, 2.0, inf]
    """
    sizes = np.bincount(fronts)
    lasts = np.cumsum(sizes) - 1
    firsts = lasts - sizes + 1
    distance = np.zeros(len(fronts))
    for objective in objectives.T:
        order = _by_front(fronts, objective)
        values = objective[order]
        extent = values[lasts] - values[firsts]
        between = np.zeros_like(values)
        between[1:-1] = values[2:] - values[:-2]
        between /= np.repeat(np.where(extent > 0, extent, 1), sizes)
        between[firsts] = between[lasts] = np.inf
        distance[order] += between
    return distance


def _by_front(fronts: Ints, values: Floats) -> Ints:
    """The order by front, then by value. Sorting is stable so that a seed gives one result on any processor."""
    return np.lexsort((values, fronts.astype(np.min_scalar_type(len(fronts)))))  # Short integers get a radix sort.


def _repeats(objectives: Floats) -> Flags:
    """Flags the rows that equal an earlier one."""
    order = np.lexsort(objectives.T)
    ordered = objectives.take(order, axis=0)
    repeated = np.zeros(len(order), dtype=bool)
    repeated[order[1:]] = np.all([column[1:] == column[:-1] for column in ordered.T], axis=0)
    return repeated
