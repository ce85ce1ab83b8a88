"""One pass over a file: what it found, skipped and assumed, and where it had to choose."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from tempfair_core.intake.doubts import flags
from tempfair_core.intake.options import ReadOptions
from tempfair_core.intake.roles import SheetRoles
from tempfair_core.intake.sheet import Sheet
from tempfair_core.model.errors import InputError
from tempfair_core.project import Doubt


@dataclass(frozen=True)
class Question:
    """A choice between readings. `answers` describes each value that `option` could take."""

    option: str
    text: str
    answers: Mapping[Any, str]

    def flags(self) -> str:
        """The answers as they are given on the command line."""
        answers = sorted(self.answers) if self.option == "dates" else list(self.answers)
        return " or ".join(flags({self.option: answer}) for answer in answers[:8])


class NeedsChoice(InputError):
    """The file can be read in ways that give different results."""

    def __init__(self, question: Question) -> None:
        super().__init__(f"{question.text} Say which with {question.flags()}.")
        self.question = question

    def __reduce__(self) -> tuple[type, tuple[Question]]:
        return NeedsChoice, (self.question,)


@dataclass
class Found:
    """What a reading detected or was told, for a review to show and offer to change."""

    sheets: tuple[str, ...] = ()
    sheet: str | None = None  # the first of `read_sheets`
    read_sheets: tuple[str, ...] = ()
    people_in: str = ""  # the range, where the people were not found by headings
    guessed_encoding: str | None = None
    header_row: int | None = None
    columns: tuple[str, ...] = ()
    shape: str | None = None
    used: dict[str, str] = field(default_factory=dict)  # "who" -> its column
    roles: tuple[str, ...] = ()
    leave_columns: tuple[str, ...] = ()
    categories: dict[str, tuple[str, ...]] = field(default_factory=dict)  # columns to filter by
    names: Counter[str] = field(default_factory=Counter)  # before merging and dropping
    kinds: Counter[str] = field(default_factory=Counter)
    codes: dict[str, str] = field(default_factory=dict)  # code -> "duty", "off" or "leave"
    words: dict[str, str | None] = field(default_factory=dict)  # word -> its value, if it has one
    scoring: str | None = None  # set for a PrefLib file
    days: tuple[date, date] | None = None  # the first and the last, before any filter
    until: date | None = None  # set where a recurrence had no end
    date_order: str | None = None
    has_dates: bool = False
    has_year: bool = True
    has_durations: bool = False


@dataclass
class Attempt:
    options: ReadOptions
    found: Found = field(default_factory=Found)
    skipped: dict[int, str] = field(default_factory=dict)
    skipped_on: dict[str, dict[int, str]] = field(default_factory=dict)  # of several sheets
    notes: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    grids: dict[str, SheetRoles] = field(default_factory=dict)
    answered_texts: set[str] = field(default_factory=set)  # keys of `merge` that are no names
    overrides: bool = True  # whether a duty may be cover that is taken from another

    def roles(self, sheet: Sheet) -> SheetRoles:
        """The roles given so far to this sheet's cells."""
        if sheet.name not in self.grids:
            self.grids[sheet.name] = SheetRoles(sheet)
        return self.grids[sheet.name]

    def doubt(self, doubt: Doubt) -> None:
        """Raise a doubt from `doubts.doubt`, unless it is raised already or was accepted."""
        accepted = {doubt.key, doubt.about}.intersection(self.options.accepted)
        if not accepted and all(doubt.key != other.key for other in self.doubts):
            self.doubts.append(doubt)

    def skip(self, row: int, reason: str) -> None:
        self.skipped.setdefault(row, reason)

    def assume(self, note: str, once: bool = False) -> None:
        """With `once`, a note that differs from an earlier one only in its brackets is dropped."""
        start = note.partition(" (")[0] if once else note
        if not any(other.startswith(start) for other in self.notes):
            self.notes.append(note)

    def choose(self, option: str, text: str, answers: Mapping[Any, str]) -> Any:
        """The user's answer, or else the first. The others are then tried, and compared."""
        if (given := getattr(self.options, option)) is not None:
            return given
        if len(answers) > 1:
            self.questions.append(Question(option, text, answers))
        return next(iter(answers))
