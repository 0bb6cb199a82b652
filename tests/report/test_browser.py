"""The report in a real browser."""

import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.hand_plans import MARKUP

CHROMIUM = shutil.which("chromium")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="there is no chromium on PATH to open the report in")


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-gpu", *QUIET])


@pytest.fixture
def page(browser, report, tmp_path):
    """Fails its test on any console message, script error, dialog or request but that for the file itself."""
    path = tmp_path / "report.html"
    path.write_bytes(report)
    page = browser.new_page(viewport={"width": 1100, "height": 900}, offline=True)
    trouble, requests = [], []
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda what: trouble.append(what))
    page.on("request", lambda request: requests.append(request.url))
    page.goto(path.as_uri())
    yield page
    page.close()
    assert trouble == []
    assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]


def view(page):
    return [float(number) for number in page.get_attribute("#map svg", "viewBox").split()]


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_the_map_zooms_pans_and_tells_a_lines_figures(page, job):
    line = job.plan.lines[1]
    label, tip, scale = (
        page.locator(f".label[data-line={line.name}] rect"),
        page.locator(".tip"),
        page.locator(".scale"),
    )
    page.locator("#map").scroll_into_view_if_needed()
    first = view(page)
    page.click("[data-action=in]")
    assert view(page)[2] == pytest.approx(first[2] / 2, abs=0.1)
    page.click("[data-action=survey]")
    assert view(page) == first

    x, y = middle(label)
    page.mouse.move(x, y)
    assert tip.inner_text().startswith(f"{line.name}: 2 of {len(job.plan.lines)}")
    assert f"Altitude {line.altitude_m:,.1f}".removesuffix(".0") in tip.inner_text()

    page.mouse.wheel(0, -700)
    page.wait_for_selector("#map.moved")
    assert view(page)[2] < first[2] / 3
    assert middle(label) == pytest.approx((x, y), abs=4), "the ground under the pointer stays there"
    amount, unit = scale.inner_text().split()
    metres = scale.bounding_box()["width"] * view(page)[2] / page.locator("#map svg").bounding_box()["width"]
    assert metres == pytest.approx(float(amount) * {"m": 1, "km": 1000}[unit], rel=0.01)

    page.mouse.down()
    page.mouse.move(x + 80, y - 50)
    page.mouse.up()
    assert middle(label) == pytest.approx((x + 80, y - 50), abs=4)
    page.mouse.move(0, 0)
    assert tip.is_hidden()

    page.uncheck(f".sorties input[value='{line.sortie}']")
    assert label.is_hidden()


def test_the_page_fits_a_phone_and_a_sheet_of_paper_and_names_stay_text(page):
    assert page.inner_text("h1") == MARKUP
    assert page.text_content(".zone-name") == "<img src=x>$\\oops$"
    for media, width in (("screen", 360), ("print", 703)):  # A4 within its margins.
        page.emulate_media(media=media)
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") == width
    assert page.evaluate("Promise.all([...document.images].map((image) => image.decode())).then((all) => all.length)")
