"""The best reading of one sheet.

The first reading goes by headings and layout. If anything speaks against it, other shapes,
columns and rows of headings are tried, and the evidence decides.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from tempfair_core.intake import vocabulary
from tempfair_core.intake.attempt import NeedsChoice
from tempfair_core.intake.candidates.by_marks import by_times, first_reading
from tempfair_core.intake.candidates.candidate import Candidate, SheetReader
from tempfair_core.intake.cells import heading_words, listed
from tempfair_core.intake.doubts import choice, doubt
from tempfair_core.intake.evidence.case import Finding
from tempfair_core.intake.evidence.no_duties import NoDuties, refuse_other_files
from tempfair_core.intake.evidence.uncounted import as_people, lines_of_names
from tempfair_core.intake.options import ReadOptions
from tempfair_core.intake.shapes.registry import LAYOUTS
from tempfair_core.intake.shapes.value_layouts import VALUE_SHAPES
from tempfair_core.intake.sheet import Sheet

CLEAR_LEAD = 0.25  # in penalty, by which a rival must beat the first reading
_SLIGHT = 0.1  # the weight of doubts up to which no rival is tried
_SUPPORTED = -0.1  # a penalty that takes known names, or a tally that agrees
_MANY_DUTIES = 20
_CELLS_FOR_RIVALS = 300_000  # over all of them, so that a large file is not read many times


def best_reading(sheet: Sheet, options: ReadOptions) -> Candidate:
    """The reading that the evidence favours. If the sheet has none, the first one's error."""
    reader = SheetReader(sheet, options)
    first = first_reading(reader)
    if first.values is not None or not sheet.codes.any():
        return first
    try:
        if first.columns is not None and first.attempt.found.shape not in VALUE_SHAPES:
            refuse_other_files(first.columns, first.case)
    except NoDuties as error:
        first.error = error
        return first
    if not _needs_rivals(first):
        return first
    if options.keep:  # the layout is judged on all the rows
        changes = best_reading(sheet, options.model_copy(update={"keep": {}})).changes
        return first if "marks" in changes or not changes else reader.as_table(**changes)
    allowed = _CELLS_FOR_RIVALS // (int(np.count_nonzero(sheet.codes)) + 1)
    rivals = [one for one in islice(_rivals(reader, first), allowed) if one.case and not one.error]
    rivals = [one for one in rivals if not _is_a_part(one, first)]
    sound = [one for one in rivals if one.doubted <= _SLIGHT]
    rivals = [one for one in rivals if not any(_reads_less(one, other) for other in sound)]
    rivals.sort(key=lambda rival: round(rival.penalty, 2))
    if not rivals or not _beats(rivals[0], first):
        _offer_others(first, rivals)
        return first
    best = rivals[0]
    same = set(_busiest(best)) == set(_busiest(first))
    pointed = any(mark.meaning == "people" for mark in reader.options.marks)
    if not (same or pointed or (best.penalty < _SUPPORTED and not first.error)):
        message = f"The layout is unusual. Are the people {listed(_busiest(best), 5)}?"
        best.on_sheet.append(Finding(0, doubt("layout", message, as_read="Yes")))
    _offer_others(best, [*rivals[1:], first])
    return best


def _is_a_part(rival: Candidate, first: Candidate) -> bool:
    """Whether a rival only looks sounder because it reads less."""
    if not (rival.case and first.case):
        return False
    own, other = rival.case.counts, first.case.counts
    if len(own) == 1 < len(other):
        return True  # one name can hardly contradict itself
    if own < other and any(asked and asked.about == "headings" for _, asked in rival.on_sheet):
        return True  # it takes a row of duties for headings
    doubted = {name for _, asked in first.on_people if asked for name in asked.names}
    same = 4 * len(own.keys() & other.keys()) > 3 * len(other) or not doubted.isdisjoint(own)
    return (same and own.total() < other.total()) or 4 * own.total() < min(
        other.total(), 4 * _MANY_DUTIES
    )


def _reads_less(one: Candidate, other: Candidate) -> bool:
    """Whether it has under half of another's duties, for mostly the same people."""
    own, more = (
        candidate.case.counts if candidate.case else Counter[str]() for candidate in (one, other)
    )
    return own < more and 2 * own.total() < more.total() and 2 * len(own) > len(more)


def _is_headed_log(one: Candidate) -> bool:
    """Whether headings say outright who and when, so that only another column could be better."""
    found = one.attempt.found
    who = found.used.get("who") or ""
    said = heading_words(who) in vocabulary.WHO or vocabulary.heads_ids(who)
    return found.shape == "log" and found.has_dates and said and not one.error


def _beats(rival: Candidate, first: Candidate) -> bool:
    if _is_headed_log(first) and rival.attempt.found.shape != "log" and rival.penalty > _SUPPORTED:
        return False
    if first.error is None:
        sounder = first.doubted > max(CLEAR_LEAD, 2 * rival.doubted)
        return sounder and rival.penalty + CLEAR_LEAD < first.penalty
    # Where the table made no sense, a reading needs dates, and known names or many duties.
    counts = rival.case.counts if rival.case else Counter[str]()
    many = counts.total() >= _MANY_DUTIES and not isinstance(first.error, NeedsChoice)
    dated = rival.attempt.found.has_dates and len(counts) > 1
    return dated and rival.penalty < (CLEAR_LEAD if many else _SUPPORTED)


def _needs_rivals(first: Candidate) -> bool:
    """An error that is a question, or is about values or efforts, is not one of layout."""
    found, error = first.attempt.found, first.error
    if error is None:
        return first.doubted > _SLIGHT
    if isinstance(error, NeedsChoice):
        return error.question.option == "who"
    return found.shape not in VALUE_SHAPES and not found.used.get("effort")


def _rivals(reader: SheetReader, first: Candidate) -> Iterator[Candidate]:
    """Other readings that the user's options allow, the likelier first."""
    options, columns, found = reader.options, first.columns, first.attempt.found
    if any(mark.meaning == "people" for mark in options.marks):
        yield reader.as_marked()
        return
    if first.changes.get("marks"):
        return
    free = not (options.shape or options.who or options.roles)
    for layout in LAYOUTS if columns is not None else ():
        if columns and options.shape in (None, layout.shape) and layout.fits(columns):
            if free or options.shape:
                yield reader.as_table(layout, **{**first.changes, "shape": layout.shape})
    if not free:
        return
    unlike_people = first.error or any(finding.doubt for finding in first.on_people)
    if columns is not None and unlike_people and not columns.table.times:
        texts = [column for column in columns.holding("text") if not columns.is_aside(column)]
        for column in sorted(texts, key=columns.evidence, reverse=True)[:3]:
            if (who := columns.table.names[column]) != found.used.get("who"):
                yield reader.as_table(**{**first.changes, "shape": "log", "who": who})
    if options.when is None and options.header_row is None:
        yield from by_times(reader)
        yield from _by_names(reader)
    if options.header_row is None and "header_row" not in first.changes:
        sizes = np.count_nonzero(reader.sheet.codes[:30], axis=1)
        rows = (np.flatnonzero(2 * sizes > sizes.max(initial=0)) + 1).tolist()
        for row in [row for row in rows[:3] if row != found.header_row]:
            yield reader.as_table(**first.changes, header_row=row)


def _by_names(reader: SheetReader) -> Iterator[Candidate]:
    """The people are wherever the names are: in all such columns, or in the best line."""
    free = reader.sheet.codes != 0
    for mark in reader.options.marks:  # a guess never overrules what she said
        free &= ~mark.mask(free.shape)
    lines = [cells for _, cells in lines_of_names(reader.sheet, free)]
    down = [cells for cells in lines if cells.any(axis=0).sum() == 1]
    for cells in [np.logical_or.reduce(down)] * (len(down) > 1) + lines[:1]:
        yield reader.as_marked(marks=[as_people(reader.sheet, cells).model_dump(exclude_none=True)])


def _busiest(candidate: Candidate) -> list[str]:
    return [name for name, _ in candidate.case.counts.most_common()] if candidate.case else []


def _offer_others(best: Candidate, others: list[Candidate]) -> None:
    """Add the next best readings to the choices of the weightiest doubt."""
    seen, choices = [set(_busiest(best))], []
    for other in others:
        people = _busiest(other)
        changes = other.changes or {"shape": other.attempt.found.shape}
        if (
            set(people) not in seen
            and len(people) > 1
            and other.penalty < best.penalty + CLEAR_LEAD
            and other.doubted <= max(_SLIGHT, best.doubted)
        ):
            seen.append(set(people))
            choices.append(choice(f"The people are {listed(people, 3)}", **changes))
    for findings in (best.on_people, best.on_sheet):
        for index, (weight, asked) in enumerate(findings):
            if (
                choices
                and asked
                and (weight > _SLIGHT or asked.about == "layout")
                and not asked.names
                and asked.about != "skipped"
            ):
                answers = (*choices[:2], *asked.choices)
                findings[index] = Finding(
                    weight, replace(asked, choices=answers, option=answers[0].flag)
                )
                return
