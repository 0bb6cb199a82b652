"""A study as a table and as CSV."""

from dataclasses import asdict, fields
from pathlib import Path

from rich.console import RenderableType

from lidarplan.errors import InputError
from lidarplan.folder import rows
from lidarplan.folder.write import Written, write_files
from lidarplan.plan import Settings
from lidarplan.plan.saved import PLAN_FILE
from lidarplan.planning.batch.study import OUTLIER, Series, Study
from lidarplan.report.tables.drawing import Trimmed, drawn
from lidarplan.report.tables.sheet import Column, Row, Sheet
from lidarplan.report.tables.words import fixed
from lidarplan.search.ga import ALGORITHMS, GaConfig
from lidarplan.text import one_line

_PARTS = ("encoding", "sampling", "elitism", "niching")
_ABBREVIATIONS = {"real": "RCV", "mixed": "MCV", "random": "ORS", "none": "NE"}
_COLUMNS = [
    Column("Algorithm", is_text=True),
    Column("Size"),
    Column("Min", "s"),
    Column("Max", "s"),
    Column("Mean", "s"),
    Column("Dev.", "s"),
    Column("Outliers/", "feasible"),
    Column("Min", "gap %"),
    Column("Mean", "gap %"),
]


def algorithm_name(config: GaConfig) -> str:
    """The paper's name, or where it has none, the abbreviations of its Table 4.

    >>> algorithm_name(GaConfig(population=60)), algorithm_name(GaConfig(encoding="mixed", niching=True))
    ('A7', 'MCV+LHS+BRCR+N')
    """
    for name, known in ALGORITHMS.items():
        if all(getattr(known, part) == getattr(config, part) for part in _PARTS):
            return name
    parts = [_ABBREVIATIONS.get(part, part.upper()) for part in (config.encoding, config.sampling, config.elitism)]
    return "+".join(parts + ["N"] * config.niching)


def study_table(study: Study) -> RenderableType:
    """The columns of the paper's Tables 5 to 11, and the gap to the sweep."""
    knobs = [field.name for field in fields(GaConfig) if field.name not in (*_PARTS, "population")]
    varied = [knob for knob in knobs if len({getattr(series.config, knob) for series in study.series}) > 1]
    runs = len(study.series[0].runs)
    title = f"{one_line(study.name)}: {runs} run{'s' * (runs != 1)} each. The sweep takes {fixed(study.sweep, 1)} s."
    note = (
        f"Size is the population. A gap is the time beyond the sweep's. An outlier is over {OUTLIER - 1:.0%} slower "
        f"than the best known plan, {fixed(study.best_known, 1)} s."
    )
    return Trimmed(drawn(Sheet(title, [_row(study, series, varied) for series in study.series], _COLUMNS, note)))


def _row(study: Study, series: Series, varied: list[str]) -> Row:
    config, summary = series.config, study.summary(series)
    name = " ".join([algorithm_name(config), *(f"{knob}={getattr(config, knob):g}" for knob in varied)])
    figures = (summary.minimum, summary.maximum, summary.mean, summary.deviation)
    times = ["-" if seconds is None else f"{seconds:.1f}" for seconds in figures]
    gaps = ["-" if gap is None else fixed(100 * gap, 2) for gap in (summary.best_gap, summary.mean_gap)]
    return Row([name, str(config.population), *times, f"{summary.outliers}/{summary.feasible}", *gaps])


def study_files(study: Study) -> dict[str, bytes]:
    """study.csv has a row per configuration, and runs.csv one per run."""
    summaries: list[rows.Row] = []
    runs: list[rows.Row] = []
    for series in study.series:
        knobs = {"algorithm": algorithm_name(series.config), **asdict(series.config)}
        summary = study.summary(series)
        times = {f"{name}_s": getattr(summary, name) for name in ("minimum", "maximum", "mean", "deviation")}
        counts = {"runs": len(series.runs), "feasible": summary.feasible, "outliers": summary.outliers}
        gaps = {"sweep_s": study.sweep, "best_gap": summary.best_gap, "mean_gap": summary.mean_gap}
        summaries.append(knobs | counts | times | gaps)
        for run in series.runs:
            settings = run.settings.model_dump() if run.settings else dict.fromkeys(Settings.model_fields)
            runs.append(knobs | {"seed": run.seed, "duration_s": run.duration} | settings)
    return {"study.csv": rows.table(summaries), "runs.csv": rows.table(runs)}


def require_free_of_plans(folder: Path) -> None:
    """The next run would clear the study away with the rest of its earlier output."""
    if (folder / PLAN_FILE).exists():
        raise InputError(f"{folder} holds a plan.", "Give the study a folder of its own with --out.")


def write_study(study: Study, folder: Path) -> Written:
    require_free_of_plans(folder)
    files = study_files(study)
    return write_files(folder, files, formats=dict.fromkeys(files, "study"), add=True)
