"""A sheet's marked cells, each with its time."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from tempfair_core.intake import vocabulary
from tempfair_core.intake.amounts import decimal_mark, effort_reader
from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.cells import bare, place_of
from tempfair_core.intake.marks import Mark, in_whole_lines, masks
from tempfair_core.intake.people.given_names import is_given_name
from tempfair_core.intake.roles import Role
from tempfair_core.intake.shapes.marked.times import Mask, Sort, Times
from tempfair_core.intake.sheet import Sheet
from tempfair_core.intake.time.rounds import Moment, Timeline, in_row_order, read_timeline
from tempfair_core.model.errors import InputError
from tempfair_core.model.items import Cell

_HEADINGS = frozenset((*vocabulary.WHO, *vocabulary.TOTAL, *vocabulary.WHEN, *vocabulary.EFFORT))


class Time(NamedTuple):
    """When a cell is."""

    moment: Moment | None
    weekday: int | None = None
    part: str = ""
    place: int = 0  # where its time begins along the line


def marks_and_times(sheet: Sheet, marks: Sequence[Mark]) -> tuple[dict[str, Mask], Times]:
    """The filled cells of each meaning, less the headings among them, and the sheet's times."""
    filled = sheet.codes != 0
    marked = {name: mask & filled for name, mask in masks(marks, sheet.codes.shape).items()}
    free = filled & ~(marked["ignore"] | marked["headings"] | marked["effort"])
    titles = np.array(list(map(_is_title, sheet.texts)))[sheet.codes]
    titles |= _corner(marks, filled.shape)
    marked["headings"] |= titles & (marked["people"] | marked["dates"])
    marked["people"] &= ~titles
    times = Times(sheet, marked["dates"] & ~titles, free, marked["people"])
    if times.sort and times.across:  # whole columns take in the titles above the first dates
        above = np.cumsum(times.lines, axis=0) == 0
        if 3 * (marked["people"] & above).sum() < marked["people"].sum():
            marked["people"] &= ~(above & in_whole_lines(marks, filled.shape))
    return marked, times


def _corner(marks: Sequence[Mark], shape: tuple[int, ...]) -> Mask:
    """Where a line of dates crosses a line of people: that cell, and any few before it."""
    people, dates = (
        masks([mark for mark in marks if mark.meaning == meaning], shape)[meaning]
        for meaning in ("people", "dates")
    )
    corner = np.zeros(shape, bool)
    if len(crossings := np.argwhere(people & dates)) == 1:
        row, column = crossings[0]
        corner[: row + 1, : column + 1] = True
    return corner & dates if 2 * (corner & dates).sum() <= dates.sum() else people & dates & corner


def _is_title(text: str) -> bool:
    words = bare(text[:30])
    last = words.rpartition(" ")[2]  # of "Late total", but not of "Wai Sum"
    total = vocabulary.is_total(text) or (len(last) > 4 and last in vocabulary.TOTAL)
    heading = total or words in _HEADINGS
    return heading and not is_given_name(text)


class MarkedCells:
    """The marked cells of one sheet. Its arrays are turned so that the times run across."""

    def __init__(self, sheet: Sheet, attempt: Attempt) -> None:
        self.sheet, self.attempt, self.roles = sheet, attempt, attempt.roles(sheet)
        marked, self.times = marks_and_times(sheet, attempt.options.marks)
        turned = self.times.turned
        self.codes, self.grid = turned(sheet.codes), turned(self.roles.grid)
        self.marked = {name: turned(mask & ~self.times.cells) for name, mask in marked.items()}
        taken = np.logical_or.reduce([*self.marked.values(), turned(self.times.cells)])
        self.free = (self.codes != 0) & ~taken
        self.timed = turned(self.times.timed) if self.times.sort else np.ones_like(self.free)
        self.grid[turned(self.times.cells)] = Role.DATE
        self.grid[self.marked["headings"]] = Role.HEADING

    def context(self) -> str:
        """The titles, which may name a year or a unit."""
        return " ".join([self.sheet.name, *self.sheet.texts[:3]])

    def cell(self, row: int, column: int) -> Cell:
        """Where a turned place is in the sheet."""
        row, column = (row, column) if self.times.across else (column, row)
        return Cell(self.sheet.name, row + 1, column + 1)

    def when(self, targets: Mask, by_line: bool) -> tuple[Timeline, list[Time]]:
        """The timeline, and when each target is. With no times, each place or line is a round."""
        if self.times.sort == Sort.NOTHING:
            places = np.argwhere(targets)[:, int(not by_line)]
            used, steps = np.unique(places, return_inverse=True)
            timeline = in_row_order(len(used), self.attempt)
            return timeline, [Time(timeline.moments[s], place=int(used[s])) for s in steps]
        whens = self.times.of(self.times.turned(targets))
        order = sorted({when[:3] for when in whens})
        timeline = read_timeline([text for *_, text in order], "", self.attempt, self.context())
        moments = dict(zip(order, timeline.moments, strict=True))
        begins = self.times.begins[targets].tolist()
        return timeline, [
            Time(moments[when[:3]], when.weekday, when.part, place)
            for when, place in zip(whens, begins, strict=True)
        ]

    def amounts(self, cells: Mask) -> dict[str, Fraction]:
        """The efforts that these cells state. One without a digit states none."""
        codes, first = np.unique(self.codes[cells], return_index=True)
        where = {self.sheet.texts[code]: at for code, at in zip(codes, first, strict=True)}
        texts = [text for text in where if any(map(str.isdigit, text))]

        def place(text: str) -> str:
            return place_of(self.cell(*np.argwhere(cells)[where[text]].tolist()))

        mark = decimal_mark(texts, self.sheet.separator, self.attempt, place)
        read, amounts = effort_reader(texts, mark, self.attempt), {}
        for text in texts:
            try:
                amounts[text] = read(text)
            except InputError as error:
                raise InputError(f"The effort in {place(text)}: {error}") from None
        return amounts
