"""Which time each cell of a sheet belongs to, wherever on the sheet the times stand.

The work is done as if the times ran across. Where they run down, the arrays are transposed.
"""

import re
from enum import IntEnum
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tempfair_core.intake import vocabulary
from tempfair_core.intake.cells import bare
from tempfair_core.intake.sheet import Sheet
from tempfair_core.intake.time.clock import clock_range
from tempfair_core.intake.time.date_text import (
    is_date,
    is_serial,
    language_of,
    period_noun,
    season_of,
    weekday_of,
)
from tempfair_core.intake.time.month_bands import DayRow, dates_of
from tempfair_core.intake.time.time_row import counts_days, day_of_month, dotted_days, weekday_run

Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]
_MAR = re.compile("(?i)mar")
_SHIFT = re.compile(r"\d\d?(?:[.:][0-5][05])? ?- ?\d\d?(?:[.:][03]0)?")
_WITH_PART = re.compile(r"(.*?[^\W_])[_ ,/-]+([^\W\d_]+|\d[\d:.apm]* ?- ?\d[\d:.apm]*)")


class Sort(IntEnum):
    """What a cell says about time."""

    NOTHING = 0
    DATE = 1
    DAY = 2  # of a month
    LABEL = 3  # "Week 3", or any text that a user marked
    MONTH = 4
    WEEKDAY = 5


class When(NamedTuple):
    """A time as `read_timeline` takes it. Sorted, these are in the order of the sheet."""

    line: int
    place: int
    text: str
    weekday: int | None = None  # within the week that `text` names
    part: str = ""  # of the day, where its label ends in one


def nearest(mask: Mask, axis: int) -> Indices:
    """For each cell, the index along `axis` of the last true cell up to it, or -1."""
    index = np.arange(mask.shape[axis]).reshape((-1, 1) if axis == 0 else (1, -1))
    return np.maximum.accumulate(np.where(mask, index, -1), axis=axis)


def nearest_either_way(mask: Mask, axis: int) -> Indices:
    """`nearest`, or where there is none, the first true cell after it."""
    before = nearest(mask, axis)
    first = np.where(mask.any(axis=axis), mask.argmax(axis=axis), -1)
    return np.where(before >= 0, before, np.expand_dims(first, axis))


class Times:
    """The times on a sheet: those `marked`, or else those that its `free` cells seem to hold.

    Times that stand within a range of `people` count either way. `line`, `begins` and `starts` are
    turned: each line's line of times, the place where each cell's time begins, and those places.
    """

    def __init__(self, sheet: Sheet, marked: Mask, free: Mask, people: Mask) -> None:
        self._texts, self._title = sheet.texts, sheet.name
        self._language = language_of([sheet.name, *(t for t in sheet.texts[:3000] if len(t) < 30)])
        # "Mar 5" is a Tuesday only among days with other weekdays.
        days = (text for text in sheet.texts[:3000] if day_of_month(text))
        self._tuesday = any(re.search(r"[^\W\d]", _MAR.sub("", text)) for text in days)
        sorts = np.array([self._sort(text) for text in sheet.texts], np.int8)[sheet.codes]
        found = np.where(free, sorts, 0)
        counting = self._counting_days(sheet, found == Sort.DAY)
        found[((found == Sort.DAY) & ~counting) | ~_among_times(sheet, found)] = 0
        chosen, self._within = found, np.zeros_like(marked)
        if marked.any():
            chosen = self._as_marked(sheet, np.where(marked, sorts, 0), marked, counting)
        self.sort = _main_sort(chosen)
        main, filled = (chosen == self.sort) & (chosen != 0), sheet.codes != 0
        self.across = _run_across(main, filled, people)
        main |= (found == self.sort) & (found != 0) & people
        main = self.turned(self._lines(*map(self.turned, (main, found, filled, marked))))
        others = np.where(chosen != 0, chosen, found)
        self.cells: Mask = main | ((others != 0) & ((others != Sort.MONTH) | marked))
        self.months: Mask = others == Sort.MONTH
        self._codes, self._others = self.turned(sheet.codes), self.turned(others)
        self._anchor(self.turned(main))
        self._take_weekdays()
        self._days = self._dated_days() if self.sort == Sort.DAY else self._dotted_days()

    def turned(self, grid: NDArray) -> NDArray:
        """A grid of the sheet with the times across. Turning it again gives it back."""
        return grid if self.across else grid.T

    def _as_marked(self, sheet: Sheet, sorts: NDArray, marked: Mask, counting: Mask) -> NDArray:
        """The sorts of the marked cells. Unless they are mostly times, each is a label."""
        days = sorts == Sort.DAY
        if not ((counting & days).any() or self._counting_days(sheet, marked).any()):
            sorts[days] = 0
        elif days.sum() > (sorts == Sort.DATE).sum():
            return np.where(days, sorts, 0)
        # Hours or places that come again under each date are not times of their own.
        uses = np.bincount(sheet.codes[marked], minlength=len(sheet.texts))[sheet.codes]
        other = marked & (sorts == 0)
        if (sorts == Sort.DATE).sum() > 1 and 2 * (uses[other] > 1).sum() > other.sum():
            self._within = other
        elif 3 * other.sum() > marked.sum():
            return np.where(marked, Sort.LABEL, 0)
        return sorts

    def _lines(self, main: Mask, found: NDArray, filled: Mask, marked: Mask) -> Mask:
        """The times with those of other blocks, and without a stray date among other things."""
        if marked.any() and self.across:  # one block's row of times stands for those below it
            places = marked.any(axis=0)
            like = (found == self.sort) & (found != 0)
            mostly = 2 * (like & places).sum(axis=1) > filled[:, places].sum(axis=1)
            main = main | (like & mostly[:, None] & (places | (self.sort == Sort.DAY)))
        sizes = main.sum(axis=1)
        kept = (3 * sizes >= sizes.max(initial=0)) | (
            2 * sizes > filled[:, main.any(axis=0)].sum(axis=1)
        )
        main = main & (kept | marked.any(axis=1))[:, None]
        if self.sort == Sort.DAY:  # a day of the month before may be written out
            main |= (found == Sort.DATE) & main.any(axis=0) & main.any(axis=1, keepdims=True)
        return main

    def _take_weekdays(self) -> None:
        """Weekdays too short to tell alone, such as "M" or "火", in a line next to the times."""
        lines, run = np.flatnonzero(self._main.any(axis=1)).tolist(), set[str]()
        for line in lines[:400]:
            for beside in {line - 1, line + 1} & set(range(len(self._codes))):
                places = np.flatnonzero(self._main[line] & (self._codes[beside] != 0))
                texts = [self._text(beside, place) for place in places[:400].tolist()]
                if texts and (run >= set(texts) or (len(texts) > 4 and weekday_run(texts))):
                    run.update(texts)
                    self.turned(self.cells)[beside, places] = True

    def _sort(self, text: str) -> Sort:
        if not text or len(text) > 60:
            return Sort.NOTHING
        if day_of_month(text) and (self._tuesday or not _MAR.search(text)):
            return Sort.DAY
        if self._month(text) is not None and not re.search(r"(?<!\d)\d\d?(?!\d)", text):
            return Sort.MONTH
        # Shifts such as "9-5" and "7-15" could pass for dates.
        if (is_date(text) and not _SHIFT.fullmatch(text)) or is_serial(text):
            return Sort.DATE
        if period_noun(text) or season_of(text):
            return Sort.LABEL
        return Sort.WEEKDAY if len(text) > 2 and self._weekday(text) is not None else Sort.NOTHING

    def _month(self, text: str) -> int | None:
        words = bare(text).split()
        named = [self._language.months.get(word) for word in words if len(word) > 2]
        alone = len(words) == 1 or re.search(r"20\d\d", text)
        return next(filter(None, named), None) if alone else None

    def _weekday(self, text: str) -> int | None:
        return self._language.weekdays.get(bare(text), weekday_of(text))

    def _counting_days(self, sheet: Sheet, days: Mask) -> Mask:
        """Those of these cells that lie in a row or a column that counts through a month."""
        counting = np.zeros_like(days)
        for codes, mask, out in (
            (sheet.codes, days, counting),
            (sheet.codes.T, days.T, counting.T),
        ):
            lines = {
                line: [self._texts[code] for code in codes[line][mask[line]][:400].tolist()]
                for line in np.flatnonzero(mask.any(axis=1)).tolist()
            }
            full = {line for line, texts in lines.items() if counts_days(texts, 4)}
            # A first or last week is shorter, with each day as wide as in the others.
            widths = {len(lines[line]) // len(set(lines[line])) for line in full}
            for line, texts in lines.items():
                most = 2 * len(texts) >= np.count_nonzero(codes[line])
                short = most and len(texts) / len(set(texts)) in widths and counts_days(texts, 2)
                out[line] |= mask[line] & (line in full or short)
        return counting

    def _anchor(self, main: Mask) -> None:
        """Find each cell's time: the line of times above it, and the place in that line."""
        # Of a start and an end, the start says when.
        main = main & ~np.vstack([np.zeros_like(main[:1]), main[:-1]])
        self._main = main
        line = nearest_either_way(np.asarray(main.any(axis=1, keepdims=True)), 0)[:, 0]
        place, index = nearest(main, 1), np.arange(main.shape[1])
        # A time also holds for the blanks after it, as far as any other in its line does.
        gaps = np.where(main[:, 1:] & (place[:, :-1] >= 0), index[1:] - place[:, :-1], 1)
        reach = gaps.max(axis=1, initial=1)[:, None]
        reach[main.sum(axis=1) == 1] = reach.max(initial=1)
        within = self.turned(self._within)
        place[((index - place >= reach) | ((self._codes != 0) & ~main)) & ~within] = -1
        self.line, self._place = line, np.where(line[:, None] >= 0, place[line], -1)
        # A merged heading repeats its time over the further columns.
        again = main & (self._codes == np.roll(self._codes, 1, axis=1)) & self.across
        self.begins = nearest(main & ~(again & (index > 0)), 1)[line]
        self.starts: Mask = (self.begins == index) & (self._place >= 0)
        self.timed: Mask = self.turned((self._place >= 0) & ~main.any(axis=1, keepdims=True))
        self.lines: Mask = self.turned(np.broadcast_to(main.any(axis=1, keepdims=True), main.shape))

    def _dated_days(self) -> dict[tuple[int, int], str]:
        """Days of the month as dates, by the months that are named before them."""
        lines, rows = np.flatnonzero(self._main.any(axis=1)).tolist(), []
        months = np.argwhere(self._others == Sort.MONTH)[:400].tolist()
        years = re.findall(r"(?<![\d./-])20\d\d(?!\d)", " ".join(self._texts[:40]))
        for before, line in pairwise([-1, *lines]):
            places = np.flatnonzero(self._main[line]).tolist()
            days = {at: day for at in places if (day := day_of_month(self._text(line, at)))}
            band = max((row for row, _ in months if before < row <= line), default=None)
            bands = {place: self._text(row, place) for row, place in months if row == band}
            titles = [*(self._text(*at) for at in months[:1]), self._title] * (before < 0)
            rows.append(DayRow(days, bands, " ".join([*titles, *years[:1]])))
        dated = zip(lines, dates_of(rows, wall_calendar=False), strict=True)
        return {(line, place): text for line, dates in dated for place, text in dates.items()}

    def _dotted_days(self) -> dict[tuple[int, int], str]:
        """Dates for a run such as 6.1, 6.2, 6.3, 6.4."""
        places = [(line, place) for line, place in np.argwhere(self._main)[:400].tolist()]
        return dict(zip(places, dotted_days([self._text(*at) for at in places]), strict=False))

    def _text(self, line: int, place: int) -> str:
        return self._texts[self._codes[line, place]]

    def of(self, targets: Mask) -> list[When]:
        """The time of each of these `timed` cells, in the order of `np.argwhere(turned(...))`."""
        beside = {sort: nearest(self._others == sort, 1) for sort in (Sort.WEEKDAY, Sort.MONTH)}
        titles = np.isin(self._others, (Sort.DATE, Sort.LABEL))
        title_line = nearest(np.asarray(titles.any(axis=1, keepdims=True)), 0)[:, 0]
        planner = self._main.any(axis=1).sum() == 1 and self.sort == Sort.DAY
        title_place, parts = nearest_either_way(titles, 1), self._parts()
        weeks, found = self._weeks() if self.sort == Sort.WEEKDAY else {}, []
        for row, column in np.argwhere(self.turned(targets)).tolist():
            at = int(self.line[row]), int(self._place[row, column])
            when = When(*at, self._days.get(at) or self._text(*at))
            if self.sort == Sort.WEEKDAY and (line := int(title_line[row])) >= 0:
                first = int(title_place[line, column])
                when = When(line, first, self._text(line, first), self._weekday(when.text))
            elif when.text in parts:
                when = when._replace(text=parts[when.text][0], part=parts[when.text][1])
            elif self.sort == Sort.WEEKDAY:
                when = when._replace(text=weeks[at])
            elif planner and (place := beside[Sort.MONTH][row, column]) >= 0:
                month = self._text(row, place)
                when = When(row, at[1], f"{day_of_month(self._text(*at))} {month}")
            elif (place := beside[Sort.WEEKDAY][row, column]) >= 0:
                when = when._replace(weekday=self._weekday(self._text(row, place)))
            found.append(when)
        return found

    def _parts(self) -> dict[str, tuple[str, str]]:
        """Labels such as "Day 3 Early" and "Day 3 Late", each parted into its round and shift."""
        texts = [self._texts[code] for code in np.unique(self._codes[self._main]).tolist()]
        found = (_WITH_PART.fullmatch(text) for text in texts if len(text) < 60)
        parts = {m[0]: (m[1], m[2]) for m in found if m and self.sort == Sort.LABEL}
        shifts = all(vocabulary.is_duty(part) or clock_range(part) for _, part in parts.values())
        rounds = len({time for time, _ in parts.values()})
        return parts if shifts and len(parts) == len(texts) > rounds > 1 else {}

    def _weeks(self) -> dict[tuple[int, int], str]:
        """Weekdays alone: a week ends where one comes again."""
        week, seen, labels = 1, list[str](), {}
        for line, place in np.argwhere(self._main).tolist():
            text = self._text(line, place)
            if text in seen[:-1] and text != seen[-1]:
                week, seen = week + 1, []
            seen.append(text)
            labels[line, place] = text if week == 1 else f"{text}, week {week}"
        return labels


def _run_across(times: Mask, filled: Mask, people: Mask) -> bool:
    """Times run the way in which they share their lines with the fewest other cells."""
    rows, columns = times.any(axis=1), times.any(axis=0)
    if columns.sum() == 1 < rows.sum() and people.any() and not people[:, columns].any():
        return False  # each date is a title, beside what follows it
    return bool(filled[rows].sum() < filled[:, columns].sum())


def _among_times(sheet: Sheet, sorts: NDArray) -> Mask:
    """All cells but a weekday that stands alone among names, as Sal and Sun can."""
    words, filled = sorts == Sort.WEEKDAY, sheet.codes != 0
    kept = ~words
    for axis in (0, 1):
        mostly = 2 * (sorts != 0).sum(axis, keepdims=True) > filled.sum(axis, keepdims=True)
        low = np.where(words, sheet.codes, len(sheet.texts)).min(axis, keepdims=True)
        kept |= mostly | ((sheet.codes * words).max(axis, keepdims=True) > low)
    return kept


def _main_sort(sorts: NDArray) -> Sort:
    """The sort of time that the duties go by: the finest that there is enough of."""
    counts = np.bincount(sorts.ravel(), minlength=len(Sort))[1:]
    enough = [sort for sort in Sort if sort and 2 * counts[sort - 1] >= counts.max() > 0]
    return enough[0] if enough else Sort.NOTHING
