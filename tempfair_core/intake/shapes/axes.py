"""The times across the top of a table, and any further rows of times down the sheet."""

import re
from calendar import day_name
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise

from tempfair_core.intake import vocabulary
from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.cells import bare
from tempfair_core.intake.doubts import choice, doubt
from tempfair_core.intake.people.given_names import is_given_name
from tempfair_core.intake.table.table import Table
from tempfair_core.intake.time.clock import clock_range
from tempfair_core.intake.time.date_text import is_date, is_serial, is_when, period_noun
from tempfair_core.intake.time.month_bands import DayRow, dates_of, month_in
from tempfair_core.intake.time.rounds import Moment, Timeline, read_timeline
from tempfair_core.intake.time.time_row import (
    counts_days,
    day_of_month,
    dotted_days,
    months_in,
    spelling_of,
    weekday_run,
    with_slips,
)
from tempfair_core.intake.time.whens import title_above
from tempfair_core.model.items import Cell

_TALLEST_HEADING = 4  # rows above a row of times that can add a month or a weekday to it


@dataclass
class Axis:
    """A row of times, which governs the rows below it as far as the next one."""

    row: int  # in the sheet
    cells: dict[int, str]  # by column of the table
    weekdays: dict[int, int] = field(default_factory=dict)
    moments: dict[int, Moment | None] = field(default_factory=dict)
    month: str = ""  # where each row below day numbers is a month

    def spans(self, table: Table) -> list[range]:
        """Each time's columns: several where its heading was merged over "AM, PM" or "In, Out"."""
        runs = [list(run) for _, run in groupby(self.cells, self.cells.get)]
        steps = Counter(after[0] - before[0] for before, after in pairwise(runs))
        width = steps.most_common(1)[0][0] if steps else 1
        own = _row_of(table, self.row)
        spans = []
        for run in runs:
            end = run[-1] + 1
            while end < min(run[0] + width, len(own)) and not own[end]:
                end += 1
            spans.append(range(run[0], end))
        return spans


@dataclass
class Axes:
    """The rows of times, and for each row of the table the one that governs it."""

    rows: list[Axis]
    of_row: list[Axis | None] = field(default_factory=list)  # None for a row that says when
    weekly: bool = False  # whether weekdays head the table, as in a wall calendar


def _row_of(table: Table, row: int) -> list[str]:
    """A row of the sheet, by the table's columns."""
    cells = table.sheet.row(row - 1) if row else [""] * table.sheet.codes.shape[1]
    return [cells[position] for position in table.positions]


def find_axes(table: Table, times: Sequence[int], label: int | None) -> Axes:
    """The rows of times. `times` are the columns of the first, and `label` names the rows."""
    top = {column: table.headings[column] or table.names[column] for column in times}
    axes = Axes([Axis(table.heading_row, top)])
    weekdays = _weekdays(top) or next(filter(None, _weekdays_above(table, times)), {})
    axes.rows[0].weekdays, repeats = weekdays, list(table.repeats)
    axes.weekly = 0 < len(set(weekdays.values())) == len(list(groupby(weekdays.values())))
    by_weekday = bool(_weekdays(top)) and not any(map(day_of_month, top.values()))
    start = min(times[0], 0 if label is None else label + 1)
    for index, row in enumerate(table.rows.tolist()):
        while repeats and repeats[0] < row:
            axes.rows.append(Axis(repeats.pop(0), top, axes.rows[0].weekdays))
            _take_bands(table, axes, index)
        cells = {c: text for c, text in enumerate(table.row(index)) if text and c >= start}
        inside = {c: text for c, text in cells.items() if c in top}
        if found := _times_in(cells, top, axes.weekly, by_weekday):
            axes.rows.append(Axis(row, found, weekdays if axes.weekly else {}))
            if not axes.weekly:
                axes.rows[-1].weekdays = next(filter(None, _weekdays_above(table, found, row)), {})
        elif len(inside) > (1 if by_weekday else 2) and (named := _weekdays(inside)):
            if by_weekday:
                axes.rows.append(Axis(row, inside, named))
            elif axes.rows[-1].row >= row - 2:
                axes.rows[-1].weekdays = named
            weekdays = named
        else:
            axes.of_row.append(axes.rows[-1])
            continue
        axes.of_row.append(None)
        _take_bands(table, axes, index)
    return axes


def _weekdays(cells: dict[int, str]) -> dict[int, int]:
    days = weekday_run(list(cells.values())) if cells else None
    return dict(zip(cells, days, strict=True)) if days else {}


def _weekdays_above(
    table: Table, columns: Sequence[int] | dict[int, str], row: int | None = None
) -> list[dict[int, int]]:
    row = table.heading_row if row is None else row
    above = (_row_of(table, other) for other in range(row - 1, max(row - 3, 0), -1))
    return [_weekdays({c: cells[c] for c in columns if cells[c]}) for cells in above]


def _times_in(
    cells: dict[int, str], top: dict[int, str], weekly: bool, by_weekday: bool
) -> dict[int, str]:
    """The cells that make this a row of times, if it is one."""
    if weekly or day_of_month(next(iter(top.values()))):
        # In a wall calendar a day's number may have a note after it.
        noted = {c: re.sub(r"^(\d\d?)\W+[^\W\d]{3}.*", r"\1", text) for c, text in cells.items()}
        days = {c: t for c, t in (noted if by_weekday else cells).items() if day_of_month(t)}
        days = {c: t for c, t in days.items() if not weekly or min(top) <= c <= max(top) + 1}
        first = day_of_month(next(iter(days.values()), "")) or 0
        # A week of a wall calendar can be a single day, at either end of a month.
        edge = (first > 27 and min(days) == min(top)) or (first == 1 and min(days) >= max(top))
        least = 5 if not weekly else 1 if edge else 2
        if days and counts_days(list(days.values()), least) and not _are_dates(days):
            if 2 * len(days) <= sum(min(days) <= c <= max(top) for c in cells):
                return {}
            # A day of another month may be written in full.
            whole = {c: t for c, t in cells.items() if weekly and c in top and is_date(t)}
            return dict(sorted((whole | days).items()))
    # Codes like "9-5" could pass for dates, so a new row of dates is spelled like the first.
    spellings = {(spelling_of(text), period_noun(text)) for text in top.values()}
    months = months_in(list(top.values())) and months_in([cells[c] for c in cells if c in top])

    def is_time(column: int, text: str) -> bool:
        if by_weekday and not clock_range(text) and not re.match(r"[\d: ]+-[\d: ]+$", text):
            return min(top) <= column <= max(top) and (is_date(text) or is_serial(text))
        alike = (spelling_of(text), period_noun(text)) in spellings
        return alike and (is_serial(text) or bool(months) or (is_when(text) and not text.isalpha()))

    inside = [column for column in cells if column in top]
    if not inside or 4 * sum(is_time(c, cells[c]) for c in inside[:8]) <= 3 * len(inside[:8]) - 1:
        return {}
    found = {column: text for column, text in cells.items() if is_time(column, text)}
    runs = [text for text, _ in groupby(found.values())]
    repeated = (
        len(set(runs)) < len(runs) or 4 * len(runs) < len(found) or len(runs) < 2 <= len(found)
    )
    return {} if repeated else {column: cells[column] for column in with_slips(list(found), cells)}


def _are_dates(cells: dict[int, str]) -> bool:
    return all(map(is_date, list(cells.values())[:3]))


def _take_bands(table: Table, axes: Axes, index: int) -> None:
    """The months or weeks that title a row of times are part of it, and no row of the table."""
    for above in range(index - 1, max(index - _TALLEST_HEADING, 0) - 1, -1):
        cells, first = table.row(above), min(axes.rows[-1].cells)
        labels, texts = set(cells[:first]) - {""}, set(cells[first:]) - {""}
        titles = texts or labels
        # May and Marta are people too, unless they stand apart or where a row has lost its label.
        apart = above == 0 or table.sections[above] != table.sections[above - 1]
        people = any(is_given_name(text) or bare(text) in vocabulary.MONTH_NAMES for text in titles)
        people = people and not any(map(str.isdigit, "".join(titles)))
        unlabelled = first > 0 and not labels and table.codes[:, :first].any()
        if axes.of_row[above] is not None and (
            not all(map(_is_title, titles)) or (people and not (apart or unlabelled))
        ):
            return
        axes.of_row[above] = None


def _is_title(text: str) -> bool:
    if clock_range(text):
        return False
    digits = any(map(str.isdigit, text))
    return (
        is_when(text)
        or bool(re.fullmatch(r"20\d\d", text))
        or (month_in(text) is not None and (digits or " " not in text))
    )


def with_month_per_row(axes: Axes, labels: Sequence[str]) -> bool:
    """In a year planner, with a month in each row, give each row day numbers of its own."""
    named = [label for label, axis in zip(labels, axes.of_row, strict=True) if axis and label]
    months = [label for label, _ in groupby(named)]
    top = axes.rows[0]
    if len(axes.rows) > 1 or not _counts_days(top) or not months:
        return False
    if not (months_in(months) or all(month_in(m) is not None and is_when(m) for m in months)):
        return False
    axes.rows = []
    for index, label in enumerate(labels):
        if axes.of_row[index] and (label or axes.rows):
            if label and not (axes.rows and axes.rows[-1].month == label):
                axes.rows.append(Axis(top.row, dict(top.cells), month=label))
            axes.of_row[index] = axes.rows[-1]
    return True


def place_in_time(table: Table, axes: Axes, labels: Sequence[str], attempt: Attempt) -> Timeline:
    """Give each cell of each row of times its moment."""
    timed = [axis for axis in axes.rows if not _only_weekdays(axis)]
    again = [(one, other) for one, other in pairwise(timed) if _name_the_same_days(one, other)]
    if not timed:
        timeline, timed = _weekdays_in_weeks(table, axes, labels, attempt), axes.rows
    else:
        for axis in timed:
            axis.cells |= zip(axis.cells, dotted_days(list(axis.cells.values())), strict=False)
        numbered = [axis for axis in timed if _counts_days(axis)]
        rows = [_day_row(table, axes, axis) for axis in numbered]
        wall_calendar = axes.weekly and not any(labels)
        for axis, dates in (
            zip(numbered, dates_of(rows, wall_calendar), strict=True) if rows else ()
        ):
            axis.cells = {column: dates.get(column, text) for column, text in axis.cells.items()}
        cells = [text for axis in timed for text in axis.cells.values()]
        timeline = read_timeline(cells, "", attempt, table.context())
    moments = iter(timeline.moments)
    for axis in timed:
        axis.moments = {column: next(moments) for column in axis.cells}
    later = [b.row for a, b in again if set(a.moments.values()) != set(b.moments.values())]
    later = [row for row in later if any(axis and axis.row == row for axis in axes.of_row)]
    if later and not table.turned:
        message = (
            f"Row {later[0]} names the same days as the dates above it, but was read as later "
            "days. Are the rows under it new duties?"
        )
        shown = [Cell(table.sheet.name, row, 1) for row in later]
        ends = [axis.row - 1 for axis in timed[1:]] + [int(table.rows[-1])]
        blocks = (f"{a.row}:{end}" for a, end in zip(timed, ends, strict=True) if a.row in later)
        mark = {"meaning": "ignore", "cells": ",".join(blocks), "sheet": table.sheet.name or None}
        summary = choice("No, leave them out", marks=[mark])
        attempt.doubt(doubt("dates", message, summary, subject="again", as_read="Yes", cells=shown))
    return timeline


def _name_the_same_days(one: Axis, other: Axis) -> bool:
    """Bare day numbers come again each month, but hardly with the same weekdays."""
    days = set(one.cells.values())
    with_weekdays = _counts_days(one) and bool(_weekdays(one.cells))
    return with_weekdays and one.row != other.row and days == set(other.cells.values())


def _only_weekdays(axis: Axis) -> bool:
    cells = list(axis.cells.values())
    return bool(_weekdays(axis.cells)) and not _counts_days(axis) and not any(map(is_date, cells))


def _counts_days(axis: Axis) -> bool:
    cells = list(axis.cells.values())
    return counts_days(cells, 1) and "0" not in cells[:1] and "32" not in cells


def _day_row(table: Table, axes: Axes, axis: Axis) -> DayRow:
    """The row's day numbers, with the text between them and the rows of the table above."""
    body = [row for row, of in zip(table.rows.tolist(), axes.of_row, strict=True) if of]
    others = [other.row for other in axes.rows if not _only_weekdays(other)]
    above = max((row for row in (*body, *others) if row < axis.row), default=0)
    days = {column: day for column, text in axis.cells.items() if (day := day_of_month(text))}
    if axis.month:
        return DayRow(days, {}, f"{axis.month} {table.headings[0]} {table.context()}")
    inside = range(table.positions[min(days)], table.positions[max(days)] + 1)
    bands: dict[int, str] = {}
    titles: list[str] = []
    for row in range(axis.row, max(above, axis.row - 12), -1):
        cells = table.sheet.row(row - 1)
        over = {c: cells[at] for c, at in enumerate(table.positions) if at in inside and cells[at]}
        if row < axis.row and not _weekdays(over):
            dated = any(month_in(text) is not None for text in set(bands.values()))
            bands = bands if dated else over
            titles += dict.fromkeys(over.values())
        titles += [text for at, text in enumerate(cells) if text and at not in inside][:3]
    first = axis.row == min(others)
    return DayRow(days, bands, " ".join([*titles, table.sheet.name if first else ""]))


def _weekdays_in_weeks(
    table: Table, axes: Axes, labels: Sequence[str], attempt: Attempt
) -> Timeline:
    """A week ends where a weekday comes again, or where a new block has the same people."""
    blocks: dict[int, set[str]] = {axis.row: set() for axis in axes.rows}
    for index, (label, of) in enumerate(zip(labels, axes.of_row, strict=True)):
        if of is not None and not is_when(label) and (label or not any(labels)):
            # The same hours at another place are other duties of the same week.
            beside = table.row(index)[: min(of.cells)] if clock_range(label) else [label]
            blocks[of.row].add(" ".join(beside))
    titles: list[str] = []
    places: list[tuple[int, int, str]] = []
    first_week, seen_labels = 0, set[str]()
    for axis in axes.rows:
        if blocks[axis.row] & seen_labels:
            first_week, seen_labels = len(titles), set()
        seen_labels |= blocks[axis.row]
        corner = _row_of(table, axis.row)[0]
        titled = is_when(corner) and 0 not in axis.cells
        title = corner if titled else title_above(table, axis.row)
        week, seen = first_week, set[int]()
        for column, day in _weekdays(axis.cells).items():
            if day in seen and places[-1][1] != day:
                week, seen = week + 1, set()
            seen.add(day)
            if week == len(titles):
                fresh = title and title not in titles
                titles.append(title if fresh else f"Week {week + 1}")
            text = axis.cells[column]
            places.append((week, day, day_name[day] if len(text) < 3 else text))
    if attempt.options.period == "week":
        return read_timeline([titles[week] for week, _, _ in places], "Week", attempt)
    if attempt.options.period == "month":
        return read_timeline([text for _, _, text in places], "", attempt)  # refused: no dates
    moments: dict[tuple[int, int], Moment] = {}
    for week, day, text in sorted(places, key=lambda place: place[0]):
        label = f"{titles[week]}, {text}" if len(titles) > 1 else text
        moments.setdefault((week, day), Moment(len(moments), label))
    return Timeline([moments[week, day] for week, day, _ in places], "day")
