"""In a table with its times across, the rows that are tallies, keys or notes."""

from collections import Counter
from collections.abc import Collection, Iterator
from itertools import groupby

from tempfair_core.intake import vocabulary
from tempfair_core.intake.amounts import is_number
from tempfair_core.intake.cells import bare, fold, listed, memoised, quoted
from tempfair_core.intake.codes import is_time_off
from tempfair_core.intake.doubts import choice, doubt
from tempfair_core.intake.people.given_names import is_given_name, is_like_a_name
from tempfair_core.intake.people.names import rough_names
from tempfair_core.intake.shapes.axes import Axes, Axis
from tempfair_core.intake.table.columns import Columns
from tempfair_core.intake.table.row_filters import CUT_OFF, unwanted
from tempfair_core.intake.table.table import SHOWN_AGAIN, TALLY, Table

_SENTENCE = 50  # characters
_MOST_ROWS = 400
_BOUNDS = frozenset(("min", "max"))  # of the staff needed, unless they are somebody's name
_DIARY_ROWS = ("event", "events", "holidays", "bank holidays", "public holidays", "day notes")


def rows_aside(
    columns: Columns,
    rows: dict[int, list[str]],
    labels: list[str],
    heads: list[int],
    axes: Axes,
    people: bool,
) -> dict[int, str]:
    """The rows that are not a person or a role, or that the user left out, by position."""
    own = {index: cells for index, cells in rows.items() if heads[index] == index}
    for index, cells in rows.items():
        if heads[index] != index and not own[heads[index]]:
            own[heads[index]] = cells
    found = unwanted(columns.table, columns.attempt)
    apart = {} if people else _view_by_person(columns, heads, labels, axes.of_row)
    for index in _blocks_of_notes(columns.table, own, labels, axes.of_row):
        if labels[index] not in columns.attempt.options.confirmed:
            apart[index] = TALLY
    own = {index: cells for index, cells in own.items() if index not in apart}
    found |= apart
    found |= _not_in_the_body(columns, own, labels, axes.of_row, people)
    found |= {index: found[heads[index]] for index in rows if heads[index] in found}
    # Under the last role of a rota, a row of numbers counts the people above it.
    counts = (i for i, cells in rows.items() if cells and all(map(is_number, cells)))
    return found | {index: TALLY for index in counts if not people and heads[index] != index}


def _blocks_of_notes(
    table: Table, rows: dict[int, list[str]], labels: list[str], axis_of: list[Axis | None]
) -> set[int]:
    """The blocks below a gap that hold a sentence, no name, and none of the cells above."""
    found: set[int] = set()
    for _, under in groupby(rows, lambda index: id(axis_of[index])):
        top, *lower = (list(block) for _, block in groupby(under, table.sections.__getitem__))
        usual = {text for index in top for text in rows[index]}
        for block in lower if 2 * max(map(len, usual), default=_SENTENCE) < _SENTENCE else ():
            texts = {text for index in block for text in rows[index]}
            if usual.isdisjoint(texts) and any(map(_is_sentence, texts)):
                named = any(map(is_like_a_name, {labels[index] for index in block} | texts))
                found.update(() if named else block)
    return found


def _is_sentence(text: str) -> bool:
    words = text.split()
    return len(text) > _SENTENCE and 2 * sum(word[0].isupper() for word in words) < len(words)


def _view_by_person(
    columns: Columns, heads: list[int], labels: list[str], axis_of: list[Axis | None]
) -> dict[int, str]:
    """Below a rota, the rows that are each headed by one of its people and hold her roles.

    One that says more than the rota does raises a doubt.
    """
    table, found, differing = columns.table, dict[int, str](), list[int]()
    held: set[tuple[str, str, str]] = set()
    for index, axis in enumerate(axis_of[:_MOST_ROWS]):
        label, row = fold(labels[heads[index]]), table.row(index)
        times = {column: _shortened(time) for column, time in axis.cells.items()} if axis else {}
        cells = [(time, row[column]) for column, time in times.items() if row[column]]
        same = sum((label, fold(text.rstrip("*")), time) in held for time, text in cells)
        working = sum(not is_time_off(text) for _, text in cells)
        if 2 * same > working:
            found[index] = SHOWN_AGAIN
            differing += [int(table.rows[index])] * (same < working)
        else:
            held.update((fold(name), label, t) for t, text in cells for name in rough_names(text))
    if len(found) < 2:
        return {}
    if differing:
        message = (
            f"The duties by person (row {listed(differing, 5)}) differ from the rota above them. "
            "Is it right to count only the rota?"
        )
        columns.attempt.doubt(doubt("skipped", message, subject="by person", as_read="Yes"))
    return found


@memoised
def _shortened(time: str) -> str:
    """Equal for "Monday 1 March" and "Mon 01 Mar"."""
    return " ".join(word[:3] if word.isalpha() else word.lstrip("0") for word in bare(time).split())


def _is_open_line(columns: Columns, label: str) -> bool:
    return columns.attempt.options.open_shifts and vocabulary.heads_open_shifts(label)


def _heads_a_count(label: str, codes: Collection[str]) -> bool:
    """Like "Early", "N" or "Staff needed", before how many have that shift."""
    return not label or label in codes or not vocabulary.KNOWN.isdisjoint(bare(label).split())


def _lists_all(cells: list[str], names: set[str]) -> bool:
    return len(cells) > 2 and set(map(fold, cells)) == names


def _doubt_tally(columns: Columns, label: str) -> None:
    """A last line of numbers may be a person's, under numbered shifts or if she is called Max."""
    if label not in columns.attempt.options.confirmed:
        message = f"The line of {quoted(label)} was left out as a tally. Is it a person's?"
        person = choice("Yes, a person", confirmed=[label])
        columns.attempt.doubt(doubt("skipped", message, person, subject=label, as_read="No"))


def _not_in_the_body(
    columns: Columns,
    rows: dict[int, list[str]],
    labels: list[str],
    axis_of: list[Axis | None],
    people: bool,
) -> Iterator[tuple[int, str]]:
    table = columns.table
    counts = Counter(text for cells in rows.values() for text in cells)
    numeric = {text for text in counts if is_number(text)}
    uncoded = numeric | set(filter(vocabulary.is_missing, counts))
    busy = [index for index, cells in rows.items() if cells]
    mixed = [rows[index] for index in busy if not set(rows[index]) <= uncoded]
    coded = 2 * len(mixed) >= len(busy)
    # Hours, unlike a count of heads, are also in the lines that have a code for leave.
    numbered = {text for cells in mixed for text in cells} & numeric
    hours = numbered - {"0", "1", "2", "3"}
    lines = Counter(text for cells in rows.values() for text in set(map(fold, cells)))
    sharing = [index for index in busy if any(lines[fold(text)] > 1 for text in rows[index])]
    first = table.sections[busy[0]] if busy else 0
    starts = {id(axis_of[index]): table.sections[index] for index in reversed(busy)}
    diary = {index for index in rows if bare(labels[index]) in _DIARY_ROWS}
    upper = (index for index in busy if table.sections[index] == first and index not in diary)
    top = {fold(text) for index in upper for text in rows[index]}
    longest = max((len(text) for text in lines if lines[text] > 1), default=0)
    fullest = max(map(len, rows.values()), default=0)
    tallied = False
    working = {fold(labels[index]) for index in busy}
    bounded = _BOUNDS <= {bare(labels[index]) for index in busy}
    sure = (i for i in busy if is_like_a_name(labels[i]) or not set(rows[i]) <= uncoded)
    last_person = max((i for i in sure if bare(labels[i]) not in _BOUNDS), default=0)
    unfilled = columns.attempt.options.open_shifts and not busy and not people
    blocks = Counter(label for label, _ in {(labels[i], id(axis_of[i])) for i in busy})

    def is_regular(index: int) -> bool:
        """Whether a name heads a line under other dates too, and this one holds usual codes."""
        label, texts = labels[index], set(rows[index])
        usual = all(lines[fold(text)] > 1 for text in texts) and not texts <= uncoded
        keyed = len(rows[index]) < 2 and not is_like_a_name(label)  # such as "TR, Training"
        again = blocks[label] > 1 and not keyed and index not in diary and not label.endswith(":")
        return people and usual and again and not _heads_a_count(label, counts)

    for index, cells in rows.items():
        label, texts = labels[index], set(cells)
        counted = (
            coded and texts <= numeric and (tallied or any(bare(t).strip("0 ") for t in texts))
        )
        counted = counted and 2 * sum(text in hours for text in cells) <= len(cells)
        below = table.sections[index] != starts.get(id(axis_of[index]), first)
        if people and counted and not below and not _heads_a_count(label, counts):
            bound = bare(label) in _BOUNDS and (bounded or index > last_person)
            named = is_like_a_name(label) and not bound
            counted = not (named or (texts <= numbered and index < last_person))
            if counted and ((texts <= numbered and len(texts) > 2) or (bound and not bounded)):
                _doubt_tally(columns, label)
        tallied = counted and not is_like_a_name(labels[min(index + 1, len(labels) - 1)])
        # A key explains each code in words; a newcomer's shifts are as short as the others'.
        length = max(map(len, texts), default=0)
        wordy = length > max(map(len, top), default=0) or not people
        strange = below and len(texts) <= 2 and top.isdisjoint(map(fold, texts)) and wordy
        strange &= people or (len(texts) == 1 and not label) or 2 * len(cells) <= fullest
        # A line of sums, or of weekdays, has nothing in common with the lines of the people.
        own = all(lines[fold(text)] == 1 for text in cells) and len(sharing) > 2
        heads = bare(label) in vocabulary.KNOWN
        strange |= people and own and heads and not is_like_a_name(label)
        last = len(sharing) > 1 and index > sharing[-1] and not is_given_name(label)
        strange |= people and last and length > 2 * longest + 2
        # "Al" works the same shifts as others, whereas the key to "AL" stands alone.
        code = label in counts or (fold(label) in lines and all(counts[t] == 1 for t in cells))
        code = code and (texts != {label} or counts[label] > len(cells))  # she signs her own line
        shared = all(lines[fold(text)] > 1 for text in texts)
        code = code and not (2 * len(cells) > fullest > 4 and shared and not below)
        key = people and (code or bare(label) in (*vocabulary.NOTE, *_DIARY_ROWS))
        # Below a gap, a key or a list is packed to the left whatever the dates above it say.
        packed = below and len(texts) == len(cells) < 0.7 * fullest and len(sharing) > 2
        key |= packed and (
            label.endswith((":", "\uff1a")) or (not people and _lists_all(cells, top))
        )
        among = bool(busy) and busy[0] < index < busy[-1] and not below
        idle = unfilled or (people and is_given_name(label) and among)
        if table.rows[index] == table.sheet.cut_off_row and people:
            yield index, CUT_OFF
        elif cells and (label in columns.attempt.options.confirmed or is_regular(index)):
            continue
        elif (vocabulary.is_total(label) and not is_given_name(label)) or (
            cells and (counted or strange or key)
        ):
            yield index, TALLY
        elif not cells and not idle and (not people or fold(label) not in working):
            who = f" If {quoted(label)} is a person who did nothing, add them." if people else ""
            yield index, f"This row has no duty and no day off.{who if label else ''}"
        elif people and vocabulary.is_nobody(label) and not _is_open_line(columns, label):
            yield index, "Nobody is named at the start of this row."
