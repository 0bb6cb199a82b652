"""Each line at its own altitude, each strip as wide as its own ground allows."""

import math
from dataclasses import dataclass, field

import numpy as np

from lidarplan.arrays import Floats
from lidarplan.layout.block import Block
from lidarplan.layout.layout import Swaths
from lidarplan.layout.level.cross_section import Profiles
from lidarplan.layout.level.lines import LevelLayout, rounded_down
from lidarplan.layout.strips import MAX_LINES, Strips
from lidarplan.model.wind import direction
from lidarplan.site.terrain import Terrain


@dataclass(frozen=True)
class PerLineAltitude(LevelLayout):
    terrain: Terrain
    altitude_step: float | None
    _profiles: dict[Block, Profiles] = field(default_factory=dict)
    heading_step = 0.25

    @property
    def rounding_loss(self) -> float:
        return self.altitude_step or 0.0

    def height_at_or_below(self, height: Floats) -> Floats:
        return height

    height_at_or_above = height_at_or_below

    def relief(self, block: Block, headings: Floats) -> Floats:
        return self._of(block).reliefs(headings)[0, :]

    def usual_relief(self, block: Block, headings: Floats) -> Floats:
        return self._of(block).reliefs(headings)[1, :]

    def strips(self, block: Block, swaths: Swaths) -> Strips:
        """One greedy pass across the block for all members together. Positions are counted in the profile's bins."""
        profiles = self._of(block)
        row, lows, highs = profiles.across(swaths.heading)
        bins = lows.shape[1]
        first, last = (side / profiles.bin + bins / 2 for side in block.span(direction(swaths.heading)))
        # Ground between the parts of a block is skipped.
        filled = np.where(np.isfinite(lows), np.arange(bins), bins - 1)
        next_filled = np.minimum.accumulate(filled[:, ::-1], axis=1)[:, ::-1]

        steps, max_relief = [], swaths.least_height().max_relief(swaths.height - self.rounding_loss)
        member, near = np.arange(len(row)), first
        failed = np.zeros(len(row), bool)
        while member.size:
            height, bins_per_height = swaths.height[member, None], swaths.strip_per_height[member, None] / profiles.bin
            ahead = near.astype(int)[:, None] + np.arange(min(math.ceil((height * bins_per_height).max()) + 1, bins))
            cells = row[member, None] * bins + np.minimum(ahead, bins - 1)
            low = np.minimum.accumulate(lows.take(cells), axis=1)
            high = np.maximum.accumulate(highs.take(cells), axis=1)
            altitude = rounded_down(low + height, self.altitude_step)
            reach = np.minimum(ahead + 1, near[:, None] + bins_per_height * (altitude - high))
            if swaths.widest is not None:
                reach = np.minimum(reach, (near + swaths.widest[member] / profiles.bin)[:, None])
            reach[high - low > max_relief[member, None] + 1e-6] = -np.inf
            best = np.arange(len(member)), reach.argmax(axis=1)
            far = np.minimum(reach[best], last[member])
            steps.append((member, near, far, altitude[best], low[best], high[best]))

            unfinished = far < last[member] - 1e-9
            failed[member] = unfinished & ((far <= near) | (len(steps) == MAX_LINES))
            going = unfinished & ~failed[member]
            member, far = member[going], far[going]
            near = np.maximum(far, next_filled[row[member], far.astype(int)])

        member, near, far, altitude, low, high = (np.concatenate(column) for column in zip(*steps, strict=True))
        order = np.argsort(member, kind="stable")
        order = order[~failed[member[order]]]
        near, far = ((side[order] - bins / 2) * profiles.bin for side in (near, far))
        return Strips(member[order], near, far, altitude[order], low[order], high[order])

    def _of(self, block: Block) -> Profiles:
        if block not in self._profiles:
            self._profiles[block] = Profiles(block, self.terrain)
        return self._profiles[block]
