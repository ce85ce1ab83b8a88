"""Rotas and rosters with their times down the side, read as if the sheet were on its side.

That gives them all that a table with its times across can have: several rows of headings, several
columns for one person, months beside day numbers, and blocks side by side.
"""

from collections.abc import Callable
from dataclasses import replace
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.duties import Record
from tempfair_core.intake.marks import cell_range
from tempfair_core.intake.roles import Role
from tempfair_core.intake.shapes import roster, rota
from tempfair_core.intake.shapes.across import has_times_across
from tempfair_core.intake.sheet import Sheet
from tempfair_core.intake.table.columns import Columns
from tempfair_core.intake.table.table import TALLY, find_table
from tempfair_core.intake.time.date_text import is_when
from tempfair_core.intake.time.time_row import counts_days, months_in, time_cells, weekday_run
from tempfair_core.model.errors import InputError
from tempfair_core.model.items import Cell

_MOST_ROWS = 400
_TALLEST_HEADING = 8
_FEWEST_TIMES = 5


def fits(columns: Columns) -> bool:
    """Whether a column of the sheet is a run of times, and no option names a column."""
    runs = map(time_cells, _lines(columns))
    return any(len(run) >= _FEWEST_TIMES for run in runs)


def has_months_side_by_side(columns: Columns) -> bool:
    """Whether day numbers run down once for each month, or once for all the months across."""
    table = columns.table
    if len(table.times) < 8 and weekday_run([table.headings[column] for column in table.times]):
        return False  # a wall calendar, whose days run down a week at a time
    # A column that numbers the rows may stand right beside the days.
    days = sum(counts for counts, _ in groupby(counts_days(line, 20) for line in _lines(columns)))
    return days > 1 or (days == 1 and months_in([table.headings[c] for c in table.times]))


def has_columns_per_person(columns: Columns) -> bool:
    """Whether each name across the top heads the same few columns, such as "From, To, Hours"."""
    sheet = columns.table.sheet
    filled = np.flatnonzero(sheet.codes.any(axis=1))
    if len(sheet.codes) > _MOST_ROWS or columns.table.times or sheet.codes.shape[1] < 5:
        return False
    for at, row in enumerate(filled[:_TALLEST_HEADING].tolist()):
        cells = sheet.row(row)
        first = next((text for text in cells if text and cells.count(text) > 1), "")
        starts = [column for column, text in enumerate(cells) if first and text == first]
        width = starts[1] - starts[0] if starts else 0
        if not 1 < width < 7 or len({tuple(cells[c : c + width]) for c in starts}) > 1:
            continue
        heads = ([sheet.row(other)[c] for c in starts] for other in filled[max(0, at - 2) : at])
        named = any(all(names) and not any(map(is_when, names)) for names in heads)
        below = sheet.codes[row + 1 : row + 9, starts[0] : starts[-1] + width].ravel().tolist()
        texts = [sheet.texts[code] for code in below if code]
        coded = 3 * sum(len(text) < 4 or text[0].isdigit() for text in texts) > 2 * len(texts)
        if named and coded and not first[0].isdigit() and all(cells[starts[0] :][:width]):
            return fits(columns)
    return False


def _lines(columns: Columns) -> list[list[str]]:
    """The sheet's first columns, or none if it is too long or an option names one of them."""
    options, sheet = columns.attempt.options, columns.table.sheet
    named = options.who or options.when or options.roles or options.keep or options.header_row
    if named or len(sheet.codes) > _MOST_ROWS:
        return []
    return [
        [sheet.texts[code] for code in line] for line in sheet.codes.T[:60].tolist() if any(line)
    ]


def read_roster(columns: Columns) -> Record:
    """A roster whose people are across the top."""
    return _read(columns, roster.read_roster)


def read_rota(columns: Columns) -> Record:
    """A rota whose roles or months are across the top."""
    return _read(columns, rota.read_rota_across)


def _read(columns: Columns, read: Callable[[Columns], Record]) -> Record:
    sheet, attempt = columns.table.sheet, columns.attempt
    rows, titles = _rows_and_titles(sheet)
    turned = Sheet(sheet.raw, sheet.codes[rows].T.copy(), " ".join([sheet.name, *titles]))
    table = find_table(turned, Attempt(attempt.options))
    inner = replace(attempt, found=replace(attempt.found, used={}), skipped={}, grids={})
    turned_columns = Columns(replace(table, turned=True).with_dittos_filled(), inner)
    if not has_times_across(turned_columns):
        raise InputError("No dates were found down the side of this table.")
    record = read(turned_columns)

    def back(cell: Cell) -> Cell:
        return Cell(sheet.name, int(rows[cell.column - 1]) + 1, cell.row)

    cells = [back(duty.cell) for duty in record.duties if duty.cell]
    record.duties = [
        duty._replace(row=cell.row, cell=cell)
        for duty, cell in zip(record.duties, cells, strict=True)
    ]
    found, seen = attempt.found, inner.roles(turned)
    found.has_dates, found.has_year = inner.found.has_dates, inner.found.has_year
    found.date_order, found.categories = inner.found.date_order, {}
    seen.set_rows(Role.HEADING, [table.heading_row] * bool(table.heading_row), fill=True)
    seen.set_rows(Role.NOTE, [*range(1, table.heading_row), *inner.skipped], fill=True)
    roles = attempt.roles(sheet)
    roles.grid[rows] = seen.grid.T
    if len(people := np.argwhere(roles.grid == Role.PERSON) + 1):
        found.people_in = cell_range(*people.min(axis=0).tolist(), *people.max(axis=0).tolist())
    timed = np.flatnonzero(np.isin(roles.grid, (Role.DATE, Role.DUTY)).any(axis=1))
    for row in rows[rows > timed.max(initial=0)].tolist():
        attempt.skip(row + 1, TALLY)
    return record


def _rows_and_titles(sheet: Sheet) -> tuple[NDArray[np.intp], list[str]]:
    """The filled rows below the titles, from 0, and the titles."""
    rows, titles = np.flatnonzero(sheet.codes.any(axis=1)), list[str]()
    while len(rows) > 1 and len(texts := set(sheet.row(rows[0])) - {""}) == 1:
        rows, titles = rows[1:], [*titles, *texts]
    return rows, titles
