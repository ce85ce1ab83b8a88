"""The reading that a user's marks ask for: by the table's headings, or by the marks alone."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tempfair_core.intake.candidates.candidate import Candidate, SheetReader
from tempfair_core.intake.marks import in_whole_lines, masks
from tempfair_core.intake.roles import Role
from tempfair_core.intake.shapes.marked.reader import likely_people
from tempfair_core.model.errors import InputError

_COLUMN_OPTIONS = {"dates": "when", "duties": "what", "effort": "effort"}
# The role that a marked cell should have, and then those that a table may know better to be its.
_ROLES = {
    "people": (Role.PERSON, Role.HEADING, Role.DATE, Role.CODE),
    "dates": (Role.DATE, Role.HEADING),
    "duties": (Role.DUTY, Role.HEADING, Role.DATE, Role.CODE),
    "headings": (Role.HEADING, Role.DATE, Role.PERSON),
}


def first_reading(reader: SheetReader) -> Candidate:
    """By the table, with marks of whole columns as its options; else by the marks alone."""
    marks = reader.options.marks
    if not any(mark.meaning != "ignore" for mark in marks):
        return reader.as_table()
    said = masks(marks, reader.sheet.codes.shape)
    for meaning in {mark.meaning for mark in marks} - {"ignore"}:
        if not reader.sheet.codes[said[meaning]].any():
            error = InputError(f'The cells that are marked "{meaning}" are empty.')
            return reader.failed(error)
    if all(mark.meaning in ("people", "ignore") for mark in marks):
        plain = reader.as_table()
        named = plain.attempt.roles(reader.sheet).grid[said["people"]]
        if plain.values is not None and np.isin(named, (Role.PERSON, Role.EMPTY)).all():
            return plain  # they are the people of a value table
    changes = _marks_as_options(reader)
    table = None if changes is None else reader.as_table(**changes)
    if (
        table
        and not table.error
        and (not said["people"].any() or _is_its_log(table, said["people"]))
    ):
        return table
    marked = reader.as_marked() if said["people"].any() else _likeliest(reader)
    if table and marked.error:
        return table
    if table and _obeys(reader, table, marked):
        return table
    plain = reader.as_table()
    return plain if _obeys(reader, plain, marked) else marked


def _is_its_log(table: Candidate, people: NDArray[np.bool_]) -> bool:
    """Whether the people are a dated log's own column. A large log is then not read twice."""
    found, rows = table.attempt.found, people.any(axis=1)
    within = rows.all() or rows.argmax() >= (found.header_row or 0)
    return bool(
        found.shape == "log" and found.has_dates and people.any(axis=0).sum() == 1 and within
    )


def _likeliest(reader: SheetReader) -> Candidate:
    usable = sorted((one for one in by_times(reader) if not one.error), key=lambda one: one.penalty)
    unplaced = InputError("These marks do not show where the people are. Mark them too.")
    return usable[0] if usable else reader.failed(unplaced)


def _obeys(reader: SheetReader, table: Candidate, marked: Candidate) -> bool:
    """Whether a reading by headings, which knows more, takes the cells as the marks say.

    `marked`, the reading by the marks alone, shows which of the marked cells count.
    """
    asks = any(question.option in ("shape", "who") for question in table.attempt.questions)
    if table.error or table.case is None or asks:
        return False
    sheet, marks = reader.sheet, reader.options.marks
    said, lines = masks(marks, sheet.codes.shape), in_whole_lines(marks, sheet.codes.shape)
    if not table.changes and (said["effort"] | said["leave"]).any():
        return False
    own, shown = (one.attempt.roles(sheet).grid for one in (table, marked))
    roster = table.attempt.found.shape == "roster"
    # A log or rota skips a dated row for what it says, such as "cancelled".
    skipped = np.isin(np.arange(len(own)) + 1, list(table.attempt.skipped)) & (not roster)
    shown = np.where((skipped & (shown == Role.DATE).any(axis=1))[:, None], Role.NOTE, shown)
    people = own == Role.PERSON
    named = np.isin(sheet.codes, sheet.codes[people])
    if (people & (shown == Role.DATE)).sum() > people.sum() // 8 and said["people"].any():
        return False
    for meaning, (role, *others) in _ROLES.items():
        cells = said[meaning] & (sheet.codes != 0)
        if not cells.any():
            continue
        only_there = meaning == "people" or (meaning == "duties" and roster)
        if only_there and (own[~cells] == role).any():
            return False
        if meaning != "duties" and not (own[cells] == role).any():
            return False
        counted = cells & ((shown == role) | bool(marked.error))
        missed = counted & (own != role) & (named | ~np.isin(own, others))
        most_of_a_column = 2 * missed.sum(axis=0) > np.maximum(counted.sum(axis=0), 4)
        if (missed & ~lines).any() or most_of_a_column.any() or 3 * missed.sum() > counted.sum():
            return False
    if roster and marked.attempt.found.shape == "roster" and said["people"].any():
        duties = shown == Role.DUTY
        if 5 * (duties & ~np.isin(own, (Role.DUTY, Role.CODE))).sum() > duties.sum():
            return False
    found = table.attempt.found
    if said["duties"].any() and found.roles and not (roster or found.used.get("when")):
        return bool(marked.error)  # with no times, the duties show which way the rounds go
    return _same_days(table, marked, bool(said["dates"].any()))


def _same_days(table: Candidate, marked: Candidate, pointed: bool) -> bool:
    """Whether the table has each duty on the same day, or tells more days apart.

    Unless the dates were `pointed` at, as many days are enough.
    """
    own, shown = (
        {d.cell: d.moment.stamp and d.moment.stamp.day for d in one.case.record.duties}
        if one.case
        else {}
        for one in (table, marked)
    )
    if len(set(own.values())) >= len(set(shown.values())) + pointed:
        return True
    days = ((own[cell], day) for cell, day in shown.items() if day and cell in own)
    return all(first and first.day == second.day for first, second in days)


def _marks_as_options(reader: SheetReader) -> dict[str, Any] | None:
    """What the marks say as options for a table, unless they say more than those can."""
    filled = reader.sheet.codes != 0
    marked = masks(reader.options.marks, filled.shape)
    changes: dict[str, Any] = {}
    if len(rows := np.flatnonzero(marked.pop("headings").any(axis=1))):
        changes["header_row"] = int(rows[-1]) + 1
    used = {meaning: mask for meaning, mask in marked.items() if mask.any() and meaning != "ignore"}
    columns = reader.as_table(**changes).columns if used else None
    for meaning, mask in used.items():
        across = np.flatnonzero((mask & filled).any(axis=0)).tolist()
        if columns is None or not across or not set(across) <= set(columns.table.positions):
            return None
        table = columns.table
        body = np.ix_(table.rows - 1, np.array(across))
        if (filled[body] & ~mask[body]).any() or table.shifts is not None:
            return None
        names = [table.names[table.positions.index(column)] for column in across]
        if meaning == "leave":
            changes["leave_columns"] = names
        elif meaning == "people" and len(names) > 1 and not table.times:
            changes |= {"roles": names, "shape": "rota"}
        elif len(names) > 1:
            return None
        else:
            changes[_COLUMN_OPTIONS.get(meaning, "who")] = names[0]
    return changes


def by_times(reader: SheetReader) -> Iterator[Candidate]:
    """Readings that find the people by where the times stand."""
    for mark in likely_people(reader.sheet, reader.options.marks):
        here = mark.model_copy(update={"sheet": reader.sheet.name or None})
        yield reader.as_marked(marks=[here.model_dump(exclude_none=True)])
