"""Rows that give no item: tallies, notes, and those that the user chose to leave out."""

from collections.abc import Collection
from functools import cache

from tempfair_core.intake import vocabulary
from tempfair_core.intake.amounts import is_number
from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.cells import bare, fold, listed, quoted
from tempfair_core.intake.table.columns import Columns
from tempfair_core.intake.table.table import TALLY, Table
from tempfair_core.intake.time.date_text import is_when
from tempfair_core.intake.time.rounds import Moment
from tempfair_core.intake.time.time_row import SPELLED_WEEKDAY
from tempfair_core.model.errors import InputError

CUT_OFF = "The file ends in the middle of this row."


def asides(columns: Columns, when: int | None, names: Collection[int]) -> dict[int, str]:
    """The tallies and notes among the rows of a log or a rota, by position."""
    table = columns.table
    timely = when is not None and columns.content.get(when) != "text"
    texts = [column for column in columns.holding("text") if column != when]
    weekly = when is not None and columns.content.get(when) == "weekday"
    is_time = cache(
        lambda text: is_when(text) or is_number(text) or (weekly and SPELLED_WEEKDAY.match(text))
    )
    is_label = cache(_is_label)
    sizes = (table.codes != 0).sum(axis=1).tolist()
    sections = table.sections.tolist()
    found, after_total = {}, None
    for index, cell in enumerate(table.cells(when)):
        below = sections[index] != sections[0] or after_total == sections[index]
        if cell and not below and not is_label(cell) and sizes[index] > 1:
            continue
        if cell and timely and is_time(cell):
            after_total = None
            continue
        if when is None and not below and index < len(sizes) - 300:
            continue
        row = table.row(index)
        first = next(text for text in row if text)
        counted = any(is_number(row[column]) for column in texts) and sizes[index] <= 3
        total = vocabulary.is_total(first) and (
            first == cell or not cell or not any(row[column] for column in names)
        )
        total = total or (when is not None and not cell and bare(first).endswith(" total"))
        if when is None and total and bare(first) in ("count", "average", "mean", "sum"):
            total = sizes[index] == 1 or counted  # these are also names of tasks
        headings = below and any(map(vocabulary.is_total, row))
        lone = sizes[index] == 1 and not any(row[column] for column in names)
        lone = lone and (below or timely or not columns.attempt.options.open_shifts)
        if (
            total
            or headings
            or lone
            or (cell and is_label(cell))
            or (below and (counted or (cell and timely)))
        ):
            found[index] = TALLY
            after_total = sections[index] if total or headings else after_total
    return found


def _is_label(text: str) -> bool:
    return not text[0].isdigit() and (vocabulary.is_total(text) or bare(text) in vocabulary.NOTE)


def unwanted(table: Table, attempt: Attempt) -> dict[int, str]:
    """The rows that fail the option `keep`, by position."""
    reasons: dict[int, str] = {}
    for name, values in attempt.options.keep.items():
        column, kept = table.find(name), {fold(value) for value in values}
        cells, heading = table.cells(column), table.names[column]
        why = {
            text: f"Left out by choice: {heading} is {quoted(text) if text else 'empty'}."
            for text in set(cells)
            if fold(text) not in kept
        }
        if len(why) == len(set(cells)):
            raise InputError(
                f"No row has {listed(values)} in column {quoted(name)}. "
                f"It holds {listed(sorted(why))}."
            )
        reasons |= {index: why[text] for index, text in enumerate(cells) if text in why}
    return reasons


def out_of_range(moment: Moment, attempt: Attempt) -> str | None:
    """Why this moment is outside the dates that the user chose, if it is."""
    first, last = attempt.options.first_day, attempt.options.last_day
    if first is None and last is None:
        return None
    if moment.stamp is None:
        raise InputError("The rounds are not dates, so a range of dates cannot be kept.")
    if first is not None and moment.stamp.day < first:
        return f"Left out by choice: before {first}."
    if last is not None and moment.stamp.day > last:
        return f"Left out by choice: after {last}."
    return None
