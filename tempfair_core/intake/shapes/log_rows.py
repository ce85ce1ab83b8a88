"""The rows of a log that are no duty: days off, leave, and copies of other rows."""

import re
from collections import Counter
from collections.abc import Collection
from operator import and_

from tempfair_core.intake import vocabulary
from tempfair_core.intake.cells import bare, listed, quoted
from tempfair_core.intake.codes import BLANK, blank_code, code_meanings, is_time_off, kind_meanings
from tempfair_core.intake.doubts import choice, doubt
from tempfair_core.intake.table.columns import Columns
from tempfair_core.intake.table.content import is_clock
from tempfair_core.intake.time.clock import clock_range
from tempfair_core.intake.time.rounds import Timeline

_MOST_CODES = 20
_BREAK = re.compile(r"0?[01]:\d\d(?::00)?")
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
    rows = [(who, m.round) for who, m in zip(names, timeline.moments, strict=True) if who and m]
    everybody = _lists_everybody(set(rows))
    # A roster in long form has one row for each person and day, with a code.
    coded = timeline.noun == "day" and 1 < len(set(kinds)) <= _MOST_CODES
    if everybody and coded and len(rows) == len(set(rows)):
        meanings = code_meanings(Counter(kinds), attempt, key, full=True)
    else:
        meanings = kind_meanings(Counter(kinds), _are_shifts(columns), attempt, key)
    found = {k: (kind, meanings[kind]) for k, kind in enumerate(kinds) if meanings[kind] != "duty"}
    hours = _columns_of_hours(columns, taken)
    found = _said_in_place_of_hours(columns, hours) | found
    if everybody:
        personal = len(set(zip(names, kinds, strict=True))) == len(set(names))
        empty = _without_hours(columns, hours, kinds, personal, found)
        found |= dict.fromkeys(empty, ("", "off"))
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
        if len(set(columns.table.sample(column))) > len(codes):
            continue
        pairs = set(zip(kinds, columns.table.cells(column), strict=True))
        said = (bare(words) for code, words in pairs if words != code)
        if len(pairs) == len(codes) and any(map(vocabulary.is_absence, said)):
            return dict(pairs)
    return {}


def _columns_of_hours(columns: Columns, taken: Collection[int | None]) -> list[int]:
    free = sorted(set(columns.table.columns[:_MOST_CODES]) - set(taken))
    return [column for column in free if columns.table.share(column, _is_hours) >= 0.5]


def _said_in_place_of_hours(columns: Columns, hours: list[int]) -> dict[int, tuple[str, str]]:
    """The rows that have a word for time off where their hours would be, with what it means."""
    cells = columns.table.cells(hours[0]) if hours else []  # a later one is a break or an end
    words = Counter(text for text in cells if text[:1].isalpha())
    off = {t: n for t, n in words.items() if is_time_off(t) and not vocabulary.is_missing(t)}
    meanings = kind_meanings(Counter(off), True, columns.attempt, {}) if off else {}
    return {k: (t, meanings[t]) for k, t in enumerate(cells) if meanings.get(t, "duty") != "duty"}


def _without_hours(
    columns: Columns, hours: list[int], kinds: list[str], personal: bool, settled: Collection[int]
) -> list[int]:
    """The days off in a log that has a row for everybody in every round: rows with no hours.

    One that says what was done in `kinds` still counts, with a doubt. Where each person has
    one kind, which is `personal`, a kind that also comes with hours is her grade and says nothing.
    """
    table, attempt = columns.table, columns.attempt
    if not hours or blank_code(attempt) or not 0.3 < columns.filled(hours[0]) < 0.95:
        return []
    starts = table.cells(hours[0])
    later = [table.cells(column) for column in hours[1:]]
    totals = [vocabulary.is_total(table.headings[c]) or table.words[c] in _HOURS for c in hours[1:]]
    unstarted = (k for k, start in enumerate(starts) if not start and k not in settled)
    empty = [k for k in unstarted if not _shows_work([cells[k] for cells in later], totals)]
    timed = {kind for kind, start in zip(kinds, starts, strict=True) if start}
    used, name = attempt.found.used, quoted(table.names[hours[0]])
    said = [table.cells(table.find(used[part])) for part in ("what", "kind") if used.get(part)]
    named: dict[int, str] = {}
    if BLANK not in attempt.options.codes:
        grades = timed if personal else set()
        named = {k: kinds[k] for k in empty if kinds[k] not in grades and any(c[k] for c in said)}
    if unclear := sorted(set(named.values()) - attempt.options.codes.keys()):
        message = f"Rows of {listed(unclear, 6)} have nothing under {name}. Are they duties?"
        some = [kind for kind in unclear if kind not in timed][:3] if unclear[1:] else []
        answers = [choice("No, days off", codes={BLANK: "off"})]
        answers += [choice(f"{quoted(kind)} is a day off", codes={kind: "off"}) for kind in some]
        attempt.doubt(doubt("codes", message, *answers, subject="empty hours", as_read="Yes"))
    if len(named) < len(empty):
        unless = ", unless it names a duty" if named else ""
        attempt.assume(
            f"A row with nothing under {name} is a day off{unless}. "
            f"If it is work, say so (--code {BLANK}=duty)."
        )
    return [index for index in empty if index not in named]


def _shows_work(cells: list[str], totals: list[bool]) -> bool:
    """Whether the cells after a missing start hold an end, a total, or the times of another part.

    A target, a balance or a break may stand on a day off too.
    """
    timed = [_is_hours(text) and bool(text.strip("0:")) for text in cells]
    long = [one and not _BREAK.fullmatch(text) for one, text in zip(timed, cells, strict=True)]
    return (
        any(timed[:1])
        or any(map(and_, timed, totals))
        or any(map(and_, long[1::2], long[2::2]))
        or any(map(clock_range, cells))
    )


def _is_hours(text: str) -> bool:
    return is_clock(text) or clock_range(text) is not None


def _lists_everybody(rows: set[tuple[tuple[str, ...], int]]) -> bool:
    """Whether nearly every person has a row in each of more than a few rounds."""
    people, rounds = {who for who, _ in rows}, {step for _, step in rows}
    return len(rows) > 0.9 * len(people) * len(rounds) and len(people) > 2 and len(rounds) > 6


def repeated_rows(columns: Columns, when: int, left_out: Collection[int]) -> dict[int, str]:
    """The rows of short lists, such as one of holidays, that only copy rows of the main list.

    Within one list a few exact repeats may be slips, and many are simply how it counts.
    """
    table, attempt = columns.table, columns.attempt
    counted = [index for index in range(len(table.rows)) if index not in left_out]
    sections, keys = table.sections.tolist(), [codes.tobytes() for codes in table.codes]
    sizes = Counter(sections[index] for index in counted)
    copies: dict[int, str] = {}
    if len(sizes) > 1 and columns.content.get(when) == "date":  # a weekday may be of another week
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
