"""The built-in presets: a YAML file each, in a folder named for its section. The first comment is its title."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

from lidarplan.spec.reading.tree import PRESET_SECTIONS
from lidarplan.spec.values.scalars import folded

DEFAULT_AIRCRAFT = "light-fixed-wing"


@dataclass(frozen=True)
class Preset:
    section: str
    name: str

    @property
    def text(self) -> str:
        return (Path(__file__).parent / self.section / f"{self.name}.yaml").read_text(encoding="utf-8")

    @property
    def title(self) -> str:
        return self.text.partition("\n")[0].removeprefix("# ")


@cache
def all_presets() -> tuple[Preset, ...]:
    folders = (Path(__file__).parent / section for section in PRESET_SECTIONS)
    return tuple(Preset(folder.name, file.stem) for folder in folders for file in sorted(folder.glob("*.yaml")))


def preset_names(section: str) -> list[str]:
    return [preset.name for preset in all_presets() if preset.section == section]


def find_presets(name: str) -> list[Preset]:
    """The presets of a name, in any letter case. Sections may share a name."""
    return [preset for preset in all_presets() if folded(preset.name) == folded(name)]
