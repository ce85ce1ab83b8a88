"""iCalendar files, expanded into one event for each occurrence."""

import re
from collections import Counter
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from itertools import islice, takewhile
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo, available_timezones

from tempfair_core.intake.cells import clean, listed
from tempfair_core.intake.formats.attendees import AddressBook, Attendance
from tempfair_core.intake.formats.content_lines import DURATION, LINE, calendar_lines, numbered
from tempfair_core.intake.time.clock import zone_named
from tempfair_core.model.errors import InputError
from tempfair_core.model.limits import max_items

PERSON = "X-TEMPFAIR-PERSON"  # in our own calendars, the end of the title that is the name
_LAST_DAY = date(2200, 1, 1)
_INHERITED = ("SUMMARY", "ATTENDEE", "ORGANIZER", "CATEGORIES", "DESCRIPTION")
# Outlook leaves a cancelled meeting in the calendar, and says so only in its title.
_CANCELLED = re.compile(
    r"(?i)(?:^|[(\[])(?:cancell?ed(?: event)?|abgesagt|annul[ée]e?|cancelad[oa]|annullat[oa]|"
    r"geannuleerd)(?: ?[:\])]| -|- )"
)
_COMMON_ZONES = (
    "UTC Europe/London Europe/Berlin Europe/Athens America/New_York America/Chicago "
    "America/Denver America/Los_Angeles Australia/Sydney"
).split()


class Event(NamedTuple):
    """One occurrence."""

    start: datetime  # on the clock of the calendar's time zone
    end: datetime
    all_day: bool
    line: int  # where it begins in the file
    title: str
    category: str
    description: str
    attendees: tuple[str, ...]  # this and what follows are an `Attendance`
    organizer: str
    hosts: tuple[str, ...]
    group: str
    person: str = ""  # where the event itself says which part of its title that is


class Events(NamedTuple):
    """A calendar's occurrences in order, and why each event that was skipped is, by line."""

    events: list[Event]
    until: date | None  # where a recurrence without an end was stopped
    notes: list[str]
    skipped: dict[int, str]
    zone: str | None  # an IANA name


def read_events(
    data: bytes, encoding: str | None, until: date | None, zone_name: str | None
) -> Events:
    """Every occurrence up to `until`, on the clock of the zone named or else the calendar's own."""
    import icalendar
    import recurring_ical_events

    calendars = icalendar.Calendar.from_ical(
        numbered(calendar_lines(data, encoding)), multiple=True
    )
    calendar: Any = calendars[0]  # the library types each property as a union of thirty
    for other in calendars[1:]:
        calendar.subcomponents += other.subcomponents
    withdrawn = _complete(calendar.walk("VEVENT"))
    skipped = {
        int(event[LINE]): "This event has no start, or a date or rule that cannot be read."
        for event in calendar.walk("VEVENT")
        if ("DTSTART" not in event or any(_is_vital(name) for name, _ in event.errors))
        and int(event[LINE]) not in withdrawn
    }
    left_out = withdrawn | skipped.keys()
    calendar.subcomponents = [
        c for c in calendar.subcomponents if int(c.get(LINE, 0)) not in left_out
    ]
    parts = calendar.walk("VEVENT")
    if not parts and calendar.walk("VTODO"):
        raise InputError("This calendar has only tasks, and no events. Export the tasks as CSV.")
    if not parts:
        raise InputError("This calendar has no events that can be read.")
    _repair(parts)
    zone = _zone(zone_name, calendar, parts)
    starts = [_local(part["DTSTART"].dt, zone) for part in parts]
    endless = {
        int(part[LINE]): start
        for part, start in zip(parts, starts, strict=True)
        if _is_endless(part)
    }
    if endless and until is None:
        year_on = min(endless.values()) + timedelta(days=364)
        until = max(year_on, *starts).date()
    _check_expansion(parts, until)
    last = until + timedelta(days=2) if endless and until else _LAST_DAY
    if endless:
        last = max([last, *(_rule_end(part) for part in parts if not _is_endless(part))])
    events, cancelled = [], withdrawn
    book = AddressBook(parts)
    people = {int(part[LINE]): book.attendance(part) for part in parts}
    first = min(starts).date() - timedelta(days=366)  # an extra date may precede the start
    for part in recurring_ical_events.of(calendar).between(first, last):
        event = _event(part, zone, people[int(part[LINE])])
        if _is_cancelled(part):
            cancelled.add(event.line)
        elif (
            until is None or event.start.date() <= until or (endless and event.line not in endless)
        ):
            events.append(event)
    notes = (
        [f"Cancelled events are left out (line {listed(sorted(cancelled))})."] if cancelled else []
    )
    # TempFair's own calendars may give somebody two like duties at once.
    once = {e._replace(line=0): e for e in sorted(events, reverse=True) if not e.person}
    kept = [*once.values(), *(event for event in events if event.person)]
    if copies := sorted({event.line for event in set(events).difference(kept)}):
        notes.append(f"An event that is the same as another counts once (line {listed(copies)}).")
    if endless:
        notes.append(f"Some events repeat without end. They are counted up to {until}.")
    if zone is not None and any(not event.all_day for event in events):
        notes.append(f"Days are counted in the time zone {zone}.")
    return Events(
        sorted(kept), until if endless else None, notes, skipped, _iana_name(zone, events)
    )


def _is_cancelled(part: Any) -> bool:
    titled = PERSON not in part and _CANCELLED.search(str(part.get("SUMMARY", "")))
    return bool(titled) or str(part.get("STATUS", "")).upper() in ("CANCELLED", "CANCELED")


def _complete(parts: list[Any]) -> set[int]:
    """Give a change to one occurrence what it leaves out. Returns the lines cancelled whole.

    A cancellation need say no more than which event, or which occurrence, it means.
    """
    series = {str(p["UID"]): p for p in parts if "DTSTART" in p and "RECURRENCE-ID" not in p}
    withdrawn = set()
    for part in parts:
        identity = str(part["UID"])
        if "RECURRENCE-ID" not in part:
            if "DTSTART" not in part and _is_cancelled(part):
                withdrawn.add(identity)
            continue
        whole = series.get(identity, {})
        if "DTSTART" not in part and not part.errors:
            part["DTSTART"] = part["RECURRENCE-ID"]
            if whole and not whole.errors and not {"DTEND", "DURATION"} & set(part):
                part.add("DURATION", whole.duration)
        if not {"SUMMARY", "ATTENDEE"} & set(part):
            part.update({name: whole[name] for name in _INHERITED if name in whole})
    return {int(part[LINE]) for part in parts if str(part["UID"]) in withdrawn}


def _repair(parts: list[Any]) -> None:
    """Two slips of calendar tools that would each lose events without a word."""
    versions = {(str(part["UID"]), str(part.get("SEQUENCE", 0))) for part in parts}
    revised = Counter(identity for identity, _ in versions)
    series = {str(part["UID"]) for part in parts if {"RRULE", "RDATE", "RECURRENCE-ID"} & set(part)}
    for part in parts:
        identity, start = str(part["UID"]), part["DTSTART"].dt
        if identity not in series and revised[identity] == 1:  # one identity for several events
            part["UID"] = f"{identity} {start} {part.get('SUMMARY')}"
        for rule in _rules(part):
            last = rule.get("UNTIL", [None])[0]
            if isinstance(start, datetime) and last and not isinstance(last, datetime):
                end = datetime.combine(last, time(23, 59, 59), start.tzinfo)
                rule["UNTIL"] = [end.astimezone(UTC) if end.tzinfo else end]


def _is_vital(name: str | None) -> bool:
    return name in ("DTSTART", "DTEND", "DURATION", "RRULE", "EXDATE", "RDATE", "RECURRENCE-ID")


def _zone(name: str | None, calendar: Any, parts: list[Any]) -> tzinfo | None:
    """The zone asked for, or else the calendar's own, or else that of most of its events."""
    if name:
        return zone_named(name)
    with suppress(InputError):
        return zone_named(str(calendar.get("X-WR-TIMEZONE", "")).strip())
    zones = [zone for part in parts if (zone := getattr(part["DTSTART"].dt, "tzinfo", None))]
    counts = Counter(map(str, zones))
    return max(zones, key=lambda zone: (str(zone) != "UTC", counts[str(zone)]), default=None)


def _local(moment: date, zone: tzinfo | None) -> datetime:
    if not isinstance(moment, datetime):
        return datetime.combine(moment, time())
    return (moment.astimezone(zone) if moment.tzinfo and zone else moment).replace(tzinfo=None)


def _rules(part: Any) -> list[Any]:
    rules = part.get("RRULE", [])
    return rules if isinstance(rules, list) else [rules]


def _is_endless(part: Any) -> bool:
    return any("COUNT" not in rule and "UNTIL" not in rule for rule in _rules(part))


def _occurrences(part: Any, rule: Any, until: date | None) -> list[datetime]:
    """A rule's starts, to one past the limit. Time zones are ignored, as only the size matters."""
    from dateutil.rrule import rrulestr

    if {"SECONDLY", "MINUTELY"} & set(rule.get("FREQ", ())):
        raise InputError(f"The event at line {part[LINE]} repeats more often than once an hour.")
    stop = _local(rule["UNTIL"][0], None).date() if "UNTIL" in rule else _LAST_DAY
    if "COUNT" not in rule and "UNTIL" not in rule:
        stop = until or stop
    text = re.sub(r";?UNTIL=[^;]*", "", rule.to_ical().decode()).lstrip(";")
    starts = rrulestr(text, dtstart=_local(part["DTSTART"].dt, None))
    return list(islice(takewhile(lambda start: start.date() <= stop, starts), max_items() + 1))


def _check_expansion(parts: list[Any], until: date | None) -> None:
    total = 0
    for part in parts:
        total += sum(len(_occurrences(part, rule, until)) for rule in _rules(part)) or 1
        if total > max_items():
            raise InputError(
                f"With the event at line {part[LINE]}, this calendar repeats past the limit of "
                f"{max_items():,} items. End it sooner (--until)."
            )


def _rule_end(part: Any) -> date:
    starts = [start for rule in _rules(part) for start in _occurrences(part, rule, None)]
    return max([_local(part["DTSTART"].dt, None), *starts]).date() + timedelta(days=2)


def _event(part: Any, zone: tzinfo | None, people: Attendance) -> Event:
    start = part["DTSTART"].dt
    categories = part.get("CATEGORIES", [])
    first = categories[0] if isinstance(categories, list) and categories else categories
    title, person = (clean(str(part.get(name, ""))) for name in ("SUMMARY", PERSON))
    person = re.sub(r"\\([\\,;])", r"\1", person) if not title.endswith(person) else person
    return Event(
        _local(start, zone),
        _local(_end(part), zone),
        not isinstance(start, datetime),
        int(part[LINE]),
        title,
        clean(", ".join(map(str, getattr(first, "cats", ())))),
        str(part.get("DESCRIPTION") or part.get("X-ALT-DESC", ""))[:2000],
        *people,
        person if title.endswith(f" - {person}") else "",
    )


def _end(part: Any) -> date:
    """A duration's days keep the time of day when the clocks change, and its hours are exact."""
    start = part["DTSTART"].dt
    end: date = part["DTEND"].dt if "DTEND" in part else start
    stated = re.fullmatch(r"\+?P(?:(\d+)D)?T.*", str(part.get(DURATION, "")))
    if stated and isinstance(end, datetime) and start.tzinfo and end.tzinfo is start.tzinfo:
        days = timedelta(days=int(stated[1] or 0))
        return ((start + days).astimezone(UTC) + (end - start - days)).astimezone(start.tzinfo)
    return end


def _iana_name(zone: tzinfo | None, events: list[Event]) -> str | None:
    """The zone's name. For one that only the file defines, a zone that agrees with it."""
    if zone is None or isinstance(zone, ZoneInfo):
        return zone.key if zone else None
    times = {time for event in events[:: len(events) // 200 + 1] for time in event[:2]}
    offsets = {time: time.replace(tzinfo=zone).utcoffset() for time in times}
    for name in (*_COMMON_ZONES, *sorted(available_timezones())):
        if all(ZoneInfo(name).utcoffset(time) == offset for time, offset in offsets.items()):
            return name
    return None
