"""DXF drawings, through GDAL, which places their blocks and turns arcs and splines into chords."""

import re
from collections import defaultdict
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import shapely
from shapely import LineString
from shapely.geometry.base import BaseGeometry

from lidarplan.errors import InputError
from lidarplan.site.files.text import decode
from lidarplan.site.vector.formats.gis import read_plain_file
from lidarplan.site.vector.layer import Feature, Layer, unread

_NOT_DRAWN = {"REGION", "3DSOLID", "BODY", "SURFACE", "PLANESURFACE", "MESH", "MPOLYGON", "ACAD_PROXY_ENTITY"}
"""Entities that can bound ground, and that GDAL passes over."""
_LETTERING = re.compile("Text|Dimension|Leader|Attribute")
_EXTERNAL = 4
"""The flag of a block that is drawn in another file."""


def read_dxf(files: list[Path]) -> list[Layer]:
    """`files` is the drawing and then its .prj, if it has one. Each of the drawing's layers is a layer."""
    pairs = _pairs(decode(files[0].read_bytes()))
    with TemporaryDirectory() as folder:
        copy = Path(folder, "layer.dxf")
        # With no bracket of XML or JSON in it, no driver that follows links can take the copy for its own.
        copy.write_text("".join(f"{code}\n{re.sub('[<{]', '_', value)}\n" for code, value in pairs), "utf-8")
        entities = [each for layer in read_plain_file(copy, encoding="UTF-8") for each in layer.features]
    drawn: dict[str, list[BaseGeometry]] = defaultdict(list)
    for entity in entities:
        if entity.attributes.get("PaperSpace") != 1 and not _LETTERING.search(str(entity.attributes["SubClasses"])):
            drawn[str(entity.attributes["Layer"])] += map(_rounded, entity.parts)
    crs = decode(files[1].read_bytes()) if files[1:] else None
    layers = [Layer(name, _features(parts, name), crs, needs_crs=True) for name, parts in drawn.items()]
    return layers + [unread(name) for name in _passed_over(pairs)]


def _pairs(text: str) -> list[tuple[int, str]]:
    """Each group's code and value, without the comments."""
    lines = re.split(r"\r\n|\n|\r", text.strip("\0\x1a \r\n"))
    try:
        pairs = [(int(code), value.strip()) for code, value in zip(lines[::2], lines[1::2], strict=False)]
    except ValueError:
        pairs = []
    pairs = [pair for pair in pairs if pair[0] != 999]
    if pairs[:1] != [(0, "SECTION")]:
        raise InputError("it is not a DXF drawing in text.", "Save it as an ASCII DXF.")
    if pairs[-1] not in ((0, "EOF"), (0, "ENDSEC")):
        raise InputError("it is cut off.", "Export it again.")
    return pairs


def _rounded(shape: BaseGeometry) -> BaseGeometry:
    """To a millimetre or finer, so that an arc's computed end meets the next line's start."""
    decimals = 8 if np.abs(shape.bounds).max() <= 360 else 3
    return shapely.transform(shape, lambda xy: xy.round(decimals))


def _features(parts: list[BaseGeometry], name: str) -> list[Feature]:
    """A boundary is often drawn as separate lines and arcs, so a layer's open lines are one feature."""
    pieces = [part for part in parts if isinstance(part, LineString) and not part.is_closed]
    whole = [[part] for part in parts if not isinstance(part, LineString) or part.is_closed]
    if pieces:
        # Where parcels share a side, the lines branch and do not close end to end.
        faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(shapely.union_all(pieces))))
        sides = shapely.union_all(faces).buffer(1e-7)
        whole += [[face] for face in faces] + [[piece for piece in pieces if not sides.covers(piece)]]
    return [Feature(each, {"name": name}) for each in whole if each]


def _passed_over(pairs: list[tuple[int, str]]) -> list[str]:
    found, entity, name = [], "", ""
    for code, value in pairs:
        if code == 0:
            entity = value
            found += [f"its {value} entities"] if value in _NOT_DRAWN else []
        elif code == 2:
            name = value
        elif code == 70 and entity == "BLOCK" and value.isdigit() and int(value) & _EXTERNAL:
            found.append(f"the external drawing {name}")
    return list(dict.fromkeys(found))
