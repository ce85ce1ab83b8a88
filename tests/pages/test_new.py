from tests.pages.harness import checked, click, open_page, project_of, words
from tests.pages.workers import finish


def typed(people, chores):
    app = open_page("new")
    app.text_area(key="new-people").set_value(people)
    return checked(app.text_area(key="new-chores").set_value(chores).run())


def test_it_says_what_to_type_first():
    assert "Type at least two people and one chore" in words(open_page("new"))


def test_names_chores_and_tastes_give_a_fair_plan_that_listens():
    app = typed("Maya\nNoor", "Cook\nBins")
    maya_cook, maya_bins, noor_cook, _ = app.segmented_control
    maya_cook.set_value("Like"), maya_bins.set_value("Hate"), noor_cook.set_value("Hate")
    finish(click(app, "Make a fair plan"))
    assert "Fair after every week" in words(app)
    rota = app.dataframe[0].value
    assert (rota["Maya"].tolist(), rota["Noor"].tolist()) == (["Cook"] * 4, ["Bins"] * 4)
    assert project_of(app).instance.people == ("Maya", "Noor")


def test_a_repeated_name_is_explained_and_what_was_typed_stays():
    app = typed("Maya\nMaya", "Cook")
    assert "in the list twice" in app.error[0].value
    assert app.text_area(key="new-chores").value == "Cook"
