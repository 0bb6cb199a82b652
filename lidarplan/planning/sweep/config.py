"""The sweep's knobs. The figures are what a flight of benchmarks/plan_quality.py loses at most without each."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SweepConfig:
    # The dials. One with more values than its sample is then searched more closely around the best.
    angles: int = 40
    """Enough for every whole degree of any preset."""
    pulse_rates: int = 12
    """For each range of rates."""
    dial_zooms: int = 7
    """Each is three times as fine as the last, so that seven leave a hundred-thousandth of a dial's range."""

    # The probe for feasible speeds.
    probe_speeds: int = 65
    probe_zooms: int = 4
    """Each is 32 times as fine as the last, so that four find a sliver of a millionth of the range of speeds."""
    probe_headings: int = 91
    """Over half a circle, to look for the least relief: every second degree."""
    probe_headings_in_wind: int = 13
    """Over half a circle, each with all speeds. Those along and across the wind are added."""
    probed: int = 8
    """Of its feasible members join the grid's, whose headings may all be infeasible."""

    # The grid.
    heading_step: float = 2.0
    """Degrees; less in a range that would else have under `least_headings`."""
    least_headings: int = 20
    edges: int = 6
    """The longest edges of each hull add their headings, where the count of lines has a narrow notch: 28 %."""
    speeds: tuple[int, int] = (3, 7)
    """The fewest and the most. One is added for each `speed_step` by which the fastest exceeds the slowest."""
    speed_step: float = 0.08
    lower_spacings: tuple[float, ...] = (0.7, 0.45, 0.25, 0.12)
    """Shares of the widest. With a base, lower lines can save more in the climb than they cost over the area: 17 %."""
    lower_heading_every: int = 3
    """They take only every third heading."""
    lower_until: float = 1.1
    """They end with the first that takes this many times the best time."""
    hopeless: float = 1.25
    """A grid whose best time is this many times a rival's does not come down to it, and is not refined."""

    # Refining. Niches keep the members that are refined, and those that are flown, from being all alike.
    sectors: int = 45
    """Of half a circle. Headings within one sector of 4° share a niche, and so do a heading and its reverse."""
    height_band: float = 1.12
    """With a base, heights that differ by this factor do not: one climbs less, and the other has fewer lines: 0.9 %."""
    alike_share: float = 0.01
    alike_degrees: float = 1.0
    """Of members whose heights, speeds, half angles and headings agree this closely, only the best is flown."""
    rounds: tuple[tuple[int, int], ...] = ((24, 16), (16, 16), (12, 20), (8, 24), (6, 24), (4, 32), (3, 32), (2, 32))
    """How many of the best members each round keeps, and how many neighbours of each it tries."""
    most_blocks_tried: int = 3
    """The neighbours are multiplied by the number of blocks, up to this."""
    first_reach: float = 1.5
    """The longest move of the first round, in steps of the grid."""
    shrink: float = 0.62
    """From each round's moves to the next's, so that the last are a thirtieth of the first."""
    height_reach: float = 0.5
    """What counts as a step of `Trials.height_share`. Flying high is seldom faster, but may alone clear a rim."""
    spacing_reach: float = 0.15
    """And of `Trials.spacing_share`, which moves only with a base."""

    # A sweep that starts from similar ones, as the steps of a trade-off's bisections do, in a third of the time.
    borrowed: int = 45
    """The best members of each that are tried again."""
    borrowed_headings: int = 8
    """Those of them whose headings make the grid."""
    rounds_after_borrowing: tuple[int, ...] = (2, 4, 6)


SWEEP = SweepConfig()
