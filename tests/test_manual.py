"""The README and the docs, tried as a new user would."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
import yaml

from lidarplan import load_mission
from tests.cli.calls import QUICK, lidarplan
from tests.shared import ROOT

PAGES = ["README.md", *sorted(f"docs/{path.name}" for path in (ROOT / "docs").glob("*.md"))]
OTHER_SECTIONS = QUICK | {"navigation": "pos-av-610"}


def text(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(f"```{language}\n(.*?)```", text(page), re.DOTALL)


def commands(page):
    return [words for block in blocks(page, "sh") for line in block.splitlines() if (words := shlex.split(line, True))]


def run_all(page):
    """Runs the page's lidarplan commands in order, and returns what each printed."""
    results = [lidarplan(*words[1:]) for words in commands(page) if words[0] == "lidarplan"]
    assert [result.stderr for result in results if result.exit_code] == []
    return [result.stdout for result in results]


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_readmes_commands_run():
    assert len(run_all("README.md")) >= 3
    assert list(Path().glob("*/plans/*/report.html"))
    targets = [words[1] for words in commands("README.md") if words[0] == "make"]
    assert {"demo", "test"} <= set(targets) <= set(re.findall(r"^(\w+):", text("Makefile"), re.MULTILINE))


def test_the_readme_shows_what_the_demo_prints():
    printed = lidarplan("run", ROOT / "specs/demo.yaml", "--out", "demo", "--set", "output.formats=csv").stdout
    shown = {line for line in blocks("README.md", "text")[0].splitlines() if line != "..."}
    assert shown - {line.rstrip() for line in printed.splitlines()} == set()


@pytest.mark.parametrize(
    ("page", "loaded"), [("drone", "sortie-1.kmz"), ("helicopter", "plan.gpx"), ("aeroplane", "sortie-1.fpl")]
)
def test_each_job_runs_from_files_of_ones_own_to_a_file_to_load(page, loaded):
    shutil.copy(ROOT / "lidarplan/sample/jacksboro.tif", "ground.tif")
    corners = "-84.243,36.2865 " + ("-84.24,36.286 -84.2405,36.288" if page == "drone" else "-84.2,36.29 -84.21,36.31")
    ring = f"<LinearRing><coordinates>{corners} -84.243,36.2865</coordinates></LinearRing>"
    area, line = (
        f"<Polygon><outerBoundaryIs>{ring}</outerBoundaryIs></Polygon>",
        f"<coordinates>{corners}</coordinates>",
    )
    Path("area.kml").write_text(f"<kml><Placemark>{area}</Placemark></kml>")
    Path("line.kml").write_text(f"<kml><Placemark><LineString>{line}</LineString></Placemark></kml>")
    init, *others = commands(f"docs/{page}.md")
    assert lidarplan(*init[1:]).exit_code == 0
    Path(init[2], "mission.yaml").write_text(blocks(f"docs/{page}.md", "yaml")[0], encoding="utf-8")
    assert [result.stderr for words in others if (result := lidarplan(*words[1:])).exit_code] == []
    assert Path(init[2], "plans/mission", loaded).exists()


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "yaml")])
def test_every_yaml_block_is_valid(page):
    """A block that starts with `# file: NAME` is that file. Any other is some sections of a mission."""
    files = []
    for number, block in enumerate(blocks(page, "yaml")):
        if named := re.match(r"# file: (\S+)", block):
            path, content = Path(named[1]), block
        else:
            path, content = Path(f"block{number}.yaml"), yaml.safe_dump(OTHER_SECTIONS | yaml.safe_load(block))
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(content, encoding="utf-8")
        files.append((path, yaml.safe_load(content)))
    for path, content in files:
        assert isinstance(content, dict)
        if "aoi" in content:
            assert load_mission(path).sensor.pulse_rates
        elif not path.parts[0].startswith("."):  # Those belong to pre-commit and GitHub.
            assert f"valid      {path} (shared" in lidarplan("validate", ".").stdout.replace("invalid", "")


@pytest.mark.parametrize("page", PAGES)
def test_every_link_leads_to_a_file_and_a_heading(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text(page)):
        target = (ROOT / page).parent / (file or Path(page).name)
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_readme_lists_every_page():
    assert [page for page in PAGES[1:] if f"({page})" not in text("README.md")] == []
