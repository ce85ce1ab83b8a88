from playwright.sync_api import expect

from tests.browser import driver

# These choices are fair so far, and leave no fair finish.
DEAD_END = [
    ("Cook dinner", "Maya"),
    ("Clean the bathroom", "Omar"),
    ("Walk the dog", "Maya"),
    ("Take out the bins", "Maya"),
]


def hand_out(page, item, name):
    """The heading is drawn first, and for a moment stands over the last item's buttons."""
    expect(page.get_by_role("heading", name=item)).to_be_visible()
    driver.settle(page)
    page.get_by_role("button", name=name).click()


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
        hand_out(page, item, name)
        expect(meter).to_have_attribute("aria-valuetext", reading)
    driver.settle(page)
    page.get_by_test_id("stMain").get_by_role("button", name="Undo").click()
    expect(meter).to_have_attribute("aria-valuetext", "Fair")
    page.context.close()


def test_a_story_on_a_phone_from_the_gallery_to_a_saved_chart(server, browser):
    page = driver.visitor(browser, width=390, height=700)
    page.goto(f"{server}/gallery")
    page.locator(".st-key-open-partition-tasks button").click()
    expect(page.get_by_role("heading", name="Where a share comes from")).to_be_attached()
    driver.settle(page)
    expect(page.get_by_role("heading", name="Fair shares", exact=True)).to_be_in_viewport()
    for format, start in (("SVG", b"<svg"), ("PNG", b"\x89PNG")):
        saved = driver.download(
            page, page.get_by_role("button", name=f"Download this chart as {format}").first
        )
        assert saved.path().read_bytes().startswith(start)
        assert saved.suggested_filename.endswith(f"tasks-shares-heatmap.{format.lower()}")

    page.goto(f"{server}/try?example=household")
    for item, name in DEAD_END:
        hand_out(page, item, name)
    # The tab stores a choice a moment after the meter shows it.
    stored = "JSON.parse(sessionStorage.getItem('tempfair-games'))?.choices.household?.length"
    page.wait_for_function(f"{stored} === {len(DEAD_END)}")
    for _ in range(2):
        expect(page.get_by_text("No fair finish remains")).to_be_in_viewport()
        expect(page.get_by_role("meter")).to_contain_text("no fair finish")
        page.reload()
    page.goto(f"{server}/try?example=household")
    driver.settle(page)
    expect(page.get_by_text("Chore 1 of 9")).to_be_visible()
    page.context.close()
