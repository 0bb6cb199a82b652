"""The scanner and its mount, as HELIOS++ describes them."""

from dataclasses import dataclass
from xml.etree.ElementTree import Element

from lidarplan.export.markup import add, xml_bytes
from lidarplan.plan import Line, Plan
from lidarplan.text import decimal

EQUIPMENT_FILE = "helios-equipment.xml"
OPTICS = {"oscillating": "oscillating", "circular": "conic"}
"""Any other scanner is a rotating mirror."""
OWN_MODELS = {
    (84, "prism"): "dji-zenmuse-l2-repetitive",
    (84, "prism-non-repetitive"): "dji-zenmuse-l2-non-repetitive",
    (90742, "prism-non-repetitive"): "dji-zenmuse-l1-non-repetitive",
}
"""The prism scanners that come with HELIOS++, by dji_code and pattern."""
BEAMS = 6
"""Of each of those. A leg gives the pulse rate of one."""


@dataclass(frozen=True)
class Scanner:
    plan: Plan

    @property
    def own_model(self) -> str | None:
        sensor = self.plan.spec.sensor
        return OWN_MODELS.get((sensor.dji_code or 0, sensor.scanner))

    @property
    def optics(self) -> str:
        return OPTICS.get(self.plan.spec.sensor.scanner, "rotating")

    @property
    def location(self) -> str:
        return f"data/scanners_als.xml#{self.own_model}" if self.own_model else f"{EQUIPMENT_FILE}#scanner"

    @property
    def warnings(self) -> tuple[str, ...]:
        pattern = self.plan.spec.sensor.scanner
        if self.own_model or pattern in ("oscillating", "polygon", "circular"):
            return ()
        return (f"helios flies the {pattern} scanner as one rotating mirror, with the same field and mean density.",)

    def sweep_deg(self) -> float:
        """Half of the angle through which the beam goes. A rotating mirror's pulses outside the field are lost."""
        settings = [self.plan.settings_of(line) for line in self.plan.lines]
        if self.optics != "rotating":
            return max(each.half_angle_deg for each in settings)
        return min(max(each.half_angle_deg / each.pulse_efficiency for each in settings), 180.0)

    def pulse_rate(self, line: Line, sweep_deg: float) -> int:
        """The rate at which as many pulses reach the ground as in the plan."""
        settings = self.plan.settings_of(line)
        landing = settings.pulse_rate_hz * settings.pulse_efficiency
        if self.own_model:
            return round(landing / BEAMS)
        return round(landing * sweep_deg / settings.half_angle_deg if self.optics == "rotating" else landing)

    def equipment(self) -> bytes:
        root = Element("document")
        mount = add(add(root, "platform", id="platform", name="aircraft", type="linearpath"), "scannerMount", z="0")
        add(mount, "rot", axis="x", angle_deg="-90")  # Looking down,
        add(mount, "rot", axis="z", angle_deg="90")  # and sweeping across the track.
        if not self.own_model:
            add(root, "scanner", None, **self._description())
        return xml_bytes(root)

    def _description(self) -> dict[str, str]:
        sensor, sweep = self.plan.spec.sensor, self.sweep_deg()
        settings = [self.plan.settings_of(line) for line in self.plan.lines]
        rates = sorted({self.pulse_rate(line, sweep) for line in self.plan.lines})
        figures = {
            "accuracy_m": sensor.range_error or 0,
            "beamDivergence_rad": 0.0003,  # The spec has neither this nor the next, and neither moves a pulse.
            "pulseLength_ns": 4,
            "rangeMin_m": sensor.min_range or 1,
            "scanAngleMax_deg": sweep,
            "scanAngleEffectiveMax_deg": max(each.half_angle_deg for each in settings),
            "scanFreqMin_Hz": min(each.scan_rate_hz for each in settings),
            "scanFreqMax_Hz": max(each.scan_rate_hz for each in settings),
        }
        about = {"id": "scanner", "name": "scanner", "optics": self.optics, "pulseFreqs_Hz": ",".join(map(str, rates))}
        return about | {key: decimal(value) for key, value in figures.items()}
