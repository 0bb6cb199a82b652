"""Maps of the density that the simulated flight delivers."""

from math import ceil

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import Colormap, ListedColormap, Normalize, TwoSlopeNorm
from matplotlib.figure import Figure

from lidarplan.arrays import Ints
from lidarplan.report.map.furniture import add_rings, frame_map
from lidarplan.report.map.scene import Scene
from lidarplan.report.map.view import View
from lidarplan.report.palette import INK, RED
from lidarplan.verify.scanning.scan import Values
from lidarplan.verify.simulate import Simulation

MOST_PIXELS = 480
THIN_PIXELS = 90
"""Across the map of a corridor, whose colours would not show in finer ones."""
MOST_BLOCKS = 3
_SOME = 1e-6
"""The least density that counts as any."""


def least_in_blocks(rows: Ints, columns: Ints, density: Values, side: int) -> Values:
    """A small raster of some cells, which loses no gap. NaN is no data.

    >>> least_in_blocks(np.array([0, 1, 0, 1]), np.array([0, 1, 4, 4]), np.array([4, 0, 7, 6], np.float32), 2).tolist()
    [[0.0, nan, 6.0]]
    """
    pixels = np.full((rows.max(initial=0) // side + 1, columns.max(initial=0) // side + 1), np.nan, np.float32)
    np.fmin.at(pixels, (rows // side, columns // side), density)
    return pixels


def views(scene: Scene) -> dict[str, View]:
    """By the start of their titles. A few blocks far apart get a map each, since on one they would be specks."""
    whole = View.around(np.concatenate(scene.area))
    own = {f"Block {number}: ": View.around(corners, 1.7) for number, corners in scene.blocks.items()}
    are_specks = all(view.width < whole.width / 2 for view in own.values())
    return own if 0 < len(own) <= MOST_BLOCKS and are_specks else {"": whole}


def draw(
    simulation: Simulation, density: Values, required: float | None, scene: Scene, view: View, figure: Figure
) -> None:
    """All maps of a simulation have one scale."""
    axes, lattice, total = figure.subplots(), simulation.lattice, simulation.scan.total_density
    side = ceil(view.width / lattice.cell / (THIN_PIXELS if scene.is_thin else MOST_PIXELS))
    (south, north), (west, east) = lattice.index(np.array([view.west + 1j * view.south, view.east + 1j * view.north]))
    rows, columns = simulation.rows, simulation.columns
    shown = (rows >= south) & (rows <= north) & (columns >= west) & (columns <= east)
    pixels = least_in_blocks(rows[shown] - south, columns[shown] - west, density[shown], side)
    corner = lattice.west + west * lattice.cell, lattice.south + south * lattice.cell
    covered = View(*corner, *(side * lattice.cell * size for size in pixels.shape[::-1]))
    most = float(np.percentile(total, 98)) if len(total) else 0
    most = max(most, 1.25 * (required or 0), 1e-3)
    colours, scale = _colours(required, most)
    image = axes.imshow(pixels, colours, scale, origin="lower", extent=covered.extent, interpolation="none")
    if not scene.is_thin:
        add_rings(axes, scene.area, fill=False, edgecolor=INK, linewidth=0.7)
    frame_map(axes, view)
    label = "Pulses per m²" + (f"; {required:g} required" if required else "")
    bar = figure.colorbar(image, location="bottom", label=label, extend="both", aspect=32, pad=0.03)
    bar.ax.set_xscale("linear")
    if required:
        bar.ax.axvline(required, color=INK, linewidth=2)


def _colours(required: float | None, most: float) -> tuple[Colormap, Normalize]:
    """Red for no pulse, oranges up to the required density, and greens to blues from there."""
    enough = colormaps["YlGnBu"](np.linspace(0.2, 1, 128))
    if not required:
        return ListedColormap(enough).with_extremes(under=RED), Normalize(_SOME, most)
    thin = colormaps["Oranges"](np.linspace(0.65, 0.35, 128))
    return ListedColormap(np.vstack([thin, enough])).with_extremes(under=RED), TwoSlopeNorm(required, _SOME, most)
