"""Which layers of a file are read, and a word on those that are not."""

from collections.abc import Sequence

from lidarplan.errors import InputError
from lidarplan.site.files.inputs import Inputs
from lidarplan.site.vector.layer import Layer
from lidarplan.spec.sections.ground import PolygonFile

ALL_LAYERS = "*"
_SAVE_SHAPES = "Save the shapes themselves as GeoJSON, KML or GeoPackage."


def area_layers(layers: list[Layer], source: PolygonFile, key: str, inputs: Inputs) -> list[Layer]:
    """The named layer, or the only one with polygons, or else the only one with lines."""
    unread = [layer.name for layer in layers if layer.role == "unread"]
    readable = [layer for layer in layers if layer.role != "unread"]
    if unread and not any(layer.features for layer in readable):
        raise InputError(f"it has no shapes but in {_some(unread)}, which cannot be read.", _SAVE_SHAPES)
    if unread:
        inputs.warn(f"{key}: in {source.path}, {_some(unread)} could not be read.")
    if source.layer not in (None, ALL_LAYERS):
        return _named(readable, source, key)
    usable = [layer for layer in readable if layer.role in ("any", "area")]
    with_polygons = [layer for layer in usable if layer.has_polygons]
    outlined = with_polygons or [layer for layer in usable if layer.has_lines]
    if not usable and readable:
        remedy = f"Draw the area, or set {key}.layer to one of {_names(readable)}."
        raise InputError("it has no survey polygon.", remedy, f"{key}.layer")
    if len(outlined) > 1 and source.layer is None:
        remedy = f'Set {key}.layer to one of them, or to "{ALL_LAYERS}" for all.'
        kind = "polygons" if with_polygons else "lines"
        raise InputError(f"it has {kind} in several layers: {_names(outlined)}.", remedy, f"{key}.layer")
    chosen = outlined if outlined and source.layer is None else usable
    if others := [layer for layer in readable if layer not in chosen and (layer.has_polygons or layer.has_lines)]:
        inputs.warn(
            f"{key}: the shapes in {_names(others)} of {source.path} are not part of the area. "
            "Zones and fences hold only where flight.keep_out names their file."
        )
    return chosen


def zone_layers(layers: list[Layer], source: PolygonFile, key: str, inputs: Inputs) -> list[Layer]:
    """All, unless one is named. What cannot be read may hold a zone, so it is refused until a layer is named."""
    unread = [layer.name for layer in layers if layer.role == "unread"]
    readable = [layer for layer in layers if layer.role not in ("unread", "area")]
    if unread and source.layer is None:
        raise InputError(
            f"{_some(unread)} cannot be read, and may hold zones.",
            f'{_SAVE_SHAPES} Only if you have seen that there is no zone in that, set {key}.layer to "{ALL_LAYERS}".',
        )
    chosen = readable if source.layer in (None, ALL_LAYERS) else _named(layers, source, key)
    if skipped := unread + [repr(layer.name) for layer in readable if layer.features and layer not in chosen]:
        inputs.doubt(f"{key}.layer: no zone is avoided that lies in {_some(skipped)} of {source.path}.")
    return chosen


def _named(layers: list[Layer], source: PolygonFile, key: str) -> list[Layer]:
    layers = [layer for layer in layers if layer.role != "unread"]
    named = [layer for layer in layers if layer.name.casefold() == str(source.layer).casefold()]
    if not named:
        raise InputError(f"it has no layer {source.layer!r}.", f"Its layers are {_names(layers)}.", f"{key}.layer")
    return named


def _names(layers: Sequence[Layer]) -> str:
    return ", ".join(dict.fromkeys(repr(layer.name) for layer in layers)) or "none"


def _some(names: Sequence[str]) -> str:
    return ", ".join(name[:100] for name in names[:5]) + (f" and {len(names) - 5} more" if names[5:] else "")
