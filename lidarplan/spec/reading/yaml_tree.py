"""YAML text to a tree.

Built from the parser's events, so nothing is ever constructed or run, the limits hold before any work is done,
and every scalar but null stays text: `no` is not false, `045` is not octal and `1:30` is not 90.
"""

from dataclasses import replace

import yaml

from lidarplan.errors import InputError, LidarplanError, Place
from lidarplan.spec.reading.file_text import tidy
from lidarplan.spec.reading.tree import MAX_DEPTH, Node, Source, dotted

MAX_VALUES = 50_000
_NULLS = ("", "~", "null", "Null", "NULL")
_PLAIN_TAGS = (None, "!", *(f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "map", "seq")))
_REMEDIES = {
    "escape": "Put a path with backslashes in single quotes, or write it with forward slashes.",
    "mapping values": "Check the indentation and the colon of the line above, and put text with ': ' in quotes.",
    "expected ':'": "Write each entry as key: value, with a space after the colon.",
    "'`'": "Remove the lines of backticks that came with the text.",
    "cannot start": "Put the value in quotes.",
    "got '?'": "Put the value in quotes.",
    "alphabetic or numeric": "Put a value that starts with * or & in quotes.",
}


def parse_document(text: str, file: str, source: Source, mistakes: list[LidarplanError]) -> Node:
    """Raises InputError if the text is no YAML. Repeated keys are added to `mistakes`."""
    text = tidy(text, file)
    try:
        return _Builder(text, file, source, mistakes).document()
    except yaml.MarkedYAMLError as error:
        # An open bracket or quote, or a missing colon, is noticed only later: the context is where it began.
        began_earlier = any(word in (error.context or "") for word in ("flow seq", "flow map", "quoted", "simple key"))
        mark = (error.context_mark if began_earlier else None) or error.problem_mark
        cause = " ".join(filter(None, [error.problem, error.context]))
        fallback = "Check the indentation, brackets and quotes."
        remedy = next((remedy for sign, remedy in _REMEDIES.items() if sign in cause), fallback)
        place = Place(file, mark.line + 1, mark.column + 1) if mark else Place(file)
        raise InputError(f"Not valid YAML: {cause}.", remedy, place=place) from None
    except yaml.reader.ReaderError as error:
        before = text[: error.position].split("\n")
        place = Place(file, len(before), len(before[-1]) + 1)
        raise InputError("The file holds a control character.", "Save it as plain text.", place=place) from None
    except (ValueError, OverflowError):  # The scanner lets these out for an escape such as "\UFFFFFFFF".
        raise InputError("Not valid YAML: a bad escape.", _REMEDIES["escape"], place=Place(file)) from None


class _Builder:
    def __init__(self, text: str, file: str, source: Source, mistakes: list[LidarplanError]) -> None:
        self.events = yaml.parse(text, Loader=yaml.SafeLoader)
        self.file = file
        self.source = source
        self.mistakes = mistakes
        self.anchors: dict[str | None, Node] = {}
        self.values = 0

    def document(self) -> Node:
        root = Node(None, Place(self.file), self.source, blank=True)
        for event in self.events:
            if isinstance(event, yaml.NodeEvent) and not (node := self.node(event, "", 0)).blank:
                if not root.blank:
                    raise InputError("A second YAML document starts here.", "Keep one in a file.", place=node.place)
                root = node
        return root

    def node(self, event: yaml.Event, key: str, depth: int) -> Node:
        assert isinstance(event, yaml.NodeEvent)
        mark = event.start_mark
        place = Place(self.file, mark.line + 1, mark.column + 1) if mark else Place(self.file)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                remedy = "Define it further up, or put a value that starts with * in quotes."
                raise InputError(f"There is no anchor &{event.anchor}.", remedy, key, place)
            self.count_copy(self.anchors[event.anchor], depth, place)
            return self.anchors[event.anchor]
        self.count(depth, place)
        if (tag := getattr(event, "tag", None)) not in _PLAIN_TAGS:
            raise InputError(f"The tag {tag!r} is not read.", "Remove it; extends shares settings.", key, place)
        if isinstance(event, yaml.ScalarEvent):
            null = event.implicit[0] and event.value in _NULLS
            node = Node(None if null else event.value, place, self.source, blank=null and not event.value)
        elif isinstance(event, yaml.MappingStartEvent):
            node = Node(self.mapping(key, depth + 1), place, self.source)
        else:
            items: list[Node] = []
            while isinstance(item := next(self.events), yaml.NodeEvent):
                items.append(self.node(item, dotted(key, len(items)), depth + 1))
            node = Node(items, place, self.source)
        self.anchors[event.anchor] = node
        return node

    def mapping(self, key: str, depth: int) -> dict[str, Node]:
        merged: dict[str, Node] = {}
        own: dict[str, Node] = {}
        while isinstance(event := next(self.events), yaml.NodeEvent):
            label = self.node(event, key, depth)
            if not isinstance(name := label.value, str):
                raise InputError("A key must be a word.", "Write each entry as key: value.", key, label.place)
            child = replace(self.node(next(self.events), dotted(key, name), depth), key_place=label.place)
            if name == "<<":
                for part in child.value if isinstance(child.value, list) else [child]:
                    if not isinstance(part.value, dict):
                        raise InputError("<< merges only mappings.", "Give it a mapping's alias.", key, label.place)
                    merged = part.value | merged
            elif name in own:
                first = own[name].key_place or own[name].place
                cause = f"The key is repeated: it is also on line {first.line}."
                self.mistakes.append(InputError(cause, "Keep one of the two.", dotted(key, name), label.place))
            else:
                own[name] = child
        return merged | own

    def count_copy(self, node: Node, depth: int, place: Place) -> None:
        """An alias counts as all that it stands for."""
        self.count(depth, place)
        for child in node.children.values():
            self.count_copy(child, depth + 1, place)

    def count(self, depth: int, place: Place) -> None:
        self.values += 1
        if depth > MAX_DEPTH:
            raise InputError(f"The file is nested more than {MAX_DEPTH} deep.", "No spec needs that.", place=place)
        if self.values > MAX_VALUES:
            cause = f"The file holds more than {MAX_VALUES} values, counting all that its aliases repeat."
            raise InputError(cause, "No spec needs that many.", place=place)
