"""The search for settings: whole populations are ranked on the estimate, and no line is yet flown."""

import math
from collections.abc import Iterator, Sequence

from lidarplan.errors import InputError
from lidarplan.layout.strips import MAX_LINES
from lidarplan.planning.diagnosis import obstacles
from lidarplan.planning.survey import Survey
from lidarplan.planning.sweep.candidates import Candidates
from lidarplan.planning.sweep.config import SWEEP
from lidarplan.planning.sweep.search import Sweep, hopeful
from lidarplan.progress import Progress


def best_settings(surveys: Sequence[Survey], to_beat: float, progress: Progress) -> Iterator[list[Candidates]]:
    """The candidates of surveys that share a layout, and then any to fall back on if none of those can be flown.

    There are none where the layout cannot come near `to_beat` seconds.
    """
    progress("Sweeping the headings", 0, 2)
    sweeps = [Sweep(survey).scan_grid() for survey in surveys]
    grids = [sweep.candidates for sweep in sweeps]
    best = min(grids, key=lambda grid: grid.best)
    if math.isinf(best.best) or best.best * (1 - best.survey.layout.estimate_error) > SWEEP.hopeless * to_beat:
        return
    if error := obstacles.zone_on_area(best.survey.surroundings, max(grid.widest_strip for grid in grids) / 2):
        raise error
    progress("Sweeping the headings", 1, 2)
    if best.survey.mission.optimizer.method != "ga":
        yield [sweep.refine().candidates for sweep in hopeful(sweeps)]
        return

    from lidarplan.planning.genetic.evolve import evolve, on_other_headings

    yield [found := evolve(best.survey, progress)]
    # A population settles on one heading, which a zone or a peak may block.
    if turned := on_other_headings(best.survey, found.settings[[0]]):
        yield [turned]


def too_many_lines() -> InputError:
    return InputError(
        f"Every feasible setting needs more than {MAX_LINES} lines, the most that a block may have.",
        "Divide the area into several missions, or ask for less density.",
        "aoi",
    )
