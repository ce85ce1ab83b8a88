from datetime import timedelta

from playwright.sync_api import expect

from tempfair_core import intake
from tempfair_core.constraints.form import Form
from tempfair_core.intake.replies import codes
from tempfair_core.present.tastes.form import html_form
from tests.browser import driver
from tests.tastes.teams import MONDAY, code

PHONE = 360


def open_offline(browser, path):
    """A phone that has only the file. Any request, dialog or script error is noted."""
    phone, faults = driver.visitor(browser, PHONE, 740), []
    phone.context.set_offline(True)
    phone.on("request", lambda request: request.url == path.as_uri() or faults.append(request.url))
    phone.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    phone.on("pageerror", faults.append)
    phone.goto(path.as_uri())
    return phone, faults


def reply(browser, path, who, ratings, marks):
    phone, faults = open_offline(browser, path)
    phone.get_by_label("Your name").select_option(label=who)
    for kind, word in ratings.items():
        phone.get_by_role("group", name=kind).get_by_label(word, exact=True).check()
    for day, answer in marks.items():
        phone.get_by_role("radio", name=answer).check()
        phone.get_by_role("button", name=day).click()
    said = phone.get_by_label("Your reply code").input_value()
    assert phone.evaluate("document.documentElement.scrollWidth") <= PHONE and not faults
    phone.context.close()
    return said


def test_three_people_answer_on_their_phones_and_get_a_rota_that_honours_them(
    browser, page, server, tmp_path
):
    rows = [f"{MONDAY + timedelta(day)},{kind}," for day in range(12) for kind in ("Desk", "Phone")]
    (tmp_path / "shifts.csv").write_text("\n".join(["Date,Duty,Who", *rows]))
    page.goto(f"{server}/data")
    driver.upload(page, tmp_path / "shifts.csv")
    page.get_by_label("People whom the file does not name").fill("Ana\nBen\nChloé")
    page.keyboard.press("Control+Enter")
    page.get_by_role("button", name="Ask the team what they like first").click()
    download = driver.download(page, page.get_by_role("button", name="Download the form"))
    download.save_as(form := tmp_path / "form.html")

    ana = reply(
        browser, form, "Ana", {"Desk": "Love", "Phone": "Dread"}, {"Every Tuesday": "Cannot"}
    )
    ben = reply(browser, form, "Ben", {"Desk": "Dread", "Phone": "Love"}, {"19 March": "Cannot"})
    marks = {"20 March": "Would like", "21 March": "Rather not"}
    chloe = reply(browser, form, "Chloé", {"Desk": "Neutral", "Phone": "Neutral"}, marks)

    def paste(chat):
        driver.settle(page)
        page.get_by_label("Paste the codes").fill(chat)
        page.get_by_role("button", name="Add these replies").click()

    paste(f"[9:02] Ana: here: {ana} thanks!\n[9:10] Ben: {ben}\n[9:41] Chloé: {chloe[:-3]}")
    expect(page.get_by_text("is cut off or was changed")).to_be_visible()
    expect(page.get_by_text("Still missing: Chloé.")).to_be_visible()
    paste(f"sorry! {chloe}")
    expect(page.get_by_text("Everyone has replied.")).to_be_visible()

    driver.go_to(page, "Schedule")
    page.get_by_role("button", name="Fill them").click()
    expect(page.get_by_text("Wishes met: 2 of 2.")).to_be_visible()
    driver.settle(page)
    page.get_by_text("Workload and taste: statements").click()
    expect(page.get_by_text("Ana, you have 8 duties in all, and your part is 8.")).to_be_visible()
    driver.settle(page)
    page.get_by_role("button", name="See what asking gained").click()
    expect(page.get_by_text("better off than under a plan that ignores tastes")).to_be_visible()
    page.get_by_role("tab", name="Hand it out").click()
    download = driver.download(page, page.get_by_role("button", name="Rota as CSV"))
    download.save_as(tmp_path / "rota.csv")
    made = intake.read_file(tmp_path / "rota.csv").instance
    holders = enumerate(made.names(made.assigned))
    rota = [(who, made.kind(item), made.dates[item].day) for item, who in holders]
    days = {name: [day for who, _, day in rota if who == name] for name in ("Ana", "Ben", "Chloé")}
    assert [len(hers) for hers in days.values()] == [8, 8, 8]
    assert not {16, 23} & set(days["Ana"]) and 19 not in days["Ben"]
    assert 20 in days["Chloé"] and 21 not in days["Chloé"]
    held = {(who, kind) for who, kind, _ in rota if who != "Chloé"}
    assert held == {("Ana", "Desk"), ("Ben", "Phone")}


def test_the_form_works_by_keyboard_names_every_control_and_keeps_text_as_text(browser, tmp_path):
    people = ("Ana", '</option><script>alert("name")</script>', "{{ 7 * 7 }} & שרה")
    kinds = ('<img src=x onerror="alert(1)">', "Very" + "long" * 40)
    form = Form(
        people=people, kinds=kinds, weekdays=True, first=MONDAY, last=MONDAY + timedelta(40)
    )
    (path := tmp_path / "form.html").write_text(html_form(form, "</title><b>Ward"), "utf-8")
    phone, faults = open_offline(browser, path)
    assert phone.locator("option").all_text_contents()[1:] == list(people)
    assert phone.locator(".kind legend").all_text_contents() == list(kinds)
    assert phone.locator("img, b").count() == 0
    assert phone.evaluate("document.documentElement.scrollWidth") <= PHONE

    tree = phone.context.new_cdp_session(phone).send("Accessibility.getFullAXTree")["nodes"]
    roles = ("button", "radio", "combobox", "textbox")
    names = [node["name"]["value"] for node in tree if node.get("role", {}).get("value") in roles]
    controls = phone.locator("button, input, select, textarea")
    assert len(names) == controls.count() and all(names)
    sizes = controls.evaluate_all(
        "all => all.map(one => Math.min(one.offsetWidth, one.offsetHeight))"
    )
    assert min(sizes) >= 44

    keys = [
        "Tab ArrowDown ArrowDown",  # the second name
        "Tab Space Tab Space ArrowRight",  # Love, and Like
        "Tab ArrowRight ArrowRight Tab Tab Space",  # cannot, every Tuesday
        "Tab Tab Tab Tab Tab Tab ArrowRight Space",  # but the first Tuesday is free
        "ArrowDown ArrowDown ArrowRight ArrowRight Enter",  # cannot, on 1 April
    ]
    for key in " ".join(keys).split():
        phone.keyboard.press(key)
    expect(phone.locator(":focus")).to_have_accessible_name("Thursday 1 April 2027: cannot")
    for key in ("Tab", "Tab", "Enter"):
        phone.keyboard.press(key)
    expect(phone.get_by_role("status").first).to_contain_text("Copied")
    written = phone.get_by_label("Your reply code").input_value()
    ratings = dict(zip(kinds, (2, 1), strict=True))
    assert written == code(form, people[1], ratings, {1: "cannot"}, {1: "fine", 17: "cannot"})
    assert list(codes.read_chat(written, [form]).latest) == [people[1]] and not faults
    phone.context.close()
