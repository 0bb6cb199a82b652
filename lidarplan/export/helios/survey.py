"""The lines as legs, with the scanner off between them."""

from xml.etree.ElementTree import Element

import numpy as np

from lidarplan.errors import InputError
from lidarplan.export.helios.scanner import EQUIPMENT_FILE, Scanner
from lidarplan.export.helios.scene import SCENE_FILE, scene_files
from lidarplan.export.markup import add, xml_bytes
from lidarplan.folder.bundle import Bundle
from lidarplan.folder.saved_site import lacks_dem
from lidarplan.plan import Plan
from lidarplan.site.site import Site
from lidarplan.text import ascii_words, decimal
from lidarplan.verify.track import leg_tracks

HOP_MPS = 1000
"""Between lines. The simulator steps once a pulse whether or not the scanner is on, so the turns are not flown."""
UNTRIED = (
    "The helios files follow HELIOS++'s source, but are untried in it. "
    "From their folder, run: helios helios-survey.xml --lasOutput"
)


def render(plan: Plan, site: Site) -> Bundle:
    if lacks_dem(plan, site):
        raise InputError("helios needs the plan's DEM.", "Name the folder of the plan's spec with --inputs DIR.")
    scanner = Scanner(plan)
    scene, warnings = scene_files(plan, site)
    files = {"helios-survey.xml": _survey(plan, site, scanner), EQUIPMENT_FILE: scanner.equipment(), **scene}
    if any(line.crab_deg for line in plan.lines):
        warnings += ("helios flies with the nose along the track, so its swaths are wider than in the plan's wind.",)
    return Bundle(files, (UNTRIED, *scanner.warnings, *warnings))


def _survey(plan: Plan, site: Site, scanner: Scanner) -> bytes:
    root = Element("document")
    assets = {"platform": f"{EQUIPMENT_FILE}#platform", "scanner": scanner.location, "scene": f"{SCENE_FILE}#ground"}
    survey = add(root, "survey", None, name="-".join(ascii_words(plan.name)) or "survey", **assets)
    add(survey, "FWFSettings", beamSampleQuality="1")
    tracks, sweep = [track for track in leg_tracks(plan, site.frame) if track.line], scanner.sweep_deg()
    for number, (line, track) in enumerate(zip(plan.lines, tracks, strict=True)):
        settings = plan.settings_of(line)
        dials: dict[str, float] = {"pulseFreq_hz": scanner.pulse_rate(line, sweep), "trajectoryTimeInterval_s": 0.1}
        if not scanner.own_model:
            dials |= {"scanAngle_deg": settings.half_angle_deg, "scanFreq_hz": settings.scan_rate_hz}
        lengths = np.hypot(np.abs(np.diff(track.points)), np.diff(track.altitudes))
        speeds = [*(lengths / np.maximum(np.diff(track.times), 1e-3)), HOP_MPS]
        # A leg is a point, and its settings hold on the way to the next.
        for index, (point, altitude, speed) in enumerate(zip(track.points, track.altitudes, speeds, strict=True)):
            is_on = index < len(lengths)
            if is_on and lengths[index] < 0.01:
                continue
            leg = add(survey, "leg", stripId=str(number))
            motion = {"x": point.real, "y": point.imag, "z": altitude, "movePerSec_m": speed}
            add(leg, "platformSettings", None, **{key: decimal(round(value, 3)) for key, value in motion.items()})
            add(leg, "scannerSettings", None, active=str(is_on).lower(), **{k: decimal(v) for k, v in dials.items()})
    return xml_bytes(root)
