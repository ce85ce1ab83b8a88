"""The reading that a user's marks ask for: by the table's headings, or by the marks alone."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from tempfair_core.intake.candidates.candidate import Candidate, SheetReader
from tempfair_core.intake.marks import masks
from tempfair_core.intake.roles import Role
from tempfair_core.intake.shapes.marked import likely_people
from tempfair_core.model.errors import InputError

_COLUMN_OPTIONS = {"dates": "when", "duties": "what", "effort": "effort"}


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
    if not said["people"].any():
        guesses = () if table and not table.error else by_times(reader)
        usable = sorted((one for one in guesses if not one.error), key=lambda one: one.penalty)
        unplaced = InputError("These marks do not show where the people are. Mark them too.")
        return next(iter(usable), table) or reader.failed(unplaced)
    one_column = said["people"].any(axis=0).sum() == said["people"].all(axis=0).sum() == 1
    if table and not table.error and one_column:
        return table
    marked = reader.as_marked()
    return table if table and (marked.error or _agree(table, marked)) else marked


def _agree(table: Candidate, marked: Candidate) -> bool:
    """Whether a reading by headings, which knows more, found the duties that the marks show."""
    own, shown = (
        {(d.cell, d.moment.stamp and d.moment.stamp.day.day) for d in one.case.record.duties}
        if one.case
        else set()
        for one in (table, marked)
    )
    return own <= shown and 3 * len(own) >= 2 * len(shown)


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
