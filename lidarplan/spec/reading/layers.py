"""Puts one tree together from a spec, the files that it extends, its overrides and its presets."""

import os
from dataclasses import dataclass, field, replace
from pathlib import Path

from lidarplan.errors import InputError, LidarplanError, Place, SpecError
from lidarplan.spec.mission import Version
from lidarplan.spec.origin import Origin
from lidarplan.spec.presets import DEFAULT_AIRCRAFT, find_presets, preset_names
from lidarplan.spec.reading.file_text import read_text
from lidarplan.spec.reading.tree import MAX_DEPTH, PRESET_SECTIONS, SHORT_FORMS, Node, Source, from_data, in_full, merge
from lidarplan.spec.reading.yaml_tree import parse_document
from lidarplan.spec.values.paths import rebase
from lidarplan.spec.values.section import BadValue, shown, suggest

MAX_FILES = 32
SUFFIXES = (".yaml", ".yml", ".json")
PATH_KEYS = ("aoi.path", "terrain.dem", "flight.keep_out.path", "flight.flown.plan")


@dataclass
class Layers:
    """One reading of a spec. A mistake that leaves nothing to check is raised; the others are collected."""

    folder: Path
    mistakes: list[LidarplanError] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    doubts: list[InputError] = field(default_factory=list)
    """Guesses at an encoding: warnings if all goes well, and else a likely cause of the mistakes."""
    presets: dict[str, Node] = field(default_factory=dict)
    """What each section's preset or file gave, before the spec's own overrides."""
    unread: set[str] = field(default_factory=set)
    """The sections whose preset or file could not be read."""
    files: list[Path] = field(default_factory=list)

    @property
    def all_warnings(self) -> tuple[str, ...]:
        return (*map(str, self.doubts), *self.warnings)

    def failure(self, origin: Origin, *last: InputError) -> SpecError:
        """The mistakes with their places, each once, in the order of the files' lines."""
        mistakes = [*self.doubts, *self.mistakes, *last]
        for mistake in mistakes:
            mistake.place = mistake.place or origin.locate(mistake.key)
        return SpecError(sorted({str(mistake): mistake for mistake in mistakes}.values(), key=_position))

    def read(self, path: Path, rank: int = 0) -> Node:
        self.files.append(path)
        root = parse_document(read_text(path, self.doubts), str(path), Source(path.parent, rank), self.mistakes)
        if not isinstance(root.value, dict):
            cause = "The file is empty." if root.value is None else f"The file holds {shown(root.plain())}, not keys."
            remedy = "Write each entry as key: value. `lidarplan init` writes a mission to start from."
            raise InputError(cause, remedy, place=root.place)
        # Keys that start with x- are the user's own, and hold anchors.
        return replace(root, value={key: child for key, child in root.value.items() if not key.startswith("x-")})

    def extended(self, root: Node, chain: tuple[Path, ...]) -> Node:
        """A spec laid over those that it extends. `chain` is the files that led to it."""
        _refuse_newer(root)
        bases = root.get("extends")
        tree = None
        for base in [] if bases is None else bases.value if isinstance(bases.value, list) else [bases]:
            path = self._referred_file(base, "extends", chain)
            tree = merge(tree, self.extended(self.read(path, root.source.rank - 1), (*chain, path)))
        return merge(tree, root.put("extends", None))

    def overridden(self, tree: Node, override: str) -> Node:
        """A tree with one `key.path=value` laid over it."""
        place, source = Place(f"--set {override}"), Source(self.folder, rank=1)
        key, equals, text = override.partition("=")
        names = key.strip().replace("[", ".").replace("]", "").split(".")
        try:
            if not equals or not all(names) or not text.strip() or len(names) > MAX_DEPTH:
                raise InputError("This is not key.path=value.", "Write it as requirements.min_density=8, or =null.")
            node = from_data(parse_document(text, place.file, source, self.mistakes).plain(), place, source)
        except InputError as error:
            self.mistakes.append(InputError(error.cause, error.remedy, place=place))
            return tree
        for name in reversed(names):
            node = Node({name: node}, place, source)
        # The sections keep their places in the file, for the mistakes that are not this override's.
        return _keep_places(merge(tree, node), tree)

    def completed(self, tree: Node) -> Node:
        """A tree with its short forms written out, its presets filled in and its paths from the top folder."""
        for key in SHORT_FORMS:
            if (node := tree.get(key)) and (full := in_full(node, key)) is not node:
                tree = tree.put(key, full)
        aircraft = tree.get("aircraft") or Node({}, tree.place, tree.source)
        tree = tree.put("aircraft", aircraft)
        for section in PRESET_SECTIONS:
            if node := tree.get(section):
                try:
                    tree = tree.put(section, self.filled(section, node))
                except InputError as error:
                    self.mistakes.append(error)
                    self.unread.add(section)
                    tree = tree.put(section, node.put("preset", None))
        for key in PATH_KEYS:
            if (node := tree.get(key)) and not isinstance(node.value, dict):
                tree = tree.put(key, self._rebased(node, key))
        return tree

    def filled(self, section: str, node: Node, chain: tuple[Path, ...] = ()) -> Node:
        """A section laid over its preset or file."""
        reference, own = node.get("preset"), node.put("preset", None)
        if reference is None and section == "aircraft":
            reference = Node(DEFAULT_AIRCRAFT, node.key_place or node.place, node.source)
        if reference is None:
            return own
        if isinstance(reference.value, os.PathLike) or str(reference.value).lower().endswith(SUFFIXES):
            path = self._referred_file(reference, section, chain)
            root = self.read(path, reference.source.rank - 1)
            under = self.filled(section, in_full(root.get(section) or root, section), (*chain, path))
        else:
            under = _built_in(section, reference)
        self.presets[section] = under
        return merge(under, own, section)

    def _referred_file(self, node: Node, key: str, chain: tuple[Path, ...]) -> Path:
        try:
            path = self.folder / rebase(node.plain(), node.source.folder, self.folder)
        except BadValue as error:
            raise InputError(error.cause, error.remedy, key, node.place) from None
        if path.suffix.lower() not in SUFFIXES:
            raise InputError(f"{shown(node.value)} is not a YAML file.", "Name a .yaml file.", key, node.place)
        if not os.path.isfile(path):  # noqa: PTH113  Path.is_file raises where a folder may not be entered.
            remedy = "A path starts from the folder of the file that it is written in."
            raise InputError(f"There is no file {path}.", remedy, key, node.place)
        if any(path.samefile(earlier) for earlier in chain):
            cycle = " -> ".join(file.name for file in (*chain, path))
            raise InputError(f"The files form a cycle: {cycle}.", "Remove one of the references.", key, node.place)
        if len(self.files) >= MAX_FILES:
            raise InputError(f"The spec draws on more than {MAX_FILES} files.", "Join some.", key, node.place)
        return path

    def _rebased(self, node: Node, key: str) -> Node:
        if isinstance(node.value, list):
            return replace(node, value=[self._rebased(item, key) for item in node.value])
        try:
            return replace(node, value=rebase(node.plain(), node.source.folder, self.folder))
        except BadValue as error:
            self.mistakes.append(InputError(error.cause, error.remedy, key, node.place))
            return replace(node, value="refused")  # Any valid path, so that the mistake is told once.


def _position(mistake: LidarplanError) -> tuple[str, int, int]:
    place = mistake.place or Place("")
    return place.file, place.line or 0, place.column or 0


def _built_in(section: str, reference: Node) -> Node:
    """A preset's values, placed where the spec names it."""
    name = reference.value if isinstance(reference.value, str) else ""
    namesakes = find_presets(name)
    preset = next((preset for preset in namesakes if preset.section == section), None)
    if preset is None:
        remedy = f"{suggest(name, preset_names(section))} A file's name must end in .yaml."
        if namesakes:
            remedy = f"It is a preset for {namesakes[0].section}."
        if name.lower() in ("none", "no", "false", "off"):
            remedy = "To have none, leave the key out or write null."
        raise InputError(f"Unknown preset: {shown(reference.plain())}.", remedy, section, reference.place)
    source = replace(reference.source, built_in=True)
    values = from_data(parse_document(preset.text, preset.name, source, []).plain(), reference.place, source)
    return values.put("preset", Node(preset.name, reference.place, source)) if section == "requirements" else values


def _refuse_newer(root: Node) -> None:
    """A newer spec's other keys may mean anything, so its version is the only mistake told."""
    if version := root.get("version"):
        try:
            Version().read(version.plain())
        except BadValue as error:
            raise InputError(error.cause, error.remedy, "version", version.place) from None


def _keep_places(new: Node, old: Node | None) -> Node:
    if old is None or new is old or not (isinstance(new.value, dict) and isinstance(old.value, dict)):
        return new
    children = {name: _keep_places(child, old.value.get(name)) for name, child in new.value.items()}
    return replace(new, value=children, place=old.place, key_place=old.key_place)
