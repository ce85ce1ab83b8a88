"""What a person sees on a sheet besides its values, in the same form for every format."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field

import numpy as np

from tempfair_core.intake.sheet import Place, Sheet
from tempfair_core.intake.time.date_text import is_when

Range = tuple[Place, Place]
MOST_MARKED = 2000  # faulty or struck cells that are noted on one sheet
MOST_COLOURED = 200_000  # cells of a sheet that is searched for colours


@dataclass
class Extras:
    """Of one sheet. Rows and columns count from 0."""

    merged: list[Range] = field(default_factory=list)
    faults: dict[Place, str] = field(default_factory=dict)  # "" for a missing result
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck: dict[Place, str] = field(default_factory=dict)  # the text that is not struck through
    fills: dict[Place, Hashable] = field(default_factory=dict)  # colours other than white
    shown: dict[Place, str] = field(default_factory=dict)  # where the value alone would mislead

    def add_runs(self, place: Place, runs: Iterable[tuple[str, bool]]) -> None:
        """Note a cell whose text comes in these parts, each struck through or not."""
        runs = list(runs)
        if any(struck and text.strip() for text, struck in runs) and len(self.struck) < MOST_MARKED:
            left = "".join(text for text, struck in runs if not struck)
            self.struck[place] = left.strip(" \n,;/&>→") if any(map(str.isalnum, left)) else ""


def with_extras(sheet: Sheet, extras: Extras) -> Sheet:
    """The sheet as it is shown. Text that is struck out beside other text has been replaced."""
    height, width = sheet.codes.shape

    def filled(place: Place) -> bool:
        return place[0] < height and place[1] < width and bool(sheet.codes[place])

    struck = {place: left for place, left in extras.struck.items() if filled(place)}
    changed = {place: text for place, text in (extras.shown | struck).items() if text}
    if changed := {place: text for place, text in changed.items() if filled(place)}:
        lookup = {text: code for code, text in enumerate(sheet.raw)}
        for place, text in changed.items():
            sheet.codes[place] = lookup.setdefault(text, len(lookup))
        sheet = Sheet(list(lookup), sheet.codes, sheet.name, sheet.separator)
    looks = sheet.looks
    sheet.faults = {(row + 1, column + 1): text for (row, column), text in extras.faults.items()}
    looks.hidden_rows = sorted(row for row in extras.hidden_rows if row < height)
    looks.hidden_columns = sorted(column for column in extras.hidden_columns if column < width)
    merged = [corners for corners in sorted(extras.merged) if filled(corners[0])]
    looks.copies = _fill_merged_cells(sheet, merged)
    struck |= {copy: struck[first] for copy, first in looks.copies.items() if first in struck}
    looks.struck = [place for place, left in struck.items() if not left]
    looks.corrected = [place for place, left in struck.items() if left]
    looks.coloured = _telling_colours(sheet, extras.fills, merged)
    return sheet


def _fill_merged_cells(sheet: Sheet, ranges: list[Range]) -> dict[Place, Place]:
    """Repeat a merged cell in each row that has cells of its own, and under each heading.

    One that is merged across with nothing to its left, or no headings above, may be a title.
    """
    codes, copies = sheet.codes, dict[Place, Place]()
    own = codes != 0
    rows, covered = own.any(axis=1), own.copy()
    for (top, left), (bottom, right) in ranges:
        covered[top : bottom + 1, left : right + 1] = True
    for (top, left), (bottom, right) in ranges:
        across = [left]
        if left < right and (codes[top, :left].any() or _is_under_days(sheet, top, left)):
            above = np.s_[max(0, top - 500) : top, left : right + 1]
            starts = codes[above][covered[above].all(axis=1) & own[above][:, 0]] != 0
            if len(starts):
                across = (left + np.flatnonzero(starts[starts.sum(axis=1).argmax()])).tolist()
        down = top + np.flatnonzero(rows[top : bottom + 1])
        codes[down[:, None], across] = codes[top, left]
        if len(down) * len(across) > 1:
            copies |= {(row, column): (top, left) for row in down.tolist() for column in across}
    return copies


def _is_under_days(sheet: Sheet, row: int, column: int) -> bool:
    """Whether the first of several cells in a row has days above it, and so is no label."""
    above = sheet.codes[max(0, row - 20) : row, column : column + 2].tolist()
    shared = int(np.count_nonzero(sheet.codes[row])) > 1 and not is_when(sheet.row(row)[column])
    return shared and any(all(is_when(sheet.texts[code]) for code in pair) for pair in above)


def _telling_colours(
    sheet: Sheet, fills: dict[Place, Hashable], merged: list[Range]
) -> list[Place]:
    """Empty cells of a grid whose colours are more than the shading of whole rows and columns."""
    if not fills or sheet.codes.size > MOST_COLOURED:
        return []
    filled = sheet.codes != 0
    spanned = filled.copy()
    for (top, left), (bottom, right) in merged:
        spanned[top : bottom + 1, left : right + 1] = True
    empty = ~spanned & (filled.cumsum(axis=1) > 0) & (filled.cumsum(axis=0) > 0)
    cells = {(row, column): fills.get((row, column)) for row, column in np.argwhere(empty).tolist()}
    for axis in (1, 0):
        lines: dict[int, Counter[Hashable]] = defaultdict(Counter)
        for place, colour in cells.items():
            lines[place[axis]][colour] += 1
        shaded = {
            line
            for line, colours in lines.items()
            if any(fill and 5 * times >= 4 * colours.total() for fill, times in colours.items())
        }
        cells = {place: colour for place, colour in cells.items() if place[axis] not in shaded}
    found = [place for place, colour in cells.items() if colour]
    spread = all(len({place[axis] for place in found}) > 1 for axis in (0, 1))
    return found if spread and len(found) > 3 else []


def day_shown(number: object, number_format: str) -> str:
    """A small number in a date's format, which shows a day or a weekday and means no date.

    >>> day_shown(5, "d"), day_shown(2, "ddd"), day_shown(46000, "d"), day_shown(1, "h:mm")
    ('5', 'Mon', '', '')
    """
    if not isinstance(number, int | float) or number not in range(1, 32):
        return ""
    if (letters := date_letters(number_format)) in ("d", "dd"):
        return str(int(number))
    weekday = letters in ("ddd", "dddd", "aaa", "aaaa")
    return "Sat Sun Mon Tue Wed Thu Fri".split()[int(number) % 7] if weekday else ""


def date_letters(number_format: str) -> str:
    """The letters of a number format that stand for parts of a date or time."""
    fields = re.sub(r'"[^"]*"|\[\$[^\]]*\]|\\.|;.*', "", number_format.lower())
    return re.sub("[^a-z]", "", fields)
