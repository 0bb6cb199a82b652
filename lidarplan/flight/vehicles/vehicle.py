"""The seam between the planner and a kind of aircraft: how long a line takes, and how to get to the next."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from lidarplan.arrays import Floats, Ints, Points
from lidarplan.flight.airspace import Airspace
from lidarplan.flight.line import Line
from lidarplan.flight.path import Path, Pose
from lidarplan.flight.profile import Climbing


@dataclass(frozen=True)
class Gate:
    """Where a turn or a transit starts or ends."""

    pose: Pose
    altitude: float


@dataclass(frozen=True)
class Pass:
    """A line as it is flown in one direction. A run-in or an overshoot that the vehicle lacks is a single vertex."""

    run_in: Path
    line: Path
    overshoot: Path
    entry: Gate
    exit: Gate

    @property
    def whole(self) -> Path:
        return Path.join([self.run_in, self.line, self.overshoot])


class Motion(Protocol):
    """A vehicle at many speeds and on many headings, for quick estimates. Arrays have an entry for each member."""

    @property
    def speed(self) -> Floats: ...

    @property
    def radius(self) -> Floats:
        """Of the tightest turn."""

    @property
    def run_in(self) -> float:
        """In seconds."""

    @property
    def climb_rate(self) -> float: ...

    @property
    def pace(self) -> Floats:
        """Seconds for a metre of line, both directions averaged."""

    @property
    def half_turn(self) -> Floats:
        """The fewest seconds in which it turns round in still air, without the run-in."""

    @property
    def start_and_stop(self) -> Floats:
        """Seconds that a sortie spends before its first line and after its last, beside any transit."""

    def reversals(self, members: Ints, side: Ints, along: Floats, across: Floats, rise: Floats | None) -> Floats:
        """Seconds from the end of a line to the start of one in the other direction, shaped (turns, members).

        The new line starts `along` further out and `across` to the left. `side`, shaped (turns,), is 0 for a turn at
        the end that the heading points to, and 1 at the other.
        """


class Vehicle(Protocol):
    """An aircraft at one speed in one wind."""

    @property
    def speed(self) -> float: ...

    @property
    def radius(self) -> float:
        """Of the tightest turn at that speed; 0 for one that stops to turn."""

    @property
    def lead(self) -> float:
        """The longest that a run-in or an overshoot can be, in metres."""

    def crab(self, track: complex, speed: float | None = None) -> float:
        """The angle of the nose to the left of a track, in radians: at its own speed, or at a line's."""

    def climbing(self, track: complex | None) -> Climbing:
        """Along a track and its reverse, or on any track."""

    def fly(self, line: Line) -> Pass | None:
        """None where it cannot keep to the line's slopes."""

    def connect(self, start: Gate, end: Gate, airspace: Airspace) -> Path | None:
        """The fastest turn or transit that is found within the airspace."""

    def free_times(self, starts: Sequence[Gate], ends: Sequence[Gate], paired: bool = False) -> Floats:
        """What `connect` would take in empty air, shaped (starts, ends); or, if `paired`, to each start's own end."""

    def waiting_ground(self, position: complex) -> list[Points]:
        """The ways that it may need in order to wait over a place, whichever way it points."""

    def calibration(self, gate: Gate, airspace: Airspace) -> list[Path] | None:
        """The IMU's passes at a gate, with the climb to them and the descent back; empty where it flies none."""

    def motion(self, speeds: Floats, directions: Points) -> Motion: ...
