from dataclasses import replace

from tempfair_core.model.instance import Instance
from tests.pages.harness import checked, click, edit_grid, labelled, open_page, project_of, words
from tests.pages.workers import finish
from tests.team.rotas import TEAM, day, initials, rota


def given(app):
    return initials(project_of(app).instance.assigned)


def boxes(app):
    return [box for box in app.selectbox if box.key.startswith("next-who")]


def suggested(app):
    return "".join(box.value[0] for box in boxes(app))


def form(app, name):
    return checked(labelled(app.segmented_control, "How to add").set_value(name).run())


def undo(app):
    return checked(app.button(key="next-undo").click().run())


def test_one_item_is_added_chosen_for_accepted_and_undone():
    app = open_page("next", rota("BCA"))
    assert "the team is now within one shift of even" in words(app)
    click(app, "Suggest who")
    assert "Ben is next. This keeps everyone within one shift of even." in words(app)
    assert "level with Ana and Cy, and has waited longest" in words(app)

    checked(boxes(app)[0].set_value("Cy").run())
    assert suggested(app) == "C" and "You chose this." in words(app)
    assert suggested(undo(app)) == "B"

    checked(boxes(app)[0].set_value("Ana").run())
    assert given(click(app, "Accept")) == "BCAA"
    assert given(undo(app)) == "BCA."
    assert given(undo(app)) == "BCA"


def test_a_batch_is_accepted_one_at_a_time_or_all_at_once():
    app = form(open_page("next", rota("ABC", dated=True)), "A batch")
    assert "Give the shift a name." in words(click(app, "Suggest who"))
    app.text_area[0].set_value("Desk\n*Night*\n\nPhone")
    labelled(app.checkbox, "Each in its own week, from then on").check()
    assert suggested(click(app, "Suggest who")) == "ABC"
    instance = project_of(app).instance
    assert instance.items[3:] == ("Desk", "*Night*", "Phone")
    assert instance.dates[3:] == (day(21), day(28), day(35))
    assert given(click(app, "Accept the first")) == "ABCA.."
    assert given(click(app, "Accept all 2")) == "ABCABC"


def test_undo_takes_back_the_latest_step_and_a_choice_outlasts_adding():
    app = open_page("next", rota("ABC."))
    checked(boxes(app)[0].set_value("Cy").run())
    assert suggested(click(app, "Suggest who")) == "CA"
    assert suggested(undo(app)) == "C"


def test_the_last_pattern_is_repeated_until_the_team_is_even():
    app = form(open_page("next", rota("AAAAAA", per_round=2)), "Repeat the pattern")
    assert "the team is now 6 shifts from even" in words(app)
    assert suggested(click(app, "Suggest who")) in ("BC", "CB")
    assert "This narrows the gap from 6 to 5 shifts" in words(app)
    click(undo(app), "Repeat until even")
    assert "back within one shift of even after week 8, and stays there." in words(app)
    assert "No plan gets there sooner (proved)." in words(finish(click(app, "quickest way back")))
    assert "A" not in given(click(app, "Accept all 10"))[6:]


def test_a_new_item_takes_each_persons_own_value():
    app = open_page("next", Instance.from_rows(TEAM, [[1, 1, 2]], assigned_to=["Cy"]))
    app.button(key="next-add").click()
    edit_grid(app, app.data_editor[0], {1: {"Value": "lots"}})
    assert "Value for Ben" in words(app) and len(project_of(app).base.items) == 1
    app.button(key="next-add").click()
    edit_grid(app, app.data_editor[0], {1: {"Value": "9"}})
    assert project_of(app).base.values.row(1) == (1, 9, 2)
    assert suggested(app) in ("A", "B")


def test_a_choice_that_breaks_a_rule_is_flagged():
    app = open_page("next", rota("ABC.", away=[[], [], [], ["Ana"]]))
    assert suggested(app) == "B"
    assert "Your choice breaks a team rule" in words(boxes(app)[0].set_value("Ana").run())


def test_rules_that_leave_an_item_to_nobody_are_named():
    said = words(open_page("next", replace(rota("ABC.", per_round=4), max_per_round=1)))
    assert "These team rules cannot all hold." in said
    assert "Nobody may get more than 1 shift in week 1." in said
