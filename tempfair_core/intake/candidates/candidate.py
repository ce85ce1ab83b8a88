"""One way to read one sheet, with the evidence for and against it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from tempfair_core.intake.accounting import account_for_names, account_for_table
from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.duties import Record, build
from tempfair_core.intake.evidence.case import Case, Finding
from tempfair_core.intake.evidence.codes import check_codes
from tempfair_core.intake.evidence.dates import check_dates
from tempfair_core.intake.evidence.leftovers import check_faults, check_leftovers
from tempfair_core.intake.evidence.lists import check_lists
from tempfair_core.intake.evidence.looks import check_looks, once_for_each_merged_cell, with_colours
from tempfair_core.intake.evidence.people import check_people
from tempfair_core.intake.marks import masks
from tempfair_core.intake.options import ReadOptions
from tempfair_core.intake.roles import Role
from tempfair_core.intake.shapes.detect import detect
from tempfair_core.intake.shapes.marked.reader import read_marked
from tempfair_core.intake.shapes.registry import LAYOUTS, Layout
from tempfair_core.intake.shapes.value_layouts import VALUE_SHAPES, value_grid
from tempfair_core.intake.shapes.values import read_grid
from tempfair_core.intake.sheet import Sheet
from tempfair_core.intake.table.columns import Columns
from tempfair_core.intake.table.table import find_table
from tempfair_core.model.errors import InputError
from tempfair_core.model.instance import Instance


@dataclass(eq=False)
class Candidate:
    """A reading that was tried. It has a `case` of duties, `values`, or an `error`."""

    attempt: Attempt
    changes: Mapping[str, Any] = field(default_factory=dict)  # the options that ask for it
    columns: Columns | None = None
    case: Case | None = None
    values: Instance | None = None
    error: InputError | None = None
    on_sheet: list[Finding] = field(default_factory=list)
    on_people: list[Finding] = field(default_factory=list)

    @property
    def penalty(self) -> float:
        """How much speaks against it: about 0 for a sound reading, and 1 for a wrong one."""
        return sum(finding.weight for finding in (*self.on_sheet, *self.on_people))

    @property
    def doubted(self) -> float:
        """The part of the penalty that is put to the user as doubts."""
        return sum(weight for weight, doubt in (*self.on_sheet, *self.on_people) if doubt)

    @cached_property
    def instance(self) -> Instance:
        """Raises the candidate's error, if it has one."""
        if self.case is not None and self.error is None:
            return build(self.case.record, self.attempt)
        if self.values is not None and self.error is None:
            return self.values
        raise self.error or AssertionError("nothing was read")

    def weigh(self, case: Case) -> None:
        """Take this record, and gather the evidence on it."""
        if not case.record.duties:
            build(case.record, self.attempt)  # which says why there are none
        self.case, roles = case, case.roles
        if roles is not None:
            self.on_sheet += check_lists(case, roles)
            self.on_sheet += [*check_faults(case, roles), *check_leftovers(case, roles)]
        self.on_sheet += [*check_dates(case), *check_codes(case)]
        self.on_people = list(check_people(case))


class SheetReader:
    """Reads one sheet in any number of ways. Its table is found once for each row of headings."""

    def __init__(self, sheet: Sheet, options: ReadOptions) -> None:
        marks = [mark for mark in options.marks if mark.sheet in (None, sheet.name)]
        self.options = options.model_copy(update={"marks": tuple(marks)})
        self.original = self.sheet = sheet
        self.ignored = masks(marks, sheet.codes.shape)["ignore"] if marks else None
        if self.ignored is not None and self.ignored.any():
            self.sheet = sheet.without(self.ignored)

    def as_table(self, layout: Layout | None = None, **changes: Any) -> Candidate:
        """By the table's headings and columns: in this layout, or in the one that it seems."""
        candidate = self._begin(changes)
        attempt = candidate.attempt
        try:
            columns = candidate.columns = Columns(find_table(self.sheet, attempt), attempt)
            shape = attempt.found.shape = layout.shape if layout else detect(columns)
            if shape in VALUE_SHAPES:
                _note_unused_options(attempt)
                grid = value_grid(columns, shape)
                account_for_table(columns, None)
                candidate.values = read_grid(grid, attempt)
                account_for_names(attempt.roles(self.sheet), grid.people)
            else:
                self._read_duties(candidate, columns, layout)
        except InputError as error:
            candidate.error = error
        return self._end(candidate)

    def as_marked(self, **changes: Any) -> Candidate:
        """By the marks alone, among which these changes may add one."""
        candidate = self._begin(changes)
        attempt = candidate.attempt
        try:
            record = read_marked(self.sheet, attempt)
            candidate.weigh(self._case(record, attempt, None))
        except InputError as error:
            candidate.error = error
        return self._end(candidate)

    def failed(self, error: InputError) -> Candidate:
        """A reading that could not be begun."""
        candidate = self._begin({})
        candidate.error = error
        return candidate

    def _read_duties(self, candidate: Candidate, columns: Columns, layout: Layout | None) -> None:
        attempt = candidate.attempt
        if (table := columns.table.with_dittos_filled()) is not columns.table:
            columns = Columns(table, attempt)
        shape = attempt.found.shape
        layout = layout or next(one for one in LAYOUTS if one.shape == shape and one.fits(columns))
        record = layout.read(columns)
        account_for_table(columns, record)
        candidate.weigh(self._case(record, attempt, columns))

    def _case(self, record: Record, attempt: Attempt, columns: Columns | None) -> Case:
        options = self.options
        once_for_each_merged_cell(record, attempt.roles(self.sheet), attempt)
        pointed = options.who or options.roles or any(m.meaning == "people" for m in options.marks)
        return Case(record, attempt, columns, attempt.roles(self.sheet), bool(pointed))

    def _begin(self, changes: dict[str, Any]) -> Candidate:
        attempt = Attempt(self.options.added_to(changes) if changes else self.options)
        attempt.found.sheet = self.sheet.name or None
        attempt.found.guessed_encoding = self.sheet.guessed_encoding
        if guess := self.sheet.guessed_encoding:
            attempt.assume(f"The text is not UTF-8. It is read in the encoding {guess}.")
        return Candidate(attempt, changes)

    def _end(self, candidate: Candidate) -> Candidate:
        """Weigh how the sheet looks, and put back the cells that were ignored, as notes."""
        roles = candidate.attempt.roles(self.sheet)
        if candidate.error:
            candidate.error = with_colours(candidate.error, self.sheet)
        else:
            check_looks(roles, candidate.case.record if candidate.case else None, candidate.attempt)
        if self.ignored is not None and self.sheet is not self.original:
            hidden = self.ignored & (self.original.codes != 0)
            roles.sheet, roles.grid[hidden] = self.original, Role.NOTE
            for row in np.flatnonzero(hidden.any(axis=1) & ~self.sheet.codes.any(axis=1)).tolist():
                candidate.attempt.skip(row + 1, "Left out by choice: marked as nothing to count.")
        return candidate


def _note_unused_options(attempt: Attempt) -> None:
    options = attempt.options
    efforts = (options.efforts, options.weekend, options.night, options.by_duration)
    if options.goods or options.wanted or options.ratings or any(efforts):
        attempt.assume("This file has its own values, so settings for effort and sign do nothing.")
