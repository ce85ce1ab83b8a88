"""Which shape a table has."""

from tempfair_core.intake import vocabulary
from tempfair_core.intake.amounts import is_number
from tempfair_core.intake.cells import bare, fold, listed, quoted
from tempfair_core.intake.codes import is_mark, is_time_off
from tempfair_core.intake.doubts import choice, doubt
from tempfair_core.intake.people.given_names import name_evidence
from tempfair_core.intake.roles import Role
from tempfair_core.intake.shapes import log, roster, rota, turned, value_layouts, wall_calendar
from tempfair_core.intake.shapes.across import has_times_across, label_column
from tempfair_core.intake.shapes.value_layouts import is_answer, keyword
from tempfair_core.intake.table.columns import Columns
from tempfair_core.intake.table.status import is_yes_or_no
from tempfair_core.intake.time.date_text import is_when, period_noun
from tempfair_core.intake.time.whens import time_of_sheet
from tempfair_core.model.errors import InputError

_CLEAR = 0.3  # a lead in `name_evidence` that settles which cells are the people


def detect(columns: Columns) -> str:
    options = columns.attempt.options
    if options.shape == "values":
        return _value_layout(columns) or "values"
    if options.shape is not None:
        return options.shape
    if options.roles or len(columns.given_who()) > 1:
        return "rota"
    if options.open_shifts and (shape := _unfilled_layout(columns)):
        return shape
    if roster.lists_things_by_person(columns) or turned.has_columns_per_person(columns):
        return "roster"
    if roster.dates_by_person(columns):
        return "roster"
    if wall_calendar.fits(columns):
        return "rota"
    shape = _value_layout(columns) or _duty_layout(columns)
    return "rota" if shape == "log" and turned.has_months_side_by_side(columns) else shape


def _unfilled_layout(columns: Columns) -> str | None:
    """The shape of a table of shifts in which nobody is named yet."""
    unfilled, who = columns.unfilled(), columns.who_candidates()
    if has_times_across(columns):
        blank = all(columns.content.get(c) == "empty" or c in unfilled for c in columns.table.times)
        return "rota" if blank and not who else None
    if who and who[0] in unfilled and not columns.holding("number")[1:]:
        return "rota" if len(set(who) & set(unfilled)) > 1 else "log"
    roles = rota.role_candidates(columns, next(iter(columns.when_candidates()), None))
    blank = bool(roles) and set(roles) <= set(unfilled) and not columns.holding("number")[1:]
    return "rota" if blank and not who else None


def _value_layout(columns: Columns) -> str | None:
    table, options = columns.table, columns.attempt.options
    own = {name for code in table.heading_codes if (name := keyword(table.sheet.raw[code]))}
    labels = [keyword(text) for text in table.raw_cells(0)[:300]]
    first = set(labels) - {None}
    if first and None in labels and len(own) < 2 and (own or len(first) > 1):
        return "transposed"
    if _is_long(columns):
        return "long"
    if _has_values_across(columns, own):
        if not own and not options.shape and _marks_duties(columns):
            return "roster"
        return "transposed" if not own and _names_rows(columns) else "values"
    if (has_times_across(columns) and not _numbers_items(columns)) or (
        options.effort and not options.shape
    ):
        return None
    return _people_down(columns)


def _numbers_items(columns: Columns) -> bool:
    """Whether headings 1, 2, 3 over a block of numbers are items, not days of a month."""
    table = columns.table
    cells = {text for column in table.times[:50] for text in table.sample(column)}
    numbered = all(is_number(table.headings[column]) for column in table.times)
    full = table.codes[:, table.times].all() and len(table.times) not in range(28, 32)
    return bool(numbered and full and all(map(is_number, cells)) and cells - {"0", "1"})


def _marks_duties(columns: Columns) -> bool:
    """Whether the numbers under each person only say who was on at each date."""
    table = columns.table
    fields = value_layouts.own_columns(columns)
    people = value_layouts.value_columns(columns, fields)
    flags = roster.flag_columns(columns, people)
    counted = 0 < len(flags) < len(people)  # a column beside them adds them up
    cells = {text for column in (flags or people)[:50] for text in table.sample(column)}
    if (
        "round" not in fields
        or "assigned to" in fields
        or any(text.startswith("-") for text in cells)
    ):
        return False
    if (table.codes[:, people] == 0).mean() > 0.25:
        return True
    if "item" not in fields and roster.adds_up(columns, people):
        return True
    if not all(map(is_mark, cells)):
        return False
    answers = {"roster": "Who was on duty", "values": "What each item is worth to each person"}
    question = f"What do the cells under {listed((table.headings[c] for c in people), 3)} say?"
    return (
        not any(map(is_number, cells))
        or (counted and bool(columns.holding("date")))
        or columns.attempt.choose("shape", question, answers) == "roster"
    )


def _people_down(columns: Columns) -> str | None:
    """The shape of a table with one row for each person, if this is one."""
    table = columns.table
    names = value_layouts.name_column(columns)
    items = value_layouts.item_columns(columns, names)[:50]
    people = [fold(name) for name in table.cells(names)[:300] if name]
    if not items or columns.content.get(names) != "text":
        return None
    if not table.heading_row and columns.holding("date"):
        return None  # a log
    flags = all(table.share(column, is_yes_or_no) == 1 for column in items)
    if flags and columns.headed(("date", "shift date", "duty date"), columns.holding("date")) == 0:
        return None  # facts about each duty of a log
    if columns.headed(vocabulary.DONE, items) is not None and time_of_sheet(table.sheet):
        return None  # who worked on the day that the sheet is for
    answers = sum(table.share(column, is_answer) for column in items)
    once = 4 * len(set(people)) >= 3 * len(people)
    if 2 * answers > len(items) and (once or len(items) > 1) and table.heading_row:
        ticks = all(table.share(column, is_mark) == 1 for column in items)
        return "survey" if once or not ticks else None
    plain = (*vocabulary.EFFORT, *vocabulary.WHEN, *vocabulary.WHAT, *vocabulary.KIND)
    if not once or len(items) < 2 or any(table.words[column] in plain for column in items):
        return None
    if all(columns.content.get(column) == "number" for column in items):
        return "transposed" if table.heading_row else None
    dated = [column for column in columns.when_candidates() if columns.content[column] == "date"]
    if dated and columns.holding("clock"):
        return None  # a log that is too short for anybody to come again
    said = names in columns.who_candidates() or columns.evidence(names) > _CLEAR
    cells = {text for column in items for text in table.sample(column)}
    shared = any(columns.overlap(a, b) for a in items[:8] for b in items[:8] if a < b)
    if not said or not shared or any(columns.overlap(names, column) for column in items[:8]):
        return None
    if name_evidence(cells) > _CLEAR:
        return None
    others = [text for text in cells if not is_answer(text)]  # a feeling is no sign of work
    others = [text.rstrip("0123456789") or text for text in others]  # as in "shift2"
    worked = name_evidence(others) < -_CLEAR or any(map(is_mark, cells)) or not table.heading_row
    if worked and not columns.attempt.options.words:
        return None if dated and table.words[dated[0]] in vocabulary.WHEN else "roster"
    return "survey"


def _is_long(columns: Columns) -> bool:
    """Whether each item has a row for most people, which no log has."""
    table = columns.table
    item, who, value = value_layouts.long_columns(columns)
    if item is None or who is None or value is None or len({item, who, value}) < 3:
        return False
    if table.words[value] not in vocabulary.VALUE:
        return False
    rows = table.codes[:5000]
    when = next(iter(columns.when_candidates()), item)
    keys = list(zip(rows[:, when].tolist(), rows[:, item].tolist(), strict=True))
    people = [fold(table.sheet.texts[code]) for code in rows[:, who].tolist()]
    pairs, full = len(set(zip(keys, people, strict=True))), len(set(keys)) * len(set(people))
    plain = when == item or table.words[when] == "round"
    exact = plain and table.words[item] == "item" and pairs > len(set(keys))
    return (
        exact
        or (len(set(people)) > 1 and 4 * pairs > 3 * full)
        or (len(rows) < len(table.rows) and plain)
    )


def _has_values_across(columns: Columns, own: set[str]) -> bool:
    table = columns.table
    if not own and has_times_across(columns):
        return False
    fields = value_layouts.own_columns(columns)
    people = value_layouts.value_columns(columns, fields)[:50]
    if not people or not table.heading_row:
        return False
    recipient = fields.get("assigned to")
    headings = {fold(table.headings[column]) for column in people}
    if recipient is not None and table.share(recipient, lambda text: fold(text) in headings):
        rated = any(table.share(c, is_number) or table.share(c, is_answer) for c in people)
        return bool(own) or (rated and not _are_tallies(columns, people, recipient))
    if not own and any(columns.content.get(column) == "date" for column in people):
        return False
    if set(columns.who_candidates()) - {recipient}:
        return False
    valued = [
        column
        for column in people
        if table.share(column, lambda text: is_number(text) or is_answer(text)) >= 0.5
        or (own >= {"round", "item"} and table.share(column, is_number))
    ]
    if len(valued) == len(people) > 1 and own >= {"round", "item"}:
        return True
    measures = [
        c for c in valued if vocabulary.rank(table.headings[c], vocabulary.EFFORT) is not None
    ]
    if len(measures) == len(valued):
        return False
    if not own:  # then the layout alone must show it
        if "round" in fields and _holds_people(columns, fields.get("item"), headings):
            return False
        valued = [c for c in valued if not columns.is_aside(c)]
        if len(valued) < len(people) and any(map(columns.lists_names, people)):
            return False
        if 2 * len(valued) <= len(people) or (len(valued) == 1 and "round" in fields):
            return False
    if recipient is not None:
        return bool(own & {"round", "item"}) or name_evidence(headings) > _CLEAR
    names = rota.sure_roles(columns, [column for column in people if column not in valued])
    return 2 * len(valued) >= len(people) and not names


def _holds_people(columns: Columns, column: int | None, headings: set[str]) -> bool:
    """Whether a column has a better claim to name people than these headings."""
    if column is None or columns.table.words[column] in vocabulary.WHAT:
        return False
    role = vocabulary.is_role(columns.table.headings[column]) and columns.evidence(column) >= 0
    return name_evidence(headings) <= 0 and (role or columns.evidence(column) > _CLEAR)


def _are_tallies(columns: Columns, people: list[int], recipient: int) -> bool:
    """Whether the columns under people's names count the duties that other columns give."""
    table = columns.table
    if any(columns.content[c] == "text" and columns.overlap(c, recipient) for c in people):
        return True
    names = [fold(name) for name in table.cells(recipient)[:50]]
    return len(names) > 2 and all(
        cell == str(names[: index + 1].count(fold(table.headings[column])))
        for column in people
        for index, cell in enumerate(table.cells(column)[:50])
    )


def _names_rows(columns: Columns) -> bool:
    table = columns.table
    if table.words[0] in vocabulary.WHAT or columns.content[0] != "text":
        return False
    return name_evidence(table.sample(0)) - name_evidence(table.headings[1:]) > _CLEAR


def _duty_layout(columns: Columns) -> str:
    table, options = columns.table, columns.attempt.options
    if has_times_across(columns):
        return _across(columns)
    if options.who:
        return "log"
    when = table.find(options.when) if options.when else None
    when = next(iter(columns.when_candidates()), None) if options.when is None else when
    candidates = rota.role_candidates(columns, when)
    if who := [column for column in columns.who_candidates() if column != when]:
        if not rota.is_team_list(columns, who[0]) or len(candidates) < 2:
            return _log_or_rota(columns, who[0], candidates)
    roles = rota.sure_roles(columns, candidates)
    people = roster.person_columns(columns, when)
    if len(people) > 1 and table.heading_row and not all(map(columns.is_post, people[:8])):
        cells = {text for column in people[:50] for text in table.sample(column)}
        names = {name for column in roles for name in columns.names_in(column)}
        heads = name_evidence(table.headings[column] for column in people)
        if any(table.words[column] in vocabulary.MONTH_NAMES for column in people):
            heads = max(heads, 0)  # with dates down the side, "April" is somebody
        lead = heads - name_evidence(names or cells)
        shared = any(columns.overlap(a, b) for a in people[:8] for b in people[:8] if a < b)
        sparse = any(columns.filled(column) < 1 for column in people)
        if lead > _CLEAR and (
            heads > 0
            or (
                heads == 0
                and (shared or sparse or (not roles and max(map(columns.evidence, people[:8])) < 0))
            )
        ):
            return "roster"
        if abs(lead) <= _CLEAR and shared and len(names or cells) <= len(people):
            return _ask_who(columns, [table.headings[column] for column in people], sorted(cells))
    return "rota" if len(roles) > 1 else "log"


def _log_or_rota(columns: Columns, who: int, candidates: list[int]) -> str:
    table = columns.table
    # With no heading, a column before the names only titles each person's rows.
    candidates = [c for c in candidates if table.headings[c] or c > who]
    others = [
        c for c in candidates if c != who and (columns.overlap(c, who) or columns.evidence(c) > 0.5)
    ]
    if not others or len(table.columns) > 12:
        return "log"

    stem = columns.stem
    if any(stem(column) in (stem(who), "") for column in others) or columns.is_post(who):
        return "rota"
    same_people = [column for column in others if columns.overlap(column, who)]
    roles = [column for column in others if vocabulary.is_role(table.headings[column])]
    if log.item_noun(columns) != "ticket" and any(columns.filled(c) > 0.5 for c in same_people):
        return "rota"
    duties = [column for column in roles if vocabulary.is_duty(table.headings[column])]
    if duties and (vocabulary.is_duty(table.headings[who]) or stem(who) in ("resident", "ra")):
        return "rota"
    if roles := [c for c in roles or same_people if len(table.sample(c)) > len(table.rows) / 20]:
        names = [table.names[column] for column in (who, *roles)]
        message = f"Only the names under {quoted(names[0])} count. Do those under "
        message += f"{listed(names[1:])} do a duty too?"
        table.account(columns.attempt, Role.NOTE, roles)
        both = choice("They count too", shape="rota", roles=names)
        columns.attempt.doubt(doubt("columns", message, both, as_read="They do not count"))
    return "log"


def _across(columns: Columns) -> str:
    table = columns.table
    times = table.times
    label = label_column(columns, times)
    if label is None:
        return "rota"
    if columns.content.get(label) == "empty" and table.words[label] in vocabulary.WHO:
        raise InputError(f"{table.place(0, label)} is empty, like the rest of that column.")
    numbered = columns.content.get(label) == "number" and table.words[label] in vocabulary.WHO
    if columns.attempt.options.who or numbered or label in columns.who_candidates():
        return "roster"
    cells = {name for column in times[:50] for name in columns.names_in(column)}
    cells = {name for name in cells if not is_when(name) or bare(name) in vocabulary.MONTH_NAMES}
    labels = [text for text in dict.fromkeys(table.sample(label)) if not period_noun(text)]
    lead = name_evidence(labels) - name_evidence(cells)
    if table.words[label] in (*vocabulary.WHAT, *vocabulary.KIND):
        lead -= 2 * _CLEAR
    written = [text for column in times[:50] for text in table.sample(column)]
    coded = sum(is_mark(text) or (len(text) == 1 and text.isascii()) for text in written)
    if 2 * coded > len(written) and name_evidence(labels) >= 0:
        lead += _CLEAR
    resting = sum(is_time_off(text) and not vocabulary.is_missing(text) for text in written)
    if 10 * resting > len(written) and max(map(len, cells), default=0) < 4 <= min(
        map(len, labels or [""])
    ):
        lead += 2 * _CLEAR * (name_evidence(cells) <= 0)  # short codes among days off
    # Several people share a code at one time, but a name seldom fills two roles at once.
    at_once = [table.sample(column) for column in times[:50]]
    if len(labels) > 3 and 4 * sum(len(set(one)) < len(one) for one in at_once) > 3 * len(at_once):
        lead += 1.1 * _CLEAR * (len(cells) < len(labels) and lead >= 0)
    if abs(lead) > _CLEAR:
        return "roster" if lead > 0 else "rota"
    return _ask_who(columns, labels, sorted(cells))


def _ask_who(columns: Columns, on_the_edge: list[str], in_the_cells: list[str]) -> str:
    answers = {
        "roster": f"The people are {listed(on_the_edge, 3)}",
        "rota": f"The people are {listed(in_the_cells, 3)}",
    }
    edge, cells = listed(on_the_edge, 3), listed(in_the_cells, 3)
    question = f"Who are the people: {edge} (a roster), or {cells} (a rota)?"
    return columns.attempt.choose("shape", question, answers)
