"""The survey as a Problem for the evolutionary optimisers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lidarplan.arrays import Floats, Ints
from lidarplan.errors import InputError
from lidarplan.model.scan import Scan
from lidarplan.model.settings import Settings, at_or_below, from_share, levels
from lidarplan.planning.survey import Survey
from lidarplan.planning.sweep.probe import probe
from lidarplan.search.problem import Scores
from lidarplan.spec.sections.optimizer import TradeOff

DENSEST = 4.0
"""Times the required density: the step from one USGS quality level to the next."""


@dataclass(frozen=True)
class SurveyProblem:
    """The genes are height, speed, half angle, scan rate, pulse rate, and a heading for each block.

    Where the density of all swaths is traded, the last gene is that density.
    """

    survey: Survey
    trade_off: TradeOff | None = None
    """A second objective beside the time."""

    @property
    def levels(self) -> Sequence[int | None]:
        sensor = self.survey.mission.sensor
        listed = all(levels(mode.rate) == 1 for mode in sensor.pulse_rates)
        dials = [levels(sensor.half_angle), levels(sensor.scan_rate), len(sensor.pulse_rates) if listed else None]
        return [None, None, *dials, *[None] * (len(self.survey.blocks) + self._has_aim)]

    @property
    def _has_aim(self) -> bool:
        return self.trade_off == "density" and self.survey.mission.requirements.density_from == "all-swaths"

    @cached_property
    def _densest(self) -> float:
        return densest_aim(self.survey)

    def settings(self, genes: Floats) -> Settings:
        survey, sensor, aircraft = self.survey, self.survey.mission.sensor, self.survey.mission.aircraft
        height = survey.layout.height_at_or_below(from_share(aircraft.height, genes[:, 0])).clip(1e-3)
        half_angle = from_share(sensor.half_angle, genes[:, 2])
        mode, rate = self._pulse_rates(genes[:, 4], height, half_angle)
        speed, scan_rate = from_share(aircraft.speed, genes[:, 1]), from_share(sensor.scan_rate, genes[:, 3])
        headings = survey.headings_from(genes[:, 5 : 5 + len(survey.blocks)].T)
        aim = np.full(len(genes), survey.mission.requirements.min_density or 0.0)
        if self._has_aim:
            aim += genes[:, -1] * (self._densest - aim)
        return Settings(height, speed, headings, half_angle, scan_rate, rate, mode, aim)

    def to_fly(self, genes: Floats) -> Settings:
        """The settings of feasible members, each with the scan rate that spreads its points most evenly.

        Neither objective depends on the scan rate, so a search leaves it anywhere within the limits.
        """
        survey, sensor, found = self.survey, self.survey.mission.sensor, self.settings(genes)
        even = survey.scan(found).even_scan_rate * np.ones(found.headings.shape)
        wanted = np.minimum(even.mean(axis=0), (sensor.max_scan_product or np.inf) / found.half_angle)
        beside = [at_or_below(sensor.scan_rate, wanted + up) for up in (0, sensor.scan_rate.step or 0)]
        choices = Settings.join([found, *(replace(found, scan_rate=rate) for rate in beside)])
        mismatch = np.atleast_2d(survey.scan(choices).spacing_mismatch).max(axis=0)
        best = np.where(survey.violation(choices) == 0, mismatch, np.inf).reshape(-1, len(found)).argmin(axis=0)
        return choices[best * len(found) + np.arange(len(found))]

    def evaluate(self, genes: Floats) -> Scores:
        settings = self.settings(genes)
        violation = self.survey.violation(settings)
        objectives = np.zeros((len(genes), 2 if self.trade_off else 1))
        # Deb's rule never compares the objectives of infeasible members, so they need no lines.
        feasible = np.flatnonzero(violation == 0)
        if feasible.size:
            durations = self.survey.durations(settings[feasible])
            laid = np.isfinite(durations)
            objectives[feasible[laid], 0] = durations[laid]
            violation[feasible[~laid]] = 1 / settings.height[feasible[~laid]]
            if self.trade_off:
                objectives[feasible, 1] = second_objective(self.survey.scan(settings[feasible]), self.trade_off)
        return Scores(objectives, violation)

    def _pulse_rates(self, gene: Floats, height: Floats, half_angle: Floats) -> tuple[Ints, Floats]:
        """The gene picks among the rates that reach the ground from this height, slowest first (eq. 31 and 32)."""
        modes = self.survey.mission.sensor.pulse_rates
        ascending = np.argsort([mode.rate.max for mode in modes], kind="stable")
        cosine = np.cos(np.radians(half_angle))
        reach = [np.minimum(modes[i].max_height or np.inf, (modes[i].max_range or np.inf) * cosine) for i in ascending]
        usable = np.cumsum(height <= np.array(reach), axis=0)
        slot = np.minimum(gene, 1 - 1e-12) * np.maximum(usable[-1], 1)
        mode = ascending[(usable > slot).argmax(axis=0)]
        rates = np.array([from_share(option.rate, slot % 1) for option in modes])
        return mode, rates[mode, np.arange(len(gene))]


def densest_aim(survey: Survey) -> float:
    """Where a front of the density of all swaths ends. Ever closer lines would give ever more."""
    if least := survey.mission.requirements.min_density:
        return DENSEST * least
    widest = probe(survey)
    return DENSEST * float(survey.scan(widest.settings[[widest.best]]).density.min())


def second_objective(scan: Scan, trade_off: TradeOff) -> Floats:
    """To be minimised, so density is negative. The scan has a row per block, and the worst one counts."""
    if trade_off == "density":
        values = -scan.traded_density
    elif error := getattr(scan, trade_off):
        values = error.at(scan.height)
    else:
        remedy = "Name a navigation preset, or give its errors."
        raise InputError(f"The {trade_off.replace('_', ' ')} is not known.", remedy, "optimizer.trade_off")
    return np.asarray(np.atleast_2d(values).max(axis=0))
