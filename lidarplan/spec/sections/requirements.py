"""What the data must meet."""

from dataclasses import replace
from typing import Annotated, Literal

from lidarplan.spec.values.named_types import DATA_ERROR, Density, Distance, Overlap, Text, Tolerance
from lidarplan.spec.values.quantity import Quantity
from lidarplan.spec.values.scalars import Choice, Count
from lidarplan.spec.values.section import SpecSection
from lidarplan.spec.values.units import SHARE

# The 95 % bounds of a normal error in units of its RMSE: along one axis, and radially for two equal axes.
VerticalError = Annotated[float, replace(DATA_ERROR, sigmas_at_95=1.96)]
HorizontalError = Annotated[float, replace(DATA_ERROR, sigmas_at_95=1.7308)]
DensityFrom = Literal["one-swath", "all-swaths"]
PHOTO_LIMITS = ("max_gsd", "min_photo_endlap", "min_photo_sidelap")


class Requirements(SpecSection):
    """Limits on the data. One that is absent or null does not apply."""

    preset: Text | None = None
    """The built-in preset that the limits started from."""
    min_density: Density | None = None
    """Least pulse density, counted as density_from says."""
    density_from: Annotated[DensityFrom, Choice(DensityFrom)] = "one-swath"
    """The mean of a single swath on its lowest ground, or the pulses of all survey lines as they land."""
    density_share: Annotated[float, Quantity(SHARE, 0.5, 1)] = 0.95
    """With all-swaths, the share of the area that must reach min_density. No ground in sight has under half of it."""
    min_swaths: Annotated[int, Count(1, 4)] = 1
    """Every point is in the field of view of this many survey lines."""
    max_density: Density | None = None
    """Greatest pulse density of a single swath, on its lowest ground."""
    max_density_variation: Tolerance | None = None
    """How much denser the highest ground may be than the lowest."""
    max_spacing_mismatch: Tolerance | None = None
    """How far the point spacing across the track may differ from that along it."""
    min_overlap: Overlap | None = None
    """Least overlap of neighbouring swaths, on the highest ground."""
    max_vertical_error: VerticalError | None = None
    """Vertical error at the swath's edge, 1 sigma. `0.196 m at 95%` is divided by 1.96."""
    max_horizontal_error: HorizontalError | None = None
    """Horizontal error at the swath's edge, 1 sigma, both axes together. `1 m at 95%` is divided by 1.7308."""
    max_total_error: Annotated[float, DATA_ERROR] | None = None
    """Error in three dimensions at the swath's edge, 1 sigma."""
    max_gsd: Annotated[float, DATA_ERROR] | None = None
    """Greatest size of a photograph's pixel on the ground."""
    min_photo_endlap: Overlap | None = None
    """Least overlap of successive photographs."""
    min_photo_sidelap: Overlap | None = None
    """Least overlap of the photographs of neighbouring lines."""
    buffer: Distance | None = None
    """A rim around the area that is surveyed too. aoi.buffer replaces it."""
