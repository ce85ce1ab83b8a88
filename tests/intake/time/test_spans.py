"""When made-up duties start and end, and what cover does to them."""

import random
from collections import Counter
from datetime import datetime, timedelta

import pytest

from tempfair_core.intake.time.clock import clock_range
from tests.intake.helpers import away, cases, read, refusal, story
from tests.intake.test_calendars import calendar


def spans(text, **options):
    table = read(text, **options).instance.table
    return [
        " to ".join(f"{time:%d %H:%M}" for time in span if time)
        for span in zip(table.start, table.end, strict=True)
    ]


def weekly(heading, first, *duties):
    rows = "".join(f"2026-01-{first + 7 * k:02},Ana,Ben\n" for k in range(3))
    return f"{heading},{','.join(duties)}\n{rows}"


@pytest.mark.parametrize(
    ("name", "hours"),
    {
        "Night (22:00-06:00)": (22, 6),
        "0700-1500": (7, 15),
        "E 730-1530": (7.5, 15.5),
        "9-5": (9, 17),
        "Late 14-22": (14, 22),
        "9am to 5:30pm": (9, 17.5),
        "7p-7a": (19, 7),
        "1-9pm": (13, 21),
        "9-5pm": (9, 17),
        "8h30–17h": (8.5, 17),
        "8.00 - 16.30 Uhr": (8, 16.5),
        "16:00-24:00": (16, 24),
        "noon to midnight": (12, 0),
        "08:00-12:00 14:00-18:00": (8, 18),
        "Rooms 3-5": None,
        "2025-2026": None,
        "05.01-11.01": None,
        "2026-01-05": None,
        "PROJ-12-14": None,
    }.items(),
)
def test_times_in_a_name(name, hours):
    found = clock_range(name)
    assert (found and tuple(seconds / 3600 for seconds in found)) == hours


@cases(
    {
        "two timestamps": (
            "Start,End,Duty,Who\n2026-01-05 21:30,2026-01-06 07:30,Night,Ana",
            "05 21:30 to 06 07:30",
        ),
        "a typed midnight": (
            "Start,End,Who\n2026-01-05 16:00,2026-01-06,Ana",
            "05 16:00 to 06 00:00",
        ),
        "a spreadsheet's numbers": (
            "Start,End,Who\n46027.89583,46028.3125,Ana\n46028.89583,46029.3125,Ben",
            "05 21:30 to 06 07:30",
        ),
        "time columns": ("Date,From,To,Who\n2026-01-05,22:00,06:00,Ana", "05 22:00 to 06 06:00"),
        "24:00": ("Date,Start,End,Who\n2026-01-05,16:00,24:00,Ana", "05 16:00 to 06 00:00"),
        "a whole day": ("Date,Start,End,Who\n2026-01-05,8:00,8:00,Ana", "05 08:00 to 06 08:00"),
        "other headings": (
            "Date,Shift start,Shift end,Who\n" + "2026-01-05,0830,1700,Ana\n" * 2,
            "05 08:30 to 05 17:00",
        ),
        "one column": ("Date,Time,Who\n2026-01-05,9am-5pm,Ana", "05 09:00 to 05 17:00"),
        "timestamps beside a date": (
            "Date,Start,End,Who\n2026-01-05,2026-01-05 17:00,2026-01-05 07:00,Ana\n"
            "2026-01-06,2026-01-06 17:00,2026-01-07 07:00,Ben",
            "05 17:00 to 06 07:00",
        ),
        "dates and times apart": (
            "Start date,Start time,End date,End time,Who\n2026-01-09,17:00,2026-01-12,09:00,Ana",
            "09 17:00 to 12 09:00",
        ),
        "a label": ("Date,Duty,Who\n2026-01-05,Night 21:00-07:00,Ana", "05 21:00 to 06 07:00"),
        "a heading": (
            "Date,Day (8am-8pm),Night (8pm-8am)\n2026-01-05,Ana,Ben\n2026-01-06,Ben,Ana",
            "05 08:00 to 05 20:00",
        ),
        "a code": (
            "Name,2026-01-05,2026-01-06\nAna,0700-1500,OFF\nBen,OFF,0700-1500",
            "05 07:00 to 05 15:00",
        ),
        "a range": ("Week,Who\n5-11 Jan 2026,Ana", "05 00:00 to 12 00:00"),
        "two dates": ("From,To,Who\n2026-01-05,2026-01-07,Ana", "05 00:00 to 08 00:00"),
        "only a start": ("When,Who\n2026-01-05 09:00,Ana", "05 09:00"),
        "only a day": ("Date,Who\n2026-01-05,Ana\n2026-01-06,Ben", ""),
        "a week": ("Week,Who\n2026-01-05,Ana", "05 00:00 to 12 00:00"),
        "an ISO week": ("When,Who\n2026-W02,Ana", "05 00:00 to 12 00:00"),
        "a week's end": ("Week ending,Who\n2026-01-11,Ana", "05 00:00 to 12 00:00"),
        "Mondays": (weekly("Date", 5, "Primary", "Backup"), "05 00:00 to 12 00:00"),
        "Sundays": (weekly("Date", 4, "Reader", "Organist"), ""),
        "a weekend column": (weekly("Week", 5, "Weekend", "Backup"), "10 00:00 to 12 00:00"),
        "some weekdays": (weekly("Week", 5, "Mon-Thu call", "Backup"), "05 00:00 to 09 00:00"),
        "a month": ("Month,Who\nJanuary 2026,Ana\nFebruary 2026,Ben", "01 00:00 to 01 00:00"),
        "an all-day event": (
            calendar("DTSTART;VALUE=DATE:20260105|SUMMARY:Ana"),
            "05 00:00 to 06 00:00",
        ),
    }
)
def test_start_and_end(case):
    assert spans(case[0])[0] == case[1]


def test_times_change_effort_only_by_choice():
    text = "Date,Start,End,Who\n2026-03-28,20:00,08:00,Ana\n2026-03-29,20:00,02:00,Ben"
    assert read(text).instance.table.effort == (1, 1)
    assert read(text, by_duration=True).instance.table.effort == (12, 6)
    berlin = read(text, by_duration=True, time_zone="Europe/Berlin").instance.table
    assert (berlin.effort, berlin.zone) == ((11, 6), "Europe/Berlin")


def test_a_duty_that_states_its_times_keeps_its_name():
    text = "Date,Duty,Who\n2026-01-05,Night 21:00-07:00,Ana\n2026-01-06,Day 07:00-19:00,Ben"
    assert read(text).instance.table.kinds == ("Night 21:00-07:00", "Day 07:00-19:00")


def test_grouping_by_week_does_not_lengthen_a_duty():
    assert spans("Date,Who\n2026-01-05,Ana\n2026-01-13,Ben", period="week") == ["", ""]


def test_a_weekday_is_known_without_a_year():
    table = read("Date,Who\nFri 9 Jan,Ana\nSat 10 Jan,Ben").instance.table
    assert (table.weekday, table.day) == ((4, 5), (None, None))


@pytest.mark.parametrize("option", ["weekend", "night"])
def test_a_negative_factor_is_refused(option):
    assert "cannot be negative" in refusal("Date,Who\n2026-01-10,Ana", **{option: -2})


MONDAY = datetime(2026, 1, 5, 9)
NAMES = ("Ana", "Ben", "Cy")


def event(title, start, end):
    start, end = (f"{MONDAY + timedelta(hours=hours):%Y%m%dT%H%M%S}" for hours in (start, end))
    return f"SUMMARY:{title}|DTSTART:{start}|DTEND:{end}"


def weeks(count=3, title="On call: {}"):
    return [event(title.format(NAMES[k % 3]), 168 * k, 168 * k + 168) for k in range(count)]


def test_leave_counts_against_the_whole_week():
    def leave(first, last):
        days = f"DTSTART;VALUE=DATE:202601{first}|DTEND;VALUE=DATE:202601{last}"
        return read(calendar(*weeks(), f"SUMMARY:Cy - vacation|{days}"))

    assert away(leave("06", "12")) == ["Cy", "", ""]
    brief = leave("06", "07")
    assert (away(brief), brief.instance.eligible[:, 2].tolist()) == (None, [False, True, True])


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize("export", ["pieces", "overrides", "log"])
def test_cover_counts_hour_by_hour(seed, export):
    """The hours that each person holds in each shift, counted one hour at a time."""
    rng = random.Random(seed)
    length, count = rng.choice([(168, 6), (24, 14)])
    holder = [NAMES[hour // length % 3] for hour in range(length * count)]
    events = [(holder[start], start, start + length) for start in range(0, len(holder), length)]
    for shift in rng.sample(range(0, count, 3), 2):
        start = shift * length + rng.randrange(length - 1)
        end = min(start + rng.randrange(1, length // 2), shift * length + length)
        holder[start:end] = [name := rng.choice(NAMES[1:])] * (end - start)
        events.append((f"{name} (override)", start, end))
    if export != "overrides":
        cuts = [h for h in range(len(holder)) if h == 0 or holder[h] != holder[h - 1]]
        events = [(holder[a], a, b) for a, b in zip(cuts, [*cuts[1:], len(holder)], strict=True)]
    data = calendar(*(event(f"On call: {name}", *span) for name, *span in events))
    if export == "log":
        data = "Who,Start,End\n" + "".join(
            f"{name},{MONDAY + timedelta(hours=a)},{MONDAY + timedelta(hours=b)}\n"
            for name, a, b in events
        )
    reading, held = read(data), Counter()
    instance = reading.instance
    assert not [doubt for doubt in reading.doubts if doubt.about == "cover"]
    for item, name in enumerate(instance.names(instance.assigned)):
        held[instance.round_of[item], name] += instance.table.effort[item]
    assert held == Counter((hour // length, name) for hour, name in enumerate(holder))
    assert instance.round_noun == ("week" if length == 168 else "day")


@cases(
    {
        "named": ("Cy covering for Ana", 24, 48, "Ana:24 Cy:24 Ana:120 | Ben:168 | Cy:168"),
        "for whom": ("On call: Cy (for Ana)", 0, 8, "Cy:8 Ana:160 | Ben:168 | Cy:168"),
        "a prefix": ("Override: Cy", 0, 8, "Cy:8 Ana:160 | Ben:168 | Cy:168"),
        "not marked": ("On call: Cy", 24, 48, "Ana:24 Cy:24 Ana:120 | Ben:168 | Cy:168"),
        "over a handover": ("Cy (cover)", 160, 170, "Ana:160 Cy:8 | Cy:2 Ben:166 | Cy:168"),
        "a whole shift": ("On call: Cy (override)", 0, 168, "Cy | Ben | Cy"),
        "another duty": ("Release: Cy", 24, 48, "Ana | Cy | Ben | Cy"),
    }
)
def test_an_override_is_taken_from_the_person_whom_it_covers(case):
    assert story(read(calendar(*weeks(), event(*case[:3])))) == case[3]


def test_an_override_that_could_be_either_persons_is_doubted():
    events = *weeks(title="Primary: {}"), event("Backup: Ben", 0, 168)
    assert [d.about for d in read(calendar(*events, event("Cy (cover)", 8, 9))).doubts] == ["cover"]
    clear = read(calendar(*events, event("Cy covering for Ben", 0, 8)))
    assert (story(clear).partition(" |")[0], clear.doubts) == ("Cy:8 Ana:168 Ben:160", ())


@cases(
    {
        "days and nights, and whole days at weekends": [8, 16] * 5 + [24, 24],
        "whole days, and a split Saturday": [24] * 5 + [12, 12, 24],
        "a long weekend": [24] * 4 + [8, 64],
        "the week and the weekend": [104, 64],
    }
)
def test_regular_shifts_of_different_lengths_are_not_cover(case):
    lengths = case * 4
    starts = [sum(lengths[:k]) for k in range(len(lengths) + 1)]
    events = [event(f"On call: {NAMES[k % 2]}", *starts[k : k + 2]) for k in range(len(lengths))]
    assert set(read(calendar(*events)).instance.table.effort) == {1}


@cases(
    {
        "shifts of three days": ([72, 28, 10, 34, 72], "Ana:72 | Ben:28 Cy:10 Ben:34 | Ana:72"),
        "a short week in UTC": ([168, 48, 24, 95, 168], "Ana:168 | Ben:48 Cy:24 Ben:95 | Ana:168"),
    }
)
def test_cover_in_shifts_that_drift(case):
    starts = [sum(case[0][:k]) for k in range(6)]
    names = "Ana Ben Cy Ben Ana".split()
    events = (event(f"On call: {name}", *starts[k : k + 2]) for k, name in enumerate(names))
    assert story(read(calendar(*events))) == case[1]


def test_a_piece_has_its_part_of_an_effort_that_was_set():
    data = calendar(*weeks(), event("On call: Cy (override)", 0, 42))
    assert story(read(data, efforts={"On call": 4})) == "Cy Ana:3 | Ben:4 | Cy:4"


def irregular_log(seed):
    """Made-up ranges of days with no pattern, most of which follow each other."""
    rng, day, rows = random.Random(seed), MONDAY.date(), []
    for _ in range(rng.randrange(4, 16)):
        last = day + timedelta(rng.randrange(rng.choice([3, 7, 10])))
        rows.append(f"{day},{last},{rng.choice(NAMES)}\n")
        day = last + timedelta(rng.choice([1, 1, 1, 2, 3]))
    return "From,To,Who\n" + "".join(rows)


def test_ranges_that_meet_by_chance_are_not_cover_without_a_doubt():
    doubted = 0
    for seed in range(300):
        reading = read(irregular_log(seed))
        for doubt in (doubt for doubt in reading.doubts if doubt.about == "cover"):
            reading = reading.document.read(reading.options.after(doubt.choices[0]))
            doubted += 1
        assert set(reading.instance.table.effort) == {1}, seed
    assert doubted > 0


def test_a_shops_overlapping_shifts_are_not_cover():
    usual = ["09:00,17:00", "11:00,19:00", "13:00,21:00"]
    days = [usual] * 6 + [["09:00,12:00", "12:00,17:00", *usual[1:]]]
    rows = (
        f"2026-01-{13 + k},{hours},{(*NAMES, 'Dev')[at]}\n"
        for k, shifts in enumerate(days)
        for at, hours in enumerate(shifts)
    )
    reading = read("Date,Start,End,Who\n" + "".join(rows))
    assert (set(reading.instance.table.effort), reading.doubts) == ({1}, ())


def test_a_stray_row_inside_a_week_of_a_log_is_asked_about():
    spans = [*((NAMES[k], 168 * k, 168 * k + 168) for k in range(3)), ("Cy", 24, 48)]
    rows = (
        f"{who},{MONDAY + timedelta(hours=a)},{MONDAY + timedelta(hours=b)}\n"
        for who, a, b in spans
    )
    reading = read("Who,Start,End\n" + "".join(rows))
    assert story(reading) == "Ana:24 Cy:24 Ana:120 | Ben:168 | Cy:168"
    whole = reading.document.read(reading.options.after(reading.doubts[0].choices[0]))
    assert (story(whole), whole.doubts) == ("Ana | Cy | Ben | Cy", ())
