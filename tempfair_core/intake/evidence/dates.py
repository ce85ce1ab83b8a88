"""Whether the times of a reading run on, as those of a real rota do."""

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import groupby, pairwise

import numpy as np

from tempfair_core.intake.cells import listed, place_of
from tempfair_core.intake.doubts import choice, doubt
from tempfair_core.intake.evidence.case import Case, Finding
from tempfair_core.intake.evidence.uncounted import cells_in
from tempfair_core.intake.marks import ranges_around
from tempfair_core.intake.roles import Role
from tempfair_core.intake.time.clock import clock_range
from tempfair_core.intake.time.date_text import is_date
from tempfair_core.model.items import Cell


def check_dates(case: Case) -> Iterator[Finding]:
    """Dates that fold back, one far from the rest, and dates that were not used."""
    days = [m.stamp.day for m in case.record.timeline.moments if m and m.stamp]
    if not days:
        yield from _unused(case)
    elif case.record.timeline.has_year and (strays := list(_strays(case, sorted(set(days))))):
        yield from strays
    elif case.attempt.found.shape in ("rota", "roster"):
        yield from _folds(case, [day for day, _ in groupby(days)])


def _cells_on(case: Case, day: date) -> list[Cell]:
    dated = (duty for duty in case.record.duties if duty.moment.stamp)
    return [d.cell for d in dated if d.cell and d.moment.stamp and d.moment.stamp.day == day]


def _strays(case: Case, days: list[date]) -> Iterator[Finding]:
    """A mistyped year moves a duty to the very start or the very end."""
    options = case.attempt.options
    days = [d for d in days if (options.first_day or d) <= d <= (options.last_day or d)]
    if len(days) < 3:
        return
    for stray, near, far in ((days[0], days[1], days[-1]), (days[-1], days[-2], days[0])):
        if abs(stray - near).days > max(300, abs(near - far).days):
            cells = _cells_on(case, stray)
            where = f" (row {cells[0].row})" if cells else ""
            limit = {"first_day" if stray < near else "last_day": near.isoformat()}
            message = f"The date {stray}{where} is far from all the others. Is its year right?"
            leave_out = choice("Leave it out", **limit)
            yield Finding(0.02, doubt("dates", message, leave_out, subject=stray, cells=cells))


def _folds(case: Case, days: list[date]) -> Iterator[Finding]:
    """Dates that mostly run one way, and then jump back or come round again."""
    steps = list(pairwise(days))
    back = [step for step in steps if step[1] < step[0]]
    if 2 * len(back) > len(steps):  # newest first
        back = [step for step in steps if step[1] > step[0]]
    if not back or len(steps) < 4 or 3 * len(back) > len(steps):
        return
    # Blocks for different people or duties may share their dates.
    seen: dict[tuple[date, str], Cell] = {}
    twice = 0
    roster = case.attempt.found.shape == "roster"
    for duty in case.record.duties:
        if duty.moment.stamp and duty.cell:
            key = duty.moment.stamp.day, duty.person if roster else duty.label
            twice += abs(seen.setdefault(key, duty.cell).row - duty.cell.row) > 2
    before, after = back[0]
    ordered = sorted(set(days))
    gaps = sorted(later - earlier for earlier, later in pairwise(ordered))
    slipped = gaps[-1] > max(timedelta(20), 3 * gaps[len(gaps) // 2])
    if 10 * twice > len(case.record.duties) or slipped:
        cells = _cells_on(case, after)
        where = f" (see {place_of(cells[-1])})" if cells else ""
        message = (
            f"The dates run to {before.day} {before:%B} and then jump to {after.day} {after:%B}"
            f"{where}. Are they right?"
        )
        weight = max(0.02, twice / len(case.record.duties))
        yield Finding(weight, doubt("dates", message, subject="order", cells=cells))


def _is_day(text: str) -> bool:
    return is_date(text) and clock_range(text) is None


def _rows_of_duties(case: Case) -> Iterator[Finding]:
    """With no times or headings, a label before each row of names may be a duty and no round."""
    columns, found = case.columns, case.attempt.found
    if columns is None or found.shape != "rota" or found.header_row or len(found.roles) < 3:
        return
    if columns.content.get(0) == "text" and columns.table.names[0] not in found.roles:
        message = (
            f"Each row was read as a round, but {listed(columns.table.sample(0), 3)} may be "
            "duties. Is each row a round?"
        )
        cells = [columns.table.cell(0, 0)]
        turn = choice("No, each column is a round", shape="rota", what=columns.table.names[0])
        yield Finding(0, doubt("dates", message, turn, subject="rows", as_read="Yes", cells=cells))


def _unused(case: Case) -> Iterator[Finding]:
    """The rounds are not dates, though the sheet has many."""
    options, roles = case.attempt.options, case.roles
    yield Finding(0.1)
    if (
        roles is None
        or options.when is not None
        or any(m.meaning == "dates" for m in options.marks)
    ):
        return
    moments = case.record.timeline.moments
    labelled = any(moment and not moment.label.isdecimal() for moment in moments[:50])
    if labelled := labelled or bool(case.attempt.found.used.get("when")):
        if case.attempt.found.shape == "log":  # its other dates say when it was opened, or due
            return
    else:
        yield from _rows_of_duties(case)
    codes = roles.sheet.codes[:2000]
    dated = [code for code in np.unique(codes)[:3000].tolist() if _is_day(roles.sheet.texts[code])]
    unused = np.isin(codes, dated) & (roles.grid[:2000] != Role.DUTY)
    rounds = len({moment.round for moment in moments if moment})
    line = max(int(unused.sum(axis=axis).max(initial=0)) for axis in (0, 1))
    if len(dated) > 3 and (line > max(3, 1.5 * rounds) if labelled else unused.sum() > 3):
        cells = cells_in(roles, unused)
        message = f"The dates from {place_of(cells[0])} on were not used. Do they say when?"
        mark = {"meaning": "dates", "cells": ranges_around(unused), "sheet": roles.name or None}
        use = choice("Yes, they say when", marks=[mark])
        yield Finding(
            0.3, doubt("dates", message, use, subject="unused", as_read="No", cells=cells)
        )
