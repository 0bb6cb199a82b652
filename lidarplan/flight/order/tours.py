"""Orders of lines over a table of times.

Line i is flown forwards as node 2i and backwards as node 2i + 1. The last node is the base, or a free start and end.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from lidarplan.arrays import Floats, Ints
from lidarplan.flight.order.config import ROUTER

Tours = list[list[int]]
"""The nodes of each sortie."""
NO_WAY = 1e7
"""Seconds, in place of infinity: so a pattern with one turn that cannot be flown still beats one with two."""


@dataclass(frozen=True)
class Table:
    times: Floats
    """From the end of one node to the end of another; infinite where there is no way. It may grow more exact."""
    limit: float | None
    """The longest sortie. Without one there is a single sortie."""

    @property
    def base(self) -> int:
        return len(self.times) - 1

    def arcs(self, tour: Sequence[int]) -> list[tuple[int, int]]:
        return list(pairwise([self.base, *tour, self.base]))

    def duration(self, tour: Sequence[int]) -> float:
        return float(self.times[[self.base, *tour], [*tour, self.base]].sum())

    def total(self, tours: Tours) -> float:
        """Infinite unless every sortie can be flown."""
        durations = [self.duration(tour) for tour in tours]
        return sum(durations) if tours and max(durations) <= (self.limit or np.inf) else np.inf

    def split(self, nodes: Sequence[int]) -> Tours:
        """The fastest division of one sequence into sorties that fit; the sequence itself if there is none."""
        if self.limit is None:
            return [list(nodes)]
        between = np.minimum(self.times[nodes[:-1], nodes[1:]], 2 * self.limit)
        elapsed = np.r_[0, np.cumsum(between)]
        out, back = self.times[self.base, nodes], self.times[nodes, self.base]
        best, first = np.zeros(len(nodes) + 1), np.zeros(len(nodes) + 1, int)
        for end in range(1, len(nodes) + 1):
            sortie = out[:end] + elapsed[end - 1] - elapsed[:end] + back[end - 1]
            total = np.where(sortie <= self.limit - 1e-6, best[:end] + sortie, np.inf)
            first[end], best[end] = total.argmin(), total.min()
        tours: Tours = []
        end = len(nodes)
        while end:
            tours.insert(0, list(nodes[first[end] : end]))
            end = first[end]
        return tours

    def chained(self, groups: Sequence[Ints]) -> list[int]:
        """Flies group after group, each in the best of its patterns. A group is shaped (patterns, lines)."""
        times = np.minimum(self.times, NO_WAY)
        options = [_directed(times, patterns) for patterns in groups]
        firsts = range(len(groups) if len(groups) <= ROUTER.few_groups else 1)
        chains = [self._chain(times, options, first) for first in firsts]
        return min(chains, key=lambda nodes: times[[self.base, *nodes], [*nodes, self.base]].sum())

    def _chain(self, times: Floats, options: list["_Options"], first: int) -> list[int]:
        """Goes on to the nearest group each time, in the option that also ends near one of the others."""
        chain: list[int] = []
        left = list(range(len(options)))
        while left:
            here = chain[-1] if chain else self.base
            choices = []
            for group in left if chain else [first]:
                nodes, inside = options[group].nodes, options[group].times
                others = [other for other in left if other != group] if len(left) <= ROUTER.few_groups else []
                next_starts = np.concatenate(
                    [options[other].nodes[:, 0] for other in others] or [np.array([self.base])]
                )
                onward = times[np.ix_(nodes[:, -1], next_starts)].min(axis=1)
                cost = times[here, nodes[:, 0]] + inside - inside.min()
                best = int(np.argmin(cost + onward))
                choices.append((cost[best], group, best))
            _, group, best = min(choices)
            chain += options[group].nodes[best].tolist()
            left.remove(group)
        return chain


@dataclass(frozen=True)
class _Options:
    """The sequences in which one group of lines may be flown."""

    nodes: Ints
    """Shaped (options, lines)."""
    times: Floats
    """Shaped (options,): from the end of the first line to the end of the last."""


def _directed(times: Floats, patterns: Ints) -> _Options:
    """Each pattern from both directions of its first line, with the best directions of the others (Viterbi)."""
    nodes = 2 * np.repeat(patterns, 2, axis=0)[..., None] + np.arange(2)  # Shaped (options, lines, directions).
    options = np.arange(len(nodes))
    cost = np.where(options[:, None] % 2 == np.arange(2), 0.0, np.inf)  # Shaped (options, directions).
    came_from = []
    for step in range(1, patterns.shape[1]):
        through = cost[..., None] + times[nodes[:, step - 1, :, None], nodes[:, step, None, :]]
        came_from.append(through.argmin(axis=1))
        cost = through.min(axis=1)
    directions = [cost.argmin(axis=1)]
    for earlier in reversed(came_from):
        directions.append(earlier[options, directions[-1]])
    return _Options(nodes[..., 0] + np.array(directions[::-1]).T, cost.min(axis=1))
