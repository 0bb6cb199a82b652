"""What the user of an autopilot mission must know, since the mission's own file can hold no remark."""

import textwrap

from lidarplan.export.route import sideways_tolerance
from lidarplan.plan import Plan
from lidarplan.text import one_line

BRIEFING_FILE = "autopilot-notes.txt"


def cautions(plan: Plan) -> tuple[str, ...]:
    """What this plan leaves open. The plan's own warnings all come along, since any may bear on safety."""
    ground = plan.terrain
    told = " ".join(plan.warnings)  # The planner's own words serve, where the plan has them.
    found = [
        f"The altitudes are above {ground.datum}. An autopilot reads them as above mean sea level, not above "
        "take-off. Nothing was converted, and heights above the ellipsoid would be up to 100 m off."
    ]
    if ground.source == "elevation":
        if "Without a DEM" not in told:
            found.append(
                f"Clearance was not checked against a DEM. It assumes no ground above {ground.highest_m:.0f} m."
            )
    elif plan.clearance is None:
        found.append("Clearance went unchecked.")
    elif plan.clearance.unchecked_m > 0 and "Clearance went unchecked" not in told:
        found.append(f"Clearance went unchecked on {plan.clearance.unchecked_m / 1000:.2f} km, outside the DEM.")
    if ground.home_m is None:
        found.append(
            f"The ground's height at home is unknown. The files give {ground.lowest_m:.0f} m, the area's lowest."
        )
    return tuple(map(one_line, [*found, *plan.warnings]))


def briefing(plan: Plan) -> bytes:
    speed, top = plan.settings.speed_mps, max(line.altitude_m for line in plan.lines)
    always = [
        "The files hold no take-off and no landing. Climb to the first waypoint's altitude before starting one: "
        "the way to that point is unchecked.",
        "Each file ends by holding over its last point, at its altitude. The circle that an aeroplane flies there is "
        "unchecked, and so is any return to launch.",
        "A sortie's next part starts where the part before it ends.",
        f"Clearance was planned for {plan.spec.aircraft.lateral_margin:g} m to either side of the path, of which the "
        f"straight steps between waypoints use up to {sideways_tolerance(plan):g} m. Keep the waypoint radius small. "
        "Trees, masts and wires count only where the DEM holds them.",
        f"The speed item is the true airspeed, {speed:.1f} m/s. An aeroplane's autopilot holds indicated airspeed: "
        f"for that, set about {indicated_airspeed(speed, top):.1f} m/s (standard atmosphere at {top:.0f} m). "
        "A multirotor takes it as ground speed.",
        "No item switches the laser.",
    ]
    sections = [f"Autopilot notes for {one_line(plan.name)}"]
    for title, notes in (("Warnings", cautions(plan)), ("Flying the files", always)):
        rows = [textwrap.fill(note, 100, initial_indent="- ", subsequent_indent="  ") for note in notes]
        sections.append("\n".join([title, *rows]))
    return ("\n\n".join(sections) + "\n").encode()


def indicated_airspeed(true_airspeed: float, altitude_m: float) -> float:
    """In the standard troposphere, and slow enough for the air not to compress."""
    density_ratio = (1 - 2.25577e-5 * min(altitude_m, 11_000)) ** 4.25588
    return float(true_airspeed * density_ratio**0.5)
