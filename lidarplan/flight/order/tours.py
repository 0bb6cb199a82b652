"""Orders of lines over a table of times.

Line i is flown forwards as node 2i and backwards as node 2i + 1. The last node is the base, or a free start and end.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from lidarplan.arrays import Floats, Ints

Tours = list[list[int]]
"""The nodes of each sortie."""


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

    def chained(self, bundles: Sequence[Ints]) -> list[int]:
        """Flies bundle after bundle, each in the best of its patterns (rows of lines) and directions."""
        times = np.minimum(self.times, 1e7)
        options = [_directed(times, bundle) for bundle in bundles]
        # Starting from each bundle in turn is only worth its time where there are few.
        chains = [self._chain(times, options, first) for first in range(len(bundles) if len(bundles) <= 12 else 1)]
        return min(chains, key=lambda nodes: times[[self.base, *nodes], [*nodes, self.base]].sum())

    def _chain(self, times: Floats, options: list[tuple[Ints, Floats]], first: int) -> list[int]:
        chain: list[int] = []
        left = list(range(len(options)))
        while left:
            choices = []
            for bundle in left if chain else [first]:
                nodes, inside = options[bundle]
                rest = [options[other][0][:, 0] for other in left if other != bundle and len(left) <= 12]
                onward = times[np.ix_(nodes[:, -1], np.concatenate(rest or [np.array([self.base])]))].min(axis=1)
                cost = times[chain[-1] if chain else self.base, nodes[:, 0]] + inside - inside.min()
                best = int(np.argmin(cost + onward))
                choices.append((cost[best], bundle, best))
            _, bundle, best = min(choices)
            chain += options[bundle][0][best].tolist()
            left.remove(bundle)
        return chain


def _directed(times: Floats, patterns: Ints) -> tuple[Ints, Floats]:
    """Each pattern from both directions of its first line, with the other lines' best directions, and its time."""
    nodes = 2 * np.repeat(patterns, 2, axis=0)[..., None] + np.arange(2)
    rows = np.arange(len(nodes))
    cost = np.where(rows[:, None] % 2 == np.arange(2), 0.0, np.inf)
    came_from = []
    for step in range(1, patterns.shape[1]):
        through = cost[..., None] + times[nodes[:, step - 1, :, None], nodes[:, step, None, :]]
        came_from.append(through.argmin(axis=1))
        cost = through.min(axis=1)
    ways = [cost.argmin(axis=1)]
    for earlier in reversed(came_from):
        ways.append(earlier[rows, ways[-1]])
    return nodes[..., 0] + np.array(ways[::-1]).T, cost.min(axis=1)
