"""How strips are laid across a block: the one seam between the optimisers and the two altitude modes."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from lidarplan.arrays import Floats
from lidarplan.layout.block import Block
from lidarplan.layout.strips import MAX_LINES, Strips, numbered
from lidarplan.model.wind import direction


@dataclass(frozen=True)
class Swaths:
    """What each member's settings let a line cover."""

    heading: Floats
    height: Floats
    spread: Floats
    """A strip's width per metre of height above its highest ground."""
    max_relief: Callable[[], Floats]
    """The most relief that a strip may span. It is dear to work out, and one altitude has no use for it."""
    shift: Floats


class Layout(Protocol):
    @property
    def sag(self) -> float:
        """How far a line may come to lie below the height that was asked for."""

    @property
    def heading_step(self) -> float:
        """Headings are worth rounding to this, in degrees; 0 where any costs the same."""

    def height_at_or_below(self, height: Floats) -> Floats:
        """The nearest height that can be set."""

    def height_at_or_above(self, height: Floats) -> Floats: ...

    def relief(self, block: Block, headings: Floats) -> Floats:
        """The relief that some line must span, however narrow the strips."""

    def usual_relief(self, block: Block, headings: Floats) -> Floats:
        """The relief that an ordinary strip has at least."""

    def strips(self, block: Block, swaths: Swaths) -> Strips: ...


def rounded_down(altitude: Floats, step: float | None) -> Floats:
    return np.floor(altitude / step + 1e-9) * step if step else altitude


@dataclass(frozen=True)
class FixedAltitude:
    """The paper's layout: one altitude, and strips as wide as the area's highest ground allows (eq. 3 and 4)."""

    lowest: float
    highest: float
    altitude_step: float | None
    sag = 0.0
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
        width = np.maximum(swaths.spread * (self.lowest + swaths.height - self.highest), 1e-6)
        count = np.maximum(np.ceil((last - first) / width - 1e-9), 1)
        start = first - swaths.shift * (count * width - (last - first))
        member, nth = numbered(np.where(count > MAX_LINES, 0, count).astype(int))
        near = start[member] + nth * width[member]
        return Strips(
            member,
            near=np.maximum(near, first[member]),
            far=np.minimum(near + width[member], last[member]),
            altitude=self.lowest + swaths.height[member],
            low=np.full(len(member), self.lowest),
            high=np.full(len(member), self.highest),
        )
