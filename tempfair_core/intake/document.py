"""A file, opened once and read with any options."""

from __future__ import annotations

import gc
import re
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby
from pathlib import PurePath

import numpy as np

from tempfair_core.intake.attempt import Attempt, Found, NeedsChoice
from tempfair_core.intake.candidates.candidate import Candidate
from tempfair_core.intake.candidates.rivals import CLEAR_LEAD
from tempfair_core.intake.candidates.sheets import choose_sheets, read_sheets
from tempfair_core.intake.cells import clean, fold, listed, quoted
from tempfair_core.intake.evidence.case import Case
from tempfair_core.intake.evidence.lists import check_other_sheets
from tempfair_core.intake.formats.calendar import Events, read_events
from tempfair_core.intake.formats.content_lines import calendar_lines, event_lines
from tempfair_core.intake.formats.delimited import EMBEDDED, decode, read_text
from tempfair_core.intake.formats.isolated import isolated
from tempfair_core.intake.formats.markdown import read_markdown
from tempfair_core.intake.formats.markup import has_markup_table, read_markup
from tempfair_core.intake.formats.parquet import read_parquet
from tempfair_core.intake.formats.preflib import Profile, is_preflib, read_profile
from tempfair_core.intake.formats.workbook import read_workbook
from tempfair_core.intake.options import ReadOptions
from tempfair_core.intake.oversize import Oversize, check_people, check_rows
from tempfair_core.intake.people import lexicon
from tempfair_core.intake.roles import SheetRoles
from tempfair_core.intake.shapes import calendar
from tempfair_core.intake.shapes.detect import detect
from tempfair_core.intake.shapes.value_layouts import VALUE_SHAPES, value_grid
from tempfair_core.intake.shapes.values import Grid
from tempfair_core.intake.sheet import Sheet
from tempfair_core.intake.table.columns import Columns
from tempfair_core.intake.table.table import find_table
from tempfair_core.intake.time.date_text import month_and_weekday_names
from tempfair_core.intake.vocabulary import RULES_SHEET
from tempfair_core.model.errors import InputError
from tempfair_core.model.instance import Instance
from tempfair_core.model.limits import max_file_bytes
from tempfair_core.project import Doubt, Project, Skipped, Source

_WORKBOOK = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_CALENDAR = re.compile(r"(?:```\w*)?\s*BEGIN:VCALENDAR", re.IGNORECASE)


@dataclass(frozen=True)
class Reading:
    """An instance, and an account of how it came from its file."""

    instance: Instance
    skipped: tuple[Skipped, ...]
    assumptions: tuple[str, ...]
    options: ReadOptions
    found: Found = field(repr=False, compare=False)
    document: Document = field(repr=False, compare=False)
    doubts: tuple[Doubt, ...] = ()
    roles: tuple[SheetRoles, ...] = field(default=(), repr=False, compare=False)

    def project(self) -> Project:
        name, data = self.document.name, self.document.data
        choices = self.options.choices()
        source = Source(
            name, data, choices, self.skipped, self.assumptions, self.doubts, self.instance
        )
        return Project(PurePath(name).stem or name, self.instance, source=source)


def skipped_cells(reading: Reading, most: int) -> list[list[str]]:
    """The file's own cells in the first of the skipped rows, each from its own sheet."""
    found = []
    sheet_of = {_on_sheet(name): name for name in reading.found.read_sheets}

    def sheet(one: Skipped) -> str | None:
        names = (name for start, name in sheet_of.items() if one.reason.startswith(start))
        return next(names, reading.found.sheet)

    for name, entries in groupby(reading.skipped[:most], sheet):
        rows = [one.row for one in entries]
        cells = reading.document.cells(reading.options.changed(sheet=name), rows)
        found += [cells.get(row, []) for row in rows]
    return found


def check_file_size(size: int) -> None:
    if size > max_file_bytes():
        raise InputError(f"The file is larger than the limit of {max_file_bytes() >> 20} MB.")


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A long file makes many lasting tuples, which are slow to search for cycles."""
    running = gc.isenabled()
    if running:  # else another thread has paused it, and may resume it at any moment
        gc.disable()
    try:
        yield
    finally:
        if running:
            gc.enable()


class Document:
    """A file's bytes. They are decoded once, however often they are read."""

    def __init__(self, data: bytes, name: str) -> None:
        check_file_size(len(data))
        self.data = data
        self.name = clean(name.encode(errors="replace").decode()) or "file"
        self._sheets: dict[str | None, list[Sheet]] = {}
        self._events: dict[tuple[str | None, date | None, str | None], Events] = {}
        self._profiles: dict[tuple[str | None, int | None], Profile] = {}

    @_collector_paused()
    def read(self, options: ReadOptions | None = None) -> Reading:
        """Raises `NeedsChoice` where readings that the options leave open differ."""
        options = options or ReadOptions()
        best = self._best(options)
        attempt, read = best.attempt, best.attempt.found.read_sheets
        pinned = options
        if len(attempt.found.sheets) > 1 and options.sheet is None:
            pinned = options.changed(sheet=read if len(read) > 1 else read[0])
        self._ask_if_needed(best, pinned.added_to(best.changes))
        instance = best.instance
        for _, doubt in (*best.on_people, *best.on_sheet):
            if doubt is not None:
                attempt.doubt(doubt)
        # Options that name the sheets would answer the doubt about them.
        unsure = any(doubt.about == "sheets" for doubt in attempt.doubts)
        return Reading(
            instance,
            _skipped(attempt),
            (*_layout_note(attempt), *attempt.notes),
            options if unsure else pinned,
            attempt.found,
            self,
            tuple(attempt.doubts),
            tuple(attempt.grids.values()),
        )

    def outline(self, options: ReadOptions) -> Found:
        """As much as can be detected, even of a file that cannot be read with these options."""
        try:
            best = self._best(options)
        except Oversize as refusal:
            return refusal.found or Found()
        except InputError:
            found = Found(shape="calendar" if self.is_calendar() else None)
            with suppress(InputError):
                found.sheets = () if found.shape else self._sheet_names(options)
            return found
        with suppress(InputError):
            best.instance  # noqa: B018 - building it is what finds the names and the kinds
        return best.attempt.found

    def is_calendar(self) -> bool:
        if self._is_packed():  # guessing an encoding for its bytes would be slow
            return False
        start = decode(self.data[:400], None)[0] if b"\0" in self.data[:8] else ""
        return bool(_CALENDAR.match(start or self.data[:400].decode("utf-8-sig", errors="ignore")))

    def is_preflib(self) -> bool:
        return not self._is_packed() and is_preflib(self.data, self.name)

    def sheets(self, options: ReadOptions) -> list[Sheet]:
        """Those that may hold duties, which the sheet of rules does not."""
        if self.is_preflib():
            return [self._profile(options).sheet]
        sheets = self._all_sheets(options.encoding)
        return [sheet for sheet in sheets if sheet.name != RULES_SHEET] or [Sheet.of([])]

    def rules_sheet(self) -> Sheet | None:
        """The sheet on which a workbook carries a team file, if it has one."""
        sheets = self._all_sheets(None) if self.data.startswith(_WORKBOOK) else []
        return next((sheet for sheet in sheets if sheet.name == RULES_SHEET), None)

    def _all_sheets(self, encoding: str | None) -> list[Sheet]:
        if encoding not in self._sheets:
            self._sheets = {encoding: self._decode(encoding)}
        return self._sheets[encoding]

    def sheet(self, options: ReadOptions) -> Sheet:
        """The first of the sheets that the options name, or else of the file."""
        return self._named_sheets(options)[0]

    def _sheet_names(self, options: ReadOptions) -> tuple[str, ...]:
        return tuple(sheet.name for sheet in self.sheets(options) if sheet.name)

    def _named_sheets(self, options: ReadOptions) -> list[Sheet]:
        sheets = self.sheets(options)
        if not options.sheet or not sheets[0].name:
            return sheets
        names = [options.sheet] if isinstance(options.sheet, str) else options.sheet
        return list(dict.fromkeys(_find_sheet(sheets, name) for name in names))

    def grid(self, options: ReadOptions) -> tuple[Grid, Attempt]:
        """The cells of a value table or a survey, not yet read as numbers."""
        if self.is_calendar():
            raise InputError("A calendar holds no values.")
        if self.is_preflib():
            raise InputError("A PrefLib file names nobody, so it cannot be joined to a team.")
        attempt = Attempt(options)
        columns = Columns(find_table(self.sheet(options), attempt), attempt)
        shape = detect(columns)
        return value_grid(columns, shape if shape in VALUE_SHAPES else "survey"), attempt

    def cells(self, options: ReadOptions, rows: Iterable[int]) -> dict[int, list[str]]:
        """The file's own cells in these rows; for a calendar, the main lines of each event."""
        if self.is_calendar():
            lines = calendar_lines(self.data, options.encoding)
            return {row: event_lines(lines, row) for row in rows if 0 < row <= len(lines)}
        sheet = self.sheet(options)
        return {row: sheet.row(row - 1) for row in rows if 0 < row <= len(sheet.codes)}

    def _is_packed(self) -> bool:
        return self.data.startswith(_WORKBOOK) or (self.data[:4] == b"PAR1" and b"\0" in self.data)

    def _decode(self, encoding: str | None) -> list[Sheet]:
        if self._is_packed():
            with ThreadPoolExecutor(1) as meanwhile:  # this process would only be waiting
                meanwhile.submit(lexicon.load)
                meanwhile.submit(month_and_weekday_names)
                if self.data.startswith(_WORKBOOK):
                    return isolated("workbook", read_workbook, self.data) or [Sheet.of([])]
                return isolated("Parquet file", read_parquet, self.data)
        text, guessed = decode(self.data, encoding)
        if has_markup_table(text) and EMBEDDED not in text:
            sheets = isolated("table", read_markup, text.encode(errors="replace"))
        else:
            sheets = read_markdown(text) or [read_text(text)]
        for sheet in sheets:
            sheet.guessed_encoding = guessed
        return sheets or [Sheet.of([])]

    def _profile(self, options: ReadOptions) -> Profile:
        if (key := (options.encoding, options.voters)) not in self._profiles:
            text = decode(self.data, options.encoding)[0]
            self._profiles = {key: read_profile(text, self.name, options.voters)}
        return self._profiles[key]

    def _expand(self, options: ReadOptions) -> Events:
        key = options.encoding, options.until, options.time_zone
        if key not in self._events:
            self._events = {key: isolated("calendar", read_events, self.data, *key)}
        return self._events[key]

    def _best(self, options: ReadOptions) -> Candidate:
        """The reading that the evidence favours, which may be one that failed."""
        if self.is_calendar():
            return self._calendar(options)
        if self.is_preflib():
            profile = self._profile(options)
            best = read_sheets([profile.sheet], profile.options(options))
            best.instance  # noqa: B018 - building it lists the words, which are put in order next
            profile.describe(best.attempt)
            return best
        if options.scoring or options.voters:
            option = "A scoring" if options.scoring else "A number of voters"
            raise InputError(f"{option} is for PrefLib files, and this is not one.")
        if options.shape == "calendar":
            raise InputError("This file is not a calendar: it does not begin with BEGIN:VCALENDAR.")
        if not self._is_packed():
            check_rows(self.data, options, _outline)
        if len(self.sheets(options)) == 1:
            check_people(self.sheet(options), options, _outline)
        sheets, options = self._named_sheets(options), self._with_sheets_of_marks(options)
        choose = options.sheet is None and len(sheets) > 1
        best = choose_sheets(sheets, options) if choose else read_sheets(sheets, options)
        found = best.attempt.found
        found.sheets = self._sheet_names(options)
        found.read_sheets = found.read_sheets or tuple(filter(None, [found.sheet]))
        if len(found.sheets) > len(found.read_sheets) > 0:
            if best.case and not best.error:
                unread = [s for s in self.sheets(options) if s.name not in found.read_sheets]
                best.on_sheet += check_other_sheets(best.case, unread)
            read = f"{listed(found.read_sheets, 12)} {'are' if found.read_sheets[1:] else 'is'}"
            best.attempt.assume(f"Of {len(found.sheets)} sheets, only {read} read.")
        elif len(found.sheets) > 1:
            best.attempt.assume(f"The {len(found.sheets)} sheets are read as one rota.")
        return best

    def _with_sheets_of_marks(self, options: ReadOptions) -> ReadOptions:
        """The options, with each mark's sheet under its exact name."""
        sheets = self.sheets(options)
        marks = tuple(
            mark.model_copy(update={"sheet": _find_sheet(sheets, mark.sheet).name or None})
            if mark.sheet
            else mark
            for mark in options.marks
        )
        return options.model_copy(update={"marks": marks})

    def _calendar(self, options: ReadOptions) -> Candidate:
        candidate = Candidate(attempt := Attempt(options, Found(shape="calendar")))
        if options.shape not in (None, "calendar", "log"):
            raise InputError(f'This file is a calendar, so its shape cannot be "{options.shape}".')
        if options.marks:
            raise InputError("This file is a calendar, so it has no cells to mark.")
        try:
            candidate.weigh(Case(calendar.read_calendar(self._expand(options), attempt), attempt))
        except InputError as error:
            candidate.error = error
        return candidate

    def _ask_if_needed(self, best: Candidate, options: ReadOptions) -> None:
        """Try the answers that were not chosen. One that is unusable or less sound is no rival."""
        instance = None
        with suppress(InputError):
            instance = best.instance if best.attempt.questions else None
        for question in {q.option: q for q in reversed(best.attempt.questions)}.values():
            for answer in list(question.answers)[1:]:
                try:
                    other = self._best(options.changed(**{question.option: answer}))
                    differs = not _same_result(other.instance, instance)
                except InputError:
                    continue
                worse = question.option == "shape" and other.penalty > best.penalty + CLEAR_LEAD
                if differs and (instance is None or not worse):
                    raise NeedsChoice(question)


def _outline(sample: bytes, options: ReadOptions) -> Found:
    return Document(sample, "sample").outline(options)


def _find_sheet(sheets: list[Sheet], name: str) -> Sheet:
    """The sheet with this name or number. A format without sheets has one for any name."""
    for form in (str, fold):
        for sheet in sheets:
            if form(sheet.name) == form(name) or not sheet.name:
                return sheet
    for number, sheet in enumerate(sheets, 1):
        if str(number) == name:
            return sheet
    names = listed((sheet.name for sheet in sheets), 20)
    raise InputError(f"There is no sheet {quoted(name)}. The sheets are {names}.")


def _on_sheet(name: str) -> str:
    return f"Sheet {quoted(name)}: "


def _skipped(attempt: Attempt) -> tuple[Skipped, ...]:
    on_sheets = (
        Skipped(row, _on_sheet(sheet) + reason)
        for sheet, rows in attempt.skipped_on.items()
        for row, reason in sorted(rows.items())
    )
    return (*on_sheets, *(Skipped(row, why) for row, why in sorted(attempt.skipped.items())))


def _layout_note(attempt: Attempt) -> list[str]:
    """Which cells were taken for the people and the rounds, as a misreading shows there first."""
    found = attempt.found
    if found.shape not in ("log", "rota", "roster"):
        return []
    who, when = found.used.get("who"), found.used.get("when")
    if found.people_in:
        people = f"in the cells {found.people_in}"
    elif found.shape == "log":
        people = f"in the column {quoted(who or '')}"
    elif found.shape == "rota":
        people = f"under {listed(found.roles)}" if found.roles else "in the cells"
    else:
        people = "across the top" if found.roles else f"in the column {quoted(who or '')}"
    rounds = f" and the rounds in {quoted(when)}" if when else ""
    return [f"Read as a {found.shape}, with the people {people}{rounds}."]


def _same_result(left: Instance, right: Instance | None) -> bool:
    """Whether every audit and plan comes out the same. Labels may differ."""
    return (
        right is not None
        and (left.people, left.round_ends, left.assigned)
        == (right.people, right.round_ends, right.assigned)
        and left.values == right.values
        and np.array_equal(left.away, right.away)  # type: ignore[arg-type]
    )
