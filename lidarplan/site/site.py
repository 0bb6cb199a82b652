"""All that planning needs to know of a place. It holds no open file, so it can be sent to another machine."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from shapely import MultiPolygon, Polygon, get_parts, union_all
from shapely.geometry.base import BaseGeometry

from lidarplan.site.frame import Frame
from lidarplan.site.shapes.centre_lines import CentreLines
from lidarplan.site.terrain import Terrain


@dataclass(frozen=True)
class Zone:
    """A keep-out zone."""

    name: str
    shape: MultiPolygon


@dataclass(frozen=True, eq=False)
class Site:
    """Shapes are in the local frame."""

    frame: Frame
    area: MultiPolygon
    """Its buffer is included."""
    terrain: Terrain
    zones: tuple[Zone, ...] = ()
    inputs: Mapping[str, str] = field(default_factory=dict)
    """The SHA-256 of each file that was read, by its path from the spec's folder."""
    warnings: tuple[str, ...] = ()
    straightened: MultiPolygon = field(default_factory=MultiPolygon)
    """The parts of the area that have long edges, with those edges straight on the ground and not in the file."""
    left_out: tuple[Zone, ...] = ()
    """Ground that was taken out of `area`, each piece under the name of the zone that it makes way for."""
    centre_lines: CentreLines | None = None
    """Where the area is corridors."""

    @cached_property
    def to_cover(self) -> MultiPolygon:
        """The area, whichever way its long edges were meant."""
        if self.straightened.is_empty:
            return self.area
        return MultiPolygon(list(get_parts(self.area.union(self.straightened))))

    def without(self, pieces: Sequence[Zone]) -> "Site":
        """With the ground under these shapes left out."""
        left_out = (Zone(piece.name, polygons_of(piece.shape.intersection(self.area))) for piece in pieces)
        ground = union_all([piece.shape for piece in pieces])
        return replace(
            self,
            area=polygons_of(self.area.difference(ground)),
            straightened=polygons_of(self.straightened.difference(ground)),
            left_out=tuple(piece for piece in left_out if not piece.shape.is_empty),
        )


def polygons_of(shape: BaseGeometry) -> MultiPolygon:
    """Without the lines, points and specks that cutting one shape with another can leave."""
    return MultiPolygon(
        [part for part in get_parts(get_parts(shape)) if isinstance(part, Polygon) and part.area > 1e-3]
    )
