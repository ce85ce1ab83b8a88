"""A log: one row for each duty or ticket."""

from collections import Counter
from itertools import pairwise

from tempfair_core.intake import vocabulary
from tempfair_core.intake.attempt import Attempt, NeedsChoice, Question
from tempfair_core.intake.cells import bare, fold, listed, quoted
from tempfair_core.intake.doubts import doubt
from tempfair_core.intake.duties import Duty, Record
from tempfair_core.intake.people.names import split_cells
from tempfair_core.intake.people.titles import split_titles
from tempfair_core.intake.shapes.log_rows import repeated_rows, rows_of_time_off
from tempfair_core.intake.shapes.open_shifts import Names, Slot, open_duties, open_places
from tempfair_core.intake.shapes.rows import nobody_named, templates, timeline_down
from tempfair_core.intake.table.columns import Columns
from tempfair_core.intake.table.members import listed_members
from tempfair_core.intake.table.status import is_yes_or_no, not_done
from tempfair_core.intake.table.table import Table
from tempfair_core.intake.time.rounds import Timeline
from tempfair_core.model.errors import InputError

_NOUNS = {
    "ticket": ("issue key", "issue", "ticket", "issue type", "story points", "assignee"),
    "chore": ("chore", "chores"),
    "shift": ("shift", "shifts", "role", "turno", "schicht", "dienst", "shift type"),
    "task": ("task", "tasks", "aufgabe", "tarea", "tache"),
    "job": ("job",),
    "item": ("item", "items"),
}
_TITLES = vocabulary.words_in("titles")
_SHORTEST_STAFF_NUMBER = 3


def read_log(columns: Columns, noun: str | None = None) -> Record:
    """The duties of a log. With the option `open_shifts`, a row with no name is one too.

    It then needs no column of names at all.
    """
    table, attempt = columns.table, columns.attempt
    when = columns.when()
    who = _who(columns, when)
    named = [] if who is None else [who]
    timeline, left_out = timeline_down(columns, when, named)
    record = Record(timeline, noun or item_noun(columns))
    cells = table.cells(None) if who is None else _name_cells(columns, who)
    if who == 0:  # before any row is left out, since it may hold the name for those below
        cells = _with_names_filled_down(cells, timeline, attempt)
    undone = not_done(columns, [who, when], record.item_noun == "ticket")
    if when is not None:
        left_out |= repeated_rows(columns, when, left_out)
    cells = ["" if index in left_out else cell for index, cell in enumerate(cells)]
    sources = [] if who is None else table.column_cells(who)
    counted = [source for index, source in enumerate(sources) if index not in left_out]
    split = split_cells(cells, attempt, members=listed_members(table.sheet, counted, attempt))
    names = [split[cell] for cell in cells]
    record.idle += [name for index in undone for name in names[index]]
    labels, kinds = describe(columns, [who, when], record.item_noun)
    plain = set(kinds) == {record.item_noun.capitalize()}
    role = _role(table, who) if plain and who is not None else None
    resting = rows_of_time_off(columns, [who, when], names, kinds, timeline)
    unnamed = {
        cell: ("",) * (open_places(cell) or vocabulary.is_missing(cell))
        for cell in (split if attempt.options.open_shifts else ())
    }
    rows = list(templates(columns, when, dict.fromkeys(named, names), timeline, undone | left_out))
    usual = _usual_places(rows, cells, split) if role and attempt.options.open_shifts else {}
    for index, duty in rows:
        code, meaning = resting.get(index, ("", "duty"))
        if meaning == "leave":
            record.leave += [(name, duty.moment) for name in names[index]]
            attempt.skip(duty.row, f"{quoted(code)} is leave, so it counts as time away.")
        elif meaning == "off":
            said = quoted(code) if code else "A row with no hours"
            attempt.skip(duty.row, f"{said} is a day off.")
            record.idle += names[index]
        elif holders := names[index] + usual.get(index, unnamed.get(cells[index], ())):
            label, kind = labels[index], role or kinds[index]
            cell = sources[index] if sources else None
            for name in holders:
                record.add(duty._replace(person=name, label=label, kind=kind, cell=cell))
        else:
            attempt.skip(duty.row, nobody_named(table, named))
    return record


def _usual_places(
    rows: list[tuple[int, Duty]], cells: list[str], names: Names
) -> dict[int, tuple[str, ...]]:
    """In a rota of one column, an empty row needs as many people as its weekday usually has."""
    days = {index: duty.moment.stamp.day for index, duty in rows if duty.moment.stamp}
    if len(set(days.values())) < len(rows):
        return {}
    slots = [Slot(duty, cells[index], index, None, days[index].weekday()) for index, duty in rows]
    needed = Counter(duty.row for duty in open_duties(slots, names))
    return {index: ("",) * needed[duty.row] for index, duty in rows if not cells[index].strip()}


def _role(table: Table, who: int) -> str | None:
    """The heading of the names, where it says what those people do, as in a rota of one column."""
    heading = table.words[who]
    says = heading not in vocabulary.WHO and vocabulary.DUTY_WORDS.intersection(heading.split())
    return table.names[who] if says else None


def _with_names_filled_down(cells: list[str], timeline: Timeline, attempt: Attempt) -> list[str]:
    """In a log that is grouped by person, a name may stand only beside its first row."""
    rows = [(index, moment.round) for index, moment in enumerate(timeline.moments) if moment]
    names = [fold(cells[index]) for index, _ in rows if cells[index].strip()]
    restarts = [index for (_, before), (index, after) in pairwise(rows) if after < before]
    grouped = restarts and all(cells[index].strip() for index in (rows[0][0], *restarts))
    if not grouped or len(set(names)) < len(names) or 3 * len(names) > 2 * len(rows):
        return cells
    attempt.assume("A row with no name belongs to the person above it.")
    filled = list(cells)
    for (above, _), (index, _) in pairwise(rows):
        filled[index] = filled[index] if filled[index].strip() else filled[above]
    return filled


def _name_cells(columns: Columns, who: int) -> list[str]:
    """Who did each duty: the name in a title, or the stand-in where there was one."""
    table, attempt, cells = columns.table, columns.attempt, columns.name_cells(who)
    if table.words[who] in _TITLES:
        titles = split_titles(table.cells(who))
        return [titles[title][0] for title in table.cells(who)]
    other = columns.headed(vocabulary.STAND_IN, set(columns.holding("text")) - {who})
    if other is None or attempt.options.who is not None:
        return cells
    if not (columns.overlap(other, who) or columns.evidence(other) >= 0):
        return cells
    attempt.assume(f"A name in the column {quoted(table.names[other])} did that duty instead.")
    pairs = zip(cells, table.cells(other), strict=True)
    return [due if vocabulary.is_nobody(actual) else actual for due, actual in pairs]


def _who(columns: Columns, when: int | None) -> int | None:
    table, attempt = columns.table, columns.attempt
    candidates = [column for column in columns.who_candidates() if column != when]
    if not candidates and attempt.options.who is None:
        numbered = columns.headed(vocabulary.WHO, columns.holding("number"))
        if (found := _by_content(columns, when) if numbered is None else numbered) is None:
            attempt.assume("No column names anybody, so every duty is open.")
            return None
        candidates = [found]
    if len(candidates) > 1 and table.words[candidates[0]] in vocabulary.STAND_IN:
        del candidates[0]
    who = columns.pick("who", candidates)
    if who is not None and attempt.options.who is None and _could_count_heads(columns, who):
        _doubt_numbers(columns, who)
    if who is None:
        raise InputError("A log needs a column that says who did each duty (--who).")
    others = [c for c in columns.holding("text") if c != who and columns.overlap(c, who)]
    others = [c for c in others if table.words[c] not in vocabulary.STAND_IN]
    others = [c for c in others if not vocabulary.heads_leave(table.headings[c])]
    if others and attempt.options.who is None:
        names = listed((table.names[column] for column in others), 4)
        attempt.assume(f"The names under {names} are not counted.")
    return who


def _by_content(columns: Columns, when: int | None) -> int | None:
    table = columns.table
    blank = columns.headed(vocabulary.WHO[:40], columns.holding("empty"))
    if blank is not None:
        raise InputError(f"{table.place(0, blank)} is empty, like the rest of that column.")
    texts = [c for c in columns.holding("text") if c != when and c not in columns.named()]
    things = (*vocabulary.WHAT, *vocabulary.KIND)
    evidence = {
        column: columns.evidence(column) + 0.4 * _is_role(columns, column, texts)
        for column in texts
        if not columns.is_aside(column)
        and not table.words[column].endswith(" type")
        and table.share(column, is_yes_or_no) < 1
        and (table.words[column] not in things or columns.evidence(column) > 0.3)
    }
    title = columns.headed(_TITLES, texts)
    if title is not None and len(set(table.sample(title))) > 1:  # one organiser makes every event
        evidence = {c: found for c, found in evidence.items() if len(set(table.sample(c))) > 1}
    # Beside a column of words, one of a few capitals holds codes.
    coded = [c for c in evidence if all(t.isupper() and len(t) < 4 for t in table.sample(c))]
    for column in coded if len(coded) < len(evidence) else ():
        evidence[column] -= 0.4 * all(evidence[c] >= 0 for c in evidence if c not in coded)
    likely = sorted((c for c in evidence if evidence[c] > -0.3), key=lambda c: -evidence[c])
    if not likely and when is not None:
        if title is not None and 3 * len(set(table.sample(title))) <= 2 * len(table.sample(title)):
            return title
        if (numbered := _staff_numbers(columns, when)) is not None:
            return numbered
        likely = _repeating_ids(columns)
        evidence = dict.fromkeys(likely, 0.0)
        if len(likely) == 1:
            _doubt_numbers(columns, likely[0])
    if not table.heading_row and not columns.holding("text", "date", "period"):
        raise InputError("Row 1 must name the people, each above a column of values.")
    if not likely and columns.attempt.options.open_shifts:
        if columns.headed(things, texts) is not None:
            return None
    if not likely:
        raise InputError(
            f"No column names who did the work, and none holds a person's values. The headings "
            f"in row {table.heading_row or 1} are {listed(table.names, 12)}. "
            "Name that column (--who)."
        )
    clear = len(likely) == 1 or evidence[likely[0]] - evidence[likely[1]] > 0.3
    if not clear or (evidence[likely[0]] <= 0 and when is None and len(table.columns) == 1):
        answers = {
            table.names[c]: f"{table.names[c]}: {listed(dict.fromkeys(table.sample(c)), 3)}"
            for c in likely[:8]
        }
        if len(answers) > 1 and not any("," in name for name in answers):
            answers[",".join(sorted(answers, key=table.names.index))] = "All of these columns"
        raise NeedsChoice(Question("who", "Which column names who did the work?", answers))
    return likely[0]


def _is_role(columns: Columns, column: int, among: list[int]) -> bool:
    """Whether a column is headed like a role, and no other plainly holds the names."""
    outdone = max(map(columns.evidence, among[:20])) > max(0.4, columns.evidence(column) + 0.3)
    return vocabulary.is_role(columns.table.headings[column]) and not outdone


def _staff_numbers(columns: Columns, when: int) -> int | None:
    """The one column of numbers that come round as people do, in a log that has no names."""
    table, numbers = columns.table, [c for c in columns.holding("number") if c != when]
    if len(table.columns) == 2 and not table.heading_row:
        return next(iter(numbers), None)
    found = [
        column
        for column in numbers
        if all(len(t) >= _SHORTEST_STAFF_NUMBER and t.isdecimal() for t in table.sample(column))
        and 1 < len(set(table.sample(column))) <= len(table.sample(column)) / 2
        and column not in columns.effort_candidates(())
    ]
    if len(found) != 1:
        return None
    _doubt_numbers(columns, found[0])
    return found[0]


def _repeating_ids(columns: Columns) -> list[int]:
    """The columns headed like "hcp_id" whose entries come again, as people's would."""
    table = columns.table
    return [
        column
        for column in columns.holding("text", "number")
        if table.words[column].endswith(" id") and table.words[column][:-3] not in vocabulary.WHAT
        if 1 < len(set(table.sample(column))) <= 0.75 * len(table.sample(column))
    ]


def _could_count_heads(columns: Columns, column: int) -> bool:
    """Small numbers under "Nurse" may say which one, or how many."""
    small = all(text.isdecimal() and len(text) < 3 for text in columns.table.sample(column))
    return small and columns.table.words[column] in vocabulary.PROFESSIONS


def _doubt_numbers(columns: Columns, column: int) -> None:
    name = columns.table.names[column]
    message = f"No column holds names. Are the entries under {quoted(name)} the people?"
    columns.attempt.doubt(doubt("people", message, subject=name, as_read="They are the people"))


def item_noun(columns: Columns, default: str = "duty") -> str:
    headings = {bare(heading) for heading in columns.table.headings[:60]}
    return next((noun for noun, words in _NOUNS.items() if headings.intersection(words)), default)


def describe(columns: Columns, taken: list[int | None], noun: str) -> tuple[list[str], list[str]]:
    """Each row's label and its kind of duty."""
    table, options = columns.table, columns.attempt.options
    free = [c for c in columns.holding("text") if c not in taken and c not in columns.named()]
    free = [c for c in free if table.sample(c) and table.words[c] not in vocabulary.DONE]
    plain = [c for c in free if not columns.is_aside(c) and columns.evidence(c) < 0.3]
    plain = [c for c in plain if table.share(c, is_yes_or_no) < 0.5]
    what = columns.pick("what", columns.ranked(vocabulary.WHAT, free) or plain)
    labels = [text or noun.capitalize() for text in table.cells(what)]
    kinds = [c for c in free if c != what and table.words[c] in vocabulary.KIND]
    repeats = what is not None and 3 * len(set(labels)) <= len(labels)
    kind = columns.pick("kind", [] if repeats else columns.ranked(vocabulary.KIND, kinds))
    found = [text or label for text, label in zip(table.cells(kind), labels, strict=True)]
    spelling: dict[str, str] = {}
    common = {
        text: spelling.setdefault(fold(text), text) for text, _ in Counter(found).most_common()
    }
    weekday = next((c for c in columns.holding("weekday") if c not in taken), None)
    if weekday is not None and options.what is None and not columns.attempt.found.has_dates:
        days = table.cells(weekday)
        labels = [
            f"{label}, {day}" if day else label for label, day in zip(labels, days, strict=True)
        ]
    return labels, [common[text] for text in found]
