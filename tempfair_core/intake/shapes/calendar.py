"""A calendar as a log: a row for each event, with a column for each place that could say who."""

import re
from collections import Counter
from collections.abc import Iterator
from datetime import timedelta

import numpy as np

from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.cells import bare, fold, listed, quoted
from tempfair_core.intake.doubts import choice, doubt
from tempfair_core.intake.duties import Record
from tempfair_core.intake.formats.calendar import Event, Events
from tempfair_core.intake.people.descriptions import bare_names, labelled_names
from tempfair_core.intake.people.given_names import name_evidence
from tempfair_core.intake.people.names import rough_names
from tempfair_core.intake.people.titles import other_names, split_titles, two_roles
from tempfair_core.intake.roles import Role
from tempfair_core.intake.shapes.log import read_log
from tempfair_core.intake.sheet import Sheet
from tempfair_core.intake.table.columns import Columns
from tempfair_core.intake.table.table import Table
from tempfair_core.model.errors import InputError
from tempfair_core.model.items import Cell

_NAME, _GUESTS, _REST = "Name in the title", "Attendees", "Duty"
_DESCRIBED, _ORGANIZER = "Description", "Organiser"
_HEADINGS = ["Start", "End", _NAME, _GUESTS, _REST, "Summary", "Category", _DESCRIBED, _ORGANIZER]
_ALIASES = {"summary": _NAME, "title": _NAME, "attendee": _GUESTS, "organizer": _ORGANIZER}
_ROLE_AND_NAME = re.compile(r"([^:,;/|]{1,40}): ([^:,;/|]{1,60})(?:[,;/|] ?|$)")
Titles = dict[str, tuple[str, str]]


def read_calendar(found: Events, attempt: Attempt) -> Record:
    """The duties in a calendar's events. Its cells are those of `_sheet_by_line`."""
    if not found.events:
        raise InputError("This calendar has no event left to count.")
    attempt.found.until = found.until
    attempt.notes += found.notes
    attempt.skipped |= found.skipped
    if found.skipped:
        question = (
            f"An event cannot be read (line {listed(found.skipped)}), and is left out. If it is a "
            "duty, correct its dates and export the calendar again."
        )
        attempt.doubt(doubt("skipped", question, as_read="Leave it out"))
    table = _as_table(found, attempt)
    record = read_log(Columns(table, attempt), "shift")
    _account(table, record, attempt)
    return record


def _as_table(found: Events, attempt: Attempt) -> Table:
    """The events as a log's table. The attempt's options gain the columns to use."""
    entries = list(_one_for_each_role(found.events))
    events = [event for event, _ in entries]
    titles = split_titles([event.title for event in events], [e.attendees for e in events])
    stated = {e.title: (e.person, e.title[: -len(e.person) - 3]) for e in events if e.person}
    titles |= stated
    labelled = 2 * sum(bool(name) for _, name in entries) > len(entries)
    plain = {} if labelled else {text: bare_names(text) for text in {e.description for e in events}}
    rows = []
    for event, described in entries:
        name, duty = titles[event.title]
        people = name, "; ".join(event.attendees)
        described = described or plain.get(event.description, "")
        rest = duty, event.title, event.category, described, event.organizer
        rows.append([*_span(event), *people, *rest])
    options = attempt.options
    who = options.who and _ALIASES.get(bare(options.who), options.who)
    if who is None and 2 * len(stated) > len(titles):
        who = _NAME
        # A calendar of TempFair's own names one person in each event, whatever the name holds.
        named = [*options.confirmed, *(name for name, _ in stated.values())]
        attempt.overrides = len(stated) < len(titles)
        unsplit = {} if attempt.overrides else {"split_names": bool(options.split_names)}
        options = options.changed(confirmed=list(dict.fromkeys(named)), **unsplit)
        # Nor does it hold leave or days off, whatever a duty is called.
        duties = {duty: "duty" for _, duty in stated.values()}
        options = options.changed(codes=duties | options.codes)
    if who is None:
        who = _who(events, titles, [row[-2] for row in rows], labelled, attempt)
    if who == _NAME and not stated and (also := other_names(titles)):
        title, name = next(iter(also.items()))
        question = (
            f"{quoted(title)} counts only for {titles[title][0]}, but also names {name}. If both "
            'did it, write "Ana & Ben" in such titles. Is it right as read?'
        )
        attempt.doubt(doubt("people", question, subject="titles", as_read="Yes"))
    if who == _GUESTS:
        _note_guests(events, attempt)
    what = _REST if who == _NAME or _names_guests(events) else "Summary"
    attempt.options = options.changed(
        who=who,
        when="Start" if options.when is None else options.when,
        what=what if options.what is None else options.what,
        time_zone=found.zone,
    )
    attempt.found.columns = tuple(_HEADINGS)
    whole, lines = Sheet.of([_HEADINGS, *rows]), np.array([event.line for event in events])
    sheet, columns = _sheet_by_line(whole, lines), list(range(len(_HEADINGS)))
    return Table(sheet, 1, sheet.codes[0].tolist(), columns, whole.codes[1:], lines, 0 * lines)


def _sheet_by_line(whole: Sheet, lines: np.ndarray) -> Sheet:
    """Each event's first occurrence in the row of its BEGIN:VEVENT, which messages also name."""
    numbers, first = np.unique(lines, return_index=True)
    codes = np.zeros((numbers[-1], len(_HEADINGS)), dtype=np.int32)
    codes[0], codes[numbers - 1] = whole.codes[0], whole.codes[1:][first]
    return Sheet(whole.raw, codes)


def _account(table: Table, record: Record, attempt: Attempt) -> None:
    roles, used = attempt.roles(table.sheet), attempt.found.used
    roles.set_rows(Role.HEADING, [1])
    roles.set_rows(Role.NOTE, [row for row in attempt.skipped if row <= len(roles.grid)])
    table.account(attempt, Role.DATE, [0, 1], fill=True)
    for purpose, role in (("who", Role.PERSON), ("what", Role.DUTY), ("kind", Role.DUTY)):
        if used.get(purpose):
            table.account(attempt, role, [table.find(used[purpose])], fill=True)
    table.account(attempt, Role.NOTE, table.columns, fill=True)
    people = {duty.person for duty in record.duties}
    unsure = people.isdisjoint(attempt.options.confirmed)
    if len(people) == 1 and len(record.duties) > 1 and name_evidence(people) <= 0 and unsure:
        question = f"Every event counts for {listed(people)}. Is that a person?"
        others = [
            choice(f"{name} says who", who=name)
            for name in (_NAME, _GUESTS, _DESCRIBED, _ORGANIZER)
            if len(set(table.sample(table.find(name)))) > 1
        ]
        attempt.doubt(doubt("people", question, *others, subject="one", names=people))


def _one_for_each_role(events: list[Event]) -> Iterator[tuple[Event, str]]:
    """Each duty, and any name that its description gives. "Primary: Ana / Backup: Ben" is two."""
    parts = {}
    for title in {event.title for event in events}:
        several = title.count(": ") > 1 and len(title) < 500 and not _ROLE_AND_NAME.sub("", title)
        pairs = _ROLE_AND_NAME.findall(title) if several else ()
        parts[title] = [f"{role.strip()}: {name.strip()}" for role, name in pairs] or [title]
    parts |= two_roles([title for title, pieces in parts.items() if len(pieces) == 1])
    described = {text: labelled_names(text) for text in {event.description for event in events}}
    # A title that names the person makes "Backup: Ben" in the description a mere remark.
    titled = name_evidence(name for name, _ in split_titles(list(parts)).values() if name) > 0.3
    for event in events:
        names = [pair for pair in described[event.description] if not (pair[0] and titled)]
        for title in [event.title] if event.person else parts[event.title]:
            for role, name in names or [("", "")]:
                yield event._replace(title=role if len(names) > 1 else title), name


def _span(event: Event) -> tuple[str, str]:
    if event.all_day:  # such an event ends at the start of the day after its last
        last = max(event.start, event.end - timedelta(days=1))
        return event.start.date().isoformat(), last.date().isoformat()
    return event.start.isoformat(" "), event.end.isoformat(" ")


def _who(
    events: list[Event], titles: Titles, described: list[str], labelled: bool, attempt: Attempt
) -> str:
    """The column that says who: the one that varies from event to event and looks like people."""
    names = {name for name, _ in titles.values() if name}
    guests = {event.attendees for event in events if event.attendees}
    titled = _evidence(names) > 0.3 and len(names) > 1
    descriptions = set(filter(None, described))
    filled = 2 * sum(map(bool, described)) > len(events) and len(descriptions) > 1
    plainly = filled and not titled and len(guests) < 2
    if labelled and (filled or (len(guests) < 2 and not titled)):
        plainly = True
    elif plainly and len(names) > 1 and _evidence(descriptions) <= max(0.3, _evidence(names)):
        plainly = False
        question = (
            f"Do the titles say who, or the descriptions, like {listed(sorted(descriptions), 3)}?"
        )
        other = choice("The descriptions", who=_DESCRIBED)
        attempt.doubt(doubt("people", question, other, subject="place", as_read="The titles"))
    if plainly:
        attempt.assume("Each event's description says who.")
        return _DESCRIBED
    categories = {event.category for event in events} - {""}
    if len(names) < 2 and len(guests) < 2 and len(categories) > 1 and _evidence(categories) > 0.3:
        attempt.assume("Each event's category says who.")
        return "Category"
    if len(names) < 2 and len(guests) < 2 and len({event.organizer for event in events} - {""}) > 1:
        attempt.assume("Each event is a duty of its organiser.")
        return _ORGANIZER
    return _GUESTS if _by_guests(events, titles, attempt) else _NAME


def _evidence(cells: set[str]) -> float:
    return name_evidence(name for cell in cells for name in rough_names(cell))


def _note_guests(events: list[Event], attempt: Attempt) -> None:
    if hosts := Counter(host for event in events for host in event.hosts):
        attempt.assume(
            f"An event's organiser counts only where nobody else is asked ({listed(hosts, 4)})."
        )
    if to_groups := [event for event in events if event.group and not event.attendees]:
        lines = sorted({event.line for event in to_groups})
        question = (
            f"Only the group {quoted(to_groups[0].group)} is invited at line {listed(lines)}, so "
            "that duty counts for nobody. If one person did it, invite her to the event."
        )
        cells = (Cell("", line, _HEADINGS.index("Summary") + 1) for line in lines)
        attempt.doubt(doubt("people", question, subject="group", cells=cells))


def _names_guests(events: list[Event]) -> bool:
    return any(
        fold(guest) in fold(event.title) for event in events[:50] for guest in event.attendees
    )


def _by_guests(events: list[Event], titles: Titles, attempt: Attempt) -> bool:
    guests = {event.attendees for event in events if event.attendees}
    names = {name for name, _ in titles.values() if name}
    if not guests or not names:
        return bool(guests)
    if len(names) == 1 and len(guests) > 1:
        return True
    if _evidence(names) > 0.3 or len(guests) == 1:
        return False
    pairs = {(titles[event.title][0], event.attendees) for event in events}
    addresses = all("@" in guest for group in guests for guest in group)
    if addresses and len(pairs) == len(names) == len(guests) and all(" " in name for name in names):
        return False  # the titles have the full names of these addresses
    sample = listed(sorted({name for group in guests for name in group}), 3)
    answers = {
        _GUESTS: f"The attendees: {sample}",
        _NAME: f"The titles: {listed(sorted(names), 3)}",
    }
    if all(len(group) == 1 for group in guests) and not _names_guests(events):
        attempt.assume("Each event is a duty of its attendee.")
        return True
    if _names_guests(events):
        return False
    return bool(
        attempt.choose("who", "Do the attendees or the titles say who?", answers) == _GUESTS
    )
