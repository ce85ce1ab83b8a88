"""A roster: people on one axis, times on the other, duties or codes in the cells.

A rota with its times across has the same layout, so it is read here too.
"""

import re
from calendar import month_abbr
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from tempfair_core.intake import vocabulary
from tempfair_core.intake.amounts import is_number
from tempfair_core.intake.cells import bare, clean, fold, listed, quoted
from tempfair_core.intake.codes import code_meanings
from tempfair_core.intake.columns import Columns
from tempfair_core.intake.date_text import (
    is_serial,
    is_when,
    language_of,
    weekday_of,
    without_times,
)
from tempfair_core.intake.duties import Duty, Record, build
from tempfair_core.intake.given_names import name_evidence
from tempfair_core.intake.headings import counts_days, is_time_axis
from tempfair_core.intake.names import split_cells
from tempfair_core.intake.rounds import Moment, Timeline, read_timeline
from tempfair_core.intake.row_filters import CUT_OFF, TALLY, unwanted
from tempfair_core.intake.shapes.rows import timeline_down
from tempfair_core.intake.table import Table
from tempfair_core.model.errors import InputError
from tempfair_core.model.instance import Instance


class Entry(NamedTuple):
    row: int
    label: str  # the person, or in a rota the role
    moment: Moment
    cell: str
    weekday: int | None = None


def time_columns(table: Table) -> list[int]:
    """The columns that are headed by a time, if the headings are a time axis."""
    if not is_time_axis(table.headings):
        return []
    days = counts_days(table.headings[1:])
    return [
        column
        for column, text in enumerate(table.headings)
        if (text.isdecimal() if days else is_when(text) or is_serial(text))
        and not (column == 0 and table.headings[1:] and _labels_rows(table))
    ]


def _labels_rows(table: Table) -> bool:
    """Whether the first column names the rows, although its heading is a time like "Week 1"."""
    first, second = table.headings[:2]
    return re.sub(r"\d+|[^\W\d]+", "x", first) != re.sub(r"\d+|[^\W\d]+", "x", second) or (
        (weekday_of(first) is None) != (weekday_of(second) is None)
    )


def label_column(columns: Columns, times: Sequence[int]) -> int | None:
    """The column that names the rows of a table with its times across."""
    if columns.attempt.options.who:
        return columns.table.find(columns.attempt.options.who)
    free = [c for c in columns.holding("text", "period") if c not in times and c < times[-1]]
    named = [column for column in columns.who_candidates() if column in free]
    if named or not free:
        return next(iter(named), 0 if times[0] else None)
    return max(free, key=lambda column: columns.evidence(column) > 0.3)


def read_roster(columns: Columns) -> Instance:
    attempt, times = columns.attempt, time_columns(columns.table)
    if not times and columns.attempt.options.shape and _people_down(columns):
        times = [c for c in columns.table.columns[1:] if not columns.is_aside(c)]
    people, entries, timeline = _across(columns, times, True) if times else _down(columns)
    record = Record(timeline, people=people)
    parts = {cell: _codes(cell) for cell in {entry.cell for entry in entries}}
    meanings = code_meanings(Counter(c for entry in entries for c in parts[entry.cell]), attempt)
    spelling = {fold(code): code for code in attempt.found.codes}
    kinds = {code: spelling.get(fold(code), code) for code in meanings}
    hours = {code: _hours(code) for code in meanings}
    for row, person, moment, cell, weekday in entries:
        for code in parts[cell]:
            if meanings[code] == "duty":
                kind = kinds[code]
                record.add(Duty(row, person, moment, kind, kind, None, hours[code], weekday))
            elif meanings[code] == "leave":
                record.leave.append((person, moment))
    return build(record, attempt)


def read_rota_across(columns: Columns) -> Instance:
    attempt = columns.attempt
    _, entries, timeline = _across(columns, time_columns(columns.table), False)
    notes = (*vocabulary.NOTE, *vocabulary.BYSTANDER)
    for entry in entries:
        if bare(entry.label) in notes:
            attempt.skip(entry.row, TALLY)
    entries = [entry for entry in entries if entry.row not in attempt.skipped]
    names = split_cells((entry.cell for entry in entries), attempt)
    record = Record(timeline)
    for row, role, moment, cell, weekday in entries:
        for name in names[cell]:
            if bare(role) in vocabulary.LEAVE_COLUMN:
                record.leave.append((name, moment))
            else:
                record.add(Duty(row, name, moment, role, role, weekday=weekday))
    return build(record, attempt)


def _codes(cell: str) -> list[str]:
    """The duties in one cell. A slash or a hyphen is often part of a code, so it stays."""
    if is_number(cell):
        return [re.sub(r"\.0+$", "", cell)]
    return [code.strip() for code in re.split(r"[;,]| [+&/] |(?<=\w)\+", cell) if code.strip()]


def _hours(code: str) -> Fraction | None:
    """The length of a shift written as its times, like "09:00-17:30", or as its hours."""
    times = without_times(code)[1]
    if len(times) == 2:
        return Fraction((times[1] - times[0]) % 86400 or 86400, 3600)
    return Fraction(code) if re.fullmatch(r"\d\d?(?:\.\d{1,4})?", code) else None


def _people_down(columns: Columns) -> bool:
    return 0 in columns.who_candidates() or (
        (not columns.when_candidates() and columns.attempt.options.when is None)
        and name_evidence(columns.table.sample(0)) > name_evidence(columns.table.headings[1:])
    )


def person_columns(columns: Columns, when: int | None) -> list[int]:
    """The columns that could each be a person, in a roster with its times down."""
    table = columns.table
    others = (*vocabulary.WHEN, *vocabulary.WHAT, *vocabulary.EFFORT)
    return [
        column
        for column in table.columns
        if column != when
        and table.headings[column]
        and columns.content.get(column) not in ("date", "weekday")
        and not columns.is_aside(column)
        and not vocabulary.is_total(table.headings[column])
        and bare(table.headings[column]) not in others
    ]


def _down(columns: Columns) -> tuple[list[str], list[Entry], Timeline]:
    table, attempt = columns.table, columns.attempt
    when = columns.when()
    given = attempt.options.roles
    chosen = list(map(table.find, given)) if given else person_columns(columns, when)
    if not chosen:
        raise InputError("A roster needs people across the top, or dates across the top.")
    attempt.found.roles = tuple(table.names[column] for column in chosen)
    timeline, left_out = timeline_down(columns, when, chosen)
    entries = []
    for index, (row, moment) in enumerate(zip(table.rows.tolist(), timeline.moments, strict=True)):
        cells = table.row(index)
        if index in left_out or moment is None:
            attempt.skip(row, left_out[index])
        elif not any(cells[column] for column in chosen):
            attempt.skip(row, "Nobody has a duty in this row.")
        else:
            entries += [Entry(row, table.headings[c], moment, cells[c]) for c in chosen if cells[c]]
    return [table.headings[column] for column in chosen], entries, timeline


def _across(
    columns: Columns, times: Sequence[int], people: bool
) -> tuple[list[str], list[Entry], Timeline]:
    table, attempt = columns.table, columns.attempt
    if not times:
        raise InputError("No dates were found across the top of this table.")
    label = label_column(columns, times)
    if label is None and people:
        raise InputError("A roster needs a column of names beside its dates. Name it (--who).")
    attempt.found.used["who"] = "" if label is None else table.names[label]
    labels = table.cells(label)
    if people and label is not None:
        labels = list(map(clean, columns.name_cells(label)))
    axes, axis_of = _axes(table, times)
    left_out = unwanted(table, attempt) | dict(_asides(table, times, labels, axis_of, people))
    weekly = all(weekday_of(text) is not None for text in axes[0])
    week = next((c for c in columns.when_candidates() if c not in (*times, label)), None)
    if weekly and week is not None:
        timeline = timeline_down(columns, week, times)[0]
    else:
        timeline = read_timeline(
            [text for axis in axes for text in axis], "", attempt, table.context()
        )
    entries, team = [], []
    for index, row in enumerate(table.rows.tolist()):
        if index in left_out:
            attempt.skip(row, left_out[index])
        if index in left_out or (axis := axis_of[index]) is None:
            continue
        cells = table.row(index)
        team.append(labels[index])
        for offset, column in enumerate(times):
            moment = timeline.moments[
                index if weekly and week is not None else axis * len(times) + offset
            ]
            if cells[column] and moment is not None:
                weekday = weekday_of(axes[axis][offset]) if weekly else None
                entries.append(Entry(row, labels[index] or "Shift", moment, cells[column], weekday))
            elif cells[column] and axes[axis][offset]:
                attempt.assume(
                    f"{quoted(axes[axis][offset])} is not a date; its cells are left out."
                )
    others = [c for c in table.columns if c not in (*times, label, week) and table.sample(c)]
    if others:
        attempt.assume(
            f"These columns are not read as duties: {listed(table.names[c] for c in others)}."
        )
    columns.note_categories()
    return team, entries, timeline


def _axes(table: Table, times: Sequence[int]) -> tuple[list[list[str]], list[int | None]]:
    """Each row of dates, and for each row the one above it; None for the rows of dates."""
    axes = [
        _completed(table, table.heading_row, [table.headings[column] for column in times], times)
    ]
    axis_of: list[int | None] = []
    for index in range(len(table.rows)):
        row = table.row(index)
        cells = [row[column] for column in times]
        filled = [text for text in cells if text]
        if len(filled) > 2 and _are_weekdays(filled):
            axis_of.append(None)
        elif filled and _is_axis(filled, axes[0], table.headings[times[0]]):
            axes.append(_completed(table, int(table.rows[index]), cells, times))
            axis_of.append(None)
        else:
            axis_of.append(len(axes) - 1)
    return axes, axis_of


def _are_weekdays(cells: list[str]) -> bool:
    if "".join(cells).upper() in "MTWTFSS" * (len(cells) // 7 + 2) and len(cells) > 4:
        return True
    if len(set(cells)) < min(5, len(cells)):
        return False
    weekdays = language_of(cells).weekdays
    return all(bare(text) in weekdays for text in cells)


def _is_axis(cells: list[str], first: list[str], heading: str) -> bool:
    if heading.isdecimal() and len(heading) < 3:
        return counts_days(cells)
    # Codes like "9-5" could pass for dates, so a new row of dates is spelled like the first.
    shapes = {re.sub(r"\d+|[^\W\d]+", "x", text) for text in first}
    return all(
        re.sub(r"\d+|[^\W\d]+", "x", text) in shapes and (is_when(text) or is_serial(text))
        for text in cells[:10]
    ) and len(set(cells)) == len(cells)


def _completed(table: Table, row: int, cells: list[str], times: Sequence[int]) -> list[str]:
    """Days of the month as dates, with the month that the rows above them name."""
    if not counts_days(cells):
        return cells
    above = [text for index in range(max(0, row - 4), row) for text in table.sheet.row(index)]
    words = bare(" ".join([*above, table.sheet.name])).split()
    months = language_of(words).months
    month = next((months[word] for word in words if word in months and len(word) > 2), None)
    year = next((int(word) for word in words if re.fullmatch(r"20\d\d", word)), None)
    dates, passed, previous = [], 0, 0
    for text in cells:
        if text.isdecimal():
            passed += int(text) < previous
            previous = int(text)
            if month is None:
                text = f"Day {len(dates) + 1}" if passed or cells[0] != "1" else f"Day {text}"
            else:
                later, index = divmod(month - 1 + passed, 12)
                text = f"{text} {month_abbr[index + 1]} {year + later if year else ''}".strip()
        dates.append(text)
    return dates


def _asides(
    table: Table, times: Sequence[int], labels: list[str], axis_of: list[int | None], people: bool
) -> Iterator[tuple[int, str]]:
    """The rows that are not a person or a role."""
    rows = {
        index: [text for text in map(table.row(index).__getitem__, times) if text]
        for index, axis in enumerate(axis_of)
        if axis is not None
    }
    counts = Counter(text for cells in rows.values() for text in cells)
    numeric = {text for text in counts if is_number(text)}
    coded = 2 * sum(any(t not in numeric for t in cells) for cells in rows.values()) >= sum(
        map(bool, rows.values())
    )
    codes = {fold(text) for text in counts}
    top = {
        fold(t)
        for i, cells in rows.items()
        if table.sections[i] == table.sections[0]
        for t in cells
    }
    working = {fold(labels[index]) for index, cells in rows.items() if cells}
    for index, cells in rows.items():
        label = labels[index]
        counted = coded and set(cells) <= numeric and any(bare(t).strip("0 ") for t in cells)
        below = table.sections[index] != table.sections[0] and axis_of[index] == 0
        strange = below and len(cells) <= 2 and top.isdisjoint(map(fold, cells))
        key = people and (fold(label) in codes or bare(label) in vocabulary.NOTE)
        if table.rows[index] == table.sheet.cut_off_row and people:
            yield index, CUT_OFF
        elif vocabulary.is_total(label) or (cells and (counted or strange or key)):
            yield index, TALLY
        elif not cells and (not people or fold(label) not in working):
            who = f" If {quoted(label)} is a person who did nothing, add them." if people else ""
            yield index, f"This row has no duty and no day off.{who if label else ''}"
        elif people and vocabulary.is_nobody(label):
            yield index, "Nobody is named at the start of this row."
