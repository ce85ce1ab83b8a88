"""Days of the month, completed by the months and years written above them."""

import re
from calendar import month_abbr
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from tempfair_core.intake import vocabulary
from tempfair_core.intake.cells import bare, fold
from tempfair_core.intake.time.date_text import language_of
from tempfair_core.intake.time.eras import respelled

_YEAR = re.compile(r"(?<!\d)(?:19[89]|20\d)\d(?!\d)")
_NUMBERED = (
    re.compile(r"(?<!\d)(\d\d?) ?[月월]"),
    re.compile(r"(?<![\d./-])20\d\d[-/._](\d\d?)(?![\d/]| ?[-–] ?\d{4})"),
    re.compile(r"(?<![\d./-])(?:\d\d?\.)?(\d\d?)[-/.]20\d\d(?!\d)"),
)
_SHORT_MONTHS = frozenset(vocabulary.words_in("short_months"))
_CHINESE = "一 二 三 四 五 六 七 八 九 十 十一 十二".split()


class DayRow(NamedTuple):
    """A row of day numbers, and what is written above it."""

    days: Mapping[int, int]  # by column, from left to right
    bands: Mapping[int, str]  # the texts over those columns
    title: str  # other text that is above the row or in its corner


def month_in(text: str) -> int | None:
    """The first month that a text names, from 0.

    >>> month_in("GENNAIO . 1"), month_in("2027年3月"), month_in("2027-02-01"), month_in("Team 4")
    (0, 2, 1, None)
    """
    text = respelled(fold(text[:200]))
    words = re.findall(r"[^\W\d]{3,}", bare(text))
    if len(words) > 1:  # in a title, "set" and "out" are not Portuguese months
        words = [word for word in words if len(word) > 3 or word in _SHORT_MONTHS]
    months = language_of(words).months if words else {}
    if named := [months[word] for word in words if word in months]:
        return named[0] - 1
    if chinese := re.search(r"([一二三四五六七八九十]+)月", text):
        return _CHINESE.index(chinese[1]) if chinese[1] in _CHINESE else None
    found = (int(match[1]) for pattern in _NUMBERED if (match := pattern.search(text)))
    return next((number - 1 for number in found if 0 < number < 13), None)


def dates_of(rows: Sequence[DayRow], wall_calendar: bool) -> list[dict[int, str]]:
    """A date for each day number. The months run on from row to row unless a label says otherwise.

    Where no month is named at all, the days are only numbered in order.
    """
    months: list[dict[int, int]] = []  # counted on from a January, so that years can pass
    month, last_day, first_year, named = 0, 0, None, False
    for row in rows:
        days = list(row.days.values())
        runs_on = 0 <= days[0] - last_day <= 3 or (last_day > 25 and days[0] < 4)
        again = bool(months) and not wall_calendar and not runs_on and row.days == rows[0].days
        start = min(months[0].values()) if again else month + (days[0] < last_day)
        passed = _months_passed(row.days)
        labels = _labels(row, passed, wall_calendar)
        present = {(start + step) % 12 for step in passed.values()}
        if labels and not (named and runs_on and {label for label, _ in labels} <= present):
            label, step = labels[0]
            shift = (label - step - start + 3) % 12 - 3
            if not named:  # the rows before this one lead up to it
                shift = label - step - start
                months = [{column: m + shift for column, m in done.items()} for done in months]
            start, named = start + shift, True
        months.append({column: start + step for column, step in passed.items()})
        month, last_day = start + max(passed.values()), days[-1]
        year = _YEAR.search(respelled(fold(" ".join([*row.bands.values(), row.title]))))
        if year and first_year is None and named:
            # A year in a band is that of its own month, which need not be the first.
            over = next((column for column, text in row.bands.items() if year[0] in text), None)
            step = labels[0][1] if labels else 0
            if over is not None and len(labels) > 1 and month_in(row.bands[over]) is not None:
                step = max((s for column, s in passed.items() if column <= over), default=0)
            first_year = int(year[0]) - (start + step) // 12
    pairs = [
        {column: (month, row.days[column]) for column, month in found.items()}
        for row, found in zip(rows, months, strict=True)
    ]
    if not named:
        return _numbered(pairs)
    return [{column: _text(*pair, first_year) for column, pair in row.items()} for row in pairs]


def _months_passed(days: Mapping[int, int]) -> dict[int, int]:
    passed = dict.fromkeys(days, 0)
    for before, after in pairwise(days):
        passed[after] = passed[before] + (days[after] < days[before])
    return passed


def _labels(row: DayRow, passed: Mapping[int, int], wall_calendar: bool) -> list[tuple[int, int]]:
    """Each month that is named, with how many months after the row's first day it is."""
    bands = {c: month for c, text in row.bands.items() if (month := month_in(text)) is not None}
    steps = [
        max((step for c, step in passed.items() if c <= column), default=0) for column in bands
    ]
    first_days = [column for column, day in row.days.items() if day == 1]
    if len(set(bands.values())) > 1 or (bands and min(bands) in first_days):
        return list(zip(bands.values(), steps, strict=True))
    text = " ".join([*row.bands.values(), row.title])
    month = next(iter(bands.values()), month_in(row.title))
    if month is None:
        return []
    # One title for a row that spans two months: a range names the first, a wall calendar begins
    # with the end of the month before, and otherwise it is the month with most of the days.
    several = len({month_in(part) for part in re.split(r"[-–—/~至]| to ", text)} - {None}) > 1
    sizes = list(passed.values())
    if several or (bands and len(sizes) <= 7 and not wall_calendar):
        return [(month, 0)]
    return [(month, max(sizes) if wall_calendar else max(sizes, key=sizes.count))]


def _text(month: int, day: int, first_year: int | None) -> str:
    later, index = divmod(month, 12)
    return f"{day} {month_abbr[index + 1]} {first_year + later if first_year else ''}".strip()


def _numbered(rows: list[dict[int, tuple[int, int]]]) -> list[dict[int, str]]:
    days = sorted({pair for row in rows for pair in row.values()})
    one_month = days[0][0] == days[-1][0]
    number = {pair: pair[1] if one_month else index for index, pair in enumerate(days, 1)}
    return [{column: f"Day {number[pair]}" for column, pair in row.items()} for row in rows]
