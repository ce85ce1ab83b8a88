"""Which row of a sheet holds the headings."""

import re
from collections.abc import Sequence
from itertools import chain, groupby, takewhile
from operator import eq
from typing import NamedTuple

import numpy as np

from tempfair_core.intake import vocabulary
from tempfair_core.intake.amounts import is_number
from tempfair_core.intake.cells import bare, fold, heading_words
from tempfair_core.intake.codes import is_time_off
from tempfair_core.intake.sheet import Sheet, section_numbers
from tempfair_core.intake.time.clock import clock_range
from tempfair_core.intake.time.date_text import (
    is_date,
    is_serial,
    is_when,
    period_noun,
    weekday_of,
)
from tempfair_core.intake.time.month_bands import month_in
from tempfair_core.intake.time.time_row import (
    counts_days,
    day_of_month,
    spelling_of,
    time_cells,
    weekday_run,
)

_YEAR = re.compile(r"\d{4}-\d\d-")
_WINDOW = 60
_WIDEST = 60
_LONGEST_PREAMBLE = 15
_PURPOSES = (
    vocabulary.WHO,
    vocabulary.WHEN,
    vocabulary.WHAT,
    vocabulary.EFFORT,
    vocabulary.RESERVED[3:],
)

Row = list[str]


class _Fit(NamedTuple):
    """How well a row would serve as the headings. The greater is the better."""

    rank: int  # 3 for dates or a value table's words, 2 for weekdays or usual headings, else 0
    covered: int  # how many well-filled columns it names
    known: int


def find_heading_row(sheet: Sheet) -> tuple[int, int]:
    """The row of the headings from 1, or 0 without any, and how many rows precede the data."""
    numbers = np.flatnonzero(sheet.codes.any(axis=1))[:_WINDOW]
    used = np.flatnonzero(sheet.codes[numbers].any(axis=0))
    cut = sheet.codes[numbers, used[0] : used[0] + _WIDEST].tolist()
    rows = [[sheet.texts[code] for code in row] for row in cut]
    sections = section_numbers(numbers).tolist()
    kept = _table_rows(rows, sections)
    while _lists_a_column(rows[kept[0]], [rows[index] for index in kept[1:]]):
        del kept[0]
    # What follows a gap is another table, unless only a row of headings stands above it.
    reach = sum(sections[index] <= sections[kept[:2][-1]] for index in kept)
    found = _best_headings([rows[index] for index in kept], min(reach, _LONGEST_PREAMBLE))
    gaps = [c for c in range(3, len(rows[0])) if sum(bool(rows[i][c]) for i in kept) < 2]
    if found is None and gaps:  # the numbers of a tally beside the table may hide its headings
        found = _best_headings([rows[index][: gaps[0]] for index in kept], min(reach, 3))
    if found is None:
        title = [text for text in rows[kept[0] - 1] if text] if kept[0] else []
        dated = len(title) == 1 and is_date(title[0]) and not rows[kept[0]][0]
        return 0, int(numbers[kept[0] - dated])
    return int(numbers[kept[found]]) + 1, int(numbers[kept[found]]) + 1


def _size(row: Row) -> int:
    return sum(map(bool, row))


def _is_dated(text: str) -> bool:
    return is_date(text) or is_serial(text) or period_noun(text) is not None


def _type_of(text: str) -> str:
    return text and ("number" if is_number(text) else "time" if _is_dated(text) else "word")


def _table_rows(rows: list[Row], sections: list[int]) -> list[int]:
    """The rows that are left without the titles and the details above the table."""
    wide = [index for index, row in enumerate(rows) if _size(row) > 1]
    if wide and _heads_unfilled_rows(rows[wide[0]], rows[wide[0] + 1 :]):
        return list(range(wide[0], len(rows)))
    if 4 * len(wide) <= len(rows) or (len(wide) == 1 and wide[0] < len(rows) - 2):
        lone = [index for index in range(len(rows)) if index not in wide]
        return [index for index in lone if sections[index] == sections[lone[len(lone) // 2]]]
    labelled = list(takewhile(lambda index: _is_label_and_value(rows[index]), wide))
    wide = wide[len(labelled) :] if 2 * len(labelled) <= len(wide) else wide
    while True:
        first = [index for index in wide if sections[index] == sections[wide[0]]]
        rest = wide[len(first) :]
        if not rest or not _is_preamble([rows[i] for i in first], [rows[i] for i in rest]):
            return wide
        wide = rest


def _heads_unfilled_rows(row: Row, below: list[Row]) -> bool:
    """Whether a row is the headings of a table in which most rows have only their first cell."""
    lone = [other[0] for other in below if other[0] and _size(other) == 1]
    fit = _fit(row, below[:3], ())
    if fit is None or 2 * len(lone) <= len(below) or any(_size(o) > _size(row) for o in below):
        return False
    return fit.rank > 0 or 2 * sum(map(_is_dated, lone)) > len(lone)


def _lists_a_column(row: Row, below: list[Row]) -> bool:
    """Whether a row spreads out what one column below it holds: the team, or a key to the codes."""
    firsts = {re.split("[;:=(]", text)[0].strip() for text in row if text}
    if len(firsts) < max(2, _size(row)) or any(map(_is_dated, row)) or len(below) < 4:
        return False
    if not row[0] or any(heading_words(text) in words for text in row for words in _PURPOSES):
        return False
    columns = list(zip(*below[2:], strict=True))
    shared = sorted(len(firsts.intersection(column)) for column in columns)
    dated = any(all(map(_is_dated, column[:4])) for column in columns)
    return dated and shared[-1] == sum(shared) > max(1, len(firsts) / 2)


def _is_label_and_value(row: Row) -> bool:
    """Like "Ward:, 4" or "Last updated, 5 January"."""
    cells = [text for text in row if text]
    colons = cells[0].endswith(":") and not cells[1].endswith(":")
    return colons or (len(cells) == 2 and vocabulary.is_detail(cells[0]))


def _is_preamble(first: list[Row], rest: list[Row]) -> bool:
    """Whether the rows above an empty one are details about the table below it."""
    if _is_tally_of(first, rest):
        return True
    below_it = {place for row in rest for place in enumerate(row)}
    again = [place in below_it for row in first for place in enumerate(row) if place[1]]
    if len(first) > 1 and 2 * sum(again) > len(again):
        return False  # the first of several blocks that are alike
    if _has_days(first[:_LONGEST_PREAMBLE][:-1]) or (
        _has_days(first[-1:]) and not _has_days(rest[:3])
    ):
        return False
    top = _fit(first[0], first[1:4], ())
    if len(first) > _LONGEST_PREAMBLE or (top and top.rank and len(first) > 1):
        return False
    if len(first) == 1:  # which may be the headings, set off from their table
        below = _fit(rest[0], rest[1:4], ())
        narrow = _size(first[0]) < _size(rest[0]) - 1
        if top is None:
            return below is not None or _size(first[0]) < _size(rest[0])
        return below is not None and (below.rank > top.rank or narrow)
    types = [{_type_of(row[column]) for row in first[1:]} - {""} for column in range(len(first[0]))]
    regular = all(len(found) < 2 for found in types)
    typed = any(found - {"word"} for found in types)
    if regular and (_size(first[0]) > 2 or (typed and len(first) > 2)):
        return False
    below = _fit(rest[0], rest[1:4], ())
    larger = sum(map(_size, rest)) > sum(map(_size, first))
    return (below is not None and (larger or below.rank > 0)) or (larger and not regular)


def _has_days(rows: list[Row]) -> bool:
    return any(len(time_cells(row)) > 4 for row in rows)


def _is_tally_of(first: list[Row], rest: list[Row]) -> bool:
    """Whether some rows count up the people of a dated table below them."""
    named = set(chain(*rest[1:]))
    counts = all(
        row[0] in named and all(map(is_number, filter(None, row[1:]))) for row in first[1:]
    )
    return len(first) > 2 and counts and heading_words(rest[0][0]) in vocabulary.WHEN


def _best_headings(rows: list[Row], reach: int) -> int | None:
    dense = [c for c in range(len(rows[0])) if 2 * sum(bool(row[c]) for row in rows) >= len(rows)]
    best: tuple[_Fit, int] | None = None
    for index, row in enumerate(rows[:reach]):
        if any(_spans_days(row, lower) for lower in rows[index + 1 : index + 3]):
            continue
        fit = _fit(row, rows[index + 1 : index + 4], dense)
        if best and _is_first_week(rows[best[1]], row):
            break
        if fit is None:
            if _begins_data(rows, index, best, dense):
                break
        elif best is None or (fit > best[0] and not _is_under(rows[best[1]], best[0], row, dense)):
            best = fit, index
    if best is None or _is_data(rows[best[1]], rows[best[1] + 1 :], best[0]):
        return None
    return best[1]


def _spans_days(row: Row, lower: Row) -> bool:
    """Whether a row only titles the weeks or months whose days a lower row names."""
    if not (times := time_cells(lower)):
        return False
    days = [lower[column] for column in times]
    titles = [text for text, _ in groupby(filter(None, row[times[0] : times[-1] + 1]))]
    if not 0 < 2 * len(titles) <= len(days):
        return False
    if counts_days(days) and all(month_in(text) is not None for text in titles):
        return True
    corner = not lower[0] or bare(lower[0]) in (*vocabulary.WHO, *vocabulary.WHAT, *vocabulary.WHEN)
    # Dates that are merged over several columns each are the headings themselves.
    coarse = all(period_noun(text) or not any(map(day_of_month, text.split())) for text in titles)
    if counts_days(days, 7) and not is_date(row[0]) and coarse:
        return True
    timely = coarse and all(map(is_when, titles)) and not any(map(is_date, titles[2:3]))
    return (
        corner
        and not row[0]
        and timely
        and bool(weekday_run(days) or counts_days(days) or is_date(days[0]))
    )


def _begins_data(
    rows: list[Row], index: int, best: tuple[_Fit, int] | None, dense: Sequence[int]
) -> bool:
    """Whether a row with a date or a number is the table's first, and no detail above it."""
    if best and best[0].rank and index > best[1]:
        return best[0].rank == 3 or 2 * _size(rows[index]) > len(dense) or _size(rows[index]) > 2
    types = [list(map(_type_of, row)) for row in rows[index : index + 2]]
    if index + 2 < len(rows) and types[1][0] == "word" and _is_dated(rows[index + 2][0]):
        if not index and heading_words(rows[1][0]) in vocabulary.WHEN:
            return False  # a date as the title
    alike = all(len({*pair} - {""}) < 2 for pair in zip(*types, strict=True))
    return alike and _size(rows[index]) >= min(len(dense), 3)


def _is_first_week(headings: Row, row: Row) -> bool:
    """Whether a row has days under only some of a wall calendar's weekdays."""
    week = time_cells(headings)
    times = time_cells(row) or [column for column, text in enumerate(row) if text]
    if len(week) < 8 and [row[column] for column in times] == list("123456")[: len(times)]:
        return bool(times) and set(times) < set(week)
    if 0 < len(week) < 8 and times == week and row[week[0]] == "2":
        return True  # the first day stands alone in a row above
    return 0 < len(time_cells(row)) < 7 and set(times) < set(week)


def _is_under(headings: Row, fit: _Fit, row: Row, dense: Sequence[int]) -> bool:
    """Whether a row belongs to the table under these headings, however like headings it is."""
    if list(map(fold, row)) == list(map(fold, headings)):
        return True
    if {bare(headings[0]), bare(row[0])} == {"round", "item"}:  # a value table on its side
        return _size(headings) == _size(row)
    if times := time_cells(row):
        fractions = all(is_number(row[column]) for column in times) and not time_cells(headings)
        return fit.rank == 3 or (fractions and fit.covered == len(dense))
    return fit.rank == 3 and bool(time_cells(headings))


def _fit(row: Row, below: list[Row], dense: Sequence[int]) -> _Fit | None:
    """None for a row that looks like data."""
    words = set(map(heading_words, filter(None, row)))
    known = sum(not words.isdisjoint(purpose) for purpose in _PURPOSES)
    # The corner above the row labels is often left empty.
    covered = sum(bool(row[column]) or column == 0 for column in dense)
    reserved = len(words.intersection(vocabulary.RESERVED[:3]))
    if reserved > 1 and not is_number(row[0]):
        return _Fit(3, covered + 1, known)
    listed_down = _is_dated(row[0]) and any(_is_dated(other[0]) for other in below[:1])
    if (times := time_cells(row)) and (0 in times or not listed_down) and not _are_shifts(row):
        under = [other[column] for other in below for column in times if other[column]]
        spellings = {spelling_of(row[column]) for column in times}
        alike = [text for text in under if spelling_of(text) in spellings or _YEAR.match(text)]
        few = len(times) < 3  # two weekdays over more of them are a duty's start and end
        timed = sum(_is_dated(text) or (few and weekday_of(text) is not None) for text in alike)
        if 2 * timed <= len(under):
            # Of two rows of times, such as weekdays over dates, the dates say more.
            days = [row[column] for column in times]
            dated = any(character.isdigit() for character in days[0] + days[-1])
            return _Fit(3 if dated or not weekday_run(days) else 2, covered, known)
    for test in (_is_dated, is_number):
        hits = [column for column, text in enumerate(row) if text and test(text)]
        again = any(test(other[column]) for other in below for column in hits if other[column])
        named_by_numbers = reserved and not is_number(row[0]) and test is is_number
        year = hits == [0] and not again and re.fullmatch(r"20\d\d", row[0])  # in the corner
        if hits and (known < 2 or again) and not named_by_numbers and not year:
            return None
    if known < 2 and weekday_of(row[0]) is not None:
        return None
    return _Fit(2 if known > 1 else 0, covered, known)


def _are_shifts(row: Row) -> bool:
    """Hours such as "7-15" could pass for dates, but they come again among days off."""
    runs = [text for text, _ in groupby(row) if clock_range(text)]
    return len(set(runs)) < len(runs) and any(is_time_off(text) for text in row[1:] if text)


def _is_data(row: Row, below: list[Row], fit: _Fit) -> bool:
    """Whether supposed headings come again below, one at a time, as names and duties do."""
    if fit.rank or fit.known:
        return False
    marks = [text for text in row[1:] if text]
    if len(set(marks)) == 1 < len(marks) / 2 and any(marks[0] in o[1:] for o in below if o != row):
        return True  # a line of ticks
    # The same headings may stand over each week, with some small change.
    same = max(4, _size(row) // 2 + 1)
    others = [
        o for o in below if o != row and sum(map(eq, filter(None, row), filter(None, o))) < same
    ]
    again = [
        any(other[column] == text for other in others) for column, text in enumerate(row) if text
    ]
    cells = set(chain(*others))
    anywhere = [text in cells for text in row[1:] if text]
    return 2 * sum(again) > len(again) or (
        len(anywhere) > 2 and 3 * sum(anywhere) >= 2 * len(anywhere)
    )
