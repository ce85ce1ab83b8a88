"""Any layout, read from marks that say where its people, its times and its duties are.

Where the people have times of their own, as in a log or a rota, each name is a duty. Where they
head the lines, as in a roster, each cell that has both a person and a time is one.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.cells import column_letter
from tempfair_core.intake.duties import Record
from tempfair_core.intake.marks import Mark, ranges_around
from tempfair_core.intake.people.given_names import name_evidence
from tempfair_core.intake.roles import Role
from tempfair_core.intake.shapes.marked.cells import MarkedCells, marks_and_times
from tempfair_core.intake.shapes.marked.roster import read_marked_roster
from tempfair_core.intake.shapes.marked.rota import read_marked_rota
from tempfair_core.intake.shapes.marked.times import Mask
from tempfair_core.intake.sheet import Codes, Sheet
from tempfair_core.model.errors import InputError


def read_marked(sheet: Sheet, attempt: Attempt) -> Record:
    """The duties on a sheet, by the marks in the options. One of them must say "people"."""
    cells = MarkedCells(sheet, attempt)
    people = cells.marked["people"] & ~cells.times.turned(cells.times.lines)
    if not people.any():
        raise InputError("The cells that are marked as people hold no names.")
    if cells.times.sort:
        roster = 2 * (people & cells.timed).sum() < people.sum()
    else:  # names that are all different, along the edge of a grid, head its lines
        edge = min(people.any(axis=0).sum(), people.any(axis=1).sum()) == 1
        once = len(np.unique(cells.codes[people])) == people.sum()
        grid = (cells.marked["duties"] | cells.marked["effort"]).sum() > 2 * people.sum()
        roster = edge and (grid or (once and _is_grid(cells.codes, cells.free, people.sum())))
    attempt.found.shape = "roster" if roster else "rota"
    marks = attempt.options.marks
    attempt.found.people_in = ",".join(m.cells for m in marks if m.meaning == "people")
    record = read_marked_roster(cells, people) if roster else read_marked_rota(cells, people)
    rest = cells.grid == Role.UNEXPLAINED
    cells.grid[rest & cells.times.turned(cells.times.months)] = Role.DATE
    said = np.logical_or.reduce(list(cells.marked.values())) & ~cells.timed
    cells.grid[rest & (said | cells.times.turned(cells.times.lines))] = Role.HEADING
    used = np.flatnonzero((cells.roles.grid > Role.UNEXPLAINED).any(axis=1))
    cells.roles.set_rows(Role.NOTE, range(1, int(used[0]) + 1 if len(used) else 1), fill=True)
    return record


def _is_grid(codes: Codes, cells: Mask, people: int) -> bool:
    """Whether these cells repeat a few codes, in more lines than a log has columns."""
    wide = min(cells.any(axis=0).sum(), cells.any(axis=1).sum()) > 2
    return wide and 3 * len(np.unique(codes[cells])) < cells.sum() > 2 * people


def likely_people(sheet: Sheet, marks: Sequence[Mark]) -> Iterator[Mark]:
    """Where the people could be, going by the times alone: among them, or heading the lines."""
    marked, times = marks_and_times(sheet, marks)
    if not times.sort:
        return
    free = (sheet.codes != 0) & ~times.cells & ~marked["ignore"] & ~marked["duties"]
    body = free & times.timed
    if not times.across:  # an empty column ends a table, and what follows has no dates of its own
        parts = np.cumsum(~(sheet.codes != 0).any(axis=0))
        body &= np.isin(parts, parts[times.lines.any(axis=0)])
    if body.any():
        yield Mark(meaning="people", cells=ranges_around(body))
    edge, codes = times.turned(free & ~times.timed & ~times.lines), times.turned(sheet.codes)

    def evidence(place: int) -> float:
        return name_evidence(sheet.texts[code] for code in codes[edge[:, place], place][:100])

    places = np.flatnonzero(edge.sum(axis=0) > 1)[:6].tolist()
    for place in sorted(places, key=evidence, reverse=True)[:2]:
        yield Mark(meaning="people", cells=column_letter(place) if times.across else str(place + 1))
