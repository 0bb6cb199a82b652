"""Ways to change a hand-laid plan into the kinds that the formats must tell apart."""

from tests.hand_plans import GEOD, PLACES, changed, hand_plan

HEMISPHERES = PLACES | {"north-west": (-118.2, 34.3), "south-east": (133.87, -23.62)}


def with_keys(plan, **sections):
    """with_keys(plan, aircraft={"turns": "corners"})"""
    spec = plan.spec
    for section, keys in sections.items():
        spec = changed(spec, **{section: changed(getattr(spec, section), **keys)})
    return changed(plan, spec=spec)


def with_ground(plan, **values):
    return changed(plan, terrain=changed(plan.terrain, **values))


def with_zone(plan, polygon):
    """The polygon is in degrees."""
    rings = [list(ring.coords) for ring in (polygon.exterior, *polygon.interiors)]
    return changed(plan, keep_out=hand_plan(keep_out=[{"name": "town", "polygons": [rings]}]).keep_out)


def on_flat_ground(plan):
    return with_ground(plan, source="elevation")


def as_dji(plan):
    return with_keys(plan, aircraft={"turns": "corners", "dji_code": 89}, sensor={"dji_code": 84})


def bent(plan, rise=60, aside=200):
    """The middle of each line is higher, and further north."""
    legs = []
    for leg in plan.legs:
        if leg.line:
            (start, middle, end), level = leg.points, leg.altitudes_m[0]
            middle = GEOD.fwd(*middle, 0, aside)[:2]
            leg = changed(leg, points=[start, middle, end], altitudes_m=[level, level + rise, level])
        legs.append(leg)
    lines = [changed(line, altitude_m=line.altitude_m + rise) for line in plan.lines]
    return changed(plan, format=2, legs=legs, lines=lines)


def lowered(plan, metres):
    legs = [changed(leg, altitudes_m=[altitude - metres for altitude in leg.altitudes_m]) for leg in plan.legs]
    lines = [changed(line, altitude_m=line.altitude_m - metres) for line in plan.lines]
    ground = {key: getattr(plan.terrain, key) - metres for key in ("lowest_m", "highest_m", "home_m")}
    return with_ground(changed(plan, legs=legs, lines=lines), **ground)
