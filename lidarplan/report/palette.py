"""The colours that the page and the figures share."""

INK = "#16242f"
MUTED = "#5a6a76"
RULE = "#d9dfe4"
ACCENT = "#0b57a4"
AMBER = "#c26a00"
RED = "#c01f3c"
BAND = "#ffd84d"
"""An area too thin for an outline."""
GROUND = "#cfc4ab"
BLANK = "#eef1f3"
"""Ground of which nothing is known."""
HEIGHTS = ("#b7cfae", "#d9dfbd", "#efe6c8", "#e3cdb0", "#f7f3ee")
"""From the lowest ground to the highest. Pale, so that the path stands out."""
_SORTIES = (ACCENT, "#c2410c", "#7b2d9b", "#00756a", "#8a5a00", "#b0246f")


def sortie_colour(number: int) -> str:
    return _SORTIES[(number - 1) % len(_SORTIES)]
