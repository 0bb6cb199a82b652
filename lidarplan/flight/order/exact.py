"""The provably best order of a few lines, by dynamic programming over their subsets (Held and Karp)."""

import numpy as np

from lidarplan.flight.order.config import ROUTER
from lidarplan.flight.order.tours import Table, Tours


def is_small(table: Table) -> bool:
    """Whether the exact order takes less time to find than a good one."""
    return table.base // 2 <= (ROUTER.exact_lines if table.limit is None else ROUTER.exact_lines_in_sorties)


def best_tours(table: Table) -> Tours:
    """Empty where the lines cannot all be flown."""
    nodes = np.arange(table.base)
    bit = 1 << (nodes // 2)
    subsets = np.arange(1 << table.base // 2)
    # The least time to fly a subset of the lines (row) and end on a node (column).
    least = np.full((len(subsets), len(nodes)), np.inf)
    least[bit, nodes] = table.times[table.base, nodes]
    for size in range(2, table.base // 2 + 1):
        layer = subsets[np.bitwise_count(subsets) == size][:, None]
        through = (least[layer ^ bit] + table.times[:-1, :-1].T).min(axis=2)
        least[layer, nodes] = np.where(layer & bit, through, np.inf)

    def tour(subset: int) -> list[int]:
        backwards = [table.base]
        while subset:
            backwards.append(int(np.argmin(least[subset] + table.times[:-1, backwards[-1]])))
            subset ^= int(bit[backwards[-1]])
        return backwards[:0:-1]

    sortie = (least + table.times[:-1, table.base]).min(axis=1)
    everything = int(subsets[-1])
    if table.limit is None:
        return [tour(everything)] if np.isfinite(sortie[everything]) else []

    sortie[sortie > table.limit - 1e-6] = np.inf
    total, last = np.zeros(len(subsets)), np.zeros(len(subsets), int)
    for subset in range(1, len(subsets)):
        parts = subsets[1:][subsets[1:] & ~subset == 0]
        totals = sortie[parts] + total[subset ^ parts]
        total[subset], last[subset] = totals.min(), parts[totals.argmin()]
    tours: Tours = []
    while everything and np.isfinite(total[-1]):
        tours.append(tour(int(last[everything])))
        everything ^= int(last[everything])
    return tours
