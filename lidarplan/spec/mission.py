"""The mission: a spec with its presets, units and defaults resolved."""

from typing import Annotated, Literal, TypeVar

from pydantic import PrivateAttr

from lidarplan.spec.origin import Origin
from lidarplan.spec.sections.aircraft import Aircraft
from lidarplan.spec.sections.equipment import Camera, Navigation, Sensor
from lidarplan.spec.sections.flight import Flight
from lidarplan.spec.sections.ground import PolygonFile, TerrainSource
from lidarplan.spec.sections.optimizer import Optimizer
from lidarplan.spec.sections.output import Output
from lidarplan.spec.sections.requirements import Requirements
from lidarplan.spec.values.reader import JsonSchema, Reader
from lidarplan.spec.values.scalars import Choice, Count, Name
from lidarplan.spec.values.section import BadValue, Section, SpecSection

AnySection = TypeVar("AnySection", bound=Section)
Variant = Literal["P1", "P2", "P3", "P4"]


class Version(Reader):
    """The version of the spec's format."""

    def read(self, value: object) -> int:
        version = Count(1, 1_000_000).read(value)
        if version > 1:
            raise BadValue(f"The spec is of version {version}, and this release reads version 1.", "Upgrade lidarplan.")
        return version

    def written_schema(self) -> JsonSchema:
        return {"title": "`1`", "anyOf": [{"const": 1}, {"type": "string", "pattern": "1"}]}


class Mission(SpecSection):
    """An airborne LiDAR survey to plan."""

    version: Annotated[Literal[1], Version()] = 1
    """The version of the spec's format."""
    name: Annotated[str, Name()]
    """The mission's name. The default is the file's."""
    variant: Annotated[Variant, Choice(Variant)] | None = None
    """Chooses which of a preset's limits apply. By default it follows from the terrain and the camera."""
    aoi: PolygonFile
    """The area to survey."""
    terrain: TerrainSource
    sensor: Sensor
    navigation: Navigation | None = None
    camera: Camera | None = None
    aircraft: Aircraft
    requirements: Requirements = Requirements()
    flight: Flight = Flight()
    optimizer: Optimizer = Optimizer()
    output: Output = Output()

    _origin: Origin = PrivateAttr(default_factory=Origin)

    @property
    def origin(self) -> Origin:
        return self._origin

    @property
    def clearance(self) -> float:
        """The least height above the ground that the whole path keeps."""
        return max(self.aircraft.min_clearance or 0.0, self.sensor.eye_safe_distance or 0.0)

    def with_origin(self, origin: Origin) -> "Mission":
        copy = self.model_copy()
        copy._origin = origin
        return copy

    def with_value(self, key: str, value: object) -> "Mission":
        """A copy with one dotted key set to a value that is already resolved. Nothing is checked."""

        def replace(section: AnySection, path: list[str]) -> AnySection:
            new = replace(getattr(section, path[0]), path[1:]) if path[1:] else value
            return section.model_copy(update={path[0]: new})

        return replace(self, key.split("."))
