"""Dates without a year: which come after a New Year, and which year that is."""

from __future__ import annotations

import calendar
import re
from collections.abc import Sequence
from datetime import date
from itertools import accumulate, pairwise
from typing import NamedTuple

from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.cells import fold
from tempfair_core.intake.time.eras import respelled

_LEAP_YEAR = 2000
_YEAR = 366
_NEAR = 62  # days between neighbouring rows of a table that is in order


class Partial(NamedTuple):
    year: int | None
    month: int
    day: int | None  # None for a whole month
    weekday: int | None = None

    def __str__(self) -> str:
        parts = (self.day, calendar.month_name[self.month], self.year)
        return " ".join(str(part) for part in parts if part)

    def in_year(self, year: int) -> date | None:
        try:
            return date(year, self.month, 1 if self.day is None else self.day)
        except ValueError:
            return None

    def exists(self) -> bool:
        year = _LEAP_YEAR if self.year is None else self.year
        return 1900 <= year <= 2200 and self.in_year(year) is not None

    def rough_day(self) -> int:
        """A count of days, good for ordering and for telling near from far."""
        return (self.year or 0) * _YEAR + int((self.month - 1) * 30.5) + (self.day or 1) - 1

    def on_wrong_weekday(self, year: int | None = None) -> bool:
        year = year or self.year
        day = self.in_year(year) if year and self.weekday is not None else None
        return day is not None and day.weekday() != self.weekday


def place_in_years(
    partials: Sequence[Partial], place: str, attempt: Attempt, context: str
) -> tuple[list[date | None], bool]:
    """Each row's date, and whether the years are real."""
    if all(partial.year for partial in partials):
        return [partial.in_year(partial.year or 0) for partial in partials], True
    if any(partial.year for partial in partials):
        return _near_dated_rows(partials), True
    offsets = _new_years([partial.rough_day() % _YEAR for partial in partials])
    if max(offsets):
        attempt.assume("The dates have no year, and are taken to run across New Year.")

    def fits(year: int) -> bool:
        return not any(
            partial.in_year(year + offset) is None or partial.on_wrong_weekday(year + offset)
            for partial, offset in set(zip(partials, offsets, strict=True))
        )

    options, year = attempt.options, attempt.options.year
    context = respelled(fold(context))
    stated = {int(text) for text in re.findall(r"(?<![\d./-])20\d\d(?![\d.]|-\d\d-)", context)}
    if year is None and stated and len(stated) == max(offsets) + 1 and fits(min(stated)):
        year = min(stated)
        attempt.assume(f"The dates start in {year}, going by the text above the table.")
    known = year is not None
    if year is None:
        years = [year for year in range(2028, 2000, -1) if fits(year)] or [_LEAP_YEAR]
        year = years[0]
        if options.period == "week" or options.weekend or options.first_day or options.last_day:
            # Only the offer depends on today: a year is used unasked only if all agree.
            recent = range(date.today().year + 1, date.today().year - 7, -1)
            answers = {year: str(year) for year in recent if fits(year)} or {year: str(year)}
            question = f"{place}: the dates have no year, so their weekdays are not known."
            year = attempt.choose("year", f"{question} In which year do they start?", answers)
    pairs = zip(partials, offsets, strict=True)
    return [partial.in_year(year + offset) for partial, offset in pairs], known


def _new_years(days: list[int]) -> list[int]:
    """How many New Years lie between the earliest row and each row."""
    steps = [(after - before + _YEAR // 2) % _YEAR - _YEAR // 2 for before, after in pairwise(days)]
    followed = list(accumulate(steps, initial=days[0]))
    one_way = all(step >= 0 for step in steps) or all(step <= 0 for step in steps)
    within_a_year = max(followed) - min(followed) < _YEAR
    if all(abs(step) <= _NEAR for step in steps) or (one_way and within_a_year):
        return [day // _YEAR - min(followed) // _YEAR for day in followed]
    # Rows out of order: the table starts after the longest stretch of the year without a date.
    distinct = sorted(set(days))
    gaps = {after: after - before for before, after in pairwise(distinct)}
    over_new_year = distinct[0] + _YEAR - distinct[-1]
    start = max(gaps, key=gaps.__getitem__)
    if gaps[start] <= max(over_new_year, _NEAR):
        start = distinct[0]
    return [int(day < start) for day in days]


def _near_dated_rows(partials: Sequence[Partial]) -> list[date | None]:
    """A date without a year takes the one that puts it nearest to the row above."""
    anchor = next(partial for partial in partials if partial.year)
    previous = anchor.in_year(anchor.year or 0) or date.min
    placed = []
    for partial in partials:
        years = [partial.year] if partial.year else range(previous.year - 1, previous.year + 2)
        days = {abs(day - previous): day for year in years if (day := partial.in_year(year))}
        placed.append(days[min(days)] if days else None)
        previous = placed[-1] or previous
    return placed
