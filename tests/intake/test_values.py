"""The value table, its other layouts, and surveys."""

from tempfair_core import intake
from tempfair_core.model.instance import Instance
from tests.intake.helpers import cases, read, refusal, rows_of, skipped, story

TABLE = (
    "round,item,Ife,Oz,assigned_to\n1,Night,-3,-2,Oz\n1,Trip,4,-1.5,Ife\n2,Release,-1,-1/3,Ife\n"
)
EXPECTED = Instance.from_rows(
    ["Ife", "Oz"],
    [[-3, -2], [4, -1.5], [-1, "-1/3"]],
    rounds=[1, 1, 2],
    items=["Night", "Trip", "Release"],
    assigned_to=["Oz", "Ife", "Ife"],
)


def essence(instance):
    return instance.people, instance.items, instance.values, instance.round_ends, instance.assigned


@cases(
    {
        "plain": TABLE,
        "title": "Our team\n\n" + TABLE,
        "other case": TABLE.replace("round,item", "Round, ITEM ").replace(
            "assigned_to", "Assigned To"
        ),
        "other headings": TABLE.replace("round,item", "Week,Task").replace("assigned_to", "Who"),
        "recipient in another case": TABLE.replace("-2,Oz", "-2, OZ "),
        "decimal commas": TABLE.replace(",", ";").replace(".", ","),
        "minus signs": TABLE.replace("-3", "−3").replace("-2", "(2)").replace("-1,", "1-,"),
        "index": "".join(f"{n or ''},{line}\n" for n, line in enumerate(TABLE.splitlines())),
        "notes": TABLE.replace("to\n", "to,Notes\n").replace("Ife\n2", "Ife,by train\n2"),
        "total row": TABLE + "Total,,0,-23/6,\n",
        "unlabelled total row": TABLE + ",,0,-23/6,\n",
        "tally and note": TABLE + "\nIfe,2\nOz,1\n\nValues agreed in March, by vote\n",
        "tally beside": TABLE.replace("to\n", "to,,Name,Items\n").replace(
            "2,Oz\n", "2,Oz,,Ife,2\n"
        ),
        "out of order": "round,item,Ife,Oz,assigned_to\nWeek 10,Release,-1,-1/3,Ife\n"
        "Week 9,Night,-3,-2,Oz\nweek 9,Trip,4,-1.5,Ife\n",
        "labels": TABLE.replace("1,Night", "Spring,Night")
        .replace("1,T", "Spring,T")
        .replace("2,R", "Autumn,R"),
        "transposed": "round,1,1,2\nitem,Night,Trip,Release\nIfe,-3,4,-1\n"
        "Oz,-2,-1.5,-1/3\nassigned_to,Oz,Ife,Ife",
        "transposed, items first": "item,Night,Trip,Release\nround,1,1,2\nIfe,-3,4,-1\n"
        "Oz,-2,-1.5,-1/3\n"
        "assigned_to,Oz,Ife,Ife",
        "long": "round,item,person,value,assigned_to\n1,Night,Ife,-3,Oz\n1,Trip,Ife,4,Ife\n"
        "2,Release,Ife,-1,\n1,Night,Oz,-2,Oz\n1,Trip,oz,-1.5,Ife\n2,Release,Oz,-1/3,Ife\n",
    }
)
def test_an_untidy_value_table_reads_like_a_clean_one(case):
    assert essence(read(case).instance) == essence(EXPECTED)
    assert essence(read(case, shape="values").instance) == essence(EXPECTED)


@cases(
    {
        "only people": ("Ife,Oz\n1,2\n3,4\n", ("Ife", "Oz")),
        "items": ("item,Ife,Oz\na,1,2\nb,3,4\n", ("Ife", "Oz")),
        "no heading over the items": (",Ife,Oz\nBins,1,2\nMop,3,4\n", ("Ife", "Oz")),
        "dates": ("Date,Ife,Oz\n2026-01-05,1,2\n2026-01-06,3,4\n", ("Ife", "Oz")),
        "numbers for names": ("round,item,007,12\n1,a,1,2\n2,b,3,4\n", ("007", "12")),
        "names like headings": ("round,item,Day,Who\n1,a,1,2\n2,b,3,4\n", ("Day", "Who")),
        "names like months": ("round,item,April,June\n1,a,1,2\n2,b,3,4\n", ("April", "June")),
        "names like months, no round": ("item,May,Jan\na,1,2\nb,3,4\n", ("May", "Jan")),
        "names like weeks": ("round,item,W1,W2\n1,a,1,2\n2,b,3,4\n", ("W1", "W2")),
        "names like efforts": ("round,item,Hours,Load\n1,a,1,2\n2,b,3,4\n", ("Hours", "Load")),
        "agents": ("Agent 1,Agent 2\n1,2\n3,4\n", ("Agent 1", "Agent 2")),
        "items called like columns": ("item,Ife,Oz\nround,1,2\naway,3,4\n", ("Ife", "Oz")),
        "people down": ("Person,Bins,Mop\nIfe,1,3\nOz,2,4\n", ("Ife", "Oz")),
        "people down, known names": (",Bins,Mop\nAna,1,3\nBen,2,4\n", ("Ana", "Ben")),
        "long": ("item,person,value\na,Ife,1\na,Oz,2\nb,Ife,3\nb,Oz,4\n", ("Ife", "Oz")),
        "long, one label twice": (
            "item,person,value\na,Ife,1\na,Oz,2\na,Ife,3\na,Oz,4\n",
            ("Ife", "Oz"),
        ),
    }
)
def test_every_other_column_is_a_person(case):
    text, people = case
    reading = read(text)
    assert (reading.instance.people, rows_of(reading)) == (people, [["1", "2"], ["3", "4"]])
    assert reading.instance.round_ends == (1, 2) and reading.instance.assigned is None


def test_the_smallest_tables():
    assert rows_of(read("Ife\n5\n")) == [["5"]]
    assert rows_of(read("round,item,Ife,assigned_to\n1,a,5,Ife")) == [["5"]]


@cases(
    {
        "word": (TABLE.replace("-1.5", "three"), 'Row 3, column "Oz": "three" is not a number'),
        "only words": ("round,item,Ife,Oz\n1,a,1,low\n2,b,2,high\n", 'Row 2, column "Oz": "low"'),
        "all words": (
            "round,item,Ife,Oz,assigned_to\n1,a,low,high,Oz\n",
            'Row 2, column "Ife": "low"',
        ),
        "empty value": (TABLE.replace("-1.5", ""), 'Row 3, column "Oz": the value is missing'),
        "no values": (TABLE + "3,Extra,,,\n", 'Row 5, column "Ife": the value is missing'),
        "cut off": (TABLE + "3,Extra,1", 'Row 5, column "Oz": the value is missing'),
        "NaN": (TABLE.replace("-1.5", "NaN"), 'Row 3, column "Oz": "NaN" is not a number'),
        "infinity": (TABLE.replace("-1.5", "inf"), 'Row 3, column "Oz": "inf" is not a number'),
        "huge": (
            TABLE.replace("-1.5", "1e999999999"),
            'Row 3, column "Oz": "1e999999999" is too large',
        ),
        "over zero": (TABLE.replace("-1.5", "1/0"), 'Row 3, column "Oz": "1/0" divides by zero'),
        "duplicate": (TABLE.replace("Oz,a", "ife ,a"), 'Row 1, column D: "ife" is a duplicate'),
        "nameless": (TABLE.replace("Oz,a", ",a").replace("2,Oz", "2,Ife"), "Row 1, column D"),
        "recipient": (
            TABLE.replace("2,Oz", "2,Zed"),
            'Row 2, column "assigned_to": "Zed" is not one',
        ),
        "only recipient": (
            "item,Ife,Oz,assigned_to\na,1,2,Zed\n",
            'Row 2, column "assigned_to": "Zed"',
        ),
        "away": ("item,Ife,Oz,away\na,1,2,Oz;Zed\n", 'Row 2, column "away": "Zed" is not one'),
        "lock": (
            "item,Ife,Oz,assigned_to,locked\na,1,2,Oz,maybe\n",
            'Row 2, column "locked": "maybe"',
        ),
        "lock on nobody": (
            "item,Ife,Oz,locked\na,1,2,yes\n",
            'Row 2, column "locked": the item is locked',
        ),
        "round": (TABLE.replace("1,Trip", ",Trip"), 'Row 3, column "round": the round is missing'),
        "spare value": ("round,item,Ife,Oz\n1,a,1,2\n2,b,1,5,2\n3,c,1,2\n", "Row 3"),
        "long, gap": (
            "item,person,value\na,Ife,1\na,Oz,2\nb,Ife,3\n",
            'Row 4, column "item" has no row for Oz',
        ),
        "empty file": ("", "The file is empty: row 1, column A"),
        "blank file": (" \n,,\n", "The file is empty"),
        "only headings": (TABLE.splitlines()[0], "There is nothing below the headings in row 1"),
        "no names": ("1,2\n3,4\n", "Row 1 must name the people"),
    }
)
def test_a_fault_is_named_with_its_row_and_column(case):
    text, start = case
    assert refusal(text).startswith(start)


def test_the_team_columns():
    text = (
        "item,Ife,Oz,Uzo,assigned_to,away,cannot,locked\na,1,,3,Ife,oz,Uzo,YES\n"
        "b,1,2,3,,,Ife; Oz,no\n"
    )
    instance = read(text).instance
    assert instance.assigned == (0, None)
    assert instance.away.tolist() == [[False, True, False], [False] * 3]
    assert instance.cannot.tolist() == [[False, False, True], [True, True, False]]
    assert instance.locked.tolist() == [True, False]


def test_an_empty_value_can_be_given_a_meaning():
    assert rows_of(read(TABLE.replace("-1.5", ""), blank=0))[1] == ["4", "0"]


def test_a_row_that_is_left_out_is_listed():
    assert skipped(read(TABLE + "\nTotal,,0,-23/6,\n")) == [6]


def test_rounds_of_dates_can_be_grouped():
    text = "round,Ife,Oz\n2026-01-12,1,1\n2026-01-06,2,2\n2026-01-05,3,3\n"
    assert read(text).instance.rounds == ("2026-01-05", "2026-01-06", "2026-01-12")
    assert read(text, period="week").instance.round_ends == (2, 3)


@cases(
    {
        "a point is decimal": ("Ife,Oz\n1.234,2\n", "1.234"),
        "another cell has a decimal comma": ("Ife;Oz\n1.234;2,5\n", "1234"),
        "another cell has a decimal point": ('Ife,Oz\n"1,234",2.5\n', "1234"),
        "three decimals": ("Ife;Oz\n1,234;0,125\n", "1.234"),
        "spaces": ("Ife;Oz\n1\u202f234,5;2\n", "1234.5"),
        "apostrophes": ("Ife;Oz\n1'234.5;2\n", "1234.5"),
        "money": ("Ife;Oz\n-$1,234.50;2\n", "-1234.5"),
        "exponent": ("Ife,Oz\n1.5E+03,2\n", "1500"),
        "per cent": ("Ife,Oz\n12.5%,2\n", "0.125"),
    }
)
def test_numbers_have_one_reading_in_a_file(case):
    text, expected = case
    assert rows_of(read(text))[0][0] == expected


def test_a_mark_that_nothing_explains_is_asked_about():
    text = "Ife;Oz\n1.234;2\n"
    assert refusal(text).endswith("--decimal point or --decimal comma.")
    assert rows_of(read(text, decimal="comma")) == [["1234", "2"]]


SURVEY = """
    Timestamp,Your name,How about... [Bins],How about... [Cooking],Comments
    2026-01-02 10:00,Ife,Fine,Fine,
    2026-01-02 11:00,Oz,hate,Love,thanks
    2026-01-03 09:00,Ife,Love,Hate,changed my mind
"""


def test_a_survey_has_words_for_values():
    reading = read(SURVEY)
    assert (reading.instance.people, reading.instance.items) == (("Oz", "Ife"), ("Bins", "Cooking"))
    assert (rows_of(reading), skipped(reading)) == ([["-2", "2"], ["2", "-2"]], [2])
    assert rows_of(read(SURVEY, words={"HATE": -5})) == [["-5", "2"], ["2", "-5"]]


def test_an_answer_without_a_value_is_refused_until_it_has_one():
    text = SURVEY.replace("hate", "Ugh")
    assert '"Ugh"' in refusal(text) and "--word" in refusal(text)
    assert rows_of(read(text, words={"ugh": -9}))[0] == ["-9", "2"]


def test_ratings_join_a_log_by_item_or_by_kind():
    log = "Week,Task,Type,Who,Hours\n1,Bins,Cooking,Ife,2\n2,Soup,Cooking,Oz,1\n3,Mop,Other,Oz,3\n"
    ratings = intake.read_ratings(SURVEY.replace("    ", "").encode(), "survey.csv")
    joined = read(log, ratings=ratings)
    assert rows_of(joined) == [["4", "-4"], ["-2", "2"], ["-3", "-3"]]
    assert any('"Other"' in note for note in joined.assumptions)
    assert rows_of(read(log, ratings=ratings, join_by="kind"))[0] == ["-4", "4"]
    values = intake.read_ratings(b"item;Ife;Oz\nMop;-0,5;1\n", "values.csv")
    assert story(read(log, ratings=values)) == "Ife:2 | Oz | Oz:-3"
    assert "Bins" in refusal("Week,Task,Who\n1,Mop,Ife\n", ratings=ratings)
