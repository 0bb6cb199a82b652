"""A line: where the aircraft flies with the laser on."""

from dataclasses import dataclass, replace

from lidarplan.flight.vehicles.air import Air, Pose


@dataclass(frozen=True)
class Line:
    start: complex
    end: complex
    altitude: float
    width: float
    """Of the strip that the line answers for."""
    low: float
    high: float
    block: int
    bundle: int = 0
    """Lines of one block and bundle lie side by side, in the order of their list, and suit one pattern."""
    is_cross: bool = False
    name: str = ""

    @property
    def length(self) -> float:
        return abs(self.end - self.start)

    @property
    def track(self) -> complex:
        return (self.end - self.start) / self.length

    def reversed(self) -> "Line":
        return replace(self, start=self.end, end=self.start)

    def entry(self, air: Air) -> Pose:
        """Where the run-in begins."""
        return Pose(self.start, self.track).ahead(-air.run_in * float(air.ground_speed(self.track)))

    def exit(self) -> Pose:
        return Pose(self.end, self.track)

    def cut(self, parts: int, overlap: float) -> list["Line"]:
        """Up to eight equal parts, each of which shares `overlap` metres with the next."""
        step = (self.length - overlap) / parts * self.track
        starts = [self.start + part * step for part in range(parts)]
        return [
            replace(self, start=start, end=start + step + overlap * self.track, name=self.name and self.name + letter)
            for start, letter in zip(starts, "ABCDEFGH", strict=False)
        ]
