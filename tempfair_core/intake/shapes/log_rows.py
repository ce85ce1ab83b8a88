"""The rows of a log that are no duty: days off, leave, and copies of other rows."""

from collections import Counter
from collections.abc import Collection

from tempfair_core.intake import vocabulary
from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.cells import bare, listed, quoted
from tempfair_core.intake.codes import BLANK, blank_code, code_meanings, is_time_off, kind_meanings
from tempfair_core.intake.doubts import choice, doubt
from tempfair_core.intake.table.columns import Columns
from tempfair_core.intake.table.content import is_clock
from tempfair_core.intake.table.table import Table
from tempfair_core.intake.time.clock import clock_range
from tempfair_core.intake.time.rounds import Timeline

_MOST_CODES = 20
_SHIFT = frozenset("shift shifts turno schicht dienst".split())
_TYPE_OF = frozenset("kind type tipo de di".split())
_HOURS = frozenset("hours hrs stunden horas heures ore uren timmar godziny duration".split())


def rows_of_time_off(
    columns: Columns,
    taken: Collection[int | None],
    names: list[tuple[str, ...]],
    kinds: list[str],
    timeline: Timeline,
) -> dict[int, tuple[str, str]]:
    """By position, the text that says a row is no duty, and whether it means "off" or "leave"."""
    attempt, key = columns.attempt, _key(columns, kinds, taken)
    if _lists_every_day(names, timeline, set(kinds)):
        meanings = code_meanings(Counter(kinds), attempt, key, full=True)
    else:
        meanings = kind_meanings(Counter(kinds), _are_shifts(columns), attempt, key)
    found = {k: (kind, meanings[kind]) for k, kind in enumerate(kinds) if meanings[kind] != "duty"}
    found |= _days_off(columns, taken, _lists_everybody(names, timeline))
    _doubt_kinds_without_hours(columns, kinds, found)
    return found


def _are_shifts(columns: Columns) -> bool:
    used = columns.attempt.found.used
    words = bare(used.get("kind") or used.get("what") or "").split()
    rest = " ".join(word for word in words if word not in _TYPE_OF)
    return rest in _SHIFT or words in (["role"], ["duty"], ["code"])


def _doubt_kinds_without_hours(columns: Columns, kinds: list[str], off: Collection[int]) -> None:
    """Where the shifts state their hours, a kind of row that never has any may be time off."""
    table, attempt = columns.table, columns.attempt
    stated = (c for c in columns.holding("number") if _HOURS.intersection(table.words[c].split()))
    if not _are_shifts(columns) or (column := next(stated, None)) is None:
        return
    rows, timed = Counter[str](), Counter[str]()
    for index, (kind, text) in enumerate(zip(kinds, table.cells(column), strict=True)):
        if index not in off:
            rows[kind] += 1
            timed[kind] += bool(text.strip("0.,"))
    idle = [kind for kind, times in rows.most_common() if 10 * timed[kind] < times]
    worked = rows.total() - sum(rows[kind] for kind in idle)
    idle = [kind for kind in idle if kind not in attempt.options.codes]
    if idle and 5 * timed.total() > 4 * worked > 0:
        message = (
            f"Rows of {listed(idle, 6)} have no hours under {quoted(table.names[column])}. "
            "Are they duties?"
        )
        answers = (
            choice(label, codes=dict.fromkeys(idle, meaning))
            for label, meaning in (("No, days off", "off"), ("No, leave", "leave"))
        )
        attempt.doubt(doubt("codes", message, *answers, subject="no hours", as_read="Yes"))


def _key(columns: Columns, kinds: list[str], taken: Collection[int | None]) -> dict[str, str]:
    """The words for each code, where another column spells the codes out."""
    codes = set(kinds)
    if not 1 < len(codes) <= _MOST_CODES or max(map(len, codes)) > 8:
        return {}
    for column in sorted(set(columns.holding("text")[:_MOST_CODES]) - set(taken)):
        pairs = set(zip(kinds, columns.table.cells(column), strict=True))
        said = (bare(words) for code, words in pairs if words != code)
        if len(pairs) == len(codes) and any(map(vocabulary.is_absence, said)):
            return dict(pairs)
    return {}


def _days_off(
    columns: Columns, taken: Collection[int | None], everybody: bool
) -> dict[int, tuple[str, str]]:
    """The rows that have a word for time off in place of their hours, with what it means.

    Where `everybody` has a row in every round, so does a row with no hours.
    """
    table, attempt = columns.table, columns.attempt
    found: dict[int, tuple[str, str]] = {}
    for column in sorted(set(table.columns[:_MOST_CODES]) - set(taken)):
        if table.share(column, _is_hours) < 0.5:
            continue
        cells = table.cells(column)
        words = Counter(text for text in cells if text[:1].isalpha())
        off = {t: n for t, n in words.items() if is_time_off(t) and not vocabulary.is_missing(t)}
        meanings = kind_meanings(Counter(off), True, attempt, {})
        if everybody and not blank_code(attempt) and 0.3 < columns.filled(column) < 0.95:
            meanings[""] = "off"
            attempt.assume(
                f"A row with nothing under {quoted(table.names[column])} is a day off. "
                f"If it is work, say so (--code {BLANK}=duty)."
            )
        for index, text in enumerate(cells):
            if meanings.get(text, "duty") != "duty":
                found.setdefault(index, (text, meanings[text]))
        break  # a later column of times is a break or an end
    return found


def _is_hours(text: str) -> bool:
    return is_clock(text) or clock_range(text) is not None


def _lists_every_day(names: list[tuple[str, ...]], timeline: Timeline, kinds: set[str]) -> bool:
    """Whether a log is a roster in long form: a row for each person and day, with a code."""
    if timeline.noun != "day" or not 1 < len(kinds) <= _MOST_CODES:
        return False
    rows = [(who, m.round) for who, m in zip(names, timeline.moments, strict=True) if who and m]
    return len(rows) == len(set(rows)) and _lists_everybody(names, timeline)


def _lists_everybody(names: list[tuple[str, ...]], timeline: Timeline) -> bool:
    """Whether nearly every person has a row in each of more than a few rounds."""
    rows = {(who, m.round) for who, m in zip(names, timeline.moments, strict=True) if who and m}
    people, rounds = {who for who, _ in rows}, {step for _, step in rows}
    return len(rows) > 0.9 * len(people) * len(rounds) and len(people) > 2 and len(rounds) > 6


def repeated_rows(table: Table, left_out: Collection[int], attempt: Attempt) -> dict[int, str]:
    """The rows of short lists, such as one of holidays, that only copy rows of the main list.

    Within one list a few exact repeats may be slips, and many are simply how it counts.
    """
    counted = [index for index in range(len(table.rows)) if index not in left_out]
    sections, keys = table.sections.tolist(), [codes.tobytes() for codes in table.codes]
    sizes = Counter(sections[index] for index in counted)
    copies: dict[int, str] = {}
    if len(sizes) > 1:
        [(main, size)] = sizes.most_common(1)
        own = {keys[index]: index for index in counted if sections[index] == main}
        apart = [index for index in counted if sections[index] != main]
        if 2 < len(apart) < size / 2 and all(keys[index] in own for index in apart):
            copies = {
                k: f"A copy of row {table.rows[own[keys[k]]]}, in a list apart." for k in apart
            }
    first: dict[bytes, int] = {}
    repeats = [
        int(table.rows[index])
        for index in counted
        if index not in copies and first.setdefault(keys[index], index) != index
    ]
    if repeats and 3 * len(repeats) <= len(table.rows):
        attempt.assume(f"An exact repeat of an earlier row counts again: row {listed(repeats)}.")
    return copies
