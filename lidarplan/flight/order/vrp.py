"""Improves an order of lines with PyVRP: each line is a group of two clients, of which one is visited."""

import warnings

import numpy as np

from lidarplan.flight.order.tours import Table, Tours

TICKS = 100
"""PyVRP counts in whole numbers: this many to the second."""
NO_WAY = 10**8


def improved(table: Table, start: Tours, iterations: int) -> Tours:
    """Seeded and stopped by count, so that the same table gives the same order. Where none fits, it is `start`."""
    import pyvrp
    from pyvrp.exceptions import PenaltyBoundWarning
    from pyvrp.stop import MaxIterations

    # A line's own time is in the table, and would hide which lines are near each other.
    own = np.minimum(table.times, NO_WAY / TICKS).min(axis=0)
    own[:-1] = own[:-1].reshape(-1, 2).min(axis=1).repeat(2)
    own[-1] = 0
    service = np.floor(own * TICKS)
    ticks = np.minimum(np.ceil(table.times * TICKS) - service, NO_WAY).astype(np.int64)
    np.fill_diagonal(ticks, 0)
    fleet = (
        pyvrp.VehicleType()
        if table.limit is None
        else pyvrp.VehicleType(len(start) + 2, shift_duration=int(table.limit * TICKS))
    )
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0)] * len(ticks),
        clients=[
            pyvrp.Client(node, service_duration=int(service[node]), required=False, group=node // 2)
            for node in range(table.base)
        ],
        depots=[pyvrp.Depot(table.base)],
        vehicle_types=[fleet],
        distance_matrices=[ticks],
        duration_matrices=[ticks],
        groups=[pyvrp.ClientGroup([node, node + 1]) for node in range(0, table.base, 2)],
    )
    with warnings.catch_warnings(action="ignore", category=PenaltyBoundWarning):
        result = pyvrp.solve(
            data, MaxIterations(iterations), seed=1, collect_stats=False, initial_solution=pyvrp.Solution(data, start)
        )
    return [[visit.idx for visit in route if visit.is_client()] for route in result.best.routes()]
