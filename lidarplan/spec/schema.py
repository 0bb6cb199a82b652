"""The JSON Schema of a spec as it is written, for editors.

The models describe a resolved mission. What is written may be less: any key may come from a preset or an extended
file, any value may be null, and some sections may be one value.
"""

from lidarplan.spec.mission import Mission
from lidarplan.spec.presets import preset_names
from lidarplan.spec.reading.mistakes import sections
from lidarplan.spec.reading.tree import PRESET_SECTIONS, SHORT_FORMS
from lidarplan.spec.values.reader import JsonSchema
from lidarplan.spec.values.scalars import any_case_pattern

DIALECT = "https://json-schema.org/draft/2020-12/schema"
_NULL = {"type": "null"}
_YAML_FILE = {"type": "string", "pattern": r"\.([yY][aA]?[mM][lL]|[jJ][sS][oO][nN])$"}


def mission_schema() -> JsonSchema:
    root = Mission.model_json_schema()
    root["$defs"].pop("Range", None)
    schemas = {key: root["$defs"][model.__name__] if key else root for key, model in sections()}
    for section in PRESET_SECTIONS:
        own = {key: value for key, value in schemas[section]["properties"].items() if key != "preset"}
        schemas[section]["properties"] = {"preset": _preset(section), **own}
    root["properties"]["extends"] = {
        "title": "one or a list: path",
        "description": "Specs that this one is laid over, the later over the earlier.",
        "anyOf": [{"type": "string"}, {"type": "array", "items": {"type": "string"}}],
    }
    for schema in [root, *root["$defs"].values()]:
        schema.pop("required", None)
        schema["properties"] = {key: _nullable(value) for key, value in schema["properties"].items()}
    for key, stands_for in SHORT_FORMS.items():
        parent, _, name = key.rpartition(".")
        short = schemas[key]["properties"][stands_for]["anyOf"]
        schemas[parent]["properties"][name]["anyOf"] += [form for form in short if form != _NULL]
    rate = schemas["sensor.pulse_rates"]["properties"]["rate"]["anyOf"]
    entry = [{"$ref": "#/$defs/PulseRate"}, *(form for form in rate if form != _NULL)]
    schemas["sensor"]["properties"]["pulse_rates"] |= {
        "title": "one or a list: entry",
        "anyOf": [*entry, {"type": "array", "items": {"anyOf": entry}}, _NULL],
    }
    return {"$schema": DIALECT, **root, "patternProperties": {"^x-": {"description": "A place for anchors."}}}


def _preset(section: str) -> JsonSchema:
    names = preset_names(section)
    return {
        "title": ", ".join(f"`{name}`" for name in names) + " or a path",
        "description": "The preset or YAML file that the other keys override.",
        "anyOf": [{"enum": names}, {"type": "string", "pattern": any_case_pattern(names)}, _YAML_FILE],
    }


def _nullable(schema: JsonSchema) -> JsonSchema:
    """A key's schema as one flat list of forms that ends in null, under its title, description and default."""
    notes = {key: schema[key] for key in ("title", "description", "default") if schema.get(key) is not None}
    forms = []
    for form in schema.get("anyOf") or [{key: value for key, value in schema.items() if key not in notes}]:
        if "title" in form:  # Of an optional key, whose own title is only its name again.
            notes["title"] = form["title"]
        bare = {key: value for key, value in form.items() if key not in ("title", "default")}
        forms += bare.get("anyOf", [bare])
    if "$ref" in forms[0]:
        notes.pop("default", None)  # An editor would fill in the whole section.
    return {**notes, "anyOf": [*(form for form in forms if form != _NULL), _NULL]}
