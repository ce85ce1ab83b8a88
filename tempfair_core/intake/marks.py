"""The cells that a user pointed at, and what she said they are."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Literal, get_args

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, ConfigDict, field_validator

from tempfair_core.intake.cells import column_letter, column_number, quoted
from tempfair_core.model.errors import InputError

Meaning = Literal["people", "dates", "duties", "headings", "effort", "leave", "ignore"]
MEANINGS: dict[Meaning, str] = {
    "people": "People",
    "dates": "Dates",
    "duties": "Duties or shift codes",
    "headings": "Headings",
    "effort": "Hours or effort",
    "leave": "People on leave",
    "ignore": "Nothing to count",
}
_CORNER = re.compile(r"\$?([A-Z]{1,3})?\$?([1-9]\d{0,6})?")


class Mark(BaseModel):
    """Some cells, and what they hold.

    `cells` is written as in a spreadsheet: a column "C", a row "3", a cell "C3", or a range
    such as "B2:H40", "B:D", "3:5" or "B2:H" (to the last row). Commas join several. A mark
    without a `sheet` holds for every sheet that is read. Where marks overlap, the smaller one
    counts, or else the later.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    meaning: Meaning
    cells: str
    sheet: str | None = None

    @field_validator("cells")
    @classmethod
    def _check(cls, cells: str) -> str:
        cells = cells.replace(" ", "").upper()
        for part in cells.split(","):
            _bounds(part)
        return cells

    @classmethod
    def parse(cls, text: str) -> Mark:
        """A mark as the command line takes it.

        >>> str(Mark.parse("people=March!b2:h40"))
        'people=March!B2:H40'
        """
        meaning, _, place = (part.strip() for part in text.partition("="))
        sheet, _, cells = place.rpartition("!")
        if meaning not in get_args(Meaning):
            raise InputError(f"The mark {quoted(text)} must begin with {'=, '.join(MEANINGS)}=.")
        try:
            return cls.model_validate({"meaning": meaning, "cells": cells, "sheet": sheet or None})
        except ValueError:
            raise InputError(
                f"The mark {quoted(text)} needs a column, a row or a range, like C, 3 or B2:H40."
            ) from None

    def __str__(self) -> str:
        return f"{self.meaning}={self.sheet + '!' if self.sheet else ''}{self.cells}"

    def mask(self, shape: tuple[int, ...]) -> NDArray[np.bool_]:
        """Which cells of a sheet of this shape are marked."""
        marked = np.zeros(shape, dtype=bool)
        for part in self.cells.split(","):
            marked[_bounds(part)] = True
        return marked


def masks(marks: Iterable[Mark], shape: tuple[int, ...]) -> dict[str, NDArray[np.bool_]]:
    """For each meaning, the cells of a sheet of this shape that have it."""
    said = np.zeros(shape, np.int8)
    names = list(MEANINGS)
    covered = [(mark.mask(shape), names.index(mark.meaning) + 1) for mark in marks]
    for mask, meaning in sorted(covered, key=lambda pair: -np.count_nonzero(pair[0])):
        said[mask] = meaning
    return {name: said == number for number, name in enumerate(names, 1)}


def in_whole_lines(marks: Iterable[Mark], shape: tuple[int, ...]) -> NDArray[np.bool_]:
    """The cells that are only marked with their whole row or column, titles and totals and all."""
    lines, ranges = np.zeros(shape, bool), np.zeros(shape, bool)
    for mark in marks:
        for bounds in map(_bounds, mark.cells.split(",")):
            (lines if slice(None) in bounds else ranges)[bounds] = True
    return lines & ~ranges


def cell_range(top: int, left: int, bottom: int, right: int) -> str:
    """The `cells` of a mark, from rows and columns that count from 1 and are all included.

    >>> cell_range(2, 2, 40, 8), cell_range(3, 3, 3, 3)
    ('B2:H40', 'C3')
    """
    first, last = f"{column_letter(left - 1)}{top}", f"{column_letter(right - 1)}{bottom}"
    return first if first == last else f"{first}:{last}"


def ranges_around(cells: NDArray[np.bool_]) -> str:
    """The `cells` of a mark that covers these, with a range for each run of columns."""
    down, across = np.flatnonzero(cells.any(axis=1)) + 1, np.flatnonzero(cells.any(axis=0)) + 1
    runs = np.split(across, np.flatnonzero(np.diff(across) > 1) + 1)
    top, bottom = int(down[0]), int(down[-1])
    return ",".join(cell_range(top, int(run[0]), bottom, int(run[-1])) for run in runs)


def _bounds(text: str) -> tuple[slice, slice]:
    """The rows and the columns of one range, from 0."""
    corners = [_CORNER.fullmatch(part) for part in text.split(":")]
    ends = [corner.groups() for corner in corners if corner and any(corner.groups())]
    if len(ends) != len(corners) or len(ends) > 2:
        raise ValueError(f"{quoted(text)} is not a column, a row or a range")
    (left, top), (right, bottom) = ends[0], ends[-1]
    columns = _span(column_number(left or ""), column_number(right or ""))
    return _span(int(top or 0), int(bottom or 0)), columns


def _span(first: int, last: int) -> slice:
    """From 1 and inclusive, with 0 for an open end."""
    if first and last and last < first:
        first, last = last, first
    return slice(first - 1 if first else None, last or None)
