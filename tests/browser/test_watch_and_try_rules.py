from playwright.sync_api import expect

from tests.browser import driver


def test_play_runs_to_the_last_item_and_stops(server, page):
    page.goto(f"{server}/simulate?example=three-types")
    driver.settle(page)
    expect(page.get_by_text("item 1 goes to")).to_be_visible()
    page.get_by_role("button", name="Play").click()
    expect(page.get_by_text("item 3 goes to")).to_be_visible()
    expect(page.get_by_role("button", name="Play")).to_be_visible()


def test_on_a_phone_the_meter_is_in_view_and_follows_each_tap(server, browser):
    page = driver.visitor(browser, width=390, height=800)
    page.goto(f"{server}/try?example=household")
    driver.settle(page)
    meter = page.get_by_role("meter")
    expect(meter).to_be_in_viewport()
    for item, name, reading in (("Cook dinner", "Noor", "Fair"), ("Clean the", "Noor", "Uneven")):
        expect(page.get_by_role("heading", name=item)).to_be_visible()
        page.get_by_role("button", name=name).click()
        expect(meter).to_have_attribute("aria-valuetext", reading)
    page.get_by_test_id("stMain").get_by_role("button", name="Undo").click()
    expect(meter).to_have_attribute("aria-valuetext", "Fair")
    page.context.close()
