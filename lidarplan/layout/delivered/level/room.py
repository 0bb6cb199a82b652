"""Where over a block a level line has room to fly."""

import math
from dataclasses import dataclass

import numpy as np

from lidarplan.arrays import Flags, Floats, Ints
from lidarplan.flight.airspace import Airspace
from lidarplan.flight.vehicles.vehicle import Vehicle
from lidarplan.layout.delivered.level.ground import Ground

ONE_WAY, NO_WAY = 1.5, 20.0
"""A line counts this many times if it can be entered from one end only, or seems to have no way in at all."""


@dataclass(frozen=True, eq=False)
class Room:
    floor: Floats
    """The lowest safe altitude on each column's edge in each row, with `beyond` more rows at either end."""
    beyond: int
    run_on: int
    """The rows by which a line is longer than the ground that it scans, at either end."""

    @staticmethod
    def over(ground: Ground, run_on: float, vehicle: Vehicle, airspace: Airspace) -> "Room":
        columns, rows = ground.touched.shape
        beyond = math.ceil((run_on + vehicle.lead) / ground.row_length)
        floor = np.full((columns, rows + 2 * beyond), airspace.safe.at(np.array([ground.corner]))[0])
        if airspace.safe.varies or airspace.keep_out.zones:
            centres = ground.place(np.arange(columns)[:, None], np.arange(-beyond, rows + beyond) + 0.5)
            floor = airspace.safe.at(centres)
            if airspace.keep_out.zones:
                floor[airspace.keep_out.within(centres, ground.row_length / 2)] = np.inf
        return Room(floor, beyond, math.ceil(run_on / ground.row_length))

    def detours(self, columns: Ints, altitudes: Floats, own: Flags) -> Floats:
        """How many times each line's time counts; infinite where the ground is too high on its `own` rows.

        `own` is shaped (lines, rows). A zone is left to the routing, which can break a line or say what is in its way.
        """
        floor, rows = self.floor[columns], np.arange(-self.beyond, own.shape[1] + self.beyond)
        is_blocked = floor > altitudes[:, None]
        first, last = own.argmax(axis=1)[:, None], own.shape[1] - 1 - own[:, ::-1].argmax(axis=1)[:, None]
        before = (is_blocked & (rows < first) & (rows >= first - self.beyond)).any(axis=1)
        after = (is_blocked & (rows > last) & (rows <= last + self.beyond)).any(axis=1)
        between = (is_blocked & (rows >= first - self.run_on) & (rows <= last + self.run_on)).any(axis=1)
        on_own = (is_blocked & np.isfinite(floor))[:, self.beyond : self.beyond + own.shape[1]] & own
        return np.select([on_own.any(axis=1), between | (before & after), before | after], [np.inf, NO_WAY, ONE_WAY], 1)

    def rows(self, column: int, altitude: float, own: Flags) -> Flags:
        """Those in which a line may be on: its `own`, and as many more as leave it room for a run-in."""
        is_blocked = self.floor[column] > altitude
        blocked_before = np.concatenate([[0], np.cumsum(is_blocked)])
        window = 2 * self.beyond + 1
        is_free = own | (blocked_before[window:] == blocked_before[:-window])
        runs = np.cumsum(~is_free)
        return np.asarray(is_free & np.isin(runs, runs[own]))
