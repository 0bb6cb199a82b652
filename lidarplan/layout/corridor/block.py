"""All corridors of a mission, as one block."""

from dataclasses import dataclass, replace

import numpy as np
from shapely.geometry.base import BaseGeometry

from lidarplan.arrays import Floats, Points
from lidarplan.layout.block import Block
from lidarplan.site.shapes.centre_lines import CentreLines


@dataclass(frozen=True, eq=False)
class Corridors(Block):
    centre_lines: CentreLines
    left_out: BaseGeometry
    """Ground beside the centre lines that needs no lines."""

    @property
    def is_ragged(self) -> bool:
        """Its lines follow its outline, so there is nothing to gain by dividing it."""
        return False

    def breadth(self, directions: Points) -> Floats:
        return np.full(len(directions), 2 * self.centre_lines.half_width)

    def wider_by(self, distance: float, along: complex) -> "Corridors":
        """On each side."""
        centre_lines = replace(self.centre_lines, half_width=self.centre_lines.half_width + distance)
        return replace(self, centre_lines=centre_lines)
