"""A spec as written: nested values that remember where each came from, and how one is laid over another."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from lidarplan.errors import InputError, Place

MAX_DEPTH = 20
PRESET_SECTIONS = ("sensor", "navigation", "camera", "aircraft", "requirements")
SHORT_FORMS = {"aoi": "path", "flight.keep_out": "path", "terrain": "dem"} | dict.fromkeys(PRESET_SECTIONS, "preset")
"""The sections that may be written as one value, and the key that this value stands for."""


@dataclass(frozen=True)
class Source:
    """A file, preset or override that values come from."""

    folder: Path
    """Where its paths start."""
    rank: int = 0
    """0 for the top spec; less for what that extends, more for what overrides it."""
    built_in: bool = False


@dataclass(frozen=True)
class Node:
    """A mapping or list of nodes, or a scalar."""

    value: object
    place: Place
    source: Source
    key_place: Place | None = None
    blank: bool = False
    """Nothing was written after the key. Unlike null, that keeps what lies beneath."""

    @property
    def children(self) -> dict[str, "Node"]:
        if isinstance(self.value, list):
            return {str(index): item for index, item in enumerate(self.value)}
        return self.value if isinstance(self.value, dict) else {}

    @property
    def start(self) -> Place:
        """A value is placed where it starts, and a section at its key."""
        return self.key_place if self.key_place and isinstance(self.value, dict) else self.place

    def get(self, key: str) -> "Node | None":
        """The node at a dotted key, unless it is absent or null."""
        first, _, rest = key.partition(".")
        child = self.children.get(first)
        if child is None or child.value is None:
            return None
        return child.get(rest) if rest else child

    def put(self, key: str, node: "Node | None") -> "Node":
        """A copy with a dotted key, whose parents are mappings, set or removed."""
        first, _, rest = key.partition(".")
        children = {**self.children, first: self.children[first].put(rest, node) if rest else node}
        return replace(self, value={name: child for name, child in children.items() if child is not None})

    def plain(self) -> object:
        if isinstance(self.value, list):
            return [item.plain() for item in self.value]
        if isinstance(self.value, dict):
            return {key: child.plain() for key, child in self.value.items()}
        return self.value

    def walk(self, key: str = "") -> Iterator[tuple[str, "Node"]]:
        yield key, self
        for name, child in self.children.items():
            yield from child.walk(dotted(key, name))

    def places(self) -> dict[str, Place]:
        return {key: node.start for key, node in self.walk()}


def dotted(*keys: object) -> str:
    return ".".join(str(key) for key in keys if key not in ("", None))


def from_data(data: object, place: Place, source: Source, depth: int = 0) -> Node:
    """Python's own values as a tree, all at one place."""
    if depth > MAX_DEPTH:
        raise InputError(f"The spec is nested more than {MAX_DEPTH} deep.", place=place)
    if isinstance(data, Mapping):
        data = {str(key): from_data(value, place, source, depth + 1) for key, value in data.items()}
    elif isinstance(data, list | tuple):
        data = [from_data(item, place, source, depth + 1) for item in data]
    return Node(data, place, source)


def in_full(node: Node, key: str) -> Node:
    """A section that was written as one value, as the mapping that it stands for."""
    if key not in SHORT_FORMS or node.value is None or isinstance(node.value, dict):
        return node
    return replace(node, value={SHORT_FORMS[key]: node})


def merge(under: Node | None, over: Node, key: str = "") -> Node:
    """Mappings merge key by key. Anything else replaces what lies beneath."""
    if under is not None and over.blank:
        return under
    if under is None or not isinstance(over.value, dict):
        return over
    under = in_full(under, key)
    if over.value and over.value.keys() <= {"min", "max", "step"} and not key.endswith("pulse_rates"):
        under = _as_range(under)
    by_index = over.source.rank > 0 and over.value.keys() <= under.children.keys()  # Only --set reaches into a list.
    if isinstance(under.value, list) and not by_index:
        return over
    children = dict(under.children)
    for name, child in over.value.items():
        children[name] = merge(children.get(name), child, dotted(key, name))
    return replace(over, value=list(children.values()) if isinstance(under.value, list) else children)


def _as_range(node: Node) -> Node:
    """Lets `{max: 60}` change one end of `[45, 72]`."""
    if isinstance(node.value, dict) or node.value is None:
        return node
    ends = node.value if isinstance(node.value, list) else [node, node]
    return replace(node, value={"min": ends[0], "max": ends[1]}) if len(ends) == 2 else node
