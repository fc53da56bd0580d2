"""report.html in headless Chromium."""

import shutil

import pytest
from conftest import need, zones
from playwright.sync_api import sync_playwright

import ugsolar_gis as ug

HOSTILE = "<script>alert(1)</script>"
AREA = zones(
    **{HOSTILE: (32, 2, 32.5, 3), "Small": (32.5, 2, 32.55, 3), "Large": (32.55, 2, 34, 3)}
)


@pytest.fixture(scope="module")
def browser():
    need("chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.mark.parametrize("job", [ug.solar_map, ug.sites])
def test_report_works_offline_and_keeps_names_as_text(browser, tmp_path, job):
    result = job(boundaries=AREA.assign(region=[HOSTILE, "B", "B"]), resolution=0.05)
    report = result.save(tmp_path) / "report.html"
    districts = getattr(result, "resource", result).districts.set_index("district")
    page, requests, troubles = browser.new_page(), [], []
    page.on("request", lambda request: requests.append(request.url))
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda what: troubles.append(what))
    page.goto(report.as_uri())

    page.get_by_label(HOSTILE).hover()
    assert page.inner_text("#facts h3") == HOSTILE
    assert f"{districts.loc[HOSTILE, 'area_km2']:,.0f} km²" in page.inner_text("#facts")
    page.get_by_label("Large").click()
    page.get_by_label(HOSTILE).hover()
    page.hover("h1")
    assert page.inner_text("#facts h3") == "Large"

    def names():
        return page.locator("#districts td:nth-child(2)").all_inner_texts()

    area = page.locator("#districts th", has_text="Area")
    area.click()
    assert names() == ["Small", HOSTILE, "Large"]
    area.click()
    assert names() == ["Large", HOSTILE, "Small"]

    assert page.locator("figure svg").count() == 2 + page.locator("#supply").count()
    assert ("PARKS ARE NOT EXCLUDED" in page.inner_text("body")) == (job is ug.sites)
    assert requests == [report.as_uri()] and not troubles
