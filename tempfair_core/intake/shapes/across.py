"""A table with its times across: each cell takes the nearest time above and the label beside it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import groupby, pairwise
from typing import NamedTuple

from tempfair_core.intake import vocabulary
from tempfair_core.intake.cells import bare, clean, listed, place_of, quoted
from tempfair_core.intake.codes import blank_code, is_time_off
from tempfair_core.intake.doubts import doubt
from tempfair_core.intake.people.given_names import is_like_a_name
from tempfair_core.intake.roles import Role
from tempfair_core.intake.shapes.across_rows import rows_aside
from tempfair_core.intake.shapes.axes import (
    Axes,
    find_axes,
    place_in_time,
    with_month_per_row,
)
from tempfair_core.intake.shapes.holders import Holders, with_namesakes_apart
from tempfair_core.intake.shapes.rows import row_efforts, timeline_down
from tempfair_core.intake.table.columns import Columns
from tempfair_core.intake.table.table import Table
from tempfair_core.intake.time.clock import clock_range
from tempfair_core.intake.time.date_text import is_date, is_when
from tempfair_core.intake.time.month_bands import month_in
from tempfair_core.intake.time.rounds import Moment, Timeline
from tempfair_core.intake.time.time_row import day_of_month, weekday_run
from tempfair_core.model.errors import InputError
from tempfair_core.model.items import Cell

_GROUPS = vocabulary.words_in("groups")


class Entry(NamedTuple):
    """A cell of the table's body."""

    label: str  # the person, or in a rota the role
    moment: Moment
    text: str  # as typed
    source: Cell
    weekday: int | None = None
    effort: Fraction | None = None
    # Where a person has several rows or a time several columns: how far down and right this is.
    offset: tuple[int, int] = (0, 0)
    part: str = ""  # the heading of that column, such as "AM"


@dataclass
class Body:
    """The cells that have a label and a time."""

    timeline: Timeline
    labels: list[str] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    beside: dict[str, list[str]] = field(default_factory=dict)  # each label's other cells
    absent: list[tuple[str, Moment]] = field(default_factory=list)  # while another holds the line


def has_times_across(columns: Columns) -> bool:
    """Hours or weekdays across a table with a row for each date are roles, not its times."""
    table, times = columns.table, columns.table.times
    dated = all(columns.content.get(column) == "date" for column in times)
    dated = dated and all(table.share(column, clock_range) < 0.5 for column in times[:3])
    if not times or (dated and not is_date(table.headings[times[0]])):
        return False
    named = bool(set(columns.who_candidates()) - set(times))
    if not _by_weekday(table, times):
        return named or 0 in times or columns.content[0] != "date" or columns.filled(0) < 0.5
    return named or _week_column(columns) is None


def _by_weekday(table: Table, times: Sequence[int]) -> bool:
    headings = [table.headings[column] for column in times]
    numbered = any(day_of_month(text) or is_date(text) for text in headings)
    return not numbered and weekday_run(headings) is not None


def _week_column(columns: Columns) -> int | None:
    """Beside weekdays across the top, the column that says which week a row is."""
    table = columns.table
    candidates = [column for column in columns.when_candidates() if column not in table.times]
    return next(
        (
            c
            for c in candidates
            if columns.content[c] != "text" or table.words[c] in vocabulary.PERIOD_NOUNS
        ),
        None,
    )


def label_column(columns: Columns, times: Sequence[int]) -> int | None:
    """The column that names the rows of a table with its times across."""
    table = columns.table
    if columns.attempt.options.who:
        return table.find(columns.attempt.options.who)
    free = [c for c in columns.holding("text", "period") if c not in times and c < times[-1]]
    named = [column for column in columns.who_candidates() if column in free]
    numbered = columns.headed(
        vocabulary.WHO, [c for c in columns.holding("number") if c < times[0]]
    )
    if not named and numbered is not None:  # staff numbers, beside teams or grades that repeat
        named = [numbered] * all(2 * len(set(table.sample(c))) <= len(table.rows) for c in free)
    if named or not free:
        return next(iter(named), 0 if times[0] else None)
    free = [column for column in free if column < times[0]] or free
    groups = [c for c in free if table.words[c] in _GROUPS and _repeats(table.sample(c))]
    free = [column for column in free if column not in groups] or free
    sizes = {column: len(set(table.sample(column))) for column in free}
    # Beside the names there may be a team, a grade or a letter, which vary less or say less.
    varied = [c for c in free if 2 * sizes[c] > max(sizes.values()) and columns.evidence(c) > -0.5]
    return max(free, key=lambda column: (columns.evidence(column) > 0.3, column in varied))


def _repeats(texts: Sequence[str]) -> bool:
    return any(before == after for before, after in pairwise(texts))


def read_across(columns: Columns, times: Sequence[int], people: bool) -> Body:
    """The table's body. Its rows are `people`, or else the roles of a rota."""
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
    axes = find_axes(table, times, label)
    spans = {axis.row: axis.spans(table) for axis in axes.rows}
    parts = _sub_headings(table, axes, spans, labels)
    headings = [index for index, axis in enumerate(axes.of_row) if axis is None]
    heads = _first_rows(table, axes, labels, people)
    rows = {
        index: [text for span in spans[axis.row] for text in cells[span.start : span.stop] if text]
        for index, axis in enumerate(axes.of_row)
        if axis is not None and (cells := table.row(index))
    }
    left_out = rows_aside(columns, rows, labels, heads, axes, people)
    week = _week_column(columns) if _by_weekday(table, times) else None
    by_month = not people and with_month_per_row(axes, labels)
    if by_month:
        labels = [""] * len(labels)
    if week is None:
        body = Body(place_in_time(table, axes, labels, attempt))
    else:
        timeline, timeless = timeline_down(columns, week, times)
        body, left_out = Body(timeline), timeless | left_out
    efforts: list[Fraction | None] = [None] * len(labels)
    if not people:
        efforts = row_efforts(columns, [*times, label], {*headings, *left_out})
    used = {column for found in spans.values() for span in found for column in span}
    kept, holders = [index for index in rows if index not in left_out], None
    if label is not None and people:
        lines = {i: (axes.of_row[i], len(rows[i])) for i in kept if heads[i] == i}
        labels = with_namesakes_apart(columns, labels, lines)
        holders = Holders(columns, label, used, labels, kept)
    elif label is not None:
        table.account(attempt, Role.DATE if by_month else Role.DUTY, [label], kept)
    undated: list[Cell] = []
    blanks = attempt.options.open_shifts and not people
    for index in rows:
        axis, head = axes.of_row[index] or axes.rows[0], heads[index]
        if index in left_out:
            attempt.skip(int(table.rows[index]), left_out[index])
            continue
        cells = [table.sheet.raw[code] for code in table.codes[index].tolist()]
        others = [text for c, text in enumerate(table.row(index)) if text and c not in used]
        body.beside.setdefault(labels[head], []).extend(others)
        body.labels += holders.all_of(head) if holders else [labels[head]]
        for span in spans[axis.row]:
            moment = axis.moments.get(span.start) if week is None else body.timeline.moments[index]
            if moment is None:
                undated += [table.cell(index, c) for c in span if not is_time_off(cells[c])]
                continue
            name = holders.at(head, span.start, moment) if holders else labels[head] or "Shift"
            if holders:
                body.absent += [(other, moment) for other in holders.all_of(head) if other != name]
            for column in span:
                if people and column == span.start and head == index:
                    cells[column] = cells[column] or blank_code(attempt)
                if name and (cells[column] or blanks):
                    source, weekday = table.cell(index, column), axis.weekdays.get(span.start)
                    place = (index - head, column - span.start), parts.get(column, "")
                    entry = Entry(
                        name, moment, cells[column], source, weekday, efforts[head], *place
                    )
                    body.entries.append(entry)
    _doubt_undated(columns, undated)
    _account(columns, axes, headings, used, {label, week, *(holders.columns if holders else ())})
    return body


def _doubt_undated(columns: Columns, cells: list[Cell]) -> None:
    """Ask about cells whose date cannot be read. Crosses and zeros only fill a short month."""
    table, attempt = columns.table, columns.attempt
    roles = attempt.roles(table.sheet)
    if cells := [cell for cell in cells if roles.text(*cell[1:]) not in ("x", "X", "0")]:
        text = quoted(roles.text(*cells[0][1:]))
        where, cells = ("", []) if table.turned else (f" in {place_of(cells[0])}", cells)
        message = (
            f"Cells whose date cannot be read are left out, such as {text}{where}. Is that right?"
        )
        attempt.doubt(
            doubt("dates", message, subject="unread", as_read="Leave them out", cells=cells)
        )


def _account(
    columns: Columns, axes: Axes, headings: list[int], used: set[int], named: set[int | None]
) -> None:
    """Give their roles to the cells round the body."""
    table, attempt = columns.table, columns.attempt
    roles, top = attempt.roles(table.sheet), max(1, table.heading_row - 3)
    across = [table.positions[column] + 1 for column in sorted(used)]
    for row in range(top, table.heading_row):
        texts = {roles.text(row, column) for column in across} - {""}
        if all(len(text) < 4 or is_when(text) or month_in(text) is not None for text in texts):
            roles.set(Role.DATE, row, across, fill=True)
    for axis in axes.rows if table.heading_row else ():
        roles.set(Role.DATE, axis.row, [table.positions[column] + 1 for column in axis.cells])
    table.account(attempt, Role.DATE, sorted(used), headings, fill=True)
    table.account(attempt, Role.HEADING, table.columns, headings, fill=True)
    others = [c for c in table.columns if c not in used and c not in named and table.sample(c)]
    # What stands before the times describes the row, and numbers after them are tallies.
    notes = [c for c in others if c < min(used) or columns.content.get(c) != "text"]
    table.account(attempt, Role.NOTE, notes, fill=True)
    names = [table.names[c] for c in others if table.names[c] != attempt.found.used.get("effort")]
    if names and not table.turned:
        attempt.assume(f"These columns are not read as duties: {listed(names)}.")
    columns.note_categories()


def _sub_headings(
    table: Table, axes: Axes, spans: dict[int, list[range]], labels: list[str]
) -> dict[int, str]:
    """What heads each column of a time that has several. Such rows are taken out of the body."""
    parts: dict[int, str] = {}
    for index, (before, axis) in enumerate(pairwise([None, *axes.of_row])):
        if axis is None or before is not None or len(spans[axis.row][0]) < 2:
            continue
        cells = table.row(index)
        groups = {tuple(cells[span.start : span.stop]) for span in spans[axis.row]}
        said = bare(labels[index]) in (*vocabulary.WHO, *vocabulary.WHAT)
        unlabelled = labels[index] in ("", *table.headings)  # the corner may be merged downwards
        repeated = len(groups) == 1 and len(set(*groups)) > 1 and unlabelled
        if said or repeated or (not labels[index] and any(labels)):
            axes.of_row[index] = None
            parts |= dict(enumerate(cells))
    return parts


def _first_rows(table: Table, axes: Axes, labels: list[str], people: bool) -> list[int]:
    """For each row, the first of the rows that belong to the same person or role.

    In a roster a row with no name belongs to the one above only where most people have such a row.
    """
    heads = list(range(len(labels)))
    if people:  # a word such as "Hours" under most names labels their second rows
        second: set[str] = set()
        for _, block in groupby(heads, lambda index: id(axes.of_row[index])):
            pairs = set(pairwise(labels[index] for index in block))
            follows = Counter(below for above, below in pairs if above != below)
            second |= {text for text, times in follows.items() if 2 < times >= len(follows) / 2}
        labels = ["" if text in second and not is_like_a_name(text) else text for text in labels]
    for index in range(1, len(labels)):
        together = axes.of_row[index] is axes.of_row[index - 1] is not None
        above = labels[heads[index - 1]]
        if together and table.sections[index] == table.sections[index - 1] and above:
            heads[index] = heads[index - 1] if labels[index] in ("", above) else index
    named = [i for i, head in enumerate(heads) if head == i and labels[i] and axes.of_row[i]]
    several = len({head for index, head in enumerate(heads) if head != index})
    usual = several > 1 and 2 * several >= len(named)
    return heads if usual or not people else list(range(len(labels)))
