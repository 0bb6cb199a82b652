"""Pydantic's findings as mistakes that name a key, a cause and a remedy."""

import re
from collections.abc import Iterator
from typing import Any, get_args

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from lidarplan.errors import InputError
from lidarplan.spec.mission import Mission
from lidarplan.spec.presets import preset_names
from lidarplan.spec.reading.tree import PRESET_SECTIONS, Node, dotted
from lidarplan.spec.sections.across_keys import HOW_TO_GIVE_TERRAIN
from lidarplan.spec.values.descriptions import descriptions
from lidarplan.spec.values.section import BadValue, SpecSection, nearest, shown

MISSING = "Missing."
_IF_MISSING = {
    "aoi": "Name the file of the area, as in aoi: area.geojson.",
    "terrain": HOW_TO_GIVE_TERRAIN,
}


def section_in(annotation: Any) -> type[SpecSection] | None:
    """The section that a field holds, whether alone, optional or in a list."""
    if isinstance(annotation, type) and issubclass(annotation, SpecSection):
        return annotation
    return next(filter(None, map(section_in, get_args(annotation))), None)


def sections(model: type[SpecSection] = Mission, key: str = "") -> Iterator[tuple[str, type[SpecSection]]]:
    """Every section with its dotted key."""
    yield key, model
    for name, field in model.model_fields.items():
        if inner := section_in(field.annotation):
            yield from sections(inner, dotted(key, name))


def explain(failure: ValidationError, tree: Node, unread: set[str]) -> list[InputError]:
    """`unread` names the sections whose preset is unknown, and whose missing keys are therefore no news."""
    errors = failure.errors()
    misspelt = {
        (*error["loc"][:-1], nearest(str(error["loc"][-1]), _keys(error["loc"][:-1])))
        for error in errors
        if error["type"] == "extra_forbidden"
    }
    return [
        _mistake(error, tree)
        for error in errors
        if not (error["type"] == "missing" and (error["loc"] in misspelt or error["loc"][0] in unread))
    ]


def _mistake(error: ErrorDetails, tree: Node) -> InputError:
    location, problem = error["loc"], error.get("ctx", {}).get("error")
    key = dotted(*location)
    if isinstance(problem, BadValue):
        return InputError(problem.cause, problem.remedy, _as_written((*location, problem.part), tree))
    if error["type"] == "extra_forbidden":
        node = dict(tree.walk()).get(key)
        remedy = _for_unknown(location, is_override=bool(node and node.source.rank > 0))
        return InputError("Unknown key.", remedy, key, node.key_place if node else None)
    if error["type"] == "missing":
        return InputError(MISSING, _for_missing(location), key)
    if error["type"] == "model_type":
        remedy = f"Its keys are {', '.join(_keys(location))}."
        return InputError(f"Expected a mapping, not {shown(error['input'])}.", remedy, key)
    return InputError(f"{error['msg']}.", key=key)


def _as_written(location: tuple[object, ...], tree: Node) -> str:
    """The key without the steps that a short form left out, such as the index of a lone pulse rate."""
    steps = []
    for step in map(str, location):
        if step in tree.children:
            steps.append(step)
            tree = tree.children[step]
    return dotted(*steps)


def _model(location: tuple[int | str, ...]) -> type[SpecSection]:
    return dict(sections())[dotted(*(step for step in location if isinstance(step, str)))]


def _keys(location: tuple[int | str, ...]) -> list[str]:
    keys = [field.alias or name for name, field in _model(location).model_fields.items()]
    extra = ["extends"] if not location else ["preset"] if dotted(*location) in PRESET_SECTIONS else []
    return list(dict.fromkeys(keys + extra))


def _for_unknown(location: tuple[int | str, ...], is_override: bool) -> str:
    name, known = str(location[-1]), _keys(location[:-1])
    if re.match(r"[0-9]", name):
        return "Inside braces a comma starts a new key: write numbers with a decimal point and no commas."
    if ":" in name:
        return "Put a space after the colon."
    homes = [key for key, model in sections() if name in model.model_fields]
    if homes and is_override:  # --set has no indentation to check.
        return f"Did you mean {' or '.join(dotted(home, name) for home in homes)}?"
    match = nearest(name, known)
    hints = [f"Did you mean {match}?"] if match else []
    if homes:
        owners = " and of ".join(home or "the top level" for home in homes)
        hints.append(f"{name} is a key of {owners}: check the indentation.")
    return " ".join(hints) or f"The keys here are {', '.join(known)}."


def _for_missing(location: tuple[int | str, ...]) -> str:
    key = dotted(*location)
    if key in PRESET_SECTIONS:
        return f"Name a preset ({', '.join(preset_names(key))}) or a YAML file, or write its keys."
    return _IF_MISSING.get(key) or f"Add it: {descriptions(_model(location[:-1]))[str(location[-1])].splitlines()[0]}"
