"""Columns of a rota that name people, but perhaps not for a duty."""

from collections.abc import Mapping, Sequence
from itertools import chain, islice, pairwise

from tempfair_core.intake import vocabulary
from tempfair_core.intake.cells import listed, quoted
from tempfair_core.intake.doubts import choice, doubt
from tempfair_core.intake.table.columns import Columns

NamesDown = Sequence[tuple[str, ...]]  # the names in each row of a column
_COURSES = frozenset(vocabulary.words_in("courses"))
_ATTENDING = frozenset(vocabulary.words_in("attending"))
_FEWEST_ROWS, _MOST_ROWS = 6, 500


def doubt_roles(columns: Columns, names: Mapping[int, NamesDown]) -> None:
    """Ask about such columns among those that were taken for roles."""
    options = columns.attempt.options
    if len(names) > 1 and not (options.roles or options.who):
        _doubt_courses(columns, list(names))
        _doubt_lists(columns, names)


def _doubt_courses(columns: Columns, roles: list[int]) -> None:
    """A rota that also says who is on leave may say who is on a course."""
    table = columns.table
    courses = [table.names[role] for role in roles if table.words[role] in _COURSES]
    leave = [table.names[c] for c in table.columns if vocabulary.heads_leave(table.headings[c])]
    if courses and leave and len(courses) < len(roles):
        message = f"The people under {listed(courses)} are counted as on duty. Are they away?"
        away = choice("They are away", leave_columns=[*leave, *courses])
        asked = doubt("columns", message, away, subject="courses", as_read="It is a duty")
        columns.attempt.doubt(asked)


def _doubt_lists(columns: Columns, names: Mapping[int, NamesDown]) -> None:
    """Who came, who sat out, or who stands apart for weeks, may be listed beside who had a turn."""
    table = columns.table
    team = {name for cells in names.values() for cell in cells for name in cell}
    rest = _the_rest(names, team)
    lists = [
        table.names[role]
        for role, cells in names.items()
        if (table.words[role] in _ATTENDING and any(cell[1:] for cell in cells))
        or (
            not vocabulary.is_duty(table.headings[role])
            and (role == rest or _has_most(cells, len(team)) or _stands_still(cells))
        )
    ]
    if not lists or len(lists) == len(names):
        return
    roles = [table.names[role] for role in names]
    answers = [
        choice(label, shape="rota", roles=[role for role in roles if role not in some])
        for label, some in (
            ("It is no duty" if len(lists) == 1 else "None is a duty", lists),
            *((f"{quoted(one)} is no duty", [one]) for one in lists[:4] if len(lists) > 1),
        )
    ]
    message = f"Being listed under {listed(lists)} is counted as a duty. Is it one?"
    columns.attempt.doubt(doubt("columns", message, *answers, subject="lists", as_read="Yes"))


def _the_rest(names: Mapping[int, NamesDown], team: set[str]) -> int | None:
    """The last column, if it alone lists several, and those are whoever has no post that time."""
    roles, everybody = sorted(names), sorted(team)
    lines = zip(*(names[role] for role in roles), strict=True)
    rows = list(islice((row for row in lines if row[-1]), _MOST_ROWS))
    rest = sum(
        len(row[-1]) > 1
        and all(len(cell) < 2 for cell in row[:-1])
        and sorted(chain(*row)) == everybody
        for row in rows
    )
    return roles[-1] if rest > 3 and 4 * rest > 3 * len(rows) else None


def _has_most(cells: NamesDown, team: int) -> bool:
    """Whether most of the team are in most of the cells."""
    filled = list(filter(None, cells))
    return 2 * sum(len(cell) > max(2, 0.7 * team) for cell in filled) > max(len(filled), 4)


def _stands_still(cells: NamesDown) -> bool:
    """Whether a list of three or more nearly always repeats the one above it, and never returns."""
    filled = [frozenset(cell) for cell in cells if len(cell) > 2]
    changes = sum(above != below for above, below in pairwise(filled))
    lasting = len(filled) >= _FEWEST_ROWS and 10 * changes < len(filled)
    return lasting and changes == len(set(filled)) - 1
