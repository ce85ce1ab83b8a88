"""Made-up calendars, some in the manner of on-call tools."""

from datetime import date

from tests.intake.helpers import away, cases, read, refusal, skipped, story


def calendar(*events, head=""):
    """Each event is its lines, separated by "|"."""
    body = "".join(f"BEGIN:VEVENT|{event}|END:VEVENT|" for event in events)
    return f"BEGIN:VCALENDAR|VERSION:2.0|{head}{body}END:VCALENDAR|".replace("|", "\r\n").encode()


def day(number, title, more=""):
    return f"DTSTART;VALUE=DATE:202601{number:02}|SUMMARY:{title}{more}"


TURNS = ("Thandi Moyo", "Wojtek Lis", "Thandi Moyo")


@cases(
    {
        "only the name": "{}",
        "PagerDuty": "On Call - {} - Payments Primary|ATTENDEE:{user}@example.org",
        "PagerDuty, two schedules": "On Call - {} - Payments {level}",
        "Opsgenie": "{} (user) is on call for schedule: Payments_schedule.",
        "Opsgenie, two schedules": "{} (user) is on call for schedule: {level}_schedule.",
        "Grafana": "[L{number}] {}",
        "VictorOps": "{} - Platform Team:{level}",
        "a sentence": "{} is on call",
        "a prefix": "On-call {}",
        "a role in brackets": "{} ({level})",
        "a chore first": "{chore}: {}",
        "a chore last": "{} - {chore}",
        "a possessive": "{}'s turn",
        "an emoji": "📟 {}",
        "an attendee": "Support duty|ATTENDEE;CN={}:mailto:{user}@example.org",
        "an attendee of a named duty": "{chore}|ATTENDEE;CN={}:mailto:{user}@example.org",
        "an organiser who attends": "Support duty|ORGANIZER;CN=Oz:mailto:oz@example.org|"
        "ATTENDEE;CN=Oz:mailto:oz@example.org|ATTENDEE;CN={}:mailto:{user}@example.org",
        "a description": "Support duty|DESCRIPTION:Assigned to: {}\\nCall the desk first",
    }
)
def test_the_person_is_found_in_an_event(case):
    details = zip(TURNS, ("Primary", "Primary", "Backup"), ("Bins", "Compost", "Bins"), strict=True)
    titles = [
        case.format(name, user=name[0].lower(), level=level, chore=chore, number=len(level) % 2)
        for name, level, chore in details
    ]
    reading = read(calendar(*map(day, (5, 12, 19), titles)))
    assert story(reading) == " | ".join(TURNS)


def test_two_people_in_a_title_each_get_an_item():
    events = day(5, "On call: Ife & Oz"), day(6, "On call: Oz\\, Uzo"), day(7, "On call: Ife")
    assert story(read(calendar(*events))) == "Ife Oz | Oz Uzo | Ife"


def test_one_title_can_name_a_person_for_each_role():
    events = day(5, "Primary: Ife / Backup: Oz"), day(6, "Primary: Oz\\, Backup: Uzo")
    reading = read(calendar(*events))
    assert (story(reading), reading.instance.items[:2]) == (
        "Ife Oz | Oz Uzo",
        ("Primary", "Backup"),
    )


def test_an_event_without_a_person_is_listed():
    events = [day(number, f"On call: {name}") for number, name in enumerate(TURNS * 2, 5)]
    reading = read(calendar(*events, day(20, "Team offsite"), day(21, "Bank holiday")))
    assert (reading.instance.people, len(reading.skipped)) == (TURNS[:2], 2)


WEEKLY = "UID:a|DTSTART:20260105T090000|SUMMARY:Ife|RRULE:FREQ=WEEKLY;COUNT=3"
MOVED = "UID:a|RECURRENCE-ID:20260112T090000|DTSTART:20260121T090000|SUMMARY:Oz"


@cases(
    {
        "count": ([WEEKLY], "Ife 5, Ife 12, Ife 19"),
        "until": ([WEEKLY.replace("COUNT=3", "UNTIL=20260112T090000")], "Ife 5, Ife 12"),
        "until a date": ([WEEKLY.replace("COUNT=3", "UNTIL=20260112")], "Ife 5, Ife 12"),
        "weekdays": ([f"{WEEKLY};BYDAY=MO,FR"], "Ife 5, Ife 9, Ife 12"),
        "exception": ([f"{WEEKLY}|EXDATE:20260112T090000"], "Ife 5, Ife 19"),
        "extra date": ([f"{WEEKLY}|RDATE:20260102T090000"], "Ife 2, Ife 5, Ife 12, Ife 19"),
        "override": ([WEEKLY, MOVED], "Ife 5, Ife 19, Oz 21"),
        "override first": ([MOVED, WEEKLY], "Ife 5, Ife 19, Oz 21"),
        "cancelled once": ([WEEKLY, f"{MOVED}|STATUS:CANCELLED"], "Ife 5, Ife 19"),
        "a later version": (
            [WEEKLY, WEEKLY.replace("Ife", "Oz") + "|SEQUENCE:1"],
            "Oz 5, Oz 12, Oz 19",
        ),
        "one identity for all": (
            [f"UID:a|{day(5, 'Ife')}", f"UID:a|{day(6, 'Oz')}"],
            "Ife 5, Oz 6",
        ),
        "an alarm": ([day(5, "Ife", "|BEGIN:VALARM|UID:x|SUMMARY:Wake|END:VALARM")], "Ife 5"),
        "a folded line": ([day(5, "I| fe")], "Ife 5"),
    }
)
def test_recurrence(case):
    events, expected = case
    instance = read(calendar(*events)).instance
    turns = zip(instance.names(instance.assigned), instance.dates, strict=True)
    assert ", ".join(f"{name} {when.day}" for name, when in turns) == expected


def test_an_endless_recurrence_stops_at_a_date_that_is_shown_and_can_be_changed():
    data = calendar(WEEKLY.removesuffix(";COUNT=3"))
    reading = read(data)
    assert reading.found.until == reading.instance.dates[-1] == date(2027, 1, 4)
    assert any("2027-01-04" in note for note in reading.assumptions)
    assert story(read(data, until="2026-01-19")) == "Ife | Ife | Ife"


def test_days_are_those_of_the_calendars_time_zone():
    events = "DTSTART:20260105T230000Z|SUMMARY:Ife", "DTSTART:20260106T010000Z|SUMMARY:Oz"
    assert story(read(calendar(*events))) == "Ife | Oz"
    assert story(read(calendar(*events, head="X-WR-TIMEZONE:Asia/Tokyo|"))) == "Ife Oz"
    assert story(read(calendar(*events), time_zone="America/Denver")) == "Ife Oz"
    assert "Mars" in refusal(calendar(*events), time_zone="Mars")


def test_events_in_different_zones_are_in_order_of_time():
    events = (
        "DTSTART;TZID=America/New_York:20260105T080000|SUMMARY:Ife",
        "DTSTART;TZID=W. Europe Standard Time:20260105T120000|SUMMARY:Oz",
    )
    assert story(read(calendar(*events))) == "Oz Ife"


def test_an_exception_holds_across_the_change_to_summer_time():
    event = (
        "DTSTART;TZID=Europe/Berlin:20260323T003000|SUMMARY:Ife|RRULE:FREQ=WEEKLY;COUNT=3|"
        "EXDATE:20260329T223000Z"
    )
    assert read(calendar(event)).instance.dates == (date(2026, 3, 23), date(2026, 4, 6))


def test_effort_can_be_the_length():
    events = day(5, "Ife", "|DTEND;VALUE=DATE:20260107"), "DTSTART:20260107T090000|SUMMARY:Oz"
    data = calendar(events[0], f"{events[1]}|DURATION:PT90M")
    assert story(read(data, by_duration=True)) == "Ife:48 | Oz:1.5"


def test_leave_is_time_away():
    leave = day(6, "Ife - vacation", "|DTEND;VALUE=DATE:20260108")
    reading = read(calendar(day(5, "Ife"), leave, day(7, "Oz"), day(8, "Oz")))
    assert (story(reading), away(reading)) == ("Ife | Oz | Oz", ["", "Ife", ""])


def test_a_broken_event_is_listed_by_its_line():
    reading = read(calendar(day(5, "Ife"), "DTSTART:soon|SUMMARY:Oz", "SUMMARY:Oz"))
    assert (story(reading), skipped(reading)) == ("Ife", [7, 11])


def test_a_calendar_that_cannot_be_used_says_why():
    assert "cut off" in refusal(calendar(day(5, "Ife"))[:-20])
    assert "no events" in refusal(calendar())
    assert "not a calendar" in refusal("Date,Who\n2026-01-05,Ife", shape="calendar")
