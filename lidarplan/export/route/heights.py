"""A plan's altitudes as other software measures them: above sea level, or above the take-off point."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from lidarplan.arrays import Floats
from lidarplan.errors import safety_warning
from lidarplan.export.prerequisites import NAME_THE_DATUM
from lidarplan.export.route.waypoints import Route, coordinates
from lidarplan.plan import Plan
from lidarplan.site.geoid import Datum, datum_of
from lidarplan.text import altitude, one_line


def has_base(plan: Plan) -> bool:
    return plan.legs[0].kind == "transit"


@dataclass(frozen=True)
class Heights:
    """What the heights of a file are measured from."""

    datum: Datum
    """The plan's."""
    take_off_m: float | None = None
    """The ground at the base, if they are measured from there."""

    @classmethod
    def above_sea_level(cls, plan: Plan) -> "Heights":
        """Heights on an unknown datum stay as they are."""
        return cls(datum_of(plan.terrain.datum))

    @classmethod
    def to_fly(cls, plan: Plan) -> "Heights":
        """Above sea level where the datum is known, and else above the base if its height is."""
        datum = datum_of(plan.terrain.datum)
        return cls(datum, plan.terrain.home_m if datum.kind == "unknown" and has_base(plan) else None)

    @property
    def is_relative(self) -> bool:
        return self.take_off_m is not None

    @property
    def is_guess(self) -> bool:
        return self.datum.kind == "unknown" and not self.is_relative

    @property
    def name(self) -> str:
        """In words that can follow "above"."""
        if self.is_relative:
            return "the take-off point"
        return "sea level (EGM96)" if self.datum.kind == "ellipsoid" else self.datum.name

    def of(self, lon: ArrayLike, lat: ArrayLike, planned: ArrayLike) -> Floats:
        """Degrees and the plan's altitudes in, all of one shape."""
        if self.datum.kind == "unknown":
            return np.asarray(np.subtract(planned, self.take_off_m or 0), float)
        return self.datum.to_sea_level(lon, lat, planned)

    def at(self, lon: float, lat: float, planned: float) -> float:
        return altitude(float(self.of(lon, lat, planned)))

    def route(self, route: Route) -> Route:
        if self.datum.kind != "ellipsoid" and not self.is_relative:
            return route
        heights = self.of(*coordinates(route.points).T).tolist()
        points = [replace(point, altitude_m=altitude(z)) for point, z in zip(route.points, heights, strict=True)]
        return replace(route, points=points)

    def remarks(self) -> tuple[str, ...]:
        """What someone who flies the file must know of its heights."""
        if self.is_relative:
            text = (
                f"The heights are above the take-off point, since it is not known what {self.datum.name} is. "
                f"Take off at flight.base, from ground at {self.take_off_m:.1f} m: any error in that moves the flight."
            )
        elif self.is_guess:
            text = (
                f"The altitudes are above {self.datum.name}, and will be read as above sea level. Heights above the "
                f"ellipsoid would be up to 100 m off. {NAME_THE_DATUM}"
            )
        else:
            return ()
        return (safety_warning(one_line(text)),)

    @property
    def note(self) -> str:
        return one_line(f"The file's heights are above {self.name}. {self.datum.caveat}".strip())
