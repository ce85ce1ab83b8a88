"""The roles that follow from a table and the duties read from it, whatever its shape."""

from collections import Counter

import numpy as np

from tempfair_core.intake import vocabulary
from tempfair_core.intake.amounts import is_number
from tempfair_core.intake.cells import fold
from tempfair_core.intake.duties import Record
from tempfair_core.intake.people.given_names import name_evidence
from tempfair_core.intake.roles import Role, SheetRoles
from tempfair_core.intake.table.columns import Columns
from tempfair_core.intake.time.date_text import is_when
from tempfair_core.intake.time.time_row import day_of_month

_FLAGS = vocabulary.YES | vocabulary.NO
_PURPOSES = {
    "who": Role.PERSON,
    "when": Role.DATE,
    "what": Role.DUTY,
    "kind": Role.DUTY,
    "effort": Role.DUTY,
}


def account_for_table(columns: Columns, record: Record | None) -> None:
    """Give the usual role to each cell that the shape gave none. A value table has no record."""
    table, attempt = columns.table, columns.attempt
    roles, found = attempt.roles(table.sheet), attempt.found
    names_across = found.shape == "roster" and bool(found.roles)
    if record is not None:
        cells = [duty.cell for duty in record.duties if duty.cell]
        held = Role.DUTY if found.shape == "roster" else Role.PERSON
        roles.set(held, [cell.row for cell in cells], [cell.column for cell in cells], fill=True)
    roles.set_rows(Role.NOTE, attempt.skipped, fill=True)
    named = [table.find(name) for name in found.roles]
    if table.heading_row:
        top = np.array([table.heading_row, *table.repeats])[:, None]
        across = np.array(table.positions) + 1
        roles.set(Role.PERSON if names_across else Role.HEADING, top, across[named], fill=True)
        roles.set(Role.DATE, top, across[table.times], fill=True)
        roles.set_rows(Role.HEADING, top[:, 0], fill=True)
    roles.set_rows(Role.NOTE, range(1, table.heading_row or int(table.rows.min())), fill=True)
    for purpose, name in found.used.items():
        if name in table.names and purpose in _PURPOSES:
            role = Role.DUTY if purpose == "who" and found.shape == "rota" else _PURPOSES[purpose]
            table.account(attempt, role, [table.names.index(name)], fill=True)
    if record is None:
        table.account(attempt, Role.DUTY, table.columns, fill=True)
        return
    body = [*named, *(table.times if found.shape != "log" else ())]
    table.account(attempt, Role.CODE, [*body, *map(table.find, found.leave_columns)], fill=True)
    timely = columns.holding("date", "weekday", "clock", "period")
    table.account(attempt, Role.DATE, timely, fill=True)
    notes = [
        column
        for column in columns.content
        if columns.is_aside(column) or vocabulary.is_total(table.headings[column])
    ]
    table.account(attempt, Role.NOTE, [*notes, *_details(columns, record)], fill=True)


def account_for_names(roles: SheetRoles, people: list[str]) -> None:
    """In a value table, the cells that name its people, as the file spells them."""
    names, sheet = set(people), roles.sheet
    named = np.fromiter((text in names and not is_number(text) for text in sheet.raw), bool)
    roles.grid[named[sheet.codes] & (roles.grid != Role.EMPTY)] = Role.PERSON


def _details(columns: Columns, record: Record) -> list[int]:
    """Columns with a heading of their own that hold no names, and not what other columns hold."""
    table, people = columns.table, {fold(duty.person) for duty in record.duties[:2000]}
    headed = [
        column
        for column in columns.content
        if any(map(str.isalpha, table.headings[column]))
        and not (is_when(table.headings[column]) or day_of_month(table.headings[column]))
    ]
    texts = [column for column in headed if columns.content[column] == "text"]
    pools = {column: set(map(fold, columns.names_in(column))) for column in texts}
    uses = Counter(name for pool in pools.values() for name in pool)

    # Where a heading says who did the work, only a role's heading makes others count.
    who = columns.attempt.found.used.get("who") or ""
    said = columns.attempt.found.shape == "log" and vocabulary.rank(who, vocabulary.WHO) is not None

    def is_detail(column: int) -> bool:
        pool = pools.get(column)
        if not pool or (said and not vocabulary.is_role(table.headings[column])):
            return True
        shared = sum(uses[name] > 3 and name not in _FLAGS for name in pool)
        named = 3 * len(pool & people) >= len(pool) or name_evidence(pool) > 0.3
        return not named and 2 * shared < len(pool)

    bare_log = columns.attempt.found.shape == "log" and not table.heading_row
    return [*filter(is_detail, headed), *(columns.holding("number") if bare_log else ())]
