"""What a format needs of a mission. It is asked before planning too, so that a refusal does not wait for the plan."""

from collections.abc import Collection

from lidarplan.errors import InputError
from lidarplan.site.geoid import datum_of
from lidarplan.spec.mission import Mission
from lidarplan.text import one_line

NAME_THE_DATUM = "Name it in terrain.datum, or with export --datum: EGM96, NAVD88 or WGS 84 ellipsoid, for example."
ONE_ALTITUDE = "Plan with flight.altitude: fixed, or export gpkg or shp, which hold each line's own altitude."


def require(formats: Collection[str], mission: Mission, datum: str) -> None:
    """`datum` is that of the terrain's heights."""
    if "dji" in formats:
        _require_dji_equipment(mission)
    if "trackair" in formats and mission.flight.altitude == "follow":
        raise InputError("trackair holds no line that follows the ground.", ONE_ALTITUDE, "flight.altitude")
    if datum_of(datum).kind == "unknown":
        cause = one_line(f"and these are above {datum}, which is not known to be sea level or the ellipsoid.")
        if "ugcs" in formats:
            raise InputError(f"ugcs holds heights above sea level, {cause}", NAME_THE_DATUM, "terrain.datum")
        if "dji" in formats and mission.flight.base is None:
            remedy = f"{NAME_THE_DATUM} Or give flight.base, for heights above the take-off point."
            raise InputError(f"dji holds heights above the ellipsoid, {cause}", remedy, "terrain.datum")


def _require_dji_equipment(mission: Mission) -> None:
    if mission.aircraft.dji_code is None:
        remedy = "Use the preset dji-m300, dji-m350 or dji-m400, or set this key: theirs are 60, 89 and 103."
        raise InputError("dji needs to know the aircraft.", remedy, "aircraft.dji_code")
    if mission.sensor.dji_code is None:
        remedy = "Use the preset zenmuse-l1, zenmuse-l2 or zenmuse-l3, or set this key."
        raise InputError("dji needs to know the sensor.", remedy, "sensor.dji_code")
    if mission.aircraft.turns != "corners":
        raise InputError("dji holds no banked turns.", "Set this key to corners.", "aircraft.turns")
