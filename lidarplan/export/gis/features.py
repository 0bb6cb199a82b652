"""GeoJSON features, and a file of them."""

import json
from collections.abc import Iterable, Mapping

Feature = dict[str, object]


def feature(kind: str, coordinates: object, properties: Mapping[str, object]) -> Feature:
    return {"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": coordinates}}


def collection(features: Iterable[Feature]) -> bytes:
    """A feature to a row, so that a diff shows which ones changed."""
    rows = ",\n".join(json.dumps(item, separators=(",", ":")) for item in features)
    return f'{{"type":"FeatureCollection","features":[\n{rows}\n]}}\n'.encode()
