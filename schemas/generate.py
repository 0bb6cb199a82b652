"""Writes the two schemas and the key tables of docs/spec.md from the models: `python schemas/generate.py`."""

import json
from collections.abc import Iterator
from pathlib import Path

from lidarplan.cli.schema import Kind, schema_text
from lidarplan.spec.reading.mistakes import section_in, sections
from lidarplan.spec.schema import mission_schema
from lidarplan.spec.values.reader import JsonSchema
from lidarplan.spec.values.units import ACCELERATION, ANGLE, DENSITY, DURATION, FREQUENCY, LENGTH, SHARE, SPEED

ROOT = Path(__file__).parent.parent
MARK = "<!-- The rest is written by `python schemas/generate.py`. -->"


def generated() -> dict[Path, str]:
    files = {ROOT / "schemas" / f"{kind}.schema.json": schema_text(kind) for kind in Kind}
    page = ROOT / "docs" / "spec.md"
    prose = page.read_text(encoding="utf-8").partition(MARK)[0]
    return files | {page: prose + "\n".join([MARK, *unit_table(), *key_tables(), ""])}


def unit_table() -> Iterator[str]:
    yield "\n## Units\n\n| Kind | A bare number is | Units |\n|---|---|---|"
    for kind in (LENGTH, SPEED, ACCELERATION, ANGLE, FREQUENCY, DURATION, SHARE, DENSITY):
        units = ", ".join(f"`{unit}`" for unit in kind.usual)
        yield f"| {kind.name.split()[1]} | {kind.base or 'a fraction'} | {units} |"


def key_tables() -> Iterator[str]:
    root = mission_schema()
    yield "\n## Keys\n\nA needed key may come from a preset or an extended file. Defaults are in SI and degrees."
    told: dict[type, str] = {}
    for key, model in sections():
        yield f"\n### {key or 'Top level'}\n"
        if told.setdefault(model, key) != key:
            yield f"The keys of [{told[model]}](#{told[model]})."
            continue
        schema = root["$defs"][model.__name__] if key else root
        fields = {field.alias or name: field for name, field in model.model_fields.items()}
        yield f"{one_line(schema)}\n\n| Key | Value | Default | Meaning |\n|---|---|---|---|"
        for name, value in schema["properties"].items():
            inner = section_in(fields[name].annotation) if name in fields else None
            needed = name in fields and fields[name].is_required() and (key, name) not in FILLED_IN
            form = f"[section](#{key}{name})" if inner else value["title"]
            meaning = one_line(value) or one_line(root["$defs"][inner.__name__] if inner else {})
            yield f"| `{name}` | {form} | {'needed' if needed else default(value)} | {meaning} |"


FILLED_IN = {("", "name"), ("", "aircraft")}
"""Keys that a resolved mission needs and the loader supplies."""


def one_line(schema: JsonSchema) -> str:
    return " ".join(schema.get("description", "").split())


def default(schema: JsonSchema) -> str:
    value = schema.get("default")
    if isinstance(value, dict):
        value = [value["min"], value["max"]]
    return "" if value is None else "`" + json.dumps(value).replace('"', "").replace(".0", "") + "`"


if __name__ == "__main__":
    for path, text in generated().items():
        path.write_text(text, encoding="utf-8", newline="\n")
