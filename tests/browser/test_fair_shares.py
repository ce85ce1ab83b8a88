from playwright.sync_api import expect

from tests.browser import driver, visiting


def test_typed_numbers_get_a_proof_and_a_click_on_a_timeline_shows_the_split(server, page):
    page.goto(f"{server}/shares?example=one-third")
    expect(page.get_by_text("Every plan fails by the end of round 2")).to_be_visible()
    driver.settle(page)
    page.get_by_text("Build one of the paper's hard cases").click()
    page.get_by_role("textbox", name="Numbers").fill("2, 3, 7")
    page.get_by_role("button", name="Build from these numbers").click()
    expect(page.get_by_text("the numbers 2, 3 and 7 cannot be split")).to_be_visible()
    driver.settle(page)

    bens = page.get_by_test_id("stPlotlyChart").nth(2)
    bens.scroll_into_view_if_needed()
    bens.locator(".scatterlayer .point").first.click(force=True)
    expect(page.get_by_text("After round 1, Ben could split the 3 items")).to_be_visible()
    assert visiting.faults(page) == 0
