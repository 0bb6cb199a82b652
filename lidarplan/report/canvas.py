"""Figures as bytes, the same whatever the user's matplotlib settings. Nothing here uses pyplot or a display."""

import base64
import io
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

from lidarplan.report.palette import INK, MUTED, RULE

Draw = Callable[[Figure], None]
Size = tuple[float, float]
"""Width and height in CSS pixels, of which an inch has 96."""

_STYLE = {
    "font.size": 9,
    "text.color": INK,
    "text.parse_math": False,
    "axes.edgecolor": MUTED,
    "axes.labelcolor": MUTED,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-9, 9),
    "grid.color": RULE,
    "grid.linewidth": 0.5,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "legend.frameon": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "lidarplan",
}


@contextmanager
def _drawn(draw: Draw, size: Size) -> Iterator[Figure]:
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # A name in a script that the font lacks.
        figure = Figure((size[0] / 96, size[1] / 96), layout="constrained")
        draw(figure)
        yield figure


def png(draw: Draw, size: Size) -> bytes:
    """At one and a half pixels to a CSS pixel, and in full colour: a palette cuts gentle relief into bands."""
    drawn, packed = io.BytesIO(), io.BytesIO()
    with _drawn(draw, size) as figure:
        figure.savefig(drawn, format="png", dpi=144, pil_kwargs={"compress_level": 0})
    Image.open(drawn).convert("RGB").save(packed, "png")
    return packed.getvalue()


def svg_uri(draw: Draw, size: Size) -> str:
    text = io.StringIO()
    with _drawn(draw, size) as figure:
        figure.savefig(text, format="svg", dpi=192, metadata={"Date": None, "Creator": None})
    in_page_font = text.getvalue().replace("'DejaVu Sans'", "'Helvetica Neue', Arial, 'Liberation Sans'")
    return data_uri("image/svg+xml", in_page_font.encode())


def data_uri(media_type: str, content: bytes) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


def legend_below(figure: Figure, axes: Axes) -> None:
    """In as many columns as the figure's width allows."""
    columns = max(int(figure.get_figwidth() / 1.7), 1)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=columns, columnspacing=1.2)
