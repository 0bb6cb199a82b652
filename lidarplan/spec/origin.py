"""Where a mission was read from."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from lidarplan.errors import LidarplanError, Place, SpecError


@dataclass(frozen=True)
class Origin:
    """The folder that a mission's paths start from, the place of each key, and what reading it warned of.

    All origins compare equal, so that missions are equal when their values are.
    """

    folder: Path = field(default=Path(), compare=False)
    places: Mapping[str, Place] = field(default_factory=dict, compare=False)
    warnings: tuple[str, ...] = field(default=(), compare=False)
    leaves_height_to_presets: bool = field(default=False, compare=False)
    """Whether the sensor is a built-in one, and the user has not said how high to fly."""

    def locate(self, key: str | None) -> Place | None:
        """The place of a dotted key, or of its nearest parent that was written. The empty key is the file."""
        key = key or ""
        while key and key not in self.places:
            key = key.rpartition(".")[0]
        return self.places.get(key)

    @contextmanager
    def locating(self) -> Iterator[None]:
        """Gives the errors raised inside, which know only their key, their place in the spec."""
        try:
            yield
        except SpecError as error:
            for mistake in error.mistakes:
                mistake.place = mistake.place or self.locate(mistake.key)
            raise SpecError(error.mistakes) from error
        except LidarplanError as error:
            error.place = error.place or self.locate(error.key)
            raise
