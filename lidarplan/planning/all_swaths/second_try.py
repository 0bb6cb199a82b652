"""The check counts in other cells than the layout. Where it finds too few pulses, the lines are laid anew."""

from dataclasses import replace

from lidarplan.layout.delivered.layout import Delivering
from lidarplan.plan import Delivered
from lidarplan.planning.survey import Survey
from lidarplan.spec.sections.requirements import Requirements

WITHIN = 0.99
"""Half of what the check allows for where its cells happen to lie."""


def falls_short(needs: Requirements, delivered: Delivered | None) -> bool:
    if needs.density_from != "all-swaths" or not needs.min_density or delivered is None:
        return False
    least = needs.min_density if delivered.least_density is None else delivered.least_density
    return min(delivered.density, 2 * least) < WITHIN * needs.min_density


def with_wide_margins(surveys: list[Survey]) -> list[Survey]:
    """Under all-swaths they share one layout."""
    layout = surveys[0].layout
    assert isinstance(layout, Delivering)
    careful = replace(layout, is_careful=True)
    return [replace(survey, layout=careful) for survey in surveys]
