"""Made-up logs. Most names are not in the reader's list of common ones, so layout must decide."""

from datetime import date

from tests.intake.helpers import away, cases, read, refusal, skipped, story

PLAIN = "Thandi | Wojtek | Thandi"
BODY = "2026-01-05,Bins,Thandi\n2026-01-12,Bins,Wojtek\n2026-01-19,Floors,Thandi\n"
LOG = "Date,Chore,Who\n" + BODY


@cases(
    {
        "titles": ("Flat 4,,\nSpring 2026,,\n,,\n" + LOG, []),
        "title with a comma": ("Flat 4, spring term\n\n" + LOG, []),
        "export details": ("Exported by,Wojtek\nDate,2026-02-01\nRows,3\n\n" + LOG, []),
        "wide export details": ("Report,Chores,2026-02-01\n\n" + LOG, []),
        "comment lines": ("# made by hand\n# version 2\n" + LOG, []),
        "group headings": ("When,Details,\n" + LOG, []),
        "no headings": (BODY, []),
        "unknown headings": ("Pvm,Homma,Tekijä\n" + BODY, []),
        "margin": (",,,\n" + "".join(f",{line}\n" for line in LOG.splitlines()), []),
        "repeated headings": (LOG.replace("2026-01-12", "DATE,chore,Who\n2026-01-12"), []),
        "month titles": (LOG.replace("2026-01-12", "Later on,,\n2026-01-12"), [3]),
        "total": (LOG + "Total,,3\n", [5]),
        "tally": (LOG + "\nName,Count\nThandi,2\nWojtek,1\n", [6, 7, 8]),
        "tally under the names": (LOG + ",,\n,2,Thandi\n,1,Wojtek\n", [6, 7]),
        "tally with no gap": (LOG + "Totals,,Thandi\n,,Wojtek\n", [5, 6]),
        "note": (LOG + "\nAsk Wojtek, or anyone, before swapping\n", [6]),
        "note under the names": (LOG + ",,see the fridge\n", [5]),
        "nobody": (LOG + "2026-01-26,Bins,TBD\n2026-02-02,Bins,-\n2026-02-09,Bins,\n", [5, 6, 7]),
        "no such day": (LOG + "2026-02-30,Bins,Wojtek\n", [5]),
        "no date": (LOG + ",Bins,Wojtek\n", [5]),
        "markdown": (
            "| Date | Chore | Who |\n|---|---|---|\n"
            + "".join(f"| {line.replace(',', ' | ')} |\n" for line in BODY.splitlines()),
            [],
        ),
        "lined up with spaces": (LOG.replace(",", "   "), []),
        "names first": ("Person,Day\nThandi,2026-01-05\nWojtek,2026-01-12\nThandi,2026-01-19", []),
        "no time": ("Task,Done by\nBins,Thandi\nBins,Wojtek\nFloors,Thandi\n", []),
        "no time, tally": (
            "Who,Job\nThandi,Bins\nWojtek,Bins\nThandi,Mop\n\nThandi,2\nWojtek,1",
            [6, 7],
        ),
        "a task called Count": ("Task,Who\nCount,Thandi\nNotes,Wojtek\nKey,Thandi\n", []),
        "assigned_to": ("Date,Task,assigned_to\n" + BODY, []),
        "value table without values": (
            "round,item,assigned_to\n1,a,Thandi\n2,b,Wojtek\n3,c,Thandi",
            [],
        ),
        "Name is the task": ("Due,Name,Assignee\n" + BODY, []),
        "Task name": ("Date,Task name,Helper\n" + BODY, []),
        "numbered rows": ("No,Week,RA\n1,1,Thandi\n2,2,Wojtek\n3,10,Thandi\n", []),
        "year and week": ("Year,Week,Who\n2026,2,Thandi\n2025,2,Thandi\n2025,40,Wojtek\n", []),
        "year, month and day": (
            "Year,Month,Day,Who\n2026,2,1,Thandi\n2025,12,9,Thandi\n2026,1,9,Wojtek",
            [],
        ),
        "month and day": ("Month,Day,Who\nJan,20,Thandi\nFeb,3,Wojtek\nFeb,20,Thandi\n", []),
        "weeks over New Year": ("KW,Wer\n52,Thandi\n1,Wojtek\n2,Thandi\n", []),
        "Japanese": (
            "日付,作業,担当者\n2026年1月5日,掃除,Thandi\n2026年1月12日,掃除,Wojtek\n"
            "2026年2月1日,掃除,Thandi",
            [],
        ),
        "checked by": (
            "Date,Who,Checked by\n5 Jan,Thandi,Wojtek\n6 Jan,Wojtek,Thandi\n7 Jan,Thandi,Wojtek",
            [],
        ),
    }
)
def test_an_untidy_log_reads_like_a_clean_one(case):
    text, rows = case
    reading = read(text)
    assert (story(reading), skipped(reading)) == (PLAIN, rows)


@cases(
    {
        "semicolon": ("Thandi; Wojtek", "Thandi Wojtek"),
        "ampersand": ("Thandi & Wojtek", "Thandi Wojtek"),
        "and": ("Thandi and Wojtek", "Thandi Wojtek"),
        "slash": ("Thandi/Wojtek", "Thandi Wojtek"),
        "comma": ('"Thandi, Wojtek"', "Thandi Wojtek"),
        "line break": ('"Thandi\nWojtek"', "Thandi Wojtek"),
        "case and padding": ("\N{NO-BREAK SPACE}THANDI ", "Thandi"),
        "twice": ("Thandi;thandi", "Thandi"),
        "one is missing": ("Thandi / TBC", "Thandi"),
        "hyphen": ("Mary-Jo O'Neil", "Mary-Jo O'Neil"),
        "surname first": ('"Okafor, Ife"', "Okafor, Ife"),
        "address": ("ife+rota@example.org", "ife+rota@example.org"),
        "Nan is a name": ("Nan", "Nan"),
    }
)
def test_the_people_in_a_cell(case):
    cell, people = case
    assert story(read(f"{LOG}2026-01-26,Bins,{cell}\n")) == f"{PLAIN} | {people}"


def test_an_unquoted_comma_does_not_lose_a_person():
    assert "Row 5" in refusal(LOG + "2026-01-26,Bins,Thandi,Wojtek\n")


def test_an_unclosed_quotation_mark_does_not_swallow_rows():
    assert "Row 3" in refusal(LOG.replace("12,Bins", '12,"Bins'))


def test_first_and_last_names_tell_namesakes_apart():
    log = "Date,First name,Last name\n2026-01-05,Ife,Okafor\n2026-01-06,Ife,Bello\n"
    assert read(log).instance.people == ("Ife Bello", "Ife Okafor")


def test_staff_numbers_are_names():
    assert (
        story(read("Date,Employee\n2026-01-05,007\n2026-01-06,112\n2026-01-07,007"))
        == "007 | 112 | 007"
    )


def test_a_date_written_once_holds_for_the_rows_below():
    log = "Date,Job,Who\n5 Jan,Bins,Ife\n,Mop,Oz\n12 Jan,Bins,Oz\n,Mop,Ife\n"
    assert story(read(log)) == "Ife Oz | Oz Ife"
    assert story(read(log, blank_when="skip")) == "Ife | Oz"


LINEAR = """
    ID,Team,Title,Status,Estimate,Priority,Creator,Assignee,Cycle Number,Created,Completed
    E-3,Eng,Fix c,Canceled,,Low,Oz,Ife,2,Tue Jan 13 2026 09:00:00 GMT+0000 (GMT),
    E-2,Eng,Fix b,Done,5,High,Ife,Oz,1,Tue Jan 06 2026 17:30:00 GMT+0000 (GMT),2026-01-07
    E-1,Eng,Fix a,Done,2,High,Oz,Ife,1,Tue Jan 06 2026 08:00:00 GMT+0000 (GMT),2026-01-09
"""


@cases(
    {
        "as it is": ({}, "Ife:2 Oz:5 | Ife", []),
        "blank effort": ({"blank": 3}, "Ife:2 Oz:5 | Ife:3", []),
        "no effort": ({"effort": ""}, "Ife Oz | Ife", []),
        "by status": ({"keep": {"status": ["done"]}}, "Ife:2 Oz:5", [2]),
        "another time": ({"when": "Completed"}, "Oz:5 | Ife:2", [2]),
        "row order": ({"when": ""}, "Ife | Oz:5 | Ife:2", []),
        "another who": ({"who": "Creator"}, "Oz:2 Ife:5 | Oz", []),
        "by letter": ({"who": "G"}, "Oz:2 Ife:5 | Oz", []),
        "by month": ({"period": "month"}, "Ife:2 Oz:5 Ife", []),
        "from": ({"first_day": date(2026, 1, 7)}, "Ife", [3, 4]),
        "to": ({"last_day": "2026-01-06"}, "Ife:2 Oz:5", [2]),
        "goods": ({"goods": True}, "Ife:-2 Oz:-5 | Ife:-1", []),
        "drop": ({"drop": ["oz"]}, "Ife:2 | Ife", [3]),
        "merge": ({"merge": {"Oz": "Ife"}}, "Ife:2 Ife:5 | Ife", []),
        "rename": ({"merge": {"Oz": "Ozzy"}}, "Ife:2 Ozzy:5 | Ife", []),
        "merge in a ring": ({"merge": {"Oz": "Ife", "Ife": "Oz"}}, "Ife:2 Ife:5 | Ife", []),
    }
)
def test_the_choices_on_a_tracker_export(case):
    options, expected, rows = case
    reading = read(LINEAR, **options)
    assert (story(reading), skipped(reading)) == (expected, rows)


def test_someone_who_did_nothing_can_be_added():
    assert read(LOG, add=["Zubair", "thandi"]).instance.people == ("Thandi", "Wojtek", "Zubair")


@cases(
    {
        "decimal commas": (['"7,5"', "2"], "Ife:7.5 | Oz:2"),
        "thousands": (['"1,200"', "800"], "Ife:1200 | Oz:800"),
        "clock": (["1:30", "0:45"], "Ife:1.5 | Oz:0.75"),
        "units": (["1h 30m", "45 min"], "Ife:1.5 | Oz:0.75"),
        "one unit": (["90 min", "45 min"], "Ife:90 | Oz:45"),
        "points": (["3 pts", "n/a"], "Ife:3 | Oz"),
        "zero": (["0", "1/3"], "Ife:0 | Oz:1/3"),
    }
)
def test_efforts_as_people_write_them(case):
    (first, second), expected = case
    assert story(read(f"Week,Who,Effort\n1,Ife,{first}\n2,Oz,{second}\n")) == expected


def test_a_word_among_efforts_is_refused_until_it_has_a_value():
    log = "Week,Who,Hours\n1,Ife,2\n2,Oz,lots\n3,Oz,1\n"
    assert refusal(log).startswith('Row 3, column "Hours": "lots" is not a number')
    assert story(read(log, words={"lots": 8})) == "Ife:2 | Oz:8 | Oz"


SHIFTS = """
    Date,Start,End,Shift,Who
    2026-01-09,09:00,17:30,Day,Ife
    2026-01-10,22:00,06:00,Late,Oz
    2026-01-12,08:00,12:00,Training,Ife
"""


@cases(
    {
        "plain": ({}, "Ife | Oz | Ife"),
        "duration": ({"by_duration": True}, "Ife:8.5 | Oz:8 | Ife:4"),
        "kind": ({"efforts": {"day": "1/2"}}, "Ife:0.5 | Oz | Ife"),
        "weekend and night": ({"weekend": 2, "night": 1.5}, "Ife | Oz:3 | Ife"),
        "wanted": ({"wanted": ["Training"]}, "Ife | Oz | Ife:-1"),
    }
)
def test_setting_the_effort(case):
    options, expected = case
    assert story(read(SHIFTS, **options)) == expected


def test_a_row_of_leave_is_time_away_and_no_duty():
    log = """
        Start,End,Type,Who
        2026-01-05,2026-01-05,Shift,Ife
        2026-01-06,2026-01-07,Vacation,Ife
        2026-01-07,2026-01-07,Shift,Oz
        2026-01-08,2026-01-08,Shift,Oz
    """
    reading = read(log)
    assert (story(reading), away(reading), skipped(reading)) == (
        "Ife | Oz | Oz",
        ["", "Ife", ""],
        [3],
    )
    assert away(read(log, codes={"vacation": "off"})) is None


def test_a_log_takes_the_value_tables_team_columns():
    instance = read("Week,Who,away,cannot,locked\n1,Ife,Oz,,yes\n2,Oz,,Ife,\n").instance
    assert instance.away.tolist() == [[False, True], [False, False]]
    assert instance.cannot.tolist() == [[False, False], [True, False]]
    assert instance.locked.tolist() == [True, False]


def test_an_instance_knows_where_its_items_came_from():
    instance = read("Title\n\nDate,Chore,Who\n2026-01-12,Bins,Oz\n2026-01-05,Mop,Ife\n").instance
    assert instance.items == ("Mop", "Bins")
    assert instance.source_rows == (5, 4)
    assert instance.dates == (date(2026, 1, 5), date(2026, 1, 12))
    assert (instance.item_noun, instance.round_noun) == ("chore", "week")


def test_a_row_cut_off_inside_a_name_is_no_person():
    reading = read("Who,Date,Job\n" + "Thandi,5 Jan,a\nWojtek,6 Jan,b\nThandi,7 Jan,c\nWoj")
    assert (story(reading), skipped(reading)) == (PLAIN, [5])


def test_two_columns_that_could_each_say_who_are_asked_about():
    text = "Pvm,A,B\n5 Jan,{0},Sauna\n6 Jan,{1},Piha\n7 Jan,{0},Sauna"
    assert "--who" in refusal(text.format("Zubbo", "Quill"))
    assert story(read(text.format("Tuuli", "Veikko"))) == "Tuuli | Veikko | Tuuli"


def test_a_missing_column_is_named_with_those_that_exist():
    assert (
        refusal(LOG, who="Owner")
        == 'There is no column "Owner". The columns are "Date", "Chore", "Who".'
    )


def test_a_lone_column_of_names_is_the_duty_that_its_heading_names():
    rows = "\n2027-03-01,Ana\n2027-03-02,Ben"
    kinds = {h: read(f"Date,{h}{rows}").instance.table.kind[0] for h in ("Night", "Primary", "Who")}
    assert kinds == {"Night": "Night", "Primary": "Primary", "Who": "Duty"}
