"""Which row of a sheet holds the headings."""

import re
from collections.abc import Sequence
from itertools import chain, groupby, pairwise

import numpy as np

from tempfair_core.intake import vocabulary
from tempfair_core.intake.amounts import is_number
from tempfair_core.intake.cells import bare, heading_words
from tempfair_core.intake.date_text import (
    is_date,
    is_serial,
    is_when,
    period_noun,
    weekday_of,
    weekdays_in,
)
from tempfair_core.intake.sheet import Sheet

_WINDOW = 40
_WIDEST = 60
_DAY_OF_MONTH = re.compile(
    r"(?:([^\W\d]{1,9})[ .,-]*)?(\d\d?)(?:st|nd|rd|th|\.0?|日)?(?:[ (]+([^\W\d]{1,9})\)?)?"
)
_PURPOSES = (
    vocabulary.WHO,
    vocabulary.WHEN,
    vocabulary.WHAT,
    vocabulary.EFFORT,
    vocabulary.RESERVED[3:],
)


def _is_dated(text: str) -> bool:
    return is_date(text) or is_serial(text) or period_noun(text) is not None


def day_of_month(text: str) -> int | None:
    """The day in "5", "5th", "Mon 5" or "5 (Mo)"."""
    match = _DAY_OF_MONTH.fullmatch(text)
    word = match and (match[1] or match[3])
    if not match or (
        word and weekday_of(word) is None and (len(word) > 2 or word + match[2] == text)
    ):
        return None
    return int(match[2]) if 0 < int(match[2]) < 32 else None


def counts_days(cells: Sequence[str], least: int = 5) -> bool:
    """Whether the cells hold days of the month in a row, like 29, 30, 1, 2, 3."""
    filled = [text for text in cells if text]
    days = [day for text in filled if (day := day_of_month(text))]
    plain = any(day_of_month(text) and is_number(text) for text in filled)
    # Three days pass between a Friday and a Monday.
    steps = [
        after - before in (1, 3) or (after < 4 and before > 25) for before, after in pairwise(days)
    ]
    running = 2 * sum(after - before == 1 for before, after in pairwise(days)) >= len(days) - 1
    enough = len(days) >= (least if plain else min(least, 3)) and 2 * len(days) > len(filled)
    return enough and all(steps) and (running or len(days) < 3)


def time_cells(cells: Sequence[str]) -> list[int]:
    """Where a row names times across its columns, as the top of a roster does; else nothing."""
    filled = [column for column, text in enumerate(cells) if text and column]
    texts = [cells[column] for column in filled]
    # "Name, 1, 2, 3" numbers its rounds.
    numbered = texts[:1] == ["1"] and bare(cells[0]) in (*vocabulary.WHO, *vocabulary.WHAT)
    if counts_days(texts, 3 if numbered else 5):
        return [column for column, text in enumerate(cells) if day_of_month(text)]
    for short, run in groupby(filled, lambda column: len(cells[column]) < 5):
        days = list(run)
        if short and len(days) >= 5 and weekdays_in([cells[column] for column in days]):
            return [0, *days] if weekdays_in([cells[c] for c in (0, *days)]) else days
    serials = [int(text[:5]) for text in texts if is_serial(text)]
    close = all(0 < abs(after - before) <= 31 for before, after in pairwise(serials))
    known = {text for text in set(cells) if is_when(text) or (close and is_serial(text))}
    times = [column for column in filled if cells[column] in known]
    distinct = {cells[column] for column in times}
    in_a_row = len(distinct) == len(times) > 2 and times[-1] - times[0] < len(times)
    if len(distinct) < 2 or not (2 * len(times) > len(filled) or in_a_row):
        return []
    return [0, *times] if cells[0] in known and _spelled_alike(cells[0], cells[times[0]]) else times


def spelling_of(text: str) -> str:
    """The pattern of a cell's words and marks: "x x/x" for "Mon 5/1"."""
    return re.sub(r"\d+|[^\W\d]+", "x", text)


def _spelled_alike(left: str, right: str) -> bool:
    """ "Week 1" over a column of names is not one of the times that follow it."""
    return spelling_of(left) == spelling_of(right) and (
        (weekday_of(left) is None, period_noun(left))
        == (weekday_of(right) is None, period_noun(right))
    )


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
        if best and score and _is_under(best, index, rows, numbers):
            continue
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


def _is_under(
    best: tuple[tuple[int, float], int], index: int, rows: list[list[str]], numbers: list[int]
) -> bool:
    """Whether a row belongs to the table under the best headings so far, or follows that table."""
    (known, _), top = best
    if sum(bare(text) in vocabulary.RESERVED for text in set(rows[top])) > 1:
        return True
    if index == top + 1 and {bare(rows[top][0]), bare(rows[index][0])} == {"round", "item"}:
        return sum(map(bool, rows[top])) == sum(map(bool, rows[index]))  # a table on its side
    if time_cells(rows[top]) and (known == 3 or index > top + 2):
        return time_cells(rows[index]) != [] or index > top + 2
    gap = numbers[index] - numbers[top] > index - top
    before, after = (sum(map(bool, chain(*part))) for part in (rows[top:index], rows[index:]))
    return gap and before >= after


def _starts_anew(index: int, data: list[int], sizes: list[int], score: tuple[int, float]) -> bool:
    """Whether a row below some data is the real heading, and that data only export details."""
    if sizes[index] > max(sizes[row] for row in data):
        return score[0] > 0 or len(sizes) - index > index
    return score[0] > 1 and sizes[index] == sizes[index + 1] and len(sizes) - index > index


def _score(row: list[str], below: list[list[str]]) -> tuple[int, float] | None:
    """How much a row looks like headings; None if it looks like data."""
    filled = [text for text in row if text]
    words = set(map(heading_words, filled))
    known = sum(not words.isdisjoint(purpose) for purpose in _PURPOSES)
    reserved = len(words.intersection(vocabulary.RESERVED[:3]))
    if reserved > 1 and not is_number(row[0]):
        return max(known, 3), len(set(filled))
    listed_down = _is_dated(row[0]) and any(_is_dated(other[0]) for other in below[:1])
    if (times := time_cells(row)) and (0 in times or not listed_down):
        under = [other[column] for other in below for column in times if other[column]]
        spellings = {spelling_of(row[column]) for column in times}
        alike = [text for text in under if spelling_of(text) in spellings]
        if 2 * sum(map(_is_dated, alike)) <= len(under):
            # Of two rows of times, such as weekdays over dates, the dates say more.
            return (2 if weekdays_in([row[column] for column in times]) else 3), len(set(filled))
    for test in (_is_dated, is_number):
        hits = [column for column, text in enumerate(row) if text and test(text)]
        again = any(test(other[column]) for other in below for column in hits if other[column])
        if (
            hits
            and (known < 2 or again)
            and (not reserved or is_number(row[0]) or (test is _is_dated and again))
        ):
            return None
    if known < 2 and weekday_of(row[0]) is not None:
        return None
    corner = not row[0] and all(row[1 : len(filled) + 1])  # left empty above the row labels
    return (known if known > 1 else 0), len(set(filled)) + corner + known / 2


def _is_data(row: list[str], below: list[list[str]], score: tuple[int, float]) -> bool:
    """Whether supposed headings come again below, one at a time, as names and duties do."""
    if score[0] or any(bare(text) in purpose for text in row for purpose in _PURPOSES):
        return False
    others = [other for other in below if other != row]
    again = [
        any(other[column] == text for other in others) for column, text in enumerate(row) if text
    ]
    cells = set(chain(*others))
    anywhere = [text in cells for text in row[1:] if text]
    wordy = len(anywhere) > 2 and not any(map(is_number, cells))
    return 2 * sum(again) > len(again) or (wordy and 3 * sum(anywhere) >= 2 * len(anywhere))
