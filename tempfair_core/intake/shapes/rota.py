"""A rota: times on one axis, roles on the other, names in the cells."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import chain, pairwise

from tempfair_core.intake import vocabulary
from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.cells import bare, clean, fold, listed
from tempfair_core.intake.duties import Duty, Record
from tempfair_core.intake.people.names import split_cells
from tempfair_core.intake.roles import Role
from tempfair_core.intake.shapes.across import Entry, read_across
from tempfair_core.intake.shapes.log import item_noun
from tempfair_core.intake.shapes.open_shifts import Names, Slot, open_duties
from tempfair_core.intake.shapes.rota_doubts import doubt_roles
from tempfair_core.intake.shapes.rows import nobody_named, templates, timeline_down
from tempfair_core.intake.table.columns import Columns
from tempfair_core.intake.table.members import listed_members
from tempfair_core.intake.table.status import not_done
from tempfair_core.intake.table.table import TALLY, WHO_IS_OFF
from tempfair_core.intake.time.date_text import weekday_of
from tempfair_core.model.errors import InputError
from tempfair_core.model.items import Cell

_SHORT_TITLE = re.compile(r"^[^\W\d]{2}\.? (?=\w{3})")
_MOST_ROLES = 60
_FREE = vocabulary.DAY_OFF - vocabulary.NOBODY - set(vocabulary.LEAVE_COLUMN) | {"off"}
_TEAM_LISTS = ("team members", "team list", "staff list", "people", "names")


def read_rota(columns: Columns) -> Record:
    """The duties of a rota with a row for each time."""
    table, attempt = columns.table, columns.attempt
    when = columns.when()
    roles = _roles(columns, when)
    attempt.found.roles = tuple(table.names[role] for role in roles)
    timeline, left_out = timeline_down(columns, when, roles)
    cells = {
        role: ["" if i in left_out else cell for i, cell in enumerate(table.raw_cells(role))]
        for role in roles
    }
    counted = [index for index in range(len(table.rows)) if index not in left_out]
    sources = {role: table.column_cells(role) for role in roles}
    members = listed_members(table.sheet, [sources[r][i] for r in roles for i in counted], attempt)
    lines = list(zip(*cells.values(), strict=True))
    uses = Counter(cell for line in lines for cell in set(line))
    alike = {line[0] for line in lines if len(roles) > 1 == len(set(line)) and uses[line[0]] == 1}
    # Where one person often does everything, a day with one name is nothing special.
    spread = (
        alike
        if 4 * sum(len(set(line)) == 1 and bool(line[0]) for line in lines) < len(lines)
        else ()
    )
    split = split_cells(chain(*cells.values()), attempt, members=members, spread=spread)
    names = {role: [split[cell] for cell in cells[role]] for role in roles}
    doubt_roles(columns, names)
    undone = not_done(columns, [when, *roles], tickets=False)
    free = [column for column in columns.holding("text") if column not in (*roles, when)]
    whats = table.cells(columns.pick("what", columns.ranked(vocabulary.WHAT, free)))
    record = Record(timeline, item_noun(columns, "shift"))
    record.idle += [name for index in undone for role in roles for name in names[role][index]]
    weekdays = {role: weekday_of(table.headings[role]) for role in roles}
    slots = []
    for index, duty in templates(columns, when, names, timeline, undone | left_out):
        stamp = duty.moment.stamp
        day = stamp.day.weekday() if stamp and duty.weekday is None else duty.weekday
        for role in roles:
            kind = table.headings[role] or table.names[role]
            label = f"{whats[index]}, {kind}" if whats[index] else kind
            weekday = duty.weekday if weekdays[role] is None else weekdays[role]
            placed = duty._replace(
                label=label, kind=kind, weekday=weekday, cell=sources[role][index]
            )
            slots.append(Slot(placed, cells[role][index], index, role, day))
    add_slots(record, slots, split, attempt)
    for row in {slot.duty.row for slot in slots} - {duty.row for duty in record.duties}:
        attempt.skip(row, nobody_named(table, roles))
    return record


def has_duties_down(columns: Columns) -> bool:
    """Whether the user said that the first column of a table with no headings names the duties."""
    table, options = columns.table, columns.attempt.options
    if table.heading_row or options.shape != "rota" or options.roles or options.when is not None:
        return False
    return bool(options.what and table.find(options.what) == 0) and not columns.when_candidates()


def read_rota_across(columns: Columns) -> Record:
    """The duties of a rota with a column for each time."""
    table, attempt = columns.table, columns.attempt
    body = read_across(columns, table.times or table.columns[1:], False)
    body.entries = _under_titles(body.entries)
    for entry in body.entries:
        if len(entry.label) > 2 and _heads_days_off(entry.label):
            attempt.skip(entry.source.row, WHO_IS_OFF)
        if bare(entry.label) in (*vocabulary.NOTE, *vocabulary.BYSTANDER):
            attempt.skip(entry.source.row, TALLY)
    entries = [entry for entry in body.entries if entry.source.row not in attempt.skipped]
    on_leave = [entry for entry in entries if vocabulary.heads_leave(entry.label)]
    entries = [entry for entry in entries if not vocabulary.heads_leave(entry.label)]
    members = listed_members(table.sheet, [entry.source for entry in entries], attempt)
    names = split_cells((entry.text for entry in entries), attempt, members=members)
    absent = split_cells((entry.text for entry in on_leave), attempt, on_duty=False)
    record = Record(body.timeline)
    record.leave += [(name, entry.moment) for entry in on_leave for name in absent[entry.text]]
    slots, roles = [], attempt.roles(table.sheet)
    for entry in on_leave:
        roles.set(Role.CODE, entry.source.row, entry.source.column)
    for label, moment, text, source, weekday, effort, offset, part in entries:
        role = label if not part else part if label == "Shift" else f"{label}, {part}"
        duty = Duty(source.row, "", moment, role, role, effort, weekday=weekday, cell=source)
        day = moment.stamp.day.weekday() if moment.stamp and weekday is None else weekday
        slots.append(Slot(duty, text, (moment, weekday), (role, offset), day))
        roles.set(Role.PERSON if names[text] else Role.CODE, source.row, source.column)
    add_slots(record, slots, names, attempt)
    return record


def _heads_days_off(label: str) -> bool:
    words = bare(label)
    return words in _FREE or words.removesuffix("s") in _FREE


def _under_titles(entries: list[Entry]) -> list[Entry]:
    """Rows with no label of their own take a title such as "Days off" that stands alone above."""
    sizes, found = Counter(entry.source.row for entry in entries), list[Entry]()
    title, last = "", 0
    for entry in entries:
        row = entry.source.row
        title = title if entry.label == "Shift" and row <= last + 1 else ""
        text = clean(entry.text)
        if sizes[row] == 1 and (_heads_days_off(text) or vocabulary.heads_leave(text)):
            title = text if entry.label == "Shift" and row > last + 1 else title
        found.append(entry._replace(label=title or entry.label))
        last = row
    return found


def add_slots(record: Record, slots: Sequence[Slot], names: Names, attempt: Attempt) -> None:
    """Add a duty for each name in these cells, and for each open shift if those are wanted."""
    unfilled: dict[Cell | None, list[Duty]] = {}
    for duty in open_duties(slots, names) if attempt.options.open_shifts else ():
        unfilled.setdefault(duty.cell, []).append(duty)
    for slot in slots:
        for name in names[slot.text]:
            record.add(slot.duty._replace(person=name))
        for duty in unfilled.get(slot.duty.cell, ()):
            record.add(duty)


def role_candidates(columns: Columns, when: int | None) -> list[int]:
    """The columns of text that their headings do not rule out."""
    table, given = columns.table, columns.attempt.options.leave_columns
    leave = {table.find(name) for name in given or () if name}
    things = (*vocabulary.WHAT, *vocabulary.KIND)
    return [
        column
        for column in columns.holding("text")
        if column != when
        and column not in columns.named() | leave
        and not columns.is_aside(column)
        and not is_team_list(columns, column)
        and (table.words[column] not in things or columns.evidence(column) > 0.3)
        and table.words[column] not in (*vocabulary.STATUS, *vocabulary.DONE)
    ][:_MOST_ROLES]


def is_team_list(columns: Columns, column: int) -> bool:
    """Whether this is a list of the team, or a tally's names, beside the rota with no gap."""
    table = columns.table
    names = table.sample(column)
    at_the_top = bool(table.codes[: len(names), column].all()) and len(set(names)) == len(names)
    if at_the_top and table.words[column] in _TEAM_LISTS and len(names) < len(table.rows):
        return True
    if not at_the_top or columns.content.get(column + 1) != "number":
        return False
    counted = vocabulary.is_total(table.headings[column + 1]) or len(names) < len(table.rows)
    return counted and len(table.sample(column + 1)) == len(names)


def sure_roles(columns: Columns, candidates: list[int]) -> list[int]:
    """Those that hold known names, share names with another, or are headed like a role."""
    table = columns.table
    evidence = {column: columns.evidence(column) for column in candidates}
    pools = {
        column: {_SHORT_TITLE.sub("", fold(name)) for name in columns.names_in(column)}
        for column in candidates
    }

    named = [column for column in candidates if evidence[column] > 0.25]

    for _ in range(2):
        known = set().union(*(pools[column] for column in named))
        named = [column for column in candidates if column in named or pools[column] & known]

    def shares_names(column: int) -> bool:
        # Two columns of places have words in common too, but none with the known names.
        among = named if named and evidence[column] <= 0 else pools
        others = set().union(*(pools[other] for other in among if other != column))
        return 3 * len(pools[column] & others) >= len(pools[column]) > 0

    # Beside names, a column of its own few capitals, one of them a single letter, holds codes.
    short = [c for c in candidates if all(n.isupper() and len(n) < 4 for n in columns.names_in(c))]
    if any(evidence[column] >= 0 for column in candidates if column not in short):
        coded = [c for c in short if not shares_names(c) and 1 in map(len, pools[c])]
        candidates = [column for column in candidates if column not in coded]
    # In a rota that has yet to be filled in, every heading over an empty column is a role.
    unfilled = [column for column in columns.unfilled() if column in candidates]
    blank = not any(evidence[column] > 0.3 or shares_names(column) for column in candidates)
    # With several rows for each date, words beside known names more likely say where or what.
    days = [table.sample(column) for column in columns.holding("date")[:1]]
    long = any(2 * len(set(day)) < len(day) for day in days)
    least = 0.1 if long and max(evidence.values(), default=0) > 0.4 else -0.3
    stems = Counter(columns.stem(column) for column in candidates if table.headings[column])
    numbered = {stem for stem, times in stems.items() if times > 1 and stem} & {
        *vocabulary.WHO,
        *(columns.stem(column) for column in candidates if evidence[column] > 0.3),
    }
    return [
        column
        for column in candidates
        if (
            table.headings[column]
            or not table.heading_row
            or columns.filled(column) > 0.5
            or (column - 1 in pools and shares_names(column) and evidence[column] > -0.3)
        )
        and (
            evidence[column] > 0.3
            or (evidence[column] > -0.3 and columns.stem(column) in numbered)
            or (
                column in unfilled and (blank or any(map(vocabulary.is_open, table.sample(column))))
            )
            or (evidence[column] > -0.7 and shares_names(column))
            or (evidence[column] > least and vocabulary.is_role(table.headings[column]))
        )
    ]


def _with_those_in_step(columns: Columns, sure: list[int], candidates: list[int]) -> list[int]:
    """Where a group such as name, start, end repeats across, every group has its name."""
    steps = {right - left for left, right in pairwise(sure)}
    if len(sure) < 3 or (step := min(steps)) < 2 or any(other % step for other in steps):
        return sure
    stems = set(map(columns.stem, sure))
    return [
        column
        for column in candidates
        if column in sure
        or (
            (column - sure[0]) % step == 0
            and columns.stem(column) in stems
            and columns.evidence(column) >= 0
            and columns.content.get(column + 1) == columns.content.get(sure[0] + 1)
        )
    ]


def _roles(columns: Columns, when: int | None) -> list[int]:
    table, attempt, options = columns.table, columns.attempt, columns.attempt.options
    if options.roles or options.who:
        return list(dict.fromkeys(map(table.find, options.roles or columns.given_who())))
    candidates = role_candidates(columns, when)
    sure = _with_those_in_step(columns, sure_roles(columns, candidates), candidates)
    possible = [
        column
        for column in candidates
        if column in sure or (table.headings[column] and columns.evidence(column) > -0.3)
    ]
    if options.shape == "rota" and not sure:
        sure = possible = possible or candidates
    if not possible:
        raise InputError("No column of this rota holds names. Name each one (--role).")
    roles = sure or possible
    unused = [
        table.names[column]
        for column in columns.holding("text")
        if column not in (*roles, when)
        and table.words[column] not in vocabulary.WHAT
        and not vocabulary.heads_leave(table.headings[column])
    ]
    if unused:
        attempt.assume(f"These columns are not read as duties: {listed(unused)}.")
    return roles
