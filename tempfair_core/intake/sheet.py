"""A grid of text. Each distinct text is held once, so millions of cells stay small."""

from __future__ import annotations

import re
from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count

import numpy as np
from numpy.typing import NDArray

from tempfair_core.intake.cells import clean, unescaped
from tempfair_core.model.errors import InputError
from tempfair_core.model.limits import max_items, max_people, max_values

Codes = NDArray[np.int32]
Place = tuple[int, int]  # a row and a column, from 0
_UNNAMED = re.compile(r"Unnamed: \d+")
_MAX_COLUMNS = 16_384  # as in a spreadsheet


def check_cells(rows: int, columns: int) -> None:
    """Refuse a grid that no instance within the limits needs. Call it before building one."""
    # The long form takes four cells for each value.
    limit = 4 * max_values() + 1000
    if rows * columns > limit or columns > max(_MAX_COLUMNS, max_items() + 10):
        raise InputError(
            f"The table reaches {rows:,} rows by {columns:,} columns, which is past the limit of "
            f"{max_items():,} items, {max_people():,} people and {max_values():,} values."
        )


def section_numbers(rows: NDArray[np.intp]) -> NDArray[np.intp]:
    """For filled rows, a number that goes up at each gap. Double spacing makes no gaps."""
    steps = np.diff(rows, prepend=rows[:1])
    return np.cumsum(steps > (2 if len(rows) > 2 and (steps != 1).all() else 1))


@dataclass
class Looks:
    """What a person sees on a sheet besides its text. Rows and columns count from 0."""

    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[int] = field(default_factory=list)
    struck: list[Place] = field(default_factory=list)
    corrected: list[Place] = field(default_factory=list)  # less a part that is struck through
    coloured: list[Place] = field(default_factory=list)  # empty, in a colour that may say something
    copies: dict[Place, Place] = field(default_factory=dict)  # of a merged cell -> its first cell
    notes: list[str] = field(default_factory=list)  # about what is not on the sheet


@dataclass(eq=False)
class Sheet:
    """The cell in row `r` and column `c`, from 0, is `raw[codes[r, c]]`. Code 0 is a blank."""

    raw: list[str]
    codes: Codes
    name: str = ""
    separator: str = ""  # between the fields of a text file
    cut_off_row: int | None = None  # the last row, from 1, if it alone has too few fields
    unfinished_row: int | None = None  # the last row, from 1, if no line break ends it
    overlong_rows: list[int] = field(default_factory=list)  # those with fields to spare
    guessed_encoding: str | None = None
    looks: Looks = field(default_factory=Looks, repr=False)
    # (row, column) from 1 -> the cell's error, or "" for a formula with no saved result.
    faults: dict[tuple[int, int], str] = field(default_factory=dict)
    # The workbook's other small sheets, any of which may hold a key or a list of the team.
    beside: list[Sheet] = field(default_factory=list, repr=False)
    other_sheets: tuple[str, ...] = ()  # the names of all the others

    def __post_init__(self) -> None:
        filled = np.fromiter(map(bool, self.texts), dtype=bool, count=len(self.raw))
        if not filled[1:].all():
            self.codes = np.where(filled[self.codes], self.codes, 0).astype(np.int32)

    @cached_property
    def texts(self) -> list[str]:
        """`raw`, tidied. pandas writes "Unnamed: 3" for an empty heading."""
        return [
            "" if text[:1] == "U" and _UNNAMED.fullmatch(text) else clean(unescaped(text))
            for text in self.raw
        ]

    def row(self, index: int) -> list[str]:
        return [self.texts[code] for code in self.codes[index].tolist()]

    def is_mostly_colour(self) -> bool:
        """Whether colours, more than text, fill its grid."""
        return 2 * len(self.looks.coloured) > int(np.count_nonzero(self.codes))

    def without(self, cells: NDArray[np.bool_]) -> Sheet:
        """A copy in which these cells are blank."""
        sheet = copy(self)
        sheet.codes = np.where(cells, 0, self.codes).astype(np.int32)
        return sheet

    @classmethod
    def of(cls, rows: Iterable[Sequence[str]], name: str = "") -> Sheet:
        lookup: defaultdict[str, int] = defaultdict(count(1).__next__, {"": 0})
        flat, lengths, width = array("i"), array("i"), 0
        for row in rows:
            lengths.append(len(row))
            if len(row) > width or len(lengths) % 256 == 0:
                width = max(width, len(row))
                check_cells(len(lengths), max(width, 4))
            flat.extend(map(lookup.__getitem__, row))
        check_cells(len(lengths), width)
        sizes = np.array(lengths)
        codes = np.zeros((len(sizes), width), dtype=np.int32)
        codes[np.arange(width) < sizes[:, None]] = np.frombuffer(flat, dtype=np.intc)
        sheet = cls(list(lookup), codes, name)
        sheet._mark_ragged_rows(sizes)
        return sheet

    def _mark_ragged_rows(self, sizes: NDArray[np.integer]) -> None:
        rows = np.flatnonzero(self.codes.any(axis=1))
        if len(rows) < 3:
            return
        usual = int(np.bincount(sizes[rows]).argmax())
        if (sizes[rows[-6:-1]] == usual).all() and sizes[rows[-1]] < usual:
            self.cut_off_row = int(rows[-1]) + 1
        self.overlong_rows = (np.flatnonzero(self.codes[:, usual:].any(axis=1)) + 1).tolist()
