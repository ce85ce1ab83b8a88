"""A marked log or rota: each name is a duty at the time of its own cell."""

from fractions import Fraction

import numpy as np

from tempfair_core.intake.cells import quoted
from tempfair_core.intake.duties import Duty, Record
from tempfair_core.intake.marks import masks
from tempfair_core.intake.people.given_names import name_evidence
from tempfair_core.intake.people.names import split_cells
from tempfair_core.intake.roles import Role
from tempfair_core.intake.shapes.marked.cells import MarkedCells, Time
from tempfair_core.intake.shapes.marked.times import Mask, nearest_either_way
from tempfair_core.intake.shapes.open_shifts import Slot
from tempfair_core.intake.shapes.rota import add_slots
from tempfair_core.intake.table.members import listed_members
from tempfair_core.intake.time.clock import clock_range


def read_marked_rota(cells: MarkedCells, people: Mask) -> Record:
    """The duties of these people."""
    attempt, raw = cells.attempt, cells.sheet.raw
    clocks = [c for c in np.unique(cells.codes[people]) if clock_range(cells.sheet.texts[c])]
    cells.marked["duties"] |= people & np.isin(cells.codes, clocks) & cells.timed
    cells.marked["headings"] |= _sub_headings(cells, people)
    cells.grid[cells.marked["headings"]] = Role.HEADING
    people = people & ~cells.marked["duties"] & ~cells.marked["headings"]
    _report_undated(cells, people & ~cells.timed, people & cells.timed)
    if cells.times.sort and not cells.marked["duties"].any():
        cells.marked["duties"] = _beside_the_names(cells, people)
    targets = (people | cells.marked["leave"]) & cells.timed
    if attempt.options.open_shifts:
        targets |= _blanks(cells, people & cells.timed)
    # With no times, a column of different duties heads rows that go on round by round.
    duties = cells.marked["duties"]
    by_column = duties.any(axis=1).sum() == 1 < people.any(axis=1).sum()
    by_column &= len(np.unique(cells.codes[duties])) == duties.sum()
    timeline, times = cells.when(targets, by_line=bool(by_column and not cells.times.sort))
    places, away = np.argwhere(targets).tolist(), cells.marked["leave"]
    members = listed_members(cells.sheet, [cells.cell(*at) for at in places], attempt)
    on = (raw[code] for code in cells.codes[targets & ~away].tolist())
    names = split_cells(on, attempt, members=members)
    off = (raw[code] for code in cells.codes[targets & away].tolist())
    absent = split_cells(off, attempt, on_duty=False)
    record, slots = Record(timeline), []
    kinds, efforts = _kinds(cells, targets, times), _efforts(cells, targets)
    for at, time, kind, effort in zip(places, times, kinds, efforts, strict=True):
        source, text, moment = cells.cell(*at), raw[cells.codes[tuple(at)]], time.moment
        if moment is None:
            attempt.skip(source.row, "Its date cannot be read.")
        elif away[tuple(at)]:
            record.leave += [(name, moment) for name in absent[text]]
            cells.roles.set(Role.CODE, source.row, source.column)
        else:
            cells.roles.set(Role.PERSON if names[text] else Role.CODE, *source[1:])
            duty = Duty(source.row, "", moment, kind, kind, effort)
            duty = duty._replace(weekday=time.weekday, cell=source)
            day = moment.stamp.day.weekday() if moment.stamp else time.weekday
            role = kind, at[0] - cells.times.line[at[0]], at[1] - time.place
            slots.append(Slot(duty, text, (moment, time.weekday), role, day))
    add_slots(record, slots, names, attempt)
    return record


def _blanks(cells: MarkedCells, people: Mask) -> Mask:
    """The empty cells that have a time, in the lines and the ranges of these people."""
    within = masks(cells.attempt.options.marks, cells.sheet.codes.shape)["people"]
    blank = cells.times.turned(within) & (cells.codes == 0) & people.any(axis=1, keepdims=True)
    return blank & cells.times.starts if cells.times.sort else np.zeros_like(blank)


def _sub_headings(cells: MarkedCells, people: Mask) -> Mask:
    """The lines right under the times that only repeat, say, "Name" and "Role" for each."""
    lines = cells.times.turned(cells.times.lines)[:, 0]
    under = np.append(False, lines[:-1] & ~lines[1:])[:, None] & cells.timed & (cells.codes != 0)
    starts = cells.times.starts
    first, second = (np.unique(cells.codes[under & at]) for at in (starts, ~starts))
    texts = [cells.sheet.texts[code] for code in first]
    once = not np.isin(cells.codes[people & ~under], first).any() and name_evidence(texts) <= 0.3
    paired = len(first) == len(second) == 1 and (under & starts).sum() > 2
    return under & bool(paired and once and (people & ~under & cells.timed).any())


def _beside_the_names(cells: MarkedCells, people: Mask) -> Mask:
    """The further columns of each time, where they repeat a few texts that are not names."""
    beside = cells.free & cells.timed & ~cells.times.starts & ~cells.marked["headings"]
    beside &= people.any(axis=1, keepdims=True) & cells.times.across
    codes = np.unique(cells.codes[beside])
    texts = [cells.sheet.texts[code] for code in codes[:200]]
    strangers = not np.isin(codes, cells.codes[people]).any() and name_evidence(texts) <= 0.3
    return beside & bool(strangers and 2 * len(codes) < beside.sum())


def _kinds(cells: MarkedCells, targets: Mask, times: list[Time]) -> list[str]:
    """What each name's duty is called: by a cell beside it, or by the head of its line."""
    duties, heads = cells.marked["duties"], (cells.free | cells.marked["people"]) & ~cells.timed
    heads = heads | (cells.marked["headings"] & ~(cells.timed & bool(cells.times.sort)))
    if (duties & ~cells.timed).any():
        heads = duties & ~cells.timed
    head, beside = nearest_either_way(heads, 1), nearest_either_way(duties & cells.timed, 0)
    kinds = []
    if not cells.times.sort:  # the duties head the rows or the columns
        head = nearest_either_way(duties, 1) if duties.any() else head
    # Where a time has several columns, the duty may be in the next one.
    begins = cells.times.begins
    own = {(r, begins[r, c]): (r, c) for r, c in np.argwhere(duties & cells.timed).tolist()}
    for (row, column), time in zip(np.argwhere(targets).tolist(), times, strict=True):
        at = own.get((row, time.place))
        at = at or ((beside[row, column], column) if beside[row, column] >= 0 else None)
        at = at or ((row, head[row, column]) if head[row, column] >= 0 else None)
        kinds.append(cells.sheet.texts[cells.codes[at]] if at else time.part or "Shift")
        if at:
            cells.grid[at] = Role.DUTY if duties[at] else Role.HEADING
    return kinds


def _efforts(cells: MarkedCells, targets: Mask) -> list[Fraction | None]:
    """Each name's effort: the marked cell that has its time, or else the one in its line."""
    marked = cells.marked["effort"]
    axis = int(2 * (marked & cells.timed).sum() < marked.sum())
    marked = marked & ~cells.times.turned(cells.times.lines) & (cells.timed != bool(axis))
    amounts, source = cells.amounts(marked), nearest_either_way(marked, axis)
    cells.grid[marked] = Role.DUTY
    places = np.argwhere(targets)
    places[:, axis] = source[targets]
    return [
        amounts.get(cells.sheet.texts[cells.codes[row, column]]) if min(row, column) >= 0 else None
        for row, column in places.tolist()
    ]


def _report_undated(cells: MarkedCells, undated: Mask, dated: Mask) -> None:
    """A marked cell without a time is a heading, unless it names one of the people."""
    lost = undated & np.isin(cells.codes, cells.codes[dated])
    cells.marked["people"] = cells.marked["people"] & ~lost
    cells.free &= ~lost
    for row, column in np.argwhere(lost).tolist():
        name = quoted(cells.sheet.texts[cells.codes[row, column]])
        cells.attempt.skip(cells.cell(row, column).row, f"Nothing says when {name} was on.")
