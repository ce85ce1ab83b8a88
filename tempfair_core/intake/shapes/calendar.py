"""A calendar as a log: a row for each event, with the person taken from its title or guests."""

import re
from collections import Counter
from datetime import timedelta

import numpy as np

from tempfair_core.intake import vocabulary
from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.cells import bare, fold, listed
from tempfair_core.intake.formats.calendar import Event, Events
from tempfair_core.intake.given_names import name_evidence
from tempfair_core.intake.names import rough_names
from tempfair_core.intake.sheet import Sheet
from tempfair_core.intake.table import Table
from tempfair_core.model.errors import InputError

_BETWEEN = re.compile(r" [-–—|] |: ?|[()\[\]]")
_LINKS = frozenset("on is for by with of".split())
_NOT_NAMES = vocabulary.DUTY_WORDS | _LINKS | {"on call", "schedule", "week", "holiday"}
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
    titles = _split_titles(list(dict.fromkeys(event.title for event in events)))
    rows = [
        [*_span(event), titles[event.title][0], "; ".join(event.attendees), titles[event.title][1]]
        + [event.title, event.category]
        for event in events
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


def _split_titles(titles: list[str]) -> dict[str, tuple[str, str]]:
    """Each title's name and its other words, as in "On call - Ana" or "Ana (backup)"."""
    parts = {
        title: [part.strip() for part in _BETWEEN.split(title) if part.strip()] for title in titles
    }
    everywhere = _shared_words(titles)
    variety: dict[int, set[str]] = {}
    for pieces in parts.values():
        for position, piece in enumerate(pieces):
            variety.setdefault(position, set()).add(piece)
    alone = {fold(pieces[0]) for pieces in parts.values() if len(pieces) == 1}
    fit = {
        position: (round(name_evidence(pieces), 1), len(pieces))
        for position, pieces in variety.items()
    }
    split = {}
    for title, pieces in parts.items():
        names = {i: name for i, piece in enumerate(pieces) if (name := _trimmed(piece, everywhere))}
        best = max(
            names,
            key=lambda i: (name_evidence([names[i]]) > 0.5, fold(names[i]) in alone, fit[i]),
            default=None,
        )
        if best is None:
            split[title] = "", title
        else:
            pieces[best] = pieces[best].replace(names[best], " ", 1)
            rest = " ".join(" ".join(pieces).split()).removeprefix("is ").removesuffix(" for")
            split[title] = names[best], rest[:1].upper() + rest[1:] or "Shift"
    return split


def _shared_words(titles: list[str]) -> set[str]:
    """The words in nearly every title, which cannot be the person's name."""
    counts = Counter(word for title in titles for word in set(map(bare, title.split())))
    shared = {word for word, times in counts.items() if times > 1 and times > 0.8 * len(titles)}
    return {word for word in shared if word and name_evidence([word]) < 1}


def _trimmed(piece: str, everywhere: set[str]) -> str:
    """The piece without the words for duties and leave at its ends."""
    words = piece.split()

    def droppable(some: list[str]) -> bool:
        text = bare(" ".join(some))
        return not text or text in _NOT_NAMES or text in everywhere or text in vocabulary.LEAVE

    for size in (3, 2, 1, 1, 1, 1):
        if len(words) >= size and droppable(words[:size]) and (size == 1 or bare(words[0])):
            words = words[size:]
        if len(words) >= size and droppable(words[-size:]):
            words = words[:-size]
    return " ".join(words)
