"""Made-up files with the habits of calendar tools, dataframes and old programs."""

import pandas as pd
import pytest

from tests.intake.helpers import cases, read, refusal, story
from tests.intake.test_calendars import calendar, day
from tests.intake.time.test_spans import event, weeks

TURNS = ["Ana", "Ben", "Cy"] * 2
DAYS = [f"2026-01-{13 + k}" for k in range(6)]
EACH = " | ".join(TURNS)


def titled(title, names=TURNS):
    return [day(5 + k, title.format(name, names[k - 1], k)) for k, name in enumerate(names)]


@pytest.mark.parametrize(
    "title", ["Oncall-{}", "KW{2} Rufbereitschaft {0}", "{}值班", "Desk|CATEGORIES:{}"]
)
def test_the_name_is_parted_from_the_duty(title):
    reading = read(calendar(*titled(title)))
    assert (story(reading), reading.doubts) == (EACH, ())


def test_a_backup_of_something_is_one_duty():
    events = [*titled("On call - {}"), day(20, "Database backup - Ana")]
    assert read(calendar(*events)).instance.people == ("Ana", "Ben", "Cy")


def test_a_second_name_with_no_role_is_doubted():
    (doubt,) = read(calendar(*titled("On call: {} (w/ {})"))).doubts
    assert "also names" in doubt.message


@pytest.mark.parametrize(
    "title",
    [
        "{} - on call (backup: {})",
        "Primary {}, Secondary {}",
        "1st: {} 2nd: {}",
        "{} (on call) / {} (backup)",
        "{} - Primary; {} - Secondary",
    ],
)
def test_a_second_role_in_a_title_is_a_second_duty(title):
    reading = read(calendar(*titled(title, TURNS[:3])))
    assert [set(names.split()) for names in story(reading).split("|")] == [
        {"Ana", "Cy"},
        {"Ben", "Ana"},
        {"Cy", "Ben"},
    ]


@cases(
    {
        "cancelled in its title": day(20, "Canceled: On call: Ana"),
        "cancelled in brackets": day(20, "On call: Ana (cancelled)"),
        "a handover": day(20, "On-call handover"),
        "a birthday": day(20, "Ana's birthday"),
        "imported twice": day(5, "On call: Ana"),
        "a public holiday": day(19, "Martin Luther King Jr. Day"),
    }
)
def test_an_event_that_is_no_further_duty(case):
    assert story(read(calendar(*titled("On call: {}"), case))) == EACH


@pytest.mark.parametrize(
    "title", ["On call: Ben covered by Cy", "Cy for Ben", "On call: Cy (instead of Ben)"]
)
def test_other_words_for_cover(title):
    reading = read(calendar(*weeks(), event(title, 200, 212)))
    assert story(reading) == "Ana:168 | Ben:32 Cy:12 Ben:124 | Cy:168"


def test_an_override_between_the_pieces_that_it_left():
    pieces = [("Ben (user)", 168, 200), ("Cy (override)", 200, 212), ("Ben (user)", 212, 336)]
    pieces += [("Ana (user)", 0, 168), ("Cy (user)", 336, 504)]
    reading = read(calendar(*(event(f"{name} - Infra", *span) for name, *span in pieces)))
    assert story(reading) == "Ana:168 | Ben:32 Cy:12 Ben:124 | Cy:168"


def test_an_event_that_ends_at_24():
    data = calendar("SUMMARY:Late: Ana|DTSTART:20260131T160000|DTEND:20260131T240000")
    assert story(read(data, by_duration=True)) == "Ana:8"


def test_a_list_of_tasks_is_called_so():
    assert "only tasks" in refusal(calendar(*titled("Bins: {}")).replace(b"VEVENT", b"VTODO"))


def test_parquet_with_periods_and_records_of_people():
    people = [{"id": f"P{k}", "name": name} for k, name in enumerate(TURNS)]
    frame = pd.DataFrame(
        {"week": pd.period_range("2026-01-05", periods=6, freq="W"), "who": people}
    )
    reading = read(frame.to_parquet())
    assert (story(reading), reading.instance.rounds[1]) == (EACH, "2026-01-12")


def log(names):
    return "Date,Name\n" + "".join(map("{},{}\n".format, DAYS, names.split() * 2))


@pytest.mark.parametrize(
    ("encoding", "names"),
    {
        "cp874": "สมชาย มาลี วิชัย",
        "cp866": "Иванов Петрова Сидоров",
        "cp1255": "דוד שרה משה",
        "cp932": "ｻﾄｳ ｽｽﾞｷ ﾀﾅｶ",
        "iso8859_2": "Šárka Tomáš Jiří",
    }.items(),
)
def test_a_few_names_show_their_encoding(encoding, names):
    assert set(read(log(names).encode(encoding)).instance.people) == set(names.split())


def test_a_name_in_two_encodings_is_one_person():
    first, _, second = log("José Zoë Ana").partition("Ana")
    for rest in (second.encode("cp1252"), second.encode().decode("cp1252").encode()):
        assert read(f"{first}Ana".encode() + rest).instance.people == ("Ana", "José", "Zoë")
