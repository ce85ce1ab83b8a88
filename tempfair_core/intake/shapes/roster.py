"""A roster: people on one axis, times on the other, duties or codes in the cells."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from tempfair_core.intake import vocabulary
from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.cells import bare, clean, fold, place_of, quoted
from tempfair_core.intake.codes import BLANK, blank_code, code_meanings, is_mark
from tempfair_core.intake.doubts import choice, doubt
from tempfair_core.intake.duties import Duty, Record
from tempfair_core.intake.people.given_names import is_like_a_name, name_evidence
from tempfair_core.intake.roles import Role, SheetRoles
from tempfair_core.intake.shapes.across import Body, Entry, has_times_across, read_across
from tempfair_core.intake.shapes.holders import shared_lines
from tempfair_core.intake.shapes.roster_cells import (
    amount_in,
    codes_in,
    meaning_of_numbers,
    tally,
    whole_entries,
)
from tempfair_core.intake.shapes.rows import timeline_down
from tempfair_core.intake.table.columns import Columns
from tempfair_core.intake.table.key import read_key
from tempfair_core.intake.table.row_filters import unwanted
from tempfair_core.intake.table.table import Table
from tempfair_core.intake.time.date_text import is_date, is_when
from tempfair_core.intake.time.rounds import read_timeline
from tempfair_core.model.errors import InputError
from tempfair_core.model.limits import check_size

_MOST_PERIODS = 400
_BETWEEN_DATES = re.compile(r" ?[,;、] ?")
_THINGS = (*vocabulary.WHAT, "paper", "poster", "chapter", "order", "customer")


def read_roster(columns: Columns) -> Record:
    """The duties of a roster, whichever way round it is."""
    table, attempt = columns.table, columns.attempt
    times = table.times if has_times_across(columns) else []
    if not times and _people_down(columns):
        times = [c for c in table.columns[1:] if not columns.is_aside(c)]
    body = read_across(columns, times, True) if times else _down(columns)
    context = " ".join([table.context(), *table.headings[:400]])
    return roster_record(body, attempt.roles(table.sheet), context, attempt)


def roster_record(body: Body, roles: SheetRoles, context: str, attempt: Attempt) -> Record:
    """The duties and the leave that a roster's cells stand for. `context` is its titles."""
    body.entries = whole_entries(body.entries, roles)
    if shared := shared_lines(body.labels, attempt):
        body.labels = [name for label in body.labels for name in shared.get(label, [label])]
        body.entries = [
            entry._replace(label=name)
            for entry in body.entries
            for name in shared.get(entry.label, [entry.label])
        ]
    parts = codes_in({entry.text for entry in body.entries})
    codes = Counter(code for entry in body.entries for code in parts[entry.text])
    places = np.array([entry.source[1:] for entry in body.entries], np.intp).reshape(-1, 2).T
    roles.set(Role.CODE, places[0], places[1])
    meanings = code_meanings(
        codes, attempt, read_key(roles, codes), _is_full(body), tally(body, parts)
    )
    duties = Counter({code: times for code, times in codes.items() if meanings[code] == "duty"})
    _doubt_blanks(body, codes, duties, attempt)
    numbers = meaning_of_numbers(body, duties, context, attempt)
    wanted = attempt.options.open_shifts
    unheld = set(filter(vocabulary.heads_open_shifts, body.labels if wanted else ()))
    people = [label for label in body.labels if label not in unheld]
    record = Record(body.timeline, people=people, leave=body.absent)
    only_kind = next(iter(duties)) if len(duties) == 1 else "Shift"
    spelling = {fold(code): code for code in attempt.found.codes}
    amounts = {code: amount_in(code) for code in duties}
    if numbers == "counts":
        check_size(1, sum(int(amounts[code] or 1) * times for code, times in duties.items()))
    for entry in body.entries:
        if entry.label in unheld:
            entry = entry._replace(label="")
        for code in parts[entry.text]:
            if wanted and not code.strip("?"):
                record.duties += _duties(entry._replace(label=""), only_kind, "codes")
            elif meanings[code] == "leave":
                record.leave.append((entry.label, entry.moment))
            elif meanings[code] == "duty":
                record.duties += _duties(entry, spelling.get(fold(code), code), numbers)
    places = np.array([d.cell[1:] for d in record.duties if d.cell], np.intp).reshape(-1, 2).T
    roles.set(Role.DUTY, places[0], places[1])
    if len(set(amounts.values()) - {None}) > (numbers == "codes") and not attempt.options.efforts:
        attempt.assume(_NUMBERS[numbers])
    return record


_NUMBERS = {
    "counts": "Each number in the cells is that many duties.",
    "hours": "Each number in the cells is a duty of that many hours, which is its effort.",
    "codes": "Numbers in the cells are codes. If they are hours, say so (--numbers hours).",
}


def _duties(entry: Entry, code: str, numbers: str) -> list[Duty]:
    """The duties that one code stands for."""
    amount, source, code = amount_in(code), entry.source, "Shift" if code == BLANK else code
    duty = Duty(
        source.row, entry.label, entry.moment, code, code, weekday=entry.weekday, cell=source
    )
    if amount is None or numbers == "codes":
        return [duty._replace(hours=amount)]
    duty = duty._replace(label="Shift", kind="Shift")
    if numbers == "hours":
        return [duty._replace(effort=amount, hours=amount)]
    whole, rest = divmod(amount, 1)
    return [duty] * whole + [duty._replace(effort=rest)] * bool(rest)


def _doubt_blanks(body: Body, codes: Counter[str], duties: Counter[str], attempt: Attempt) -> None:
    """A roster that shows mostly days off, and has many empty cells, leaves the work unwritten."""
    days = len({entry.moment.round for entry in body.entries})
    unmarked = sum(times for code, times in codes.items() if bare(code).strip("0 ") in ("", "x"))
    resting = codes.total() - duties.total() - unmarked
    blanks = days * len(set(body.labels)) - len(body.entries)
    if (
        resting > max(5, 1.5 * duties.total())
        and blanks > resting
        and BLANK not in attempt.options.codes
    ):
        if not duties:
            raise InputError(
                "This roster shows only days off. If an empty cell is a day of work, say that the "
                f'code "{BLANK}" is a duty (--code {BLANK}=duty).'
            )
        message = "Most of the filled cells are days off. Is an empty cell a day of work?"
        worked = choice("Yes, a day of work", codes={BLANK: "duty"})
        attempt.doubt(doubt("codes", message, worked, subject=BLANK, as_read="No"))


def _is_full(body: Body) -> bool:
    """Whether nearly everybody has a code on every day of more than a working week."""
    days = {entry.moment.round for entry in body.entries}
    filled = {(entry.label, entry.moment.round) for entry in body.entries}
    daily = body.timeline.noun == "day" and len(days) > 6
    return daily and 20 * len(filled) >= 19 * len(days) * len(set(body.labels))


def lists_things_by_person(columns: Columns) -> bool:
    """Whether each row is a person, with what she was given under "Paper 1", "Paper 2", ..."""
    table = columns.table
    things = [
        column for column in columns.holding("text") if column and not columns.is_aside(column)
    ]
    stems = set(map(columns.stem, things))
    if len(things) < 2 or len(stems) > 1 or columns.when_candidates() or table.times:
        return False
    [stem], owners = stems, table.sample(0)
    owner = re.sub(r" ?(?:id|no|nr|number|name)$", "", table.words[0])
    cells = {name for column in things[:50] for name in columns.names_in(column)}
    people = (owner in vocabulary.WHO or vocabulary.is_role(owner)) and owner not in vocabulary.NOTE
    return (
        len(set(owners)) == len(owners) > 1
        and (people or columns.evidence(0) > 0.3)
        and not (stem in vocabulary.WHO or (vocabulary.is_role(stem) and stem not in _THINGS))
        and not re.search("choice|pref|option|rank|wish", stem)
        and name_evidence(cells) <= 0.3
        and cells.isdisjoint(owners)
        and not any(map(vocabulary.feeling, cells))
    )


def dates_by_person(columns: Columns) -> list[int]:
    """Where each row is a person and then the days of her duties: the columns of those days."""
    table, options = columns.table, columns.attempt.options
    who = _owner(columns)
    names = table.sample(who)
    if options.when is not None or options.who or table.times or columns.content[who] != "text":
        return []
    if len(table.rows) > _MOST_PERIODS or len(set(names)) < max(len(names), 0.7 * len(table.rows)):
        return []
    if who not in columns.who_candidates() and columns.evidence(who) <= 0.3:
        return []
    if listing := [c for c in table.columns[1:9] if any(map(_lists_dates, table.sample(c)))]:
        return listing
    dated = columns.holding("date")
    # "Start" and "End" are one duty, whereas "Date 1" and "Date 2" are two.
    stems = {re.sub(r" ?\d+(?:st|nd|rd|th)? ?", "", table.words[column]) for column in dated}
    return dated if len(dated) > 1 and len(stems - {""}) < 2 else []


def _owner(columns: Columns) -> int:
    """The column of the people in a table with a row for each, after any numbers or ranks."""
    before = [column for column in columns.holding("text") if column < 4]
    before = [column for column in before if column < min(columns.holding("date"), default=2)]
    return max(before, key=lambda column: columns.evidence(column) > 0.3, default=0)


def _lists_dates(text: str) -> bool:
    parts = _BETWEEN_DATES.split(text[:400])
    return len(parts) > 1 and all(map(is_date, parts))


def read_dates_by_person(columns: Columns) -> Record:
    """The duties of a table with a row for each person, and a date for each of her duties."""
    table, attempt = columns.table, columns.attempt
    attempt.found.used["who"] = table.names[who := _owner(columns)]
    table.account(attempt, Role.NOTE, range(who))
    names, left_out = list(map(clean, columns.name_cells(who))), unwanted(table, attempt)
    left_out |= {
        i: "Nobody is named at the start of this row." for i, n in enumerate(names) if not n
    }
    entries = [
        (index, column, part)
        for column in dates_by_person(columns)
        for index, text in enumerate(table.cells(column))
        for part in (_BETWEEN_DATES.split(text) if _lists_dates(text) else [text])
        if index not in left_out and not vocabulary.is_missing(part)
    ]
    timeline = read_timeline([part for *_, part in entries], "", attempt, table.context())
    record = Record(timeline, people=[n for i, n in enumerate(names) if i not in left_out])
    for (index, column, part), moment in zip(entries, timeline.moments, strict=True):
        cell = table.cell(index, column)
        if moment is None:
            message = f"{quoted(part)} in {place_of(cell)} is not a date, and is left out. Right?"
            attempt.doubt(doubt("dates", message, subject="unread", cells=[cell]))
        else:
            record.add(Duty(cell.row, names[index], moment, "Shift", "Shift", cell=cell))
    for index, reason in left_out.items():
        attempt.skip(int(table.rows[index]), reason)
    return record


def adds_up(columns: Columns, people: Sequence[int]) -> bool:
    """Whether the numbers under each person are by date or period, and end in their total."""
    table = columns.table
    if not columns.holding("date", "period") or len(table.rows) > _MOST_PERIODS:
        return False
    last = np.flatnonzero(table.sheet.codes[:, table.positions[people[0]]])[-1] if people else 0
    if is_when(table.sheet.row(last)[table.positions[0]]):
        return False
    for column in people[:20]:
        cells = table.sheet.codes[table.heading_row :, table.positions[column]].tolist()
        amounts = [amount_in(table.sheet.texts[code]) or 0 for code in cells if code]
        if len(amounts) < 3 or sum(amounts[:-1]) != amounts[-1]:
            return False
    return bool(people)


def _people_down(columns: Columns) -> bool:
    if columns.attempt.options.roles:
        return False
    return (
        lists_things_by_person(columns)
        or 0 in columns.who_candidates()
        or not columns.table.heading_row
        or (
            (not columns.when_candidates() and columns.attempt.options.when is None)
            and name_evidence(columns.table.sample(0)) > name_evidence(columns.table.headings[1:])
        )
    )


def person_columns(columns: Columns, when: int | None) -> list[int]:
    """The columns that could each be a person, in a roster with its times down."""
    table = columns.table
    others = (*vocabulary.WHEN, *vocabulary.WHAT, *vocabulary.EFFORT)
    numbers = columns.holding("number")
    coded = len(columns.holding("text")) > len(numbers)
    tallies = [c for c in numbers if coded and not is_like_a_name(table.headings[c])]
    tallies = [c for c in tallies if not (set(table.sample(c)) <= {"0", "1"} and _ticked(columns))]
    found = [
        column
        for column in table.columns
        if column not in (when, *tallies)
        and table.headings[column]
        and columns.content.get(column) not in ("date", "weekday", "period")
        and (not columns.is_aside(column) or _among_people(columns, column))
        and not vocabulary.is_total(table.headings[column])
        and (table.words[column] not in others or _among_people(columns, column))
    ]
    flags = flag_columns(columns, found)
    return [c for c in found if not flags or c in flags or is_like_a_name(table.headings[c])]


def _ticked(columns: Columns) -> bool:
    """Whether a column of text only ticks who is on, as one of noughts and ones would."""
    sample = columns.table.sample
    return any(all(map(is_mark, set(sample(column)))) for column in columns.holding("text")[:20])


def flag_columns(columns: Columns, among: Sequence[int]) -> list[int]:
    """Those that hold only "yes" or "no" in some form, if nearly all do."""
    flags = [c for c in among[:_MOST_PERIODS] if all(map(is_mark, set(columns.table.sample(c))))]
    return flags if len(flags) > max(2, len(among) - 3) else []


def _among_people(columns: Columns, column: int) -> bool:
    """Whether a column holds the same codes as those on both sides, whatever heads it."""
    sides = [c for c in (column - 1, column + 1) if columns.content.get(c) == "text"]
    return len(sides) == 2 and all(columns.overlap(column, side, 0.7) for side in sides)


def _down(columns: Columns) -> Body:
    """The body of a roster with a row for each time."""
    table, attempt = columns.table, columns.attempt
    when = columns.when()
    given = attempt.options.roles
    chosen = list(map(table.find, given)) if given else person_columns(columns, when)
    if not chosen:
        raise InputError("A roster needs people across the top, or dates across the top.")
    attempt.found.roles = tuple(table.names[column] for column in chosen)
    timeline, left_out = timeline_down(columns, when, chosen)
    names = {column: table.headings[column] for column in chosen}
    body, blank = Body(timeline, list(names.values())), blank_code(attempt)
    used = set(np.delete(table.codes, list(left_out), axis=0)[:, chosen].ravel().tolist())
    for index, (row, moment) in enumerate(zip(table.rows.tolist(), timeline.moments, strict=True)):
        cells = [table.sheet.raw[code] for code in table.codes[index].tolist()]
        if index in left_out and _names_anew(table, index, chosen, used):
            names = {column: clean(cells[column]) or names[column] for column in chosen}
            body.labels += names.values()
            table.account(attempt, Role.PERSON, chosen, [index])
            table.account(attempt, Role.HEADING, table.columns, [index], fill=True)
        elif index in left_out or moment is None:
            attempt.skip(row, left_out[index])
        elif not blank and not any(cells[column] for column in chosen):
            attempt.skip(row, "Nobody has a duty in this row.")
        else:
            body.entries += [
                Entry(names[c], moment, text, table.cell(index, c))
                for c in chosen
                if (text := cells[c] or blank)
            ]
    if len(set(body.labels)) > len(chosen):
        attempt.assume("The columns change hands where other names head them.")
    spare = np.setdiff1d(
        np.arange(len(table.sheet.codes)), [e.source.row - 1 for e in body.entries]
    )
    for column, name in names.items():
        codes = table.sheet.codes[spare[-50:], table.positions[column]].tolist()
        body.beside[name] = [table.sheet.texts[code] for code in codes if code]
    return body


def _names_anew(table: Table, index: int, chosen: Sequence[int], codes: set[int]) -> bool:
    """Whether a row with no time heads the columns again, with people and not their `codes`."""
    filled = [code for code in table.codes[index, chosen].tolist() if code]
    names = [table.sheet.texts[code] for code in filled]
    once = len(set(filled)) == len(chosen) and codes.isdisjoint(filled)
    known = any(name in table.headings for name in names) or name_evidence(names) > 0
    return once and index < len(table.rows) - 1 and known
