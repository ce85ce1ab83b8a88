"""Which row of a sheet holds the headings."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from tempfair_core.intake import vocabulary
from tempfair_core.intake.amounts import is_number
from tempfair_core.intake.cells import bare
from tempfair_core.intake.date_text import is_date, is_serial, is_when, period_noun, weekday_of
from tempfair_core.intake.sheet import Sheet

_WINDOW = 40
_WIDEST = 60
_PURPOSES = (
    vocabulary.WHO,
    vocabulary.WHEN,
    vocabulary.WHAT,
    vocabulary.EFFORT,
    vocabulary.RESERVED[3:],
)


def _is_dated(text: str) -> bool:
    return is_date(text) or is_serial(text) or period_noun(text) is not None


def counts_days(cells: Sequence[str]) -> bool:
    """Whether the cells hold days of the month in a row, like 29, 30, 1, 2, 3."""
    days = [int(text) for text in cells if text.isdecimal() and len(text) < 3]
    steps = [
        after - before == 1 or (after == 1 and before > 27) for before, after in pairwise(days)
    ]
    return len(days) >= 5 and all(steps) and 2 * len(days) > sum(map(bool, cells))


def is_time_axis(cells: Sequence[str]) -> bool:
    """Whether a row names times across its columns, as the top of a roster does."""
    filled = [text for text in cells[1:_WIDEST] if text]
    times = {text for text in filled if is_when(text) or is_serial(text)}
    enough = 2 * sum(text in times for text in filled) > len(filled)
    return (len(times) > 1 and enough) or counts_days(filled)


def find_heading_row(sheet: Sheet) -> tuple[int, int]:
    """The row of the headings from 1, or 0 without any, and how many rows precede the data."""
    numbers = np.flatnonzero(sheet.codes.any(axis=1))[: _WINDOW + 1].tolist()
    first_column = int(np.flatnonzero(sheet.codes[numbers].any(axis=0))[0])
    cut = sheet.codes[numbers, first_column : first_column + _WIDEST].tolist()
    rows = [[sheet.texts[code] for code in row] for row in cut]
    sizes = [sum(map(bool, row)) for row in rows]
    least = 2 if 2 * sum(size > 1 for size in sizes) > len(sizes) else min(2, max(sizes))
    best: tuple[tuple[int, float], int] | None = None
    data: list[int] = []
    for index, row in enumerate(rows[:_WINDOW]):
        if sizes[index] < least:
            continue
        score = _score(row, rows[index + 1 : index + 4])
        if score is None:
            data.append(index)
            # Two cells may be "Exported: 5 January" above the table, but more are the table.
            if sizes[index] > 2 and (best or len(data) > 2) and 2 * sizes[index] > max(sizes):
                break
            if len(data) > 8:
                break
        elif not data or (index + 1 < len(rows) and _starts_anew(index, data, sizes, score)):
            if best is None or score > best[0] or (data and best[1] < data[-1]):
                best = score, index
    if best is None or _is_data(rows[best[1]], rows[best[1] + 1 :], best[0]):
        first = next((index for index, size in enumerate(sizes) if size >= least), 0)
        return 0, numbers[first]
    return numbers[best[1]] + 1, numbers[best[1]] + 1


def _starts_anew(index: int, data: list[int], sizes: list[int], score: tuple[int, float]) -> bool:
    """Whether a row below some data is the real heading, and that data only export details."""
    if sizes[index] > max(sizes[row] for row in data):
        return score[0] > 0 or len(sizes) - index > index
    return score[0] > 1 and sizes[index] == sizes[index + 1] and len(sizes) - index > index


def _score(row: list[str], below: list[list[str]]) -> tuple[int, float] | None:
    """How much a row looks like headings; None if it looks like data."""
    filled = [text for text in row if text]
    words = {bare(text[:60]) for text in filled}
    known = sum(not words.isdisjoint(purpose) for purpose in _PURPOSES)
    times = [column for column, text in enumerate(row) if text and _is_dated(text)]
    if is_time_axis(row):
        under = [other[column] for other in below for column in times if other[column]]
        if 2 * sum(map(_is_dated, under)) <= len(under):
            # Of two rows of times, such as weekdays over dates, the dates say more.
            return (3 if times or counts_days(row) else 2), len(set(filled))
    if known < 2 and (times or any(map(is_number, filled))):
        reserved = not words.isdisjoint(vocabulary.RESERVED[:3]) and not is_number(row[0])
        if not reserved:
            return None
    if known < 2 and weekday_of(row[0]) is not None:
        return None
    return (known if known > 1 else 0), len(set(filled)) + known / 2


def _is_data(row: list[str], below: list[list[str]], score: tuple[int, float]) -> bool:
    """Whether supposed headings come again below, one at a time, as names and duties do."""
    if score[0] or any(bare(text) in purpose for text in row for purpose in _PURPOSES):
        return False
    others = [other for other in below if other != row]
    again = [
        any(other[column] == text for other in others) for column, text in enumerate(row) if text
    ]
    return 2 * sum(again) > len(again)
