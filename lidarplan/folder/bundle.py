"""What a format makes of a plan."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Bundle:
    """Files by their plain names, and what their user must be told."""

    files: Mapping[str, bytes]
    warnings: tuple[str, ...] = ()
