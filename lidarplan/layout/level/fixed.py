"""The paper's layout: one altitude, and strips as wide as the area's highest ground allows (eq. 3 and 4)."""

from dataclasses import dataclass

import numpy as np

from lidarplan.arrays import Floats
from lidarplan.layout.block import Block
from lidarplan.layout.layout import Swaths
from lidarplan.layout.level.lines import LevelLayout, rounded_down
from lidarplan.layout.strips import MAX_LINES, Strips, numbered
from lidarplan.model.wind import direction


@dataclass(frozen=True)
class FixedAltitude(LevelLayout):
    lowest: float
    highest: float
    altitude_step: float | None
    rounding_loss = 0.0
    heading_step = 0.0

    def height_at_or_below(self, height: Floats) -> Floats:
        return rounded_down(self.lowest + height, self.altitude_step) - self.lowest if self.altitude_step else height

    def height_at_or_above(self, height: Floats) -> Floats:
        return self.height_at_or_below(height + (self.altitude_step or 0) * (1 - 1e-8))

    def relief(self, block: Block, headings: Floats) -> Floats:
        return np.full(headings.shape, self.highest - self.lowest)

    usual_relief = relief

    def strips(self, block: Block, swaths: Swaths) -> Strips:
        first, last = block.span(direction(swaths.heading))
        width = np.maximum(swaths.strip_per_height * (self.lowest + swaths.height - self.highest), 1e-6)
        if swaths.widest is not None:
            width = np.minimum(width, swaths.widest)
        count = np.maximum(np.ceil((last - first) / width - 1e-9), 1)
        member, nth = numbered(np.where(count > MAX_LINES, 0, count).astype(int))
        near = first[member] + nth * width[member]
        return Strips(
            member,
            near=near,
            far=np.minimum(near + width[member], last[member]),
            altitude=self.lowest + swaths.height[member],
            low=np.full(len(member), self.lowest),
            high=np.full(len(member), self.highest),
        )
