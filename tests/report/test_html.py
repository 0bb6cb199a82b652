import base64
import re

import pytest
from lxml import html

from lidarplan.export.formats import plan_files
from lidarplan.folder.saved_site import saved_site
from lidarplan.plan.saved import read_plan
from tests.hand_plans import MARKUP, SPEC, changed, hand_front, hand_plan


def parsed(content):
    return html.fromstring(content.decode())


def text(page, path):
    return " ".join(" ".join(part.text_content() for part in page.xpath(path)).split())


def sections(page):
    return page.xpath("//section/@id")


def test_the_report_opens_on_the_answer(job, report):
    page = parsed(report)
    assert sections(page) == ["answer", "flight", "density", "profile", "constraints", "lines"]
    assert text(page, "//header/p/b") == "Pass"
    answer = text(page, "//*[@id='answer']")
    for words in (f"({job.plan.duration_s:,.1f} s)", "61.73 m/s (120 kt)", "above NAVD88", *job.plan.warnings):
        assert words.removeprefix("Safety: ") in answer


def test_the_line_sheet_has_every_line_under_its_sortie(job, report):
    sheets = parsed(report).xpath("//*[@id='lines']//tbody")
    rows = [(sortie, [cell.text for cell in row]) for sortie, sheet in enumerate(sheets, 1) for row in sheet]
    assert [(sortie, cells[1]) for sortie, cells in rows] == [(line.sortie, line.name) for line in job.plan.lines]
    for (_, cells), line in zip(rows, job.plan.lines, strict=True):
        assert float(cells[3].replace(",", "")) == pytest.approx(line.altitude_m, abs=0.051)
        ends = line.start.lat, line.start.lon, line.end.lat, line.end.lon
        assert list(map(float, cells[-5:-1])) == pytest.approx(ends, abs=1e-6)


def test_names_stay_text(report):
    page = parsed(report)
    assert page.findtext(".//title") == f"{MARKUP}: flight plan"
    assert len(page.xpath("//script")) == 1
    assert all(link.startswith("data:") for link in page.xpath("//@src | //@href | //@srcset"))


def test_a_saved_plan_gives_the_same_bytes_with_no_path_or_date(job, report):
    plan = read_plan(job.folder / "out")
    assert plan_files(plan, saved_site(plan, job.folder / "out"), ["html"]).files["report.html"] == report
    figures = [base64.b64decode(code) for code in re.findall(rb"svg\+xml;base64,([^\"]+)", report)]
    assert figures
    for content in (report, *figures):
        assert job.folder.name.encode() + b"/" not in content
        assert not re.search(rb"\d{4}-\d\d-\d\dT", content)


def test_without_its_dem_the_report_gives_no_pass_and_says_what_it_leaves_out():
    headings = [
        {"heading_deg": heading, "duration_s": seconds} for heading, seconds in ((0, 600), (45, None), (90, 480))
    ]
    bundle = plan_files(hand_plan(front=hand_front(), heading_times=headings), None, ["html"])
    page = parsed(bundle.files["report.html"])
    assert sections(page) == ["answer", "flight", "profile", "constraints", "headings", "front", "lines"]
    assert text(page, "//header/p/b") == "Not checked again"
    (warning,) = bundle.warnings
    assert "leaves out the terrain and the density maps" in warning
    assert warning in text(page, "//*[@id='answer']")


def test_a_plan_that_meets_the_ground_fails():
    plan = hand_plan(lines=2, spec=SPEC | {"terrain": {"elevation": [300, 1210]}})
    plan = changed(plan, terrain=changed(plan.terrain, source="elevation", highest_m=1210))
    bundle = plan_files(plan, None, ["html"])
    page = parsed(bundle.files["report.html"])
    assert text(page, "//header/p/b") == "Fail: do not fly"
    assert "10.0 m below the ground" in text(page, "//*[contains(@class, 'faults')]")
    assert "the plan fails" in bundle.warnings[0]


def test_a_warning_on_safety_has_a_box_of_its_own_before_the_others():
    plan = hand_plan().model_copy(update={"warnings": ["A figure is unknown.", "Safety: Mind the mast."]})
    page = html.fromstring(plan_files(plan, None, ["html"]).files["report.html"])
    safety, others = page.find_class("notices")
    assert safety.text_content().split() == ["Safety", "Mind", "the", "mast."]
    assert "A figure is unknown." in others.text_content()
    assert "mast" not in others.text_content()
