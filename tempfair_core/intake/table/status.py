"""Rows whose work is marked as not done."""

from collections import Counter
from collections.abc import Collection

from tempfair_core.intake import vocabulary
from tempfair_core.intake.amounts import is_number
from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.cells import bare, listed, quoted, without_remark
from tempfair_core.intake.codes import TICKS
from tempfair_core.intake.doubts import choice, doubt
from tempfair_core.intake.roles import Role
from tempfair_core.intake.table.columns import Columns
from tempfair_core.intake.table.table import Table

_CROSSES = "✗✘❌☐✕"
_KINDS = frozenset((*vocabulary.WHAT, *vocabulary.KIND))
_FACTS = vocabulary.DUTY_WORDS | {"locked", "holiday", "paid", "billable", "overtime", "preferred"}
_MOST_STATES = 30
_DROPPED = frozenset(("cancelled", "canceled", "duplicate", "won t do", "won t fix", "rejected"))


def not_done(columns: Columns, taken: Collection[int | None], tickets: bool) -> dict[int, str]:
    """The reason for leaving out each row that says it was not done, by position.

    Among `tickets`, one that was dropped may still have taken work, so it counts and is doubted.
    The option `keep`, where it names the column, has the last word.
    """
    table, attempt = columns.table, columns.attempt
    chosen = {table.find(name) for name in attempt.options.keep}
    reasons: dict[int, str] = {}
    for column in sorted(set(columns.holding("text", "number")) - {*taken, *chosen}):
        asks = table.words[column] in vocabulary.DONE
        says = table.words[column] in vocabulary.STATUS
        denies = table.words[column].removeprefix("is ") in vocabulary.NOT_DONE
        if denies and table.share(column, lambda text: _is_yes(text) or is_yes_or_no(text)) > 0.5:
            reasons |= _flagged(columns, column)
            continue
        if table.words[column] in _KINDS or not (asks or says or _repeats(table, column)):
            continue
        cells, name = table.cells(column), table.names[column]
        counts = Counter(cells)
        undone = {text for text in counts if _is_undone(text, asks or says)}
        if tickets:
            undone, unsure = set(), [text for text in counts if bare(text[:40]) in _DROPPED]
        else:
            unsure = [t for t in counts if says and t not in undone and _is_unfinished(t)]
            unsure += [""] * (asks and "" in counts and not undone)
            if asks and table.share(column, is_yes_or_no) > 0.5:  # then other words are no "yes"
                unsure += [t for t in counts if t and not is_yes_or_no(t) and t not in undone]
        if not (asks or says or tickets) and _may_ask(table, column, counts):
            unsure = [text for text in counts if bare(text) in vocabulary.NO]
        if asks or says or undone:
            table.account(attempt, Role.NOTE, [column])
        # In a plan, the work after the last that was done is only still to come.
        ticked = [index for index, text in enumerate(cells) if text and text not in undone]
        planned = asks and (attempt.options.open_shifts or not (ticked or "" in counts))
        for index, text in enumerate(cells[: max(ticked, default=0)] if planned else cells):
            if text in undone:
                reasons[index] = f"Not done: {name} is {quoted(text)}."
        _doubt_rows(attempt, name, unsure, [t for t in counts if t not in (*unsure, *undone)])
    return reasons


def _flagged(columns: Columns, column: int) -> dict[int, str]:
    """The rows that say yes under a heading such as "Cancelled"."""
    table, attempt = columns.table, columns.attempt
    cells, name = table.cells(column), table.names[column]
    table.account(attempt, Role.NOTE, [column])
    texts = list(dict.fromkeys(cells))
    done = [text for text in texts if not text or bare(text) in vocabulary.NO]
    numbers = columns.content[column] == "number"
    if numbers and sum(is_number(text) and not is_yes_or_no(text) for text in cells) > 1:
        return {}  # it counts something else, such as calls
    undone = {text for text in texts if _is_yes(text) or bare(text) in vocabulary.NOT_DONE}
    if numbers and table.words[column] in ("missed", "skipped"):
        undone = set()  # and so may these
    _doubt_rows(attempt, name, [t for t in texts if t not in undone and t not in done], done)
    return {k: f"Not done: {name} is {quoted(t)}." for k, t in enumerate(cells) if t in undone}


def _doubt_rows(attempt: Attempt, name: str, unsure: list[str], done: list[str]) -> None:
    if unsure and done:
        said = f"is {listed(unsure)}" if any(unsure) else "is empty"
        message = f"Rows in which {quoted(name)} {said} count like any other. Should they?"
        only = choice("Leave them out", keep={name: done})
        attempt.doubt(doubt("status", message, only, subject=name, as_read="They count"))


def _is_yes(text: str) -> bool:
    return bare(without_remark(text)) in vocabulary.YES or (len(text) == 1 and text in TICKS)


def is_yes_or_no(text: str) -> bool:
    return bare(text) in vocabulary.YES | vocabulary.NO


def _repeats(table: Table, column: int) -> bool:
    """Whether a column has few enough texts to be a status under some other heading."""
    return len(set(table.sample(column))) <= _MOST_STATES


def _may_ask(table: Table, column: int, counts: Counter[str]) -> bool:
    """Whether a column says "yes" in most rows and "no" in the rest, to some unknown question."""
    yes, no = (
        sum(times for text, times in counts.items() if bare(text) in answers)
        for answers in (vocabulary.YES, vocabulary.NO)
    )
    effort = vocabulary.rank(table.headings[column], vocabulary.EFFORT) is not None
    known = effort or not _FACTS.isdisjoint(table.words[column].split())
    return yes + no == counts.total() and yes > 2 * no > 0 and not known


def _is_undone(text: str, answers: bool) -> bool:
    """With `answers`, the column asks whether it was done, so that a plain "no" says it too."""
    words = bare(without_remark(text[:60]).partition(" - ")[0])
    if words in vocabulary.NOT_DONE:
        return True
    crossed = text[:1] in _CROSSES and bool(text)
    return answers and (crossed or words in vocabulary.NO or vocabulary.is_negated(words))


def _is_unfinished(text: str) -> bool:
    return bare(text[:40]) in vocabulary.UNFINISHED
