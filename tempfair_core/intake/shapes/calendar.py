"""A calendar as a log: a row for each event, with the person taken from its title or guests."""

from datetime import timedelta

import numpy as np

from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.cells import bare, fold, listed
from tempfair_core.intake.formats.calendar import Event, Events
from tempfair_core.intake.given_names import name_evidence
from tempfair_core.intake.names import rough_names
from tempfair_core.intake.sheet import Sheet
from tempfair_core.intake.table import Table
from tempfair_core.intake.titles import split_titles
from tempfair_core.model.errors import InputError

_NAME, _GUESTS, _REST = "Name in the title", "Attendees", "Duty"
_HEADINGS = ["Start", "End", _NAME, _GUESTS, _REST, "Summary", "Category"]


def as_table(found: Events, attempt: Attempt) -> Table:
    """The events as a log's table. The attempt's options gain the columns to use."""
    events = found.events
    if not events:
        raise InputError("This calendar has no event left to count.")
    attempt.found.until = found.until
    attempt.notes += found.notes
    attempt.skipped |= found.skipped
    titles = split_titles(list(dict.fromkeys(event.title for event in events)))
    rows = [
        [*_span(event), name, "; ".join(event.attendees), duty, event.title, event.category]
        for event in events
        for name, duty in [titles[event.title]]
    ]
    sheet = Sheet.of([_HEADINGS, *rows])
    options = attempt.options
    who = options.who
    if who is None or bare(who) in ("summary", "title", "attendee"):
        by_guests = bare(who) == "attendee" if who else _by_guests(events, titles, attempt)
        who = _GUESTS if by_guests else _NAME
    attempt.options = options.changed(
        who=who,
        when="Start" if options.when is None else options.when,
        what=(_REST if who == _NAME or _names_guests(events) else "Summary")
        if options.what is None
        else options.what,
        effort=options.effort or "",
    )
    lines = np.array([event.line for event in events])
    attempt.found.columns = tuple(_HEADINGS)
    columns = list(range(len(_HEADINGS)))
    return Table(sheet, 1, sheet.codes[0].tolist(), columns, sheet.codes[1:], lines, 0 * lines)


def _span(event: Event) -> tuple[str, str]:
    if event.all_day:  # such an event ends at the start of the day after its last
        last = max(event.start, event.end - timedelta(days=1))
        return event.start.date().isoformat(), last.date().isoformat()
    return event.start.isoformat(" "), event.end.isoformat(" ")


def _names_guests(events: list[Event]) -> bool:
    return any(
        fold(guest) in fold(event.title) for event in events[:50] for guest in event.attendees
    )


def _by_guests(events: list[Event], titles: dict[str, tuple[str, str]], attempt: Attempt) -> bool:
    guests = {event.attendees for event in events if event.attendees}
    names = {name for name, _ in titles.values() if name}
    if not guests or not names:
        return bool(guests)
    if (
        name_evidence(name for cell in names for name in rough_names(cell)) > 0.3
        or len(guests) == 1
    ):
        return False
    if len(names) == 1:
        return True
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
