"""Finding the table in a sheet: below the titles, beside the tallies, above the notes."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tempfair_core.intake import vocabulary
from tempfair_core.intake.amounts import is_number
from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.cells import bare, column_letter, fold, heading_words, listed, quoted
from tempfair_core.intake.roles import Role
from tempfair_core.intake.sheet import Codes, Sheet, section_numbers
from tempfair_core.intake.table.dittos import with_dittos_filled
from tempfair_core.intake.table.headings import find_heading_row
from tempfair_core.intake.time.time_row import time_cells
from tempfair_core.model.errors import InputError
from tempfair_core.model.items import Cell

TALLY = "A tally or a note, not part of the table."
SHOWN_AGAIN = "This row shows one person's duties from the rows above again."
WHO_IS_OFF = "This row lists who is off."
_SAMPLE = 300
_SIDE_WORDS = frozenset(
    (*vocabulary.TOTAL, *vocabulary.CONTACT, *"members team key legend code meaning".split())
)


@dataclass(eq=False)
class Table:
    """The filled rows below the headings. Columns are known by their position in `headings`."""

    sheet: Sheet
    heading_row: int  # from 1; 0 where there is none
    heading_codes: list[int]
    positions: list[int]  # each column's place in the sheet
    codes: Codes
    rows: NDArray[np.intp]  # each row's number in the sheet, from 1
    sections: NDArray[np.intp]  # goes up by one after every stretch of empty rows
    repeats: tuple[int, ...] = ()  # the rows of the sheet in which the headings come again
    # Where copies of the table stand side by side: how far right of `positions` each row is.
    shifts: NDArray[np.intp] | None = None
    turned: bool = False  # its rows are the columns of the file
    _samples: dict[int, list[str]] = field(default_factory=dict, init=False)

    def __post_init__(self) -> None:
        self.headings = [self.sheet.texts[code] for code in self.heading_codes]
        self.words = list(map(heading_words, self.headings))
        seen: Counter[str] = Counter()
        self.names = []  # the headings, made distinct, by which users choose columns
        for heading, position in zip(self.headings, self.positions, strict=True):
            name = heading or f"Column {column_letter(position)}"
            seen[fold(name)] += 1
            self.names.append(name if seen[fold(name)] == 1 else f"{name} ({seen[fold(name)]})")

    @property
    def columns(self) -> range:
        return range(len(self.headings))

    def cells(self, column: int | None) -> list[str]:
        if column is None:
            return [""] * len(self.rows)
        return list(map(self.sheet.texts.__getitem__, self.codes[:, column].tolist()))

    def raw_cells(self, column: int) -> list[str]:
        return list(map(self.sheet.raw.__getitem__, self.codes[:, column].tolist()))

    @cached_property
    def times(self) -> list[int]:
        """The columns that are headed by a time, if the headings are a row of times."""
        return time_cells(self.headings)

    def row(self, index: int) -> list[str]:
        return list(map(self.sheet.texts.__getitem__, self.codes[index].tolist()))

    def sample(self, column: int) -> list[str]:
        """Filled cells from all over a column."""
        if column not in self._samples:
            filled = self.codes[:, column][self.codes[:, column] != 0]
            size = max(10, min(_SAMPLE, 20 * _SAMPLE // len(self.headings)))
            if len(filled) > size:  # not evenly spaced, which could fall in step with a rotation
                filled = filled[np.sort(np.random.default_rng(0).integers(len(filled), size=size))]
            self._samples[column] = [self.sheet.texts[code] for code in filled.tolist()]
        return self._samples[column]

    def share(self, column: int, test: Callable[[str], object]) -> float:
        """The part of a column's known cells that pass the test."""
        counts = Counter(self.sample(column))
        known = {text: times for text, times in counts.items() if not vocabulary.is_missing(text)}
        return sum(times for text, times in known.items() if test(text)) / (
            sum(known.values()) or 1
        )

    def find(self, name: str) -> int:
        """The column with this heading or letter."""
        letters = [column_letter(position) for position in self.positions]
        for form in (str, fold, bare):
            forms = [form(other) for other in self.names]
            if form(name) and form(name) in forms:
                return forms.index(form(name))
        if name in letters:
            return letters.index(name)
        raise InputError(
            f"There is no column {quoted(name)}. The columns are {listed(self.names, 30)}."
        )

    def place(self, index: int, column: int) -> str:
        return f"Row {self.rows[index]}, column {quoted(self.names[column])}"

    def cell(self, index: int, column: int) -> Cell:
        """Where a cell of the table is in the file."""
        shift = 0 if self.shifts is None else int(self.shifts[index])
        return Cell(self.sheet.name, int(self.rows[index]), self.positions[column] + shift + 1)

    def column_cells(self, column: int) -> list[Cell]:
        """`cell`, for every row."""
        across = self.positions[column] + 1 + (0 if self.shifts is None else self.shifts)
        places = zip(
            self.rows.tolist(), np.broadcast_to(across, self.rows.shape).tolist(), strict=True
        )
        return [Cell(self.sheet.name, row, place) for row, place in places]

    def account(
        self,
        attempt: Attempt,
        role: Role,
        columns: Iterable[int],
        indices: Sequence[int] | None = None,
        fill: bool = False,
    ) -> None:
        """Give a role to these columns, in the rows at `indices` or in all of them."""
        chosen = slice(None) if indices is None else np.array(indices, np.intp)
        across = np.array([self.positions[column] + 1 for column in columns], np.intp)
        if self.shifts is not None:
            across = across + self.shifts[chosen, None]
        attempt.roles(self.sheet).set(role, self.rows[chosen, None], across, fill)

    def take(self, indices: ArrayLike) -> Table:
        """Only these rows, given by position or by mask."""
        chosen = np.asarray(indices)
        chosen = chosen if chosen.dtype == bool else chosen.astype(np.intp)
        return replace(
            self,
            codes=self.codes[chosen],
            rows=self.rows[chosen],
            sections=self.sections[chosen],
            shifts=None if self.shifts is None else self.shifts[chosen],
        )

    def without(self, reasons: dict[int, str], attempt: Attempt) -> Table:
        """Less the rows at these positions, each of which is reported."""
        for index, reason in reasons.items():
            attempt.skip(int(self.rows[index]), reason)
        return self.take(np.delete(np.arange(len(self.rows)), list(reasons))) if reasons else self

    def joined(self) -> list[bool]:
        """Whether each row directly follows the one before."""
        return (np.diff(self.sections, prepend=-1) == 0).tolist()

    def with_dittos_filled(self) -> Table:
        """With each ditto mark or arrow replaced by the cell that it repeats."""
        codes = with_dittos_filled(self.codes, self.sheet.texts, self.times)
        return self if codes is self.codes else replace(self, codes=codes).take(codes.any(axis=1))

    def context(self) -> str:
        """The text above the headings, and the sheet's name."""
        above = range(max(0, self.heading_row - 12), self.heading_row - 1)
        return " ".join([self.sheet.name, *(text for row in above for text in self.sheet.row(row))])


def find_table(sheet: Sheet, attempt: Attempt) -> Table:
    if not sheet.codes.any():
        raise InputError("The file is empty: row 1, column A should hold the first heading.")
    heading_row = attempt.options.header_row
    if heading_row is None:
        heading_row, first_row = find_heading_row(sheet)
    elif heading_row > len(sheet.codes):
        raise InputError(f"There is no row {heading_row} to take the headings from.")
    else:
        first_row = heading_row
    attempt.found.header_row = heading_row
    body = sheet.codes[first_row:]
    headings = sheet.codes[heading_row - 1] if heading_row else np.zeros(body.shape[1], np.int32)
    if not body.any():
        raise InputError(f"There is nothing below the headings in row {heading_row}.")
    main, *twins = _blocks(sheet, headings, body, attempt)
    parts = [body[:, block] for block in (main, *twins)]
    codes = np.concatenate(parts) if twins else parts[0]
    rows = np.tile(np.arange(len(body)) + first_row + 1, len(parts))
    filled = codes.any(axis=1)
    sections = section_numbers(np.flatnonzero(filled))
    shifts = np.repeat([block[0] - main[0] for block in (main, *twins)], len(body))
    if len(main) > 2 and not headings[main[0]] and _counts_from_zero(sheet, codes[filled, 0]):
        main, codes = main[1:], codes[:, 1:]
        sections, filled = sections[codes[filled].any(axis=1)], codes.any(axis=1)
    table = Table(
        sheet, heading_row, headings[main].tolist(), main, codes[filled], rows[filled], sections
    )
    table.shifts = shifts[filled] if twins else None
    attempt.found.columns = tuple(table.names)
    table = _without_repeated_headings(table, attempt)
    table = _without_footer(_without_tables_below(table, attempt), attempt)
    if not len(table.rows):
        raise InputError(f"There is nothing below the headings in row {heading_row}.")
    return table


def _counts_from_zero(sheet: Sheet, codes: Codes) -> bool:
    """Whether a column is the row numbers that pandas writes."""
    return len(codes) > 1 and all(sheet.texts[code] == str(n) for n, code in enumerate(codes[:50]))


def _blocks(sheet: Sheet, headings: Codes, body: Codes, attempt: Attempt) -> list[list[int]]:
    """The table's columns, then those of any copies of it that continue to its right."""
    counts = np.count_nonzero(body, axis=0)
    # An empty column divides tables, even if a note further down runs into it.
    used = np.flatnonzero((headings != 0) | body[:_SAMPLE].any(axis=0) | (counts > 1))
    blocks = [part.tolist() for part in np.split(used, np.flatnonzero(np.diff(used) > 1) + 1)]
    if len(blocks) == 1:
        return blocks
    if len(blocks) > 100:
        return [used.tolist()]

    def titles(block: list[int]) -> list[str]:
        return [sheet.texts[code] for code in headings[block]]

    def height(block: list[int]) -> int:
        return int(body[:, block].any(axis=1).sum())

    tables = [block for block in blocks if not _is_aside(sheet, titles(block), body[:, block])]
    if not any(any(titles(block)) for block in tables) and headings.any():
        tables = []  # a lone note does not make a table of names and numbers a tally
    tallest = max(map(height, tables or blocks))
    main = next(block for block in tables or blocks if 2 * height(block) >= tallest)
    columns: list[int] = []
    aside: list[int] = []
    twins = []
    listing = [
        block
        for block in tables
        if block != main and _lists_team(sheet, block, main, headings, body)
    ]
    tables = [block for block in tables if block not in listing]
    for block in blocks:
        if block != main and any(titles(block)) and titles(block) == titles(main):
            twins.append(block)
        elif block == main or (block in tables and any(titles(block))):
            reach = np.flatnonzero(body[:, block].any(axis=1)).max(initial=0) + 1
            whole = 3 * reach > 2 * height(main) or time_cells(["", *titles(block)])
            (columns if whole or block == main else aside).extend(block)
        else:
            aside.extend(block)
    if aside := [column for column in aside if counts[column]]:
        names = [sheet.texts[headings[column]] or column_letter(column) for column in aside]
        attempt.assume(f"The columns beside the table are left out: {listed(names)}.")
    return [main, *twins] if twins else [columns]


def _lists_team(
    sheet: Sheet, block: list[int], main: list[int], headings: Codes, body: Codes
) -> bool:
    """Whether a list of staff or of telephones names, once each, the people of the main table."""
    names = [code for code in body[:_SAMPLE, block[0]].tolist() if code]
    known = set(body[:_SAMPLE, main].ravel().tolist())
    heading = sheet.texts[headings[block[0]]]
    numbers = [sheet.texts[code] for code in body[:3, block[1:2]].ravel().tolist()]
    phones = bool(numbers) and all(re.fullmatch(r"[\d +()/-]{7,}", text) for text in numbers)
    return (
        (bare(heading) in vocabulary.WHO[1:] or (phones and not vocabulary.is_role(heading)))
        and len(set(names)) == len(names)
        and 2 * len(known.intersection(names)) > len(names)
    )


def _is_aside(sheet: Sheet, titles: Sequence[str], cells: Codes) -> bool:
    """Whether a block of columns is a tally, a key or a list of the team."""
    words = [bare(title) for title in titles if title]
    timed = any(word in vocabulary.WHEN for word in words)
    if len(titles) <= 3 and not timed and not _SIDE_WORDS.isdisjoint(words):
        return True
    columns = [[sheet.texts[code] for code in column if code] for column in cells[:_SAMPLE].T[:6]]
    names, *numbers = columns
    labels = bool(names) and not any(letter.isdigit() for name in names for letter in name[:1])
    counted = bool(numbers) and all(column and all(map(is_number, column)) for column in numbers)
    each_once = len(set(names)) == len(names)
    return labels and counted and each_once and not set(words) & set(vocabulary.RESERVED)


def _without_repeated_headings(table: Table, attempt: Attempt) -> Table:
    named = [column for column in table.columns if table.headings[column]][:6]
    if len(named) < 2:
        return table
    repeats = np.arange(len(table.rows))
    for column in reversed(named):
        codes, heading = table.codes[repeats, column], fold(table.headings[column])
        alike = [code for code in np.unique(codes) if fold(table.sheet.texts[code]) == heading]
        repeats = repeats[np.isin(codes, alike)]
    if not len(repeats):
        return table
    attempt.assume(f"The headings come again in row {listed(table.rows[repeats].tolist())}.")
    table = replace(table, repeats=tuple(table.rows[repeats].tolist()))
    return table.take(np.delete(np.arange(len(table.rows)), repeats))


def _without_tables_below(table: Table, attempt: Attempt) -> Table:
    """Less any tally or list of contacts that has headings of its own below an empty row."""
    starts = (np.flatnonzero(np.diff(table.sections)) + 1).tolist()
    others: list[int] = []
    for start, end in list(pairwise([*starts, len(table.rows)]))[-20:]:
        titled = np.count_nonzero(table.codes[start]) == 1 and start + 1 < end
        cells = [text for text in table.row(start + titled) if text]
        words = list(map(heading_words, cells))
        own = bool(words) and words[0] in vocabulary.WHO and words[0] not in table.words
        plain = len(cells) > 1 and not any(letter.isdigit() for letter in "".join(cells))
        if own and plain and not time_cells(cells) and not set(words) & set(vocabulary.WHEN):
            others += range(start, end)
    return table.without(dict.fromkeys(others, "Part of another table, below this one."), attempt)


def _without_footer(table: Table, attempt: Attempt) -> Table:
    """Less the totals and notes at the bottom, which would otherwise blur what a column holds."""
    if len(table.columns) < 2 or not len(table.rows):
        return table
    footer: list[int] = []
    colons = table.row(0)[0].endswith(":")
    for index in range(len(table.rows) - 1, max(0, len(table.rows) - 30), -1):
        first, *rest = (text for text in table.row(index) if text)
        apart = table.sections[index] != table.sections[0]
        words = first.split()
        total = vocabulary.is_total(first) and bare(first).removeprefix("grand ").startswith(
            "total"
        )
        label = vocabulary.is_detail(first) or (first.endswith(":") and not colons)
        sentence = len(words) > 2 and sum(map(str.islower, words)) > (0 if apart else 1)
        if first.startswith("'") or not (
            (total and all(is_number(text) or vocabulary.is_missing(text) for text in rest))
            or (label and len(rest) < 2 and (apart or ":" in first))
            or (sentence and not rest)
        ):
            break
        footer.append(index)
    return table.without(dict.fromkeys(footer, TALLY), attempt)
