"""Reads a mission, and tells all its mistakes at once."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path

from pydantic import ValidationError

from lidarplan.errors import InputError, Place
from lidarplan.spec.mission import Mission
from lidarplan.spec.origin import Origin
from lidarplan.spec.reading.bare_numbers import bare_number_warnings
from lidarplan.spec.reading.defaults import Parts, resolve
from lidarplan.spec.reading.layers import Layers
from lidarplan.spec.reading.mistakes import explain, section_in
from lidarplan.spec.reading.reach import leaves_height_to_presets
from lidarplan.spec.reading.tree import Node, Source, from_data
from lidarplan.spec.sections.across_keys import cross_check
from lidarplan.spec.sections.requirements import Requirements


def load_mission(path: str | PathLike[str], overrides: Sequence[str] = ()) -> Mission:
    """The mission in a YAML file, with each `key.path=value` laid over it. Raises SpecError."""
    file = Path(path)
    layers = Layers(file.parent)
    try:
        root = layers.read(file)
        tree = layers.extended(root, (file,))
    except InputError as error:
        raise layers.failure(Origin(), error) from None
    if root.get("name") is None:  # A name is not inherited: two missions would share it.
        tree = tree.put("name", Node(file.stem, Place(str(file)), root.source))
    return _mission(tree, layers, Place(str(file)), overrides)


def parse_mission(data: Mapping[str, object], folder: str | PathLike[str] = ".") -> Mission:
    """The mission in a mapping with a spec's keys, whose paths start from `folder`. Raises SpecError."""
    layers, place = Layers(Path(folder)), Place("mission")
    try:
        tree = layers.extended(from_data({"name": "mission", **data}, place, Source(layers.folder)), ())
    except InputError as error:
        raise layers.failure(Origin(), error) from None
    return _mission(tree, layers, place)


def _mission(written: Node, layers: Layers, file: Place, overrides: Sequence[str] = ()) -> Mission:
    tree = written
    for override in overrides:
        tree = layers.overridden(tree, override)
    tree = layers.completed(tree)
    try:
        parts = dict(Mission.model_validate(tree.plain()))
    except ValidationError as failure:
        layers.mistakes += explain(failure, tree, layers.unread)
        parts = _valid_parts(tree, {str(error["loc"][0]) for error in failure.errors()})
    parts = {name: part for name, part in parts.items() if name not in layers.unread}
    resolve(parts, tree, layers)
    layers.mistakes += cross_check(parts | {"standard": _standard(layers)})
    layers.warnings += bare_number_warnings(tree, written)
    origin = Origin(layers.folder, tree.places() | {"": file}, layers.all_warnings, leaves_height_to_presets(tree))
    if layers.mistakes:
        raise layers.failure(origin)
    return Mission.model_construct(**parts).with_origin(origin)


def _valid_parts(tree: Node, invalid: set[str]) -> Parts:
    """What can still be checked of a spec that has mistakes."""
    if not invalid <= Mission.model_fields.keys():  # A section that seems absent may be there, misspelt.
        invalid = invalid | {name for name in Mission.model_fields if tree.get(name) is None}
    parts: Parts = {}
    for name, field in Mission.model_fields.items():
        node, model = tree.get(name), section_in(field.annotation)
        if name not in invalid:
            parts[name] = field.default if node is None else model.model_validate(node.plain()) if model else node.value
    if parts.get("variant"):
        parts["variant"] = parts["variant"].upper()
    return parts


def _standard(layers: Layers) -> Requirements:
    """The limits that came from a built-in preset, whether or not the spec repeats them, as a saved plan's does."""
    preset = layers.presets.get("requirements")
    limits = preset.children if preset else {}
    return Requirements.model_validate({name: node.value for name, node in limits.items() if node.source.built_in})
