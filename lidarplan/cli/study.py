"""`lidarplan study`."""

import math
from collections.abc import Mapping, Sequence
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lidarplan.cli import terminal
from lidarplan.cli.options import Overrides, Scheduler, WorkerCount
from lidarplan.errors import InputError, Place, SpecError

if TYPE_CHECKING:
    from lidarplan.spec.mission import Mission

MAX_CONFIGURATIONS = 1000
_Lists = list[str] | None
_Choice = tuple[str, str]
"""An override, and the option that the user typed for it."""


def study(
    spec: Annotated[Path, typer.Argument(metavar="SPEC", help="The mission.")],
    seeds: Annotated[int, typer.Option(min=1, metavar="N", help="Runs of each configuration.")] = 30,
    algorithms: Annotated[
        _Lists, typer.Option("--algorithm", "--algorithms", "-a", metavar="LIST", help="Such as A3,A7; or all.")
    ] = None,
    populations: Annotated[
        _Lists, typer.Option("--population", "--populations", "-p", metavar="LIST", help="Such as 60,120,200.")
    ] = None,
    vary: Annotated[
        _Lists, typer.Option(metavar="KNOB=LIST", help="Another knob, as in encoding=real,mixed. Repeatable.")
    ] = None,
    overrides: Overrides = None,
    out: Annotated[
        Path | None,
        typer.Option("--out", "-o", metavar="DIR", help="Where to write. By default, studies/NAME beside NAME.yaml."),
    ] = None,
    workers: WorkerCount = None,
    scheduler: Scheduler = None,
) -> None:
    """Repeat the genetic algorithm over seeds and configurations."""
    from lidarplan.api import load_job
    from lidarplan.cli.running.mistaken import require_spec
    from lidarplan.cli.running.order import tell_doubts, tell_site
    from lidarplan.folder.homes import default_folder
    from lidarplan.folder.write import require_within
    from lidarplan.planning.batch.executor import Workers
    from lidarplan.planning.batch.study import run_study
    from lidarplan.report.study import require_free_of_plans, study_table, write_study

    require_spec(spec)
    folder = out or default_folder(spec, "studies")
    require_within(out or spec.parent, folder)
    require_free_of_plans(folder)
    common = ["optimizer.method=ga"]
    if algorithms:  # Parts that the spec sets would make all the algorithms one.
        common += [f"optimizer.{part}=null" for part in ("sampling", "elitism", "niching")]
    common += overrides or ()
    choices = _choices(algorithms or (), populations or (), vary or ())
    missions = [_configured(spec, common, own) for own in _combinations(choices)]
    optimizers = [mission.optimizer for mission in missions]
    with terminal.progress_bar() as progress, missions[0].origin.locating():
        job = load_job(missions[0], progress)
        tell_site(job)
        tell_doubts(job)
        result = run_study(job.mission, job.site, optimizers, seeds, Workers(workers, scheduler), progress)
    try:
        written = write_study(result, folder)
    finally:  # A folder that cannot be written must not cost a long study's result.
        terminal.out.print(study_table(result))
    terminal.warn_all(written.warnings)
    terminal.err.print(f"Wrote {folder}: {', '.join(path.name for path in written.paths)}", soft_wrap=True)


def _configured(spec: Path, common: Sequence[str], own: Sequence[_Choice]) -> "Mission":
    from lidarplan.spec.load import load_mission

    try:
        return load_mission(spec, [*common, *(override for override, _ in own)])
    except SpecError as error:
        typed = {Place(f"--set {override}"): Place(option) for override, option in own}
        for mistake in error.mistakes:
            mistake.place = mistake.place and typed.get(mistake.place, mistake.place)
        raise SpecError(error.mistakes) from None


def _choices(algorithms: Sequence[str], populations: Sequence[str], vary: Sequence[str]) -> dict[str, list[_Choice]]:
    """The values of each knob that varies. The first varies slowest."""
    from lidarplan.search.ga import ALGORITHMS
    from lidarplan.spec.sections.method_knobs import KNOBS
    from lidarplan.spec.values.section import suggest

    every = ",".join(ALGORITHMS)
    texts = [f"population={text}" for text in populations]
    texts += [f"algorithm={every if text.lower() == 'all' else text}" for text in algorithms]
    choices: dict[str, list[_Choice]] = {}
    for text in (*texts, *vary):
        knob, _, listed = text.removeprefix("optimizer.").partition("=")
        values = [value.strip() for value in listed.split(",")]
        if knob not in KNOBS["ga"]:
            raise InputError(f"The genetic algorithm has no knob {knob!r}.", suggest(knob, sorted(KNOBS["ga"])))
        if not all(values):
            raise InputError(f"A value of {knob} is missing.", "Write them with commas between, as in 60,120.")
        option = f"--{knob} " if text in texts else f"--vary {knob}="
        choices.setdefault(knob, []).extend((f"optimizer.{knob}={value}", option + value) for value in values)
    return choices


def _combinations(choices: Mapping[str, Sequence[_Choice]]) -> list[tuple[_Choice, ...]]:
    if (count := math.prod(map(len, choices.values()))) > MAX_CONFIGURATIONS:
        raise InputError(f"The study has {count} configurations.", f"Ask for at most {MAX_CONFIGURATIONS}.")
    return list(product(*choices.values()))
