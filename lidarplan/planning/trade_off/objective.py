"""The second objective. Its value is always minimised, so a density counts as negative."""

from lidarplan.model.constraints import written_limit
from lidarplan.planning.survey import Survey
from lidarplan.spec.sections.optimizer import TradeOff


def trade_off_of(survey: Survey) -> TradeOff:
    trade_off = survey.mission.optimizer.trade_off
    assert trade_off, "The spec's checks require it."
    return trade_off


def signed(survey: Survey, number: float) -> float:
    """From a figure as users read it to the value that is minimised, and back."""
    return -number if trade_off_of(survey) == "density" else number


def limit_key(survey: Survey) -> str:
    trade_off = trade_off_of(survey)
    return "requirements.min_density" if trade_off == "density" else f"requirements.max_{trade_off}"


def own_limit(survey: Survey) -> float:
    """The worst value that the mission's requirements allow."""
    written = written_limit(survey.mission, limit_key(survey))
    return float("inf") if written is None else signed(survey, written)


def limited(survey: Survey, limit: float) -> Survey:
    """The survey with no value above `limit`. The mission's own limit stays where it is tighter."""
    return survey.with_value(limit_key(survey), signed(survey, limit)) if limit < own_limit(survey) else survey
