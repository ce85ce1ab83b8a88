"""What a person sees on a sheet and its values do not say: hiding, striking, colour, merging."""

from collections.abc import Iterable
from itertools import groupby

import numpy as np

from tempfair_core.intake.attempt import Attempt, NeedsChoice
from tempfair_core.intake.cells import column_letter, listed, place_of, quoted
from tempfair_core.intake.doubts import choice, doubt
from tempfair_core.intake.duties import Duty, Record
from tempfair_core.intake.marks import masks
from tempfair_core.intake.roles import Role, SheetRoles
from tempfair_core.intake.sheet import Place, Sheet
from tempfair_core.model.errors import InputError
from tempfair_core.model.items import Cell

_COLOURS = "Colours are not read. If they stand for duties, type a letter in each such cell"


def once_for_each_merged_cell(record: Record, roles: SheetRoles, attempt: Attempt) -> None:
    """A merged cell is one duty, unless the rows or columns that it spans differ in more."""
    copies, first = roles.sheet.looks.copies, dict[object, int]()

    def is_repeat(index: int, duty: Duty) -> bool:
        if not duty.cell or (place := (duty.cell.row - 1, duty.cell.column - 1)) not in copies:
            return False
        rest = roles.sheet.codes[place[0]] * (roles.grid[place[0]] != Role.PERSON)
        key = copies[place], duty.person, duty.moment, duty.label, rest.tobytes()
        return first.setdefault(key, index) != index

    if copies:
        kept = [duty for index, duty in enumerate(record.duties) if not is_repeat(index, duty)]
        if len(kept) < len(record.duties):
            attempt.assume("A merged cell counts once for each date and duty.")
            record.duties = kept


def with_colours(error: InputError, sheet: Sheet) -> InputError:
    """The reason for a refusal, where the sheet may say in colours who did what."""
    if not sheet.looks.coloured or isinstance(error, NeedsChoice):
        return error
    error.args = (f"{error} {_coloured(sheet)} {_COLOURS}.",)
    return error


def check_looks(roles: SheetRoles, record: Record | None, attempt: Attempt) -> None:
    """Raise doubts about the cells that were read. A value table has no record."""
    sheet, looks = roles.sheet, roles.sheet.looks
    for note in looks.notes:
        attempt.assume(note)
    ignored = masks(attempt.options.marks, roles.grid.shape)["ignore"] if looks.coloured else None
    coloured = [place for place in looks.coloured if ignored is None or not ignored[place]]
    held = np.zeros(roles.grid.shape, dtype=bool) if record else roles.grid == Role.DUTY
    if record and (looks.hidden_rows or looks.hidden_columns or looks.struck):
        places = np.array([duty.cell[1:] for duty in record.duties if duty.cell], np.intp) - 1
        held[tuple(places.reshape(-1, 2).T)] = True
    if len(coloured) > (2 * len(record.duties) if record else held.sum()):
        _ask_about_colours(sheet, _cells(sheet, coloured), attempt)
    for other in sheet.beside:  # a list of the team may have been read in place of the rota
        if other.is_mostly_colour():
            _ask_about_colours(other, [], attempt)
    rows = [row for row in looks.hidden_rows if held[row].any()]
    columns = [column for column in looks.hidden_columns if held[:, column].any()]
    if lines := _lines(rows, columns):
        down = [f"row {listed([row + 1 for row in rows], 5)}"] if rows else []
        across = [f"column {listed(map(column_letter, columns), 5)}"] if columns else []
        where = "; ".join(down + across)
        counted = f"{_on(sheet)}Hidden cells were counted ({where})."
        if record and _hides_the_past(record, set(rows), set(columns)):
            attempt.assume(f"{counted} They hold the earliest rounds.")
        else:
            message = f"{counted} Do they belong to the rota?"
            leave_out = choice("No, leave them out", marks=[_ignoring(sheet, lines)])
            attempt.doubt(doubt("hidden", message, leave_out, subject=sheet.name, as_read="Yes"))
    _check_struck(roles, held, attempt)


def _hides_the_past(record: Record, rows: set[int], columns: set[int]) -> bool:
    """Teams hide the weeks that are over, which were worked all the same."""
    rounds: dict[bool, list[int]] = {True: [], False: []}
    for duty in record.duties:
        if duty.cell:
            hidden = duty.cell.row - 1 in rows or duty.cell.column - 1 in columns
            rounds[hidden].append(duty.moment.round)
    return len(set(rounds[True])) > 1 and max(rounds[True]) < min(rounds[False], default=0)


def _check_struck(roles: SheetRoles, held: np.ndarray, attempt: Attempt) -> None:
    sheet, parts, places = roles.sheet, list[str](), list[Place]()
    for row, column in sheet.looks.struck:
        if held[row, column]:
            parts.append(place_of(Cell("", row + 1, column + 1)))
        elif roles.grid[row, column] in (Role.PERSON, Role.DATE, Role.DUTY):
            # It is about the duties in its row or, as a heading, about those below it.
            below = not held[row].any() and not held[:row, column].any() and held[:, column].any()
            if not below and not held[row].any():
                continue
            parts += _lines([], [column]) if below else _lines([row], [])
        else:
            continue
        places.append((row, column))
    if cells := _cells(sheet, places):
        more = f", like {len(cells) - 1:,} more" * (len(cells) > 1)
        message = (
            f"{_on(sheet)}{quoted(roles.text(*cells[0][1:]))} in {place_of(cells[0])} is struck "
            f"through{more}, and was counted. Does that mean cancelled, or done?"
        )
        cancelled = choice("Cancelled: leave it out", marks=[_ignoring(sheet, parts)])
        as_read = "Done: count it"
        attempt.doubt(
            doubt("struck", message, cancelled, subject=sheet.name, as_read=as_read, cells=cells)
        )
    used = (Role.PERSON, Role.DATE, Role.DUTY, Role.CODE)
    short = (at for at in sheet.looks.corrected if len(sheet.texts[sheet.codes[at]]) < 50)
    if cells := _cells(sheet, (at for at in short if roles.grid[at] in used)):
        message = (
            f"{_on(sheet)}Part of {listed(map(place_of, cells), 4)} is struck through. Is it right "
            f"to read only the rest, such as {quoted(roles.text(*cells[0][1:]))}?"
        )
        subject = f"part of {sheet.name}".strip()
        attempt.doubt(doubt("struck", message, subject=subject, as_read="Yes", cells=cells))


def _ask_about_colours(sheet: Sheet, cells: list[Cell], attempt: Attempt) -> None:
    message = f"{_on(sheet)}{_coloured(sheet)} {_COLOURS}. Do they stand for something else?"
    as_read = "Yes, they are no duties"
    attempt.doubt(doubt("colours", message, as_read=as_read, cells=cells))


def _coloured(sheet: Sheet) -> str:
    cells = _cells(sheet, sheet.looks.coloured)
    return f"{len(cells):,} cells from {place_of(cells[0])} on have a colour and no text."


def _on(sheet: Sheet) -> str:
    return f"Sheet {quoted(sheet.name)}: " if sheet.name else ""


def _cells(sheet: Sheet, places: Iterable[Place]) -> list[Cell]:
    return [Cell(sheet.name, row + 1, column + 1) for row, column in sorted(places)]


def _lines(rows: list[int], columns: list[int]) -> list[str]:
    """Ranges such as "2:6" and "C:D"."""
    found = []
    for lines, name in ((rows, lambda row: row + 1), (columns, column_letter)):
        for _, pairs in groupby(enumerate(lines), lambda pair: pair[1] - pair[0]):
            run = [line for _, line in pairs]
            found.append(f"{name(run[0])}:{name(run[-1])}")
    return found


def _ignoring(sheet: Sheet, ranges: list[str]) -> dict[str, str | None]:
    cells = ",".join(dict.fromkeys(ranges))
    return {"meaning": "ignore", "cells": cells, "sheet": sheet.name or None}
