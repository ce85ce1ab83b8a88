import json

from playwright.sync_api import expect

from tests.browser import driver
from tests.paths import INPUTS


def test_a_rota_goes_from_upload_through_review_to_a_report(page, server, tmp_path):
    name = "rota-with-side-table.csv"
    answer = json.loads((INPUTS / "answers.json").read_text("utf-8"))[name]["expect"]
    rota = tmp_path / name
    rota.write_text((INPUTS / name).read_text("utf-8").replace("09,Chloé", "09,Chloe", 1), "utf-8")
    page.goto(f"{server}/data")
    driver.settle(page)
    driver.upload(page, rota)
    expect(page.get_by_text("19 shifts, 5 people, 10 weeks, 0 rows skipped")).to_be_visible()
    page.get_by_role("button", name="The same as Chloé").click()
    expect(page.get_by_text("19 shifts, 4 people, 10 weeks, 0 rows skipped")).to_be_visible()

    driver.go_to(page, "Audit")
    verdict = f"neven in {answer['rounds_not_ef1']} of {answer['rounds']} weeks"
    expect(page.get_by_text(verdict).first).to_be_visible()
    download = driver.download(page, page.get_by_role("button", name="Download the report"))
    download.save_as(tmp_path / "report.html")

    page.context.set_offline(True)
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.get_by_text(verdict).first).to_be_visible()
    expect(page.get_by_text('"Chloe" counts as Chloé.')).to_be_visible()
    expect(page.locator("svg").first).to_be_visible()
