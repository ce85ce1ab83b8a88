"""Made-up files whose text hides what it is: junk among names, lists, and tables with no times."""

import gc
import io
import zipfile
from datetime import date

import pytest

from tempfair_core.intake.table.table import WHO_IS_OFF
from tests.intake.helpers import away, read, story
from tests.intake.saving import as_xlsx

TEAM = ["Thandi", "Wojtek", "Ife"]


def log(names):
    return "Date,Name\n" + "".join(f'2027-03-{k + 1:02},"{who}"\n' for k, who in enumerate(names))


def answered(reading, label):
    (chosen,) = (c for doubt in reading.doubts for c in doubt.choices if c.label == label)
    return reading.document.read(reading.options.after(chosen))


@pytest.mark.parametrize(
    "junk",
    [
        "98 ℃, 7 µm",
        "12 kg",
        "45%",
        "€30",
        "www.example.org",
        "{name}",
        "Ife]",
        "Lab (see",
        "A\ufffd",
    ],
)
def test_junk_in_a_third_of_the_name_cells_is_doubted(junk):
    reading = read(log([junk if k % 3 == 0 else TEAM[k % 4 % 3] for k in range(18)]))
    strangers = set(reading.instance.people) - set(TEAM)
    assert all(any(name in doubt.message for doubt in reading.doubts) for name in strangers)
    assert strangers or len(reading.instance.items) == 12


def test_initials_with_a_staff_number_are_no_time_of_day():
    assert not read(log(["PM(57)", "AM(4)", "RGB(68)", "KT(38)"] * 3)).doubts


def test_one_answer_merges_many_second_spellings():
    team = ["Thandi Nkosi", "Wojtek Baran", "Ife Okoro"]
    first = read(log([*team * 5, "Nkosi Thandi", "Wojtek Barann", "Ife O."]))
    merged = answered(first, "Merge them all")
    assert sorted(merged.instance.people) == sorted(team) and not merged.doubts
    assert len(answered(first, "Ask one by one").doubts) == 3


def test_an_unquoted_list_in_brackets_is_one_cell():
    text = "Date,Who,Place\n2027-03-01,[Ana, Ben, Cy],Hall\n2027-03-02,[Ben],Hall\n"
    assert story(read(text)) == "Ana Ben Cy | Ben"


def test_shifts_listed_under_each_days_title_are_in_that_days_round():
    day = "Day {}\nEarly (06:00 - 14:00) -> [Ana, Ben]\nLate (14:00 - 22:00) -> [Cy]\n"
    reading = read("Day,Who\n" + "".join(map(day.format, range(1, 5))))
    assert story(reading) == " | ".join(["Ana Ben Cy"] * 4)


def test_one_answer_turns_a_rota_with_no_times():
    first = read("Bins,Ana,Ben,Cy\nKitchen,Ben,Cy,Ana\nStairs,Cy,Ana,Dan\nFree,Dan,Dan,Ben\n")
    turned = answered(first, "No, each column is a round")
    assert story(turned) == "Ana Ben Cy | Ben Cy Ana | Cy Ana Dan"
    assert turned.doubts == () and [row.reason for row in turned.skipped] == [WHO_IS_OFF]


def test_numbered_questions_over_numbers_are_not_dates():
    reading = read("Name,2.1,2.2,2.3,2.4\nAna,3,1,4,2\nBen,2,5,1,1\n")
    assert reading.found.shape == "transposed"


CLASS = "星期一,星期二,星期三,星期四,星期五\n林小雨,周天明,陈大文,何家乐,吴美华\n"
CLASS += "高志远,罗小丽,田亮,{0},{0}\n"


def test_a_lone_character_among_chinese_names_is_nobody_or_doubted():
    known, unknown = (read(CLASS.format(word)) for word in "无缺")
    assert len(known.instance.items) == 8 and not known.doubts
    assert [doubt.names for doubt in unknown.doubts] == [("缺",)]


@pytest.mark.parametrize("days", [2, 3])
def test_chinese_weekdays_of_a_short_last_week_are_never_people_in_silence(days):
    names, week = "林小雨 周天明 陈大文 何家乐 吴美华".split(), [f"周{n}" for n in "一二三四五"]
    rows = []
    for first, size in ((1, 5), (8, 5), (15, days)):
        rows += [[f"2027-03-{first + k:02}" for k in range(size)], week[:size], names[:size]]
    reading = read("\n".join(map(",".join, rows)))
    strangers = set(reading.instance.people) - set(names)
    assert strangers <= {name for doubt in reading.doubts for name in doubt.names}
    assert days == 2 or (len(reading.instance.items), reading.doubts) == (13, ())


def test_a_word_for_time_off_in_place_of_a_logs_hours_is_no_duty():
    text = """
        Nome,Data,Horário,Pausa
        Ana,2027-03-01,07:00 - 13:00,09:00
        Rui,2027-03-01,FOLGA,-
        Ana,2027-03-02,FÉRIAS,-
        Rui,2027-03-02,08:00 - 14:00,10:00
        Ana,2027-03-03,07:00 - 13:00,-
        Rui,2027-03-03,08:00 - 14:00,10:00
    """
    assert story(read(text)) == "Ana | Rui | Ana Rui" and away(read(text)) == ["", "Ana", "", ""]
    assert len(read(text, codes={"FOLGA": "duty"}).instance.items) == 5


def test_the_details_of_a_log_with_no_headings_are_not_a_rosters_duties():
    people = ["Brandt", "Kessler", "Oltmann", "Vogt", "Zeller"]
    rows = [
        f"{who},{k + 3},2027-03-01,0{k + 5}:00,1{k + 3}:30,1{k}:00,1{k}:30,7,1"
        for k, who in enumerate(people)
    ]
    reading = read("\n".join(rows))
    assert story(reading) == " ".join(people)
    assert "layout:dated" in [doubt.key for doubt in read("\n".join(rows), shape="roster").doubts]


def test_the_hours_on_a_line_under_a_name_are_nobody():
    reading = read(log(["Thandi\n08:00 - 16:00", "Wojtek", "Ife\n09:00 - 17:30"] * 2))
    assert story(reading) == " | ".join(TEAM * 2) and not reading.doubts


def test_a_year_in_the_last_months_band_is_not_the_first_months():
    rows = "2026,December,,,January 2027,,\n,29,30,31,1,2,3\nAna,E,L,,E,L,\nBen,L,,E,L,,E\n"
    assert min(read(rows).instance.dates) == date(2026, 12, 29)


def test_a_workbook_zipped_with_backslashes_is_read():
    rows, packed = [["Date", "Name"], ["2027-03-01", "Ana"], ["2027-03-02", "Ben"]], io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(as_xlsx({"Rota": rows}))) as source:
        with zipfile.ZipFile(packed, "w") as target:
            for name in source.namelist():
                target.writestr(name.replace("/", "\\"), source.read(name))
    assert story(read(packed.getvalue())) == "Ana | Ben"


def test_an_answer_about_a_code_holds_where_it_is_starred():
    text = "Name,Mon,Tue,Wed,Thu,Fri\nAna,E,q,L,q!,E\nBen,q*,L,E,L,q\n"
    assert len(read(text, codes={"q": "off"}).instance.items) == 6
    assert len(read(text, codes={"q": "off", "q!": "duty"}).instance.items) == 7


def test_a_surname_that_is_anothers_given_name_splits_nobody():
    team = ["Moss, Thomas", "Thomas, Ife", "Okoro, Ana", "Baran, Ola", "Vogt, Jan", "Nkosi, Lin"]
    assert set(read(log(team * 2)).instance.people) == set(team)


def test_a_summary_under_the_same_days_is_not_read_as_later_days_in_silence():
    days = "Shift,Monday 01,Tuesday 02,Wednesday 03,Thursday 04,Friday 05\n"
    week = days + "Early,Ana,Ben,Cy,Ana,Ben\nLate,Ben,Cy,Ana,Cy,Ana\n\n"
    reading = read(week + days.replace("Shift", "Skill,") + "First aid,,Ana,Ben,Ana,Ana,Ben\n")
    assert "dates:again" in [doubt.key for doubt in reading.doubts]


def test_a_read_never_pauses_a_collector_that_it_will_not_resume(monkeypatch):
    monkeypatch.setattr(gc, "isenabled", lambda: False)  # as if another read were about to end
    read(log(TEAM))
    monkeypatch.undo()
    running = gc.isenabled()
    gc.enable()
    assert running
