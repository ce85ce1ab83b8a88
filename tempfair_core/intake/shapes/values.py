"""The value table: a row for each item and a column for each person."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction

import numpy as np

from tempfair_core.intake import literal, vocabulary
from tempfair_core.intake.amounts import decimal_mark, is_number, number
from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.cells import bare, clean, fold, listed, name_key, quoted
from tempfair_core.intake.people.names import Directory, rough_names
from tempfair_core.intake.ratings import word_values
from tempfair_core.intake.sheet import Codes, Sheet
from tempfair_core.intake.table.row_filters import out_of_range
from tempfair_core.intake.time.dates import read_dates
from tempfair_core.intake.time.rounds import (
    Moment,
    Timeline,
    fill_down,
    in_row_order,
    read_timeline,
)
from tempfair_core.model.errors import InputError
from tempfair_core.model.instance import Instance, Mask, group_rounds
from tempfair_core.model.limits import check_size
from tempfair_core.model.numbers import exact
from tempfair_core.model.values import Values


@dataclass
class Grid:
    """A value table's cells, whichever way round the file has them."""

    sheet: Sheet
    people: list[str]  # as spelled in the file
    cells: Codes  # items by people
    rows: Sequence[int | None]
    place: Callable[[int, int | str], str]  # of an item's cell for a person, or in a field
    place_of_name: Callable[[int], str]
    fields: dict[str, list[str]] = field(default_factory=dict)  # "round" -> each item's cell
    round_heading: str = "round"
    survey: bool = False  # words are answers, and an empty cell is no opinion
    silent: Sequence[str] = ()  # people whose row has no values, and who are not in `people`


def read_grid(grid: Grid, attempt: Attempt) -> Instance:
    people = _people(grid)
    check_size(len(people), len(grid.cells))
    timeline = _timeline(grid, attempt)
    moments = [moment for moment in timeline.moments if moment]
    order = sorted(_in_range(grid, moments, attempt), key=lambda item: moments[item].round)
    find = _finder(grid, people)
    assigned = _recipients(grid, find)
    away, cannot = (_mask(grid, name, find) for name in ("away", "cannot"))
    locked = _locked(grid, assigned)
    values = _values(grid, away | cannot, attempt)
    labels = [literal.unspell(text) for text in grid.fields.get("item", [""] * len(moments))]
    rounds, round_ends = group_rounds([moments[item].label for item in order])
    stamps = [moments[item].stamp for item in order] if timeline.has_year else []
    kept = _kept_people(people, assigned, attempt)
    position = {person: index for index, person in enumerate(kept)}
    whole = order == list(range(len(moments))) and len(kept) == len(people)
    cut = np.ix_(order, kept)
    return Instance(
        people=tuple(people[person] for person in kept),
        items=tuple(labels[item] or f"item {k}" for k, item in enumerate(order, 1)),
        values=values if whole else Values.from_scaled(values.scaled[cut], values.denominator),
        rounds=rounds,
        round_ends=round_ends,
        assigned=tuple(position.get(assigned[item]) for item in order),
        away=away[cut],
        cannot=cannot[cut],
        locked=locked[order],
        dates=_item_dates(grid, order, attempt) or tuple(s and s.day for s in stamps) or None,
        source_rows=tuple(grid.rows[item] for item in order),
        round_noun=timeline.noun,
    )


def _item_dates(grid: Grid, order: list[int], attempt: Attempt) -> tuple[date | None, ...]:
    """The dates in the column item_date, which a table has where its rounds are longer."""
    cells = [clean(cell) for cell in grid.fields.get("item date", [])]
    column = read_dates(cells, 'Column "item_date"', attempt) if any(cells) else None
    if column is None or not column.has_year:
        return ()
    days = {cell: stamp.day for cell, stamp in column.stamps.items()}
    return tuple(days.get(cells[item]) for item in order)


def _people(grid: Grid) -> list[str]:
    people = literal.unspell_people(grid.people)
    first: dict[str, int] = {}
    for person, (name, spelled) in enumerate(zip(people, grid.people, strict=True)):
        key = name if spelled[1:] == name else fold(name)
        if not name.strip():
            raise InputError(f"{grid.place_of_name(person)}: these values have no person's name.")
        if first.setdefault(key, person) != person:
            raise InputError(
                f"{grid.place_of_name(person)}: {quoted(name)} is a duplicate of the person in "
                f"{grid.place_of_name(first[key]).replace('Row', 'row')}. "
                "Give each a different name."
            )
    return people


def _kept_people(people: list[str], assigned: list[int], attempt: Attempt) -> list[int]:
    options = attempt.options
    if options.merge or options.add:
        raise InputError("Each person here has their own values, so none can be merged or added.")
    if not options.drop:
        attempt.found.names.update(people)
        return list(range(len(people)))
    directory = Directory(people, attempt)
    kept = [person for person, name in enumerate(people) if directory.person(name)]
    if orphans := [people[person] for person in sorted(set(assigned) - {-1, *kept})]:
        attempt.assume(f"The items of {listed(orphans)}, who are left out, are given to nobody.")
    return kept


def _timeline(grid: Grid, attempt: Attempt) -> Timeline:
    if "round" not in grid.fields:
        return in_row_order(len(grid.cells), attempt)
    spelled = {text: literal.unspell(text) for text in set(grid.fields["round"])}
    cells = [spelled[text] for text in grid.fields["round"]]
    if not any(cells):
        attempt.assume("The column of rounds is empty, so each item is its own round.")
        return in_row_order(len(cells), attempt)
    cells = fill_down(cells, [True] * len(cells), attempt)
    if "" in cells:
        raise InputError(f"{grid.place(cells.index(''), 'round')}: the round is missing.")
    return read_timeline(cells, grid.round_heading, attempt, exact=True)


def _in_range(grid: Grid, moments: list[Moment], attempt: Attempt) -> list[int]:
    days = [moment.stamp.day for moment in moments if moment.stamp]
    if days and attempt.found.has_year:
        attempt.found.days = min(days), max(days)
    kept = []
    for item, moment in enumerate(moments):
        if (reason := out_of_range(moment, attempt)) is None:
            kept.append(item)
        elif row := grid.rows[item]:
            attempt.skip(row, reason)
    if not kept:
        raise InputError("No item lies within the dates that were chosen.")
    return kept


Finder = Callable[[str], int | None]


def _finder(grid: Grid, people: list[str]) -> Finder:
    as_spelled = {
        name: person for names in (people, grid.people) for person, name in enumerate(names)
    }
    folded = {fold(name): person for name, person in as_spelled.items()}
    keyed = {name_key(name): person for name, person in as_spelled.items()}
    return lambda name: as_spelled.get(name, folded.get(fold(name), keyed.get(name_key(name))))


def _unknown(grid: Grid, name: str, cell: str, column: str) -> InputError:
    place = grid.place(grid.fields[column].index(cell), column)
    people = listed(literal.unspell_people(grid.people), 12)
    return InputError(f"{place}: {quoted(clean(name))} is not one of the people ({people}).")


def _recipients(grid: Grid, find: Finder) -> list[int]:
    """Each item's recipient, or -1."""
    cells = grid.fields.get("assigned to", [""] * len(grid.cells))
    found = {}
    for cell in dict.fromkeys(cells):
        person = find(cell)
        if person is None and not vocabulary.is_nobody(clean(cell)):
            raise _unknown(grid, cell, cell, "assigned to")
        found[cell] = -1 if person is None else person
    return [found[cell] for cell in cells]


def _mask(grid: Grid, column: str, find: Finder) -> Mask:
    cells = grid.fields.get(column, [""] * len(grid.cells))
    position = {cell: index for index, cell in enumerate(dict.fromkeys(cells))}
    patterns = np.zeros((len(position), len(grid.people)), dtype=bool)
    for cell, index in position.items():
        for part in literal.split_names(cell):
            for name in [part] if find(part) is not None else rough_names(clean(part)):
                if (person := find(name)) is None:
                    raise _unknown(grid, name, cell, column)
                patterns[index, person] = True
    return patterns[[position[cell] for cell in cells]]


def _locked(grid: Grid, assigned: list[int]) -> Mask:
    cells = grid.fields.get("locked", [""] * len(assigned))
    words = {cell: bare(cell) for cell in dict.fromkeys(cells)}
    for cell, word in words.items():
        if word and word not in vocabulary.YES | vocabulary.NO:
            place = grid.place(cells.index(cell), "locked")
            raise InputError(f'{place}: {quoted(clean(cell))} is neither "yes" nor "no".')
    locked = np.array([words[cell] in vocabulary.YES or "✓" in cell for cell in cells])
    for item in np.flatnonzero(locked & (np.array(assigned) < 0))[:1].tolist():
        raise InputError(f"{grid.place(item, 'locked')}: the item is locked but given to nobody.")
    return locked


def _values(grid: Grid, excused: Mask, attempt: Attempt) -> Values:
    """`excused` marks the cells that may be empty, since the person cannot get the item."""
    options = attempt.options
    used = np.zeros(len(grid.sheet.raw), dtype=bool)
    used[grid.cells] = True
    codes = np.flatnonzero(used)
    texts = [grid.sheet.texts[code] for code in codes.tolist()]
    positions = (np.cumsum(used, dtype=np.int32) - 1)[grid.cells]

    def first(marked: Mask) -> tuple[int, int]:
        return divmod(int(marked.argmax()), len(grid.people))

    def place(text: str) -> str:
        return grid.place(*first(positions == texts.index(text)))

    mark = decimal_mark(texts, grid.sheet.separator, attempt, place)
    given = {fold(word): exact(value) for word, value in options.words.items()}
    words = {}
    if grid.survey:
        answers = (t for t in texts if not is_number(t) and not vocabulary.is_missing(t))
        words = word_values(answers, attempt)
    distinct, blank, wrong = [], np.zeros(len(texts), dtype=bool), np.zeros(len(texts), dtype=bool)
    for index, text in enumerate(texts):
        try:
            value = words[text] if text in words else number(text, mark)
        except InputError:
            value = given.get(fold(text), exact(options.blank or 0))
            blank[index] = fold(text) not in given and vocabulary.is_missing(text)
            wrong[index] = fold(text) not in given and not blank[index]
            if not blank[index] and len(attempt.found.words) < 30:
                attempt.found.words[text] = None if wrong[index] else str(value)
            elif wrong[index]:
                break
        distinct.append(value)
    empty = blank[positions] & ~excused
    if wrong.any() or (empty.any() and options.blank is None and not grid.survey):
        item, person = first(wrong[positions] if wrong.any() else empty)
        raise InputError(
            f"{grid.place(item, person)}: {_fault(texts[positions[item, person]], mark)}"
        )
    if blank.any():
        count = int(blank[positions].sum())
        attempt.assume(f"An empty value counts as {options.blank or 0} ({count:,} of them).")
    return Values.coded(distinct or [Fraction(0)], positions)


def _fault(text: str, mark: str) -> str:
    if not text:
        return "the value is missing. Fill it in, or say what an empty cell counts as (--blank 0)."
    try:
        number(text, mark)
    except InputError as error:
        return str(error)
    raise AssertionError(text)
