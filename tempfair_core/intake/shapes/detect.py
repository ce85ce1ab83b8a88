"""Which shape a table has."""

import re

from tempfair_core.intake import vocabulary
from tempfair_core.intake.amounts import is_number
from tempfair_core.intake.cells import bare, fold, listed, quoted
from tempfair_core.intake.columns import Columns
from tempfair_core.intake.date_text import weekday_of
from tempfair_core.intake.given_names import name_evidence
from tempfair_core.intake.shapes import roster, rota, value_layouts
from tempfair_core.intake.shapes.value_layouts import is_answer, keyword

_CLEAR = 0.3  # a lead in `name_evidence` that settles which cells are the people


def detect(columns: Columns) -> str:
    options = columns.attempt.options
    if options.shape == "values":
        return _value_layout(columns) or "values"
    if options.shape is not None:
        return options.shape
    if options.roles:
        return "rota"
    return _value_layout(columns) or _duty_layout(columns)


def has_times_across(columns: Columns) -> bool:
    """Weekdays across a table with a row for each week are roles, not its time axis."""
    table = columns.table
    times = roster.time_columns(table)
    if not times or all(columns.content.get(column) == "date" for column in times):
        return False
    if any(weekday_of(table.headings[column]) is None for column in times):
        return True
    weeks = [column for column in columns.when_candidates() if column not in times]
    return not weeks or bool(set(columns.who_candidates()) - set(times))


def _value_layout(columns: Columns) -> str | None:
    table, options = columns.table, columns.attempt.options
    own = {name for code in table.heading_codes if (name := keyword(table.sheet.raw[code]))}
    first = {keyword(text) for text in table.raw_cells(0)[:300]} - {None}
    if first and len(own) < 2 and (own or len(first) > 1):
        return "transposed"
    if _is_long(columns):
        return "long"
    if _has_values_across(columns, own):
        return "transposed" if not own and _names_rows(columns) else "values"
    if has_times_across(columns) or (options.effort and not options.shape):
        return None
    names = value_layouts.name_column(columns)
    items = value_layouts.item_columns(columns, names)[:50]
    people = [fold(name) for name in table.cells(names)[:300] if name]
    if not items or columns.content.get(names) != "text" or 4 * len(set(people)) < 3 * len(people):
        return None
    if 2 * sum(table.share(column, is_answer) for column in items) > len(items):
        return "survey"
    measures = (*vocabulary.EFFORT, *vocabulary.WHEN)
    counted = all(
        columns.content.get(c) == "number" and bare(table.headings[c]) not in measures
        for c in items
    )
    return "transposed" if counted and len(items) > 1 else None


def _is_long(columns: Columns) -> bool:
    """Whether each item has a row for most people, which no log has."""
    table = columns.table
    item, who, value = value_layouts.long_columns(columns)
    if item is None or who is None or value is None or len({item, who, value}) < 3:
        return False
    if bare(table.headings[value]) not in vocabulary.VALUE:
        return False
    rows = table.codes[:5000]
    when = next(iter(columns.when_candidates()), item)
    keys = list(zip(rows[:, when].tolist(), rows[:, item].tolist(), strict=True))
    people = [fold(table.sheet.texts[code]) for code in rows[:, who].tolist()]
    pairs, full = len(set(zip(keys, people, strict=True))), len(set(keys)) * len(set(people))
    plain = when == item or bare(table.headings[when]) == "round"
    exact = plain and bare(table.headings[item]) == "item" and pairs > len(set(keys))
    return (
        exact
        or (len(set(people)) > 1 and 4 * pairs > 3 * full)
        or (len(rows) < len(table.rows) and plain)
    )


def _has_values_across(columns: Columns, own: set[str]) -> bool:
    table = columns.table
    fields = value_layouts.own_columns(columns)
    people = value_layouts.value_columns(columns, fields)[:50]
    if not people or not table.heading_row:
        return False
    recipient = fields.get("assigned to")
    headings = {fold(table.headings[column]) for column in people}
    if recipient is not None and table.share(recipient, lambda text: fold(text) in headings):
        return True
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
    if len(measures) == len(valued) or (not own and has_times_across(columns)):
        return False
    if recipient is not None:
        return bool(own & {"round", "item"}) or name_evidence(headings) > _CLEAR
    names = rota.sure_roles(columns, [column for column in people if column not in valued])
    return 2 * len(valued) >= len(people) and not names


def _names_rows(columns: Columns) -> bool:
    table = columns.table
    if bare(table.headings[0]) in vocabulary.WHAT or columns.content[0] != "text":
        return False
    return name_evidence(table.sample(0)) - name_evidence(table.headings[1:]) > _CLEAR


def _duty_layout(columns: Columns) -> str:
    table, options = columns.table, columns.attempt.options
    if has_times_across(columns):
        return _across(columns)
    if options.who:
        return "log"
    when = table.find(options.when) if options.when not in (None, "", "none") else None
    when = next(iter(columns.when_candidates()), None) if options.when is None else when
    candidates = rota.role_candidates(columns, when)
    if who := [column for column in columns.who_candidates() if column != when]:
        return _log_or_rota(columns, who[0], candidates)
    roles = rota.sure_roles(columns, candidates)
    people = roster.person_columns(columns, when)
    if len(people) > 1 and table.heading_row:
        cells = {text for column in people[:50] for text in table.sample(column)}
        names = {name for column in roles for name in columns.names_in(column)}
        lead = name_evidence(table.headings[c] for c in people) - name_evidence(names or cells)
        if lead > _CLEAR and name_evidence(table.headings[c] for c in people) >= 0:
            return "roster"
        shared = any(columns.overlap(a, b) for a in people[:8] for b in people[:8] if a < b)
        if abs(lead) <= _CLEAR and shared and len(names or cells) <= len(people):
            return _ask_who(columns, [table.headings[column] for column in people], sorted(cells))
    if (len(roles) > 1 and any(bare(table.headings[c]) for c in roles)) or len(roles) > 1:
        return "rota"
    return "log"


def _log_or_rota(columns: Columns, who: int, candidates: list[int]) -> str:
    table = columns.table
    others = [
        c for c in candidates if c != who and (columns.overlap(c, who) or columns.evidence(c) > 0.5)
    ]
    if not others or len(table.columns) > 12:
        return "log"

    def stem(column: int) -> str:
        return re.sub(r" ?(?:\d+|\b[a-d])$", "", bare(table.headings[column]))

    roles = [column for column in others if vocabulary.is_duty(table.headings[column])]
    if any(stem(column) == stem(who) for column in others):
        return "rota"
    if roles and (vocabulary.is_duty(table.headings[who]) or stem(who) in ("resident", "ra")):
        return "rota"
    if not roles:
        return "log"
    name, rest = quoted(table.names[who]), listed(table.names[column] for column in roles)
    answers = {"log": f"Only {name} counts", "rota": f"{rest} counts as a duty too"}
    return columns.attempt.choose("shape", f"Both {name} and {rest} name people.", answers)


def _across(columns: Columns) -> str:
    table = columns.table
    times = roster.time_columns(table)
    label = roster.label_column(columns, times)
    if label is None:
        return "rota"
    if columns.attempt.options.who or label in columns.who_candidates():
        return "roster"
    cells = {name for column in times[:50] for name in columns.names_in(column)}
    lead = columns.evidence(label) - name_evidence(cells)
    if bare(table.headings[label]) in (*vocabulary.WHAT, *vocabulary.KIND):
        lead -= 2 * _CLEAR
    if abs(lead) > _CLEAR:
        return "roster" if lead > 0 else "rota"
    return _ask_who(columns, list(dict.fromkeys(table.sample(label))), sorted(cells))


def _ask_who(columns: Columns, on_the_edge: list[str], in_the_cells: list[str]) -> str:
    answers = {
        "roster": f"The people are {listed(on_the_edge, 3)}",
        "rota": f"The people are {listed(in_the_cells, 3)}",
    }
    question = f"Who are the people: {listed(on_the_edge, 3)} (a roster), or {listed(in_the_cells, 3)} (a rota)?"
    return columns.attempt.choose("shape", question, answers)
