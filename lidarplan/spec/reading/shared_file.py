"""Checks a file that missions share. It need not be complete, but what it holds must be right."""

from pathlib import Path

from pydantic import ValidationError

from lidarplan.errors import InputError, Place
from lidarplan.spec.mission import Mission
from lidarplan.spec.origin import Origin
from lidarplan.spec.reading.layers import Layers
from lidarplan.spec.reading.mistakes import MISSING, explain
from lidarplan.spec.reading.tree import Node


def check_shared(path: Path, section: str | None) -> tuple[str, ...]:
    """Checks one section's file, or with None a base for `extends`. Returns the warnings; raises SpecError."""
    layers = Layers(path.parent)
    try:
        root = layers.read(path)
        tree = Node({section: root}, root.place, root.source) if section else layers.extended(root, (path,))
    except InputError as error:
        raise layers.failure(Origin(), error) from None
    tree = layers.completed(tree)
    try:
        Mission.model_validate(tree.plain())
    except ValidationError as failure:
        layers.mistakes += [mistake for mistake in explain(failure, tree, layers.unread) if mistake.cause != MISSING]
    if layers.mistakes:
        raise layers.failure(Origin(places=tree.places() | {"": Place(str(path))}))
    return layers.all_warnings
