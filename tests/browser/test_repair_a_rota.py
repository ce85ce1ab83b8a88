import csv
import re

from playwright.sync_api import expect

from tempfair_core import intake
from tempfair_core.fairness.audit import audit
from tests.browser import driver
from tests.paths import INPUTS


def test_from_an_uneven_audit_through_repair_to_export(server, page, tmp_path):
    source, export = INPUTS / "log-sorted-as-text.csv", tmp_path / "repaired.csv"
    page.goto(f"{server}/data")
    driver.upload(page, source)
    expect(page.get_by_text("uneven in 5 of 12 weeks")).to_be_visible()
    driver.go_to(page, "Audit")
    page.get_by_role("button", name="Find the smallest repair").click()
    expect(page.get_by_text("No repair has fewer (proved)")).to_be_visible()
    driver.settle(page)

    # The table is a canvas, so its last column is reached by keyboard.
    grid = page.get_by_test_id("stDataFrame").last
    cells = [grid.get_by_test_id(f"glide-cell-{column}-0").text_content() for column in range(3)]
    grid.locator(".dvn-scroller").click(position={"x": 20, "y": 52})
    for column in range(5):
        cell = grid.get_by_test_id(f"glide-cell-{column}-0")
        expect(cell).to_have_attribute("aria-selected", "true")
        page.keyboard.press("ArrowRight" if column < 4 else "Enter")
    expect(page.get_by_text("No repair has fewer (proved)")).to_have_count(0)
    driver.settle(page)
    page.get_by_role("button", name="Solve again").first.click()
    verdict = page.get_by_text("No repair that keeps your choices has fewer (proved)")
    changes = int(re.match(r"\d+", verdict.inner_text())[0])
    driver.settle(page)

    page.get_by_role("tab", name="Hand it out").click()
    driver.settle(page)
    page.get_by_text("The table of values").click()
    download = driver.download(page, page.get_by_role("button", name="Download CSV"))
    download.save_as(export)
    with export.open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    before = intake.read_file(source).instance
    assert [row["changed_from"] or row["assigned_to"] for row in rows] == before.names(
        before.assigned
    )
    assert sum(bool(row["changed_from"]) for row in rows) == changes > 0
    kept = [[row["round"], row["item"], row["assigned_to"]] for row in rows]
    assert cells in kept
    assert audit(intake.read_file(export).instance).tef1
