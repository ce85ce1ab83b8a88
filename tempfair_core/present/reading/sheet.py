"""A user's own sheet with the role of each cell, cut into windows that a browser can draw."""

from collections.abc import Iterable, Sequence
from copy import copy
from functools import cached_property
from typing import Any

import numpy as np

from tempfair_core.intake import Reading
from tempfair_core.intake.cells import column_letter, fold
from tempfair_core.intake.codes import BLANK
from tempfair_core.intake.evidence.uncounted import cells_in
from tempfair_core.intake.marks import MEANINGS, Mark
from tempfair_core.intake.roles import Role, SheetRoles
from tempfair_core.model.items import Cell
from tempfair_core.project import Doubt

# Each role's words, the sign that tells it apart without colour, and its colour. A letter
# would not do as a sign: it would look like a shift code.
LEGEND = {
    Role.PERSON: ("Person", "●", "#0072B2"),
    Role.DATE: ("Date or time", "▲", "#009E73"),
    Role.DUTY: ("Work, or its value", "■", "#E69F00"),
    Role.CODE: ("Off, leave or nobody", "○", "#8C6BD8"),
    Role.HEADING: ("Heading", "≡", "#8A8F98"),
    Role.NOTE: ("Not counted", "×", "#8A8F9850"),
    Role.UNEXPLAINED: ("Not understood", "?", "#E0301E"),
}
_WINDOW_CELLS = 4000
_WINDOW_ROWS = 200
_WINDOW_COLUMNS = 50
_LONGEST_TEXT = 200


def cells_of(doubt: Doubt, reading: Reading) -> Sequence[Cell]:
    """Where to look: the doubt's own cells, a person's, or those that its answers would change."""
    instance = reading.instance
    if doubt.cells:
        return doubt.cells
    if doubt.names and doubt.names[0] in instance.people:
        person = instance.person(doubt.names[0])
        held = zip(instance.table.cell, instance.assigned or (), strict=False)
        return [cell for cell, holder in held if cell and holder == person]
    changes = [choice.changes for choice in doubt.choices]
    codes = {fold(code) for one in changes for code in one.get("codes", ())}
    marks = [Mark.model_validate(mark) for one in changes for mark in one.get("marks", ())]
    cells = []
    for roles in reading.roles if codes or marks else ():
        sheet = roles.sheet
        alike = [code for code, text in enumerate(sheet.texts) if codes and fold(text) in codes]
        found = np.isin(sheet.codes, alike) & np.isin(roles.grid, (Role.DUTY, Role.CODE))
        for mark in marks:
            if mark.sheet in (None, roles.name):
                found |= mark.mask(found.shape) & (sheet.codes != 0)
        cells += cells_in(roles, found)
    return cells


def with_empty_duties(roles: SheetRoles, reading: Reading) -> SheetRoles:
    """The roles of a sheet's cells, with the empty ones that were counted as work."""
    if reading.options.codes.get(BLANK) != "duty":
        return roles
    shown = copy(roles)
    shown.grid = grid = roles.grid.copy()
    for cell in reading.instance.table.cell:
        if cell and cell.sheet == roles.name and grid[cell.row - 1, cell.column - 1] == Role.EMPTY:
            grid[cell.row - 1, cell.column - 1] = Role.DUTY
    return shown


class ColouredSheet:
    """A sheet to show. Without `read`, no reading has given its cells roles, and all are plain.

    Of several empty rows the first is shown, since it parts two blocks; without `gaps`, none.
    """

    def __init__(self, roles: SheetRoles, read: bool = True, gaps: bool = True) -> None:
        self.roles, self.read = roles, read
        self._filled = roles.grid != Role.EMPTY
        columns = np.flatnonzero(self._filled.any(axis=0))
        rows = np.flatnonzero(self._filled.any(axis=1))
        self._rows = np.union1d(rows, [0, *(rows[:-1] + 1)]) if gaps else rows
        # A short sheet has room for more columns, so that fewer ranges cross two windows.
        width = min(max(_WINDOW_COLUMNS, _WINDOW_CELLS // len(self._rows)), int(columns[-1]) + 1)
        height = min(_WINDOW_ROWS, _WINDOW_CELLS // width)
        self.row_windows = [
            range(int(self._rows[at]) + 1, int(self._rows[at : at + height][-1]) + 2)
            for at in range(0, len(self._rows), height)
        ]
        starts, end = (np.unique(columns // width) * width + 1).tolist(), int(columns[-1]) + 2
        self.column_windows = [range(start, min(start + width, end)) for start in starts]

    @cached_property
    def counts(self) -> dict[Role, int]:
        """How many cells of the whole sheet have each role that occurs."""
        numbers = np.bincount(self.roles.grid[self._filled], minlength=len(Role)).tolist()
        return {role: numbers[role] for role in LEGEND if numbers[role] and self.read}

    def next_unexplained(self, after: Cell | None) -> Cell:
        """The next cell that was not understood, on a later row or else from the top again."""
        unexplained = self.roles.grid == Role.UNEXPLAINED
        rows = np.flatnonzero(unexplained.any(axis=1))
        later = rows[rows >= (after.row if after else 0)]
        row = int((later if len(later) else rows)[0])
        return Cell(self.roles.name, row + 1, int(unexplained[row].argmax()) + 1)

    def window(
        self, rows: range, columns: range, marks: Sequence[Mark], doubted: Iterable[Cell]
    ) -> dict[str, Any]:
        """What the browser draws, as JSON values. `rows` and `columns` count from 1.

        `cells` has a list for each row, with for each cell its text, its role's number, the
        meaning that the user gave it or "", and whether a doubt is about it.
        """
        shown = self._rows[(rows.start - 1 <= self._rows) & (self._rows < rows.stop - 1)]
        numbers = (shown + 1).tolist()
        part = shown, slice(columns.start - 1, columns.stop - 1)
        name, sheet = self.roles.name, self.roles.sheet
        meanings = np.full((len(numbers), len(columns)), "", dtype=object)
        masks = [(m, m.mask(sheet.codes.shape)) for m in marks if m.sheet in (None, name)]
        for mark, mask in sorted(masks, key=lambda pair: -np.count_nonzero(pair[1])):
            meanings[mask[part]] = MEANINGS[mark.meaning]
        asked = {(cell.row, cell.column) for cell in doubted if cell.sheet == name}
        roles = (self.roles.grid[part] * self.read).tolist()
        return {
            "rows": numbers,
            "left": columns.start,
            "letters": [column_letter(column - 1) for column in columns],
            "cells": [
                [
                    [sheet.texts[code][:_LONGEST_TEXT], role, meaning, (row, column) in asked]
                    for column, code, role, meaning in zip(columns, *lists, strict=True)
                ]
                for row, *lists in zip(
                    numbers, sheet.codes[part].tolist(), roles, meanings.tolist(), strict=True
                )
            ],
            "legend": [[int(role), *LEGEND[role], number] for role, number in self.counts.items()],
        }
