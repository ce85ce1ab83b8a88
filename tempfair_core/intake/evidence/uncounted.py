"""A second look at the sheet, by what its cells hold and not by the roles that a layout gave them.

A layout that has lost its way still gives every cell a role. So names and codes are looked for
again in the cells that it called dates, headings or notes.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from tempfair_core.intake import vocabulary
from tempfair_core.intake.amounts import is_number
from tempfair_core.intake.cells import bare, listed, name_key, place_of, quoted
from tempfair_core.intake.doubts import choice, doubt
from tempfair_core.intake.evidence.case import Case, Finding
from tempfair_core.intake.marks import Mark, masks, ranges_around
from tempfair_core.intake.people.given_names import is_given_name, is_like_a_name, name_evidence
from tempfair_core.intake.people.names import rough_names
from tempfair_core.intake.people.suspects import style_of
from tempfair_core.intake.roles import Role, SheetRoles
from tempfair_core.intake.sheet import Sheet
from tempfair_core.intake.table.columns import Columns
from tempfair_core.intake.time.clock import clock_range
from tempfair_core.intake.time.date_text import is_when
from tempfair_core.intake.time.time_row import weekday_run
from tempfair_core.model.items import Cell
from tempfair_core.project import Choice

Mask = NDArray[np.bool_]
NAMES = 0.3  # the `name_evidence` above which a line holds names
_REACH = 400  # rows and columns that are searched for lines of names
_WIDEST_ROTA = 8  # a log with more columns of text is an export, whose other columns are details
_KNOWN = (*vocabulary.WHAT, *vocabulary.KIND, *vocabulary.STATUS, *vocabulary.NOTE)
_NO_DUTY = frozenset((*vocabulary.BYSTANDER, *vocabulary.NOTE, *vocabulary.STAND_IN, "cannot"))


def cells_in(roles: SheetRoles, mask: Mask) -> list[Cell]:
    """The first of these cells."""
    return [Cell(roles.name, row, column) for row, column in (np.argwhere(mask)[:200] + 1).tolist()]


def like_duties(case: Case, roles: SheetRoles, among: Mask) -> Mask:
    """The cells that hold what the duties' cells hold: a name, or in a roster a code or hours."""
    codes, texts = roles.sheet.codes, roles.sheet.texts
    used = np.unique(codes[among])[:5000].tolist()
    roster = case.attempt.found.shape == "roster"
    counted = np.unique(codes[roles.grid == (Role.DUTY if roster else Role.PERSON)]).tolist()
    if roster:
        if 2 * sum(bool(clock_range(texts[code])) for code in counted[:200]) > len(counted[:200]):
            counted += [code for code in used if clock_range(texts[code])]
        return among & np.isin(codes, counted)

    def names_people(text: str) -> bool:
        names = rough_names(text) if len(text) < 100 else []
        return 2 * sum(name_key(name) in case.by_key for name in names) >= len(names) > 0

    return among & np.isin(codes, [*counted, *(c for c in used if names_people(texts[c]))])


def mistaken(case: Case, roles: SheetRoles) -> Mask:
    """Cells like those of the duties that were read as times, headings, notes or nobody."""
    roster, sheet = case.attempt.found.shape == "roster", roles.sheet
    among = np.isin(roles.grid, (Role.DATE, Role.HEADING, *(() if roster else (Role.CODE,))))
    if case.attempt.found.shape == "rota":  # a log's notes often name who asked, or who checked
        among |= (roles.grid == Role.NOTE) & (roles.grid == Role.PERSON).any(axis=1)[:, None]
    said = masks(case.attempt.options.marks, among.shape)
    among &= ~(said["leave"] | said["ignore"])
    for cell in case.in_lists:
        among[cell.row - 1, cell.column - 1] = False
    among[np.array(list(case.attempt.skipped), np.intp) - 1] = False
    among[_REACH:] = False
    wordy = [code for code in np.unique(sheet.codes[among]) if not is_number(sheet.texts[code])]
    like = like_duties(case, roles, among & np.isin(sheet.codes, wordy))
    for row in np.flatnonzero(like.any(axis=1)).tolist():
        texts = [sheet.texts[code] for code in sheet.codes[row, among[row]].tolist()]
        if roster:  # "M T W" are weekdays, and hours that head the columns fill the whole row
            heads = (roles.grid[row] == Role.HEADING).any() and not (
                roles.grid[:row] == Role.DUTY
            ).any()
            like[row] &= not (weekday_run(texts) or heads or 2 * like[row].sum() <= len(texts))
        else:
            like[row] &= not any(map(_excuses, sheet.row(row)[:3]))
    for column in () if roster else np.flatnonzero(like.any(axis=0)).tolist():
        above = sheet.codes[: like[:, column].argmax(), column][:20].tolist()
        texts = [sheet.texts[code] for code in sheet.codes[like[:, column], column].tolist()]
        excused = any(_excuses(sheet.texts[code]) for code in above if code)
        like[:, column] &= not (excused or all(map(is_when, texts)) or _is_chosen(case, column))
    return like


def _excuses(label: str) -> bool:
    """Whether a label says why the names after it are no duties."""
    return bare(label[:40]) in _NO_DUTY or vocabulary.heads_leave(label)


def _is_chosen(case: Case, position: int) -> bool:
    table = case.columns and case.columns.table
    chosen = case.attempt.found.leave_columns
    return bool(table and position in [table.positions[table.find(name)] for name in chosen])


def _names_at(sheet: Sheet, codes: NDArray[np.integer]) -> set[str]:
    texts = (sheet.texts[code] for code in np.unique(codes)[:100].tolist() if code)
    return {name for text in texts if not is_when(text) for name in rough_names(text[:200])}


def lines_of_names(sheet: Sheet, among: Mask) -> list[tuple[float, Mask]]:
    """The rows and columns in which these cells are mostly names, with the evidence, best first."""
    found = []
    for down in (True, False):
        codes, lines = (sheet.codes.T, among.T) if down else (sheet.codes, among)
        for line in np.flatnonzero(lines[:_REACH, :_REACH].sum(axis=1) > 2)[: 60 if down else 12]:
            names = _names_at(sheet, codes[line, :_REACH][lines[line, :_REACH]])
            if len(names) > 2 and (evidence := name_evidence(names)) > NAMES:
                mask = np.zeros_like(among)
                (mask.T if down else mask)[line] = lines[line]
                found.append((evidence * len(names) / (len(names) + 2), mask))
    return sorted(found, key=lambda pair: -pair[0])


def check_names_elsewhere(case: Case, roles: SheetRoles) -> Iterator[Finding]:
    """Other cells that have a better claim to be the people, or as good a one."""
    if case.pointed:
        return
    people = name_evidence(case.counts)
    who = case.attempt.found.used.get("who") or ""
    said = case.attempt.found.shape != "rota" and vocabulary.rank(who, vocabulary.WHO) is not None
    if people < NAMES / 2 and not said and not vocabulary.is_role(who):
        others = ~np.isin(roles.grid, (Role.EMPTY, Role.PERSON))
        if case.columns is not None and not case.columns.table.times:
            table, details = case.columns.table, case.columns.holding("text")
            others[:, [table.positions[c] for c in details if _is_detail(case.columns, c)]] = False
        for evidence, line in lines_of_names(roles.sheet, others)[:1]:
            names = sorted(_names_at(roles.sheet, roles.sheet.codes[line]))
            if evidence > people + 0.2 and not case.by_key.keys() & set(map(name_key, names)):
                cells = cells_in(roles, line)
                message = (
                    f"{listed(case.counts, 3)} were read as the people, but {listed(names, 3)} "
                    f"from {place_of(cells[0])} on look more like names. Which are the people?"
                )
                mark = as_people(roles.sheet, line).model_dump(exclude_none=True)
                other = choice(f"{listed(names, 2)}", marks=[mark])
                kept = listed(case.counts, 2)
                asked = doubt("layout", message, other, subject="names", as_read=kept, cells=cells)
                yield Finding(0.5, asked)
                return
    yield from _other_columns(case, said)


def as_people(sheet: Sheet, cells: Mask) -> Mark:
    """The mark which says that these cells are people."""
    return Mark(meaning="people", cells=ranges_around(cells), sheet=sheet.name or None)


def _other_columns(case: Case, said: bool) -> Iterator[Finding]:
    """Columns beside those of the people that hold names too, or texts written just as they are."""
    columns, found = case.columns, case.attempt.found
    if columns is None or found.shape not in ("log", "rota") or columns.table.times:
        return
    table, used = columns.table, found.roles if found.shape == "rota" else (found.used.get("who"),)
    asked = any(one.about == "columns" for one in case.attempt.doubts)
    if asked or not used or not set(used) <= set(table.names):
        return
    style, counted = style_of(case.counts), [table.find(name or "") for name in used]
    export = len(columns.holding("text")) > _WIDEST_ROTA and found.shape == "log"

    def holds_people(column: int) -> bool:
        names, heading = columns.names_in(column), table.headings[column]
        if export or not (heading or column > counted[0]):
            return False
        if _is_detail(columns, column):  # unless the word means something else to this team
            full = columns.filled(column) > 0.8 and columns.overlap(column, counted[0], 0.7)
            # Places sound like surnames, so those count only beside a single post.
            lone = len(counted) == 1 and columns.evidence(column) > NAMES
            given = len(names) > 1 and (lone or all(map(is_given_name, names)))
            post = given and not said and table.words[column] in vocabulary.POSTS
            return post or (full and table.words[column] in vocabulary.NOTE)
        if found.shape == "log" and _goes_with(case, column, counted[0]):
            return False
        if found.shape == "rota" and len(names) == 1 and 0.3 < columns.filled(column) < 0.9:
            return is_like_a_name(min(names)) and style_of(names) == style  # a post of one person
        if columns.evidence(column) > NAMES:
            return (
                len(table.sample(column)) > 2 and len(names) > 1 and columns.filled(column) > 0.05
            )
        # Single words beside a column that is headed "Name" are more often places or tasks.
        alike = style_of(names) == style and (not said or style in ("Full Name", "uncased"))
        several = columns.lists_names(column)
        unknown = name_evidence(case.counts) < NAMES or columns.evidence(column) > 0.1 or several
        repeats = (several or 2 < len(names) < len(table.sample(column))) and columns.filled(
            column
        ) > 0.5
        if found.shape == "rota" and alike and any(name_key(name) in case.by_key for name in names):
            return bool(heading) and len(names) > 1
        return bool(heading) and alike and unknown and repeats and columns.evidence(column) >= 0

    others = [
        table.names[column]
        for column in columns.holding("text")
        if column not in counted and column not in columns.named() and holds_people(column)
        if table.names[column] not in (found.used.get("when"), *found.leave_columns)
    ]
    if others:
        mine = [table.names[column] for column in counted]
        message = f"Only the names under {listed(mine, 3)} count. Are those under "
        message += f"{listed(others)} people who do a duty too?"
        answers = [choice("They count too", shape="rota", roles=[*mine, *others])]
        for other in others[:3] if len(others) > 1 else ():
            answers.append(choice(f"Only {quoted(other)}", shape="rota", roles=[*mine, other]))
        shared = any(columns.overlap(table.find(other), counted[0]) for other in others)
        yield Finding(0.15 * shared, doubt("columns", message, *answers, as_read="No"))


def _is_detail(columns: Columns, column: int) -> bool:
    """Whether a heading says that its column holds something other than who did the work."""
    known = vocabulary.rank(columns.table.headings[column], _KNOWN) is not None
    return known or columns.is_aside(column)


def _goes_with(case: Case, column: int, who: int) -> bool:
    """Whether a column says one thing of each person, such as her surname or her manager."""
    assert case.columns is not None
    pairs = {tuple(pair) for pair in case.columns.table.codes[:2000, [who, column]].tolist()}
    people = {person for person, _ in pairs}
    return len(pairs) == len(people) < len(case.columns.table.rows)


def count_too(case: Case, roles: SheetRoles, like: Mask) -> Choice:
    """The options under which these cells are people as well as those that are already."""
    wanted = like | (roles.grid == Role.PERSON)
    across = np.flatnonzero(wanted.any(axis=0)).tolist()
    if case.columns is not None and not case.columns.table.times:
        table = case.columns.table
        inside = np.isin(np.flatnonzero(like.any(axis=1)) + 1, table.rows).all()
        if inside and set(across) <= set(table.positions):
            names = [table.names[table.positions.index(column)] for column in across]
            return choice("Count them too", shape="rota", roles=names)
    mark = as_people(roles.sheet, wanted)
    return choice("Count them too", marks=[mark.model_dump(exclude_none=True)])
