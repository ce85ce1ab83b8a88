"""What a reading leaves out: unexplained cells, skipped rows, and cells that hold no value."""

import re
from collections.abc import Iterator

import numpy as np

from tempfair_core.intake import vocabulary
from tempfair_core.intake.cells import listed, place_of, quoted
from tempfair_core.intake.doubts import choice, doubt
from tempfair_core.intake.evidence.case import Case, Finding
from tempfair_core.intake.evidence.uncounted import (
    Mask,
    cells_in,
    check_names_elsewhere,
    count_too,
    like_duties,
    mistaken,
)
from tempfair_core.intake.marks import masks
from tempfair_core.intake.people.given_names import name_evidence
from tempfair_core.intake.people.names import is_figure
from tempfair_core.intake.roles import Role, SheetRoles
from tempfair_core.intake.table.headings import find_heading_row
from tempfair_core.intake.table.row_filters import unwanted
from tempfair_core.intake.table.table import SHOWN_AGAIN, TALLY, WHO_IS_OFF
from tempfair_core.intake.time.date_text import is_date
from tempfair_core.model.items import Cell
from tempfair_core.project import Choice

_ERROR = re.compile(r"#(?:REF!|VALUE!|NAME\?|DIV/0!|NULL!|NUM!|SPILL!|N/A)|Err:\d+")
_TALLY = re.compile(r"\d\d?(?:\.\d+)?")
_MEANT = (SHOWN_AGAIN, WHO_IS_OFF)  # reasons for which a skipped row names people
_TOO_MUCH = 0.3  # of the filled cells, left unexplained


def check_leftovers(case: Case, roles: SheetRoles) -> Iterator[Finding]:
    """Cells that were not counted and look as if they should have been."""
    yield from _skipped_rows(case, roles)
    yield from _unexplained(case, roles)
    yield from _headings(case, roles)
    yield from check_names_elsewhere(case, roles)


def _headings(case: Case, roles: SheetRoles) -> Iterator[Finding]:
    """Headings that are like the cells under them are a row of the table, and hold a duty."""
    found, chosen = case.attempt.found, case.attempt.options.header_row is not None
    if case.columns is None or not found.header_row or case.columns.table.times:
        return
    table, when = case.columns.table, found.used.get("when") or ""
    alike = [table.find(when)] if is_date(when) and found.has_dates and when in table.names else []
    if chosen:  # a row that was found has passed this test already
        below = set(table.codes[:300].ravel().tolist()) - {0}
        again = [c for c in table.columns if table.heading_codes[c] in below]
        alike += again if 2 * len(again) >= sum(map(bool, table.headings)) else []
    if alike:
        cell = Cell(roles.name, found.header_row, table.positions[alike[0]] + 1)
        message = (
            f"Row {cell.row} was read as headings, but its {quoted(table.headings[alike[0]])} is "
            "like the cells below. Does that row hold a duty?"
        )
        first = find_heading_row(roles.sheet)[0] if chosen else 0
        label = f"Yes, the headings are in row {first}" if first else "Yes, there are no headings"
        other = [choice(label, header_row=first)] * (first < cell.row)
        yield Finding(0.3, doubt("headings", message, *other, as_read="No", cells=[cell]))


def _skipped_rows(case: Case, roles: SheetRoles) -> Iterator[Finding]:
    """Rows that name somebody where the duties are, and gave none for want of a time."""
    attempt, moments = case.attempt, case.record.timeline.moments
    lost = np.zeros(len(roles.grid), dtype=bool)
    lost[[row - 1 for row, why in attempt.skipped.items() if why not in _MEANT]] = True
    roster = attempt.found.shape == "roster"
    if case.columns is not None:
        table = case.columns.table
        meant = list(unwanted(table, attempt))
        if len(moments) == len(table.rows) and not roster:  # with a time, it was left out for cause
            meant += [k for k, moment in enumerate(moments) if moment]
        lost[table.rows[meant] - 1] = False
        if roles.sheet.cut_off_row in attempt.skipped:
            lost[(roles.sheet.cut_off_row or 0) - 1] = True
    if not lost.any():
        return
    held = roles.grid == (Role.DUTY if roster else Role.PERSON)
    among = lost[:, None] & held.any(axis=0) & ~held & (roles.grid != Role.EMPTY)
    for cell in case.in_lists:
        among[cell.row - 1, cell.column - 1] = False
    like = like_duties(case, roles, among)
    if roster:  # a line of a key has one code, and a tally only small numbers
        wordy = np.array([not _TALLY.fullmatch(text) for text in roles.sheet.texts])
        like &= wordy[roles.sheet.codes]
        like &= (2 * like.sum(axis=1) > np.maximum(among.sum(axis=1), 4))[:, None]
    rows = (np.flatnonzero(like.any(axis=1)) + 1).tolist()
    if not rows:
        return
    roles.grid[like] = Role.UNEXPLAINED
    case.asked = like
    which = f"Row {rows[0]} looks like a duty, but was"
    if len(rows) > 1:
        which = f"Rows {listed(rows, 5)} look like duties, but were"
    first = f"Row {rows[0]}: " if len(rows) > 1 else ""
    message = f"{which} skipped. {first}{attempt.skipped[rows[0]]} Is that right?"
    asked = doubt(
        "skipped",
        message,
        *_dated_from_above(case, roles, rows),
        *_counted_by_label(case, roles, rows),
        subject=roles.name,
        as_read="Leave it out" if len(rows) == 1 else "Leave them out",
        cells=cells_in(roles, like),
    )
    yield Finding(like.sum() / (like.sum() + len(case.record.duties)), asked)


def _counted_by_label(case: Case, roles: SheetRoles, rows: list[int]) -> list[Choice]:
    """With the times across, a supposed tally counts once its label is confirmed."""
    who = case.attempt.found.used.get("who")
    if case.columns is None or not case.columns.table.times or who not in case.columns.table.names:
        return []
    column = case.columns.table.positions[case.columns.table.find(who)] + 1
    tallies = [row for row in rows if case.attempt.skipped[row] == TALLY]
    labels = {roles.text(row, column) for row in tallies} - {"", *case.attempt.options.confirmed}
    return [choice("They count", confirmed=sorted(labels))] if labels else []


def _dated_from_above(case: Case, roles: SheetRoles, rows: list[int]) -> list[Choice]:
    when = case.attempt.found.used.get("when")
    if case.columns is None or not when or case.attempt.options.blank_when:
        return []
    column = case.columns.table.positions[case.columns.table.find(when)] + 1
    if all(roles.text(row, column) for row in rows):
        return []
    return [choice("Use the date of the row above", blank_when="above")]


def _unexplained(case: Case, roles: SheetRoles) -> Iterator[Finding]:
    left = (roles.grid == Role.UNEXPLAINED) & ~case.asked
    # What stands above the table was taken for titles, and may be a part of it.
    first = int(np.isin(roles.grid, (Role.PERSON, Role.DUTY)).any(axis=1).argmax())
    above = np.zeros_like(left)
    above[:first] = roles.grid[:first] == Role.NOTE
    above[np.array(list(case.attempt.skipped), np.intp) - 1] = False
    for cell in case.in_lists:
        above[cell.row - 1, cell.column - 1] = False
    numeric = [
        code for code in np.unique(roles.sheet.codes[left]) if is_figure(roles.sheet.texts[code])
    ]
    numbers = left & np.isin(roles.sheet.codes, numeric)
    if numbers.any(axis=0).sum() <= 2:  # more columns could be the days of a roster
        left &= ~numbers
    misread = mistaken(case, roles)
    if not left.any() and not above.any() and not misread.any():
        return
    share = left.sum() / np.count_nonzero(roles.grid)
    roster = case.attempt.found.shape == "roster"
    like = like_duties(case, roles, left | above)
    if roster:  # above it, only a line as full as a person's is more than a key
        like &= (
            ~above | (like.sum(axis=1) > max(4, len(case.record.timeline.moments) // 3))[:, None]
        )
    if not roster and not case.pointed:
        like |= _columns_of_strangers(roles, left)
    like |= misread
    # A name or two in the margin is a note.
    like &= (like.sum(axis=0) > 1) | (like.sum(axis=1) > 1)[:, None]
    chosen = case.pointed and not any(m.meaning == "people" for m in case.attempt.options.marks)
    if like.sum() > max(1 + 3 * roster, len(case.record.duties) * (0.1 if roster else 0.01)):
        cells = cells_in(roles, like)
        texts = dict.fromkeys(roles.text(*cell[1:]) for cell in cells)
        message = (
            f"{like.sum():,} cells from {place_of(cells[0])} on were not counted, though they "
            f"hold {listed(texts, 3)}. Are they duties too?"
        )
        more = [] if roster else [count_too(case, roles, like)]
        asked = doubt("unexplained", message, *more, subject=roles.name, as_read="No", cells=cells)
        weight = like.sum() / (like.sum() + len(case.record.duties))
        yield Finding(max(weight, share), None if chosen and not roster else asked)
    elif share > _TOO_MUCH and left.sum() > 8 and not case.pointed:
        cells = cells_in(roles, left)
        message = (
            f"{share:.0%} of the cells were not understood, such as "
            f"{quoted(roles.text(*cells[0][1:]))} in {place_of(cells[0])}. Do they hold duties?"
        )
        yield Finding(
            share, doubt("unexplained", message, subject=roles.name, as_read="No", cells=cells)
        )
    else:
        yield Finding(share / 2)


def _columns_of_strangers(roles: SheetRoles, left: Mask) -> Mask:
    """Unexplained cells, beside times, in columns that hold names of other people."""
    found = np.zeros_like(left)
    timed = left & (roles.grid == Role.DATE).any(axis=1)[:, None]
    for column in np.flatnonzero(timed.sum(axis=0) > 2)[:60].tolist():
        codes = roles.sheet.codes[timed[:, column], column][:200].tolist()
        if name_evidence(roles.sheet.texts[code] for code in codes) > 0.3:
            found[:, column] = timed[:, column]
    return found


def check_faults(case: Case, roles: SheetRoles) -> Iterator[Finding]:
    """Errors, and formulas with no saved result, where a name, a time or a duty would be."""
    sheet = roles.sheet
    faults = dict(sheet.faults)
    errors = [
        code for code, text in enumerate(sheet.texts) if text[:1] in "#E" and _ERROR.match(text)
    ]
    for row, column in (np.argwhere(np.isin(sheet.codes, errors))[:2000] + 1).tolist():
        faults[row, column] = roles.text(row, column)
    if not faults:
        return
    used = np.isin(roles.grid, (Role.PERSON, Role.DATE, Role.DUTY, Role.CODE))
    ignored = masks(case.attempt.options.marks, used.shape)["ignore"]
    rows = np.asarray(used.any(axis=1))
    columns = _headed_and_empty(case, roles) | np.asarray(used.any(axis=0))
    roster = case.attempt.found.shape == "roster"
    for unsaved in (True, False):
        # A roster's tallies are often unsaved formulas, but a line of errors may be a person's.
        skipped = case.attempt.skipped.items()
        rows[[row - 1 for row, why in skipped if not (why == TALLY and roster and unsaved)]] = True
        cells = [
            Cell(roles.name, row, column)
            for (row, column), text in faults.items()
            if (not text) == unsaved and row <= len(rows) and column <= len(columns)
            if rows[row - 1] and columns[column - 1] and not ignored[row - 1, column - 1]
            if not vocabulary.is_total(next(filter(None, sheet.row(row - 1)), ""))
        ]
        if not cells:
            continue
        more = f", like {len(cells) - 1:,} more," if len(cells) > 1 else ""
        message = f"Cell {place_of(cells[0])}{more} " + (
            "is a formula with no saved result. Save the file in a spreadsheet program to get "
            "its value. Is it safe to count it as empty?"
            if unsaved
            else f"holds the error {faults[cells[0][1:]]}. Is it safe to count it as empty?"
        )
        about = "formulas" if unsaved else "errors"
        yield Finding(0, doubt(about, message, subject=roles.name, as_read="Yes", cells=cells))


def _headed_and_empty(case: Case, roles: SheetRoles) -> Mask:
    """Columns of the table with no value at all, which may be nothing but formulas."""
    found = np.zeros(roles.grid.shape[1], dtype=bool)
    if case.columns is not None and not case.columns.table.times:
        table = case.columns.table
        for column in case.columns.holding("empty"):
            found[table.positions[column]] = not case.columns.is_aside(column)
    return found
