"""A marked roster: names head the lines, and each cell with a time is a duty or a code."""

import numpy as np

from tempfair_core.intake import vocabulary
from tempfair_core.intake.cells import fold, listed
from tempfair_core.intake.duties import Record
from tempfair_core.intake.people.given_names import is_given_name
from tempfair_core.intake.roles import Role
from tempfair_core.intake.shapes.across import Body, Entry
from tempfair_core.intake.shapes.marked.cells import MarkedCells
from tempfair_core.intake.shapes.marked.times import (
    Indices,
    Mask,
    nearest,
    nearest_either_way,
)
from tempfair_core.intake.shapes.roster import roster_record
from tempfair_core.intake.time.rounds import Moment


def read_marked_roster(cells: MarkedCells, people: Mask) -> Record:
    """The duties of these people."""
    if not cells.times.sort and people.any(axis=1).sum() < people.any(axis=0).sum():
        _turn(cells)
        people = people.T
    head_line, head_place = _heads(cells, people)
    hours = cells.marked["effort"] & cells.timed & (head_line >= 0)
    coded = cells.marked["duties"] if (cells.marked["duties"] & cells.timed).any() else cells.free
    targets = (coded & cells.timed & (head_line >= 0)) | hours
    # A person's own name in her line is a tick, or among other codes a repeated heading.
    folded = _folded(cells)
    again = targets & (folded == folded[head_line, head_place])
    totals = np.array(list(map(vocabulary.is_total, cells.sheet.texts)))[cells.codes]
    spare = (targets & totals) | (again & (2 * again.sum() < targets.sum()))
    cells.grid[spare], targets = Role.HEADING, targets & ~spare
    timeline, times = cells.when(targets, by_line=False)
    body, amounts, texts = Body(timeline), cells.amounts(hours), cells.sheet.texts
    wanted = cells.attempt.options.open_shifts
    efforts: dict[tuple[str, Moment], Entry] = {}
    for (row, column), time in zip(np.argwhere(targets).tolist(), times, strict=True):
        head, code = (head_line[row, column], head_place[row, column]), cells.codes[row, column]
        name, source = texts[cells.codes[head]], cells.cell(row, column)
        if time.moment is None:
            cells.attempt.skip(source.row, "Its date cannot be read.")
            continue
        if vocabulary.is_nobody(name) and not (wanted and vocabulary.heads_open_shifts(name)):
            cells.attempt.skip(source.row, "Nobody is named at the start of its line.")
            continue
        cells.grid[head] = Role.PERSON
        text = time.part or "Shift" if again[row, column] else cells.sheet.raw[code]
        offset = int(row - head[0]), column - time.place
        entry = Entry(name, time.moment, text, source, time.weekday, offset=offset)
        if hours[row, column] and texts[code] in amounts:
            cells.grid[row, column] = Role.DUTY
            effort = amounts[texts[code]]
            efforts[name, time.moment] = entry._replace(text="Shift", effort=effort)
        else:
            body.entries.append(entry)
    taken = {(entry.label, entry.moment) for entry in body.entries}
    body.entries += [e for key, e in efforts.items() if e.effort and key not in taken]
    _name_the_team(cells, body, people)
    # Codes in lines that she did not mark are no key, and are left to be asked about.
    others = cells.free & cells.timed & ~targets & np.isin(cells.codes, cells.codes[targets])
    others &= np.bincount(cells.codes[others], minlength=len(texts))[cells.codes] > 2
    cells.grid[others] = Role.CODE
    record = roster_record(body, cells.roles, cells.context(), cells.attempt)
    cells.grid[others] = Role.UNEXPLAINED
    for index, duty in enumerate(record.duties):
        if stated := efforts.pop((duty.person, duty.moment), None):
            record.duties[index] = duty._replace(effort=stated.effort)
    return record


def _folded(cells: MarkedCells) -> Indices:
    """The cells' codes, with the same one for texts that differ only in capitals."""
    first: dict[str, int] = {}
    codes = [first.setdefault(fold(text), code) for code, text in enumerate(cells.sheet.texts)]
    return np.array(codes)[cells.codes]


def _turn(cells: MarkedCells) -> None:
    """With no times to go by, have the people run down."""
    cells.times.across = not cells.times.across
    cells.marked = {name: mask.T for name, mask in cells.marked.items()}
    cells.codes, cells.grid = cells.codes.T, cells.grid.T
    cells.free, cells.timed = cells.free.T, cells.timed.T


def _heads(cells: MarkedCells, people: Mask) -> tuple[Indices, Indices]:
    """For each cell of a roster, the line and the place of its person; or -1.

    A line with no name belongs to the one before it, as far as the next name or times. The
    last person has as many lines as most others, or those that are marked with her.
    """
    index, named = np.arange(len(people)), np.asarray(people.any(axis=1))
    names = cells.codes[:, people.any(axis=0)]
    merged = np.append(False, (names[1:] == names[:-1]).all(axis=1))
    named &= ~merged
    stops = (names.any(axis=1) & ~merged) | cells.times.turned(cells.times.lines)[:, 0]
    line = nearest(stops[:, None], 0)[:, 0]
    steps = np.diff(np.flatnonzero(named))
    usual = np.bincount(steps).argmax() if len(steps) else 1
    after = np.append(np.flatnonzero(stops), -1)[np.cumsum(stops)]
    said = (cells.marked["duties"] | cells.marked["effort"]).any(axis=1)
    reached = (index - line < usual) | people.any(axis=1) | ((after >= 0) & named[after]) | said
    line[~(reached & named[line])] = -1
    place = nearest_either_way(people, 1)[line]
    return np.broadcast_to(line[:, None], people.shape), place


def _name_the_team(cells: MarkedCells, body: Body, people: Mask) -> None:
    """The people of a roster, with the tallies in their lines. An empty line is a heading."""
    texts, empty = cells.sheet.texts, []
    busy = {texts[code] for code in cells.codes[cells.grid == Role.PERSON].tolist()}
    for row, column in np.argwhere(people).tolist():
        name = texts[cells.codes[row, column]]
        if name not in busy and not is_given_name(name):
            empty.append(name)
            continue
        cells.grid[row, column] = Role.PERSON
        body.labels.append(name)
        beside = cells.codes[row][cells.free[row] & ~cells.timed[row]]
        body.beside.setdefault(name, []).extend(texts[code] for code in beside[:50].tolist())
    tallies = cells.free & ~cells.timed & people.any(axis=1, keepdims=True)
    cells.grid[tallies & (cells.grid == Role.UNEXPLAINED)] = Role.NOTE
    if empty:
        cells.attempt.assume(
            f"Left out, with no duty and no day off: {listed(dict.fromkeys(empty))}. "
            "Add any who is a person and did nothing."
        )
