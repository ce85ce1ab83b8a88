"""Working out which cells of the team's own file take the rota.

Time runs along *lines*, which are rows in most files and columns in some. A *place* is a position
within a line: a role in a rota, or a person in a roster. A new line copies the latest one like it.
"""

from __future__ import annotations

import re
from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Sequence
from datetime import date, time, timedelta
from fractions import Fraction
from functools import cached_property

import numpy as np

from tempfair_core.editing.coming.cadence import Cadence
from tempfair_core.intake import Reading, Role
from tempfair_core.intake.cells import fold, quoted
from tempfair_core.intake.codes import BLANK
from tempfair_core.intake.table.dittos import is_ditto
from tempfair_core.model.instance import Instance
from tempfair_core.model.items import Cell
from tempfair_core.model.numbers import exact_text
from tempfair_core.present.handout.blocks import Blocks
from tempfair_core.present.handout.changes import CannotWrite, Changes, Entry, Growth
from tempfair_core.present.handout.redating import When, for_month, in_zone, names_month, redated

_OPEN = "?"
_RECENT_LINES = 14
_CLOCKS = re.compile(r"\d\d?[:h.]\d\d(?::\d\d)?(?: ?[-–] ?\d\d?[:h.]\d\d)?")


def changes_for(reading: Reading, rota: Instance, items: Sequence[int]) -> Changes:
    """What to write into the file of `reading`, so that it holds these items of `rota`."""
    return _Layout(reading, rota, items).changes()


def _scaled(text: str, old: Fraction, new: Fraction) -> str:
    """A cell that holds the `old` effort, with the `new` one. Any other stays as it is."""
    if (
        not re.fullmatch(r"\d{1,9}(?:[.,]\d{1,9})?", text)
        or Fraction(text.replace(",", ".")) != old
    ):
        return text
    return exact_text(new).replace(".", "," if "," in text else ".")


class _Layout:
    def __init__(self, reading: Reading, rota: Instance, items: Sequence[int]) -> None:
        self.reading, self.rota, self.table = reading, rota, rota.table
        self.names = rota.names(rota.assigned or (None,) * len(rota.items))
        self.grids = {grid.name: grid for grid in reading.roles}
        cells = {item: cell for item in items if (cell := self.table.cell[item])}
        self.cells = {item: cell for item, cell in cells.items() if cell.sheet in self.grids}
        if not self.cells:
            raise CannotWrite("none of its cells holds one of these shifts")
        self.added = [item for item in items if item not in self.cells]
        self.grid = self.grids[self.cells[max(self.cells)].sheet]
        self.here = [item for item, cell in self.cells.items() if cell.sheet == self.grid.name]
        self.is_roster = reading.found.shape == "roster"
        read = reading.instance
        self.before: dict[Cell, list[str | None]] = defaultdict(list)
        holders = read.names(read.assigned or (None,) * len(read.items))
        for cell, name in zip(read.table.cell, holders, strict=True):
            if cell is not None:
                self.before[cell].append(name)
        self.entries: dict[Cell, Entry] = {}

    def changes(self) -> Changes:
        growth, cells = None, dict(self.cells)
        if self.added:
            growth = self._grow_blocks(cells) or self._grow(cells)
        if self.is_roster:
            self._fill_roster(cells)
        else:
            self._fill_names(cells)
        self._spell_out_dittos()
        return Changes(self.entries, growth if growth and growth.models else None)

    def _text(self, cell: Cell) -> str:
        grid = self.grids[cell.sheet]
        inside = cell.row <= grid.grid.shape[0] and cell.column <= grid.grid.shape[1]
        return grid.text(cell.row, cell.column) if inside else ""

    def _spell_out_dittos(self) -> None:
        """A ditto mark after a cell that has changed would otherwise change with it."""
        for item, cell in self.cells.items():
            before = (cell._replace(row=cell.row - 1), cell._replace(column=cell.column - 1))
            changed = any(one in self.entries and self.entries[one].marked for one in before)
            if changed and cell not in self.entries and is_ditto(self._text(cell)):
                names = self._joiner.join(name or _OPEN for name in self.before[cell])
                text = self.table.label[item] if self.is_roster else names
                self.entries[cell] = Entry(text, is_name=True)

    @cached_property
    def _joiner(self) -> str:
        """What the file puts between two names in a cell."""
        found = Counter[str]()
        for cell, names in self.before.items():
            if len(names) > 1 and found.total() < 50:
                name = "|".join(re.escape(one) for one in (*filter(None, names), "?", "TBD"))
                pattern = rf"^(?:{name})([^()]{{1,6}}?)(?:{name})"
                found.update(re.findall(pattern, self._text(cell), re.IGNORECASE))
        return max(found, key=found.__getitem__, default=" & ")

    def _fill_names(self, cells: dict[int, Cell]) -> None:
        after: dict[Cell, list[str | None]] = {cell: [] for cell in self.before}
        for item, cell in cells.items():
            after.setdefault(cell, []).append(self.names[item])
        for cell, names in after.items():
            if Counter(names) != Counter(self.before.get(cell, ())):
                text = self._joiner.join(name or _OPEN for name in names)
                self.entries[cell] = Entry(text, marked=True, is_name=True)

    def _fill_roster(self, cells: dict[int, Cell]) -> None:
        """Each duty's code goes to its holder's place in the same line."""
        codes = {
            self.table.label[item]: self._text(cell)
            for item, cell in self.cells.items()
            if len(self.before.get(cell, ())) == 1
            and self.before[cell][0]
            and not is_ditto(self._text(cell))
        }
        several = [cell for cell, names in self.before.items() if names[1:]]
        counts = bool(several) and all(self._text(c) == str(len(self.before[c])) for c in several)
        after: dict[Cell, list[int]] = {cell: [] for cell in self.before}
        for item, cell in cells.items():
            name = self.names[item]
            if item in self.cells and name in self.before.get(cell, ()):
                after[cell].append(item)
            elif name is None:
                raise CannotWrite("a roster has no cell for a shift that nobody has")
            else:
                after.setdefault(self._cell_of(name, cell), []).append(item)
        for cell, held in after.items():
            stayed = all(
                self.cells.get(item) == cell and self.names[item] in self.before[cell]
                for item in held
            )
            if not stayed or len(held) != len(self.before.get(cell, ())):
                labels = (self.table.label[item] for item in held)
                parts = [codes.get(label, label) for label in labels]
                text = str(len(parts)) if counts else " & ".join(parts)
                self.entries[cell] = Entry(text if parts else self._off, marked=True)

    @cached_property
    def _people_in_rows(self) -> bool:
        """Whether a roster has a row for each person, as opposed to a column."""
        rows, columns = np.nonzero(self.grid.grid == Role.PERSON)
        return len(set(rows.tolist())) > len(set(columns.tolist()))

    @cached_property
    def _headings(self) -> dict[tuple[str, str], list[Cell]]:
        """The cells that name each person of a roster, by sheet and name."""
        found = defaultdict(list)
        for grid in self.grids.values():
            for cell in grid.cells(Role.PERSON):
                found[grid.name, fold(self._text(cell))].append(cell)
        # A heading may be spelled otherwise than the person, whose duties then show her place.
        for cell, names in self.before.items():
            if names[0] and (cell.sheet, fold(names[0])) not in found:
                found[cell.sheet, fold(names[0])].append(cell)
        return found

    @cached_property
    def _date_rows(self) -> dict[str, list[int]]:
        """By sheet, the rows that hold dates. In a roster, each starts a block of people."""
        return {
            name: (np.flatnonzero((grid.grid == Role.DATE).any(axis=1)) + 1).tolist()
            for name, grid in self.grids.items()
        }

    def _cell_of(self, name: str, beside: Cell) -> Cell:
        """This person's cell at the same time as another."""
        own = self._headings[beside.sheet, fold(name)] or [self._newcomer(name, beside.sheet)]
        if self._people_in_rows:
            tops = self._date_rows[beside.sheet]

            def distance(cell: Cell) -> tuple[bool, int]:
                other_block = bisect(tops, cell.row) != bisect(tops, beside.row)
                return other_block, abs(cell.row - beside.row)

            return beside._replace(row=min(own, key=distance).row)
        return beside._replace(column=own[0].column)

    def _newcomer(self, name: str, sheet: str) -> Cell:
        grid, rows = self.grids[sheet], self._people_in_rows
        last = max([*grid.cells(Role.PERSON), *(c for c, e in self.entries.items() if e.is_name)])
        cell = Cell(sheet, last.row + rows, last.column + (not rows))
        if (
            grid.grid[last.row : cell.row] if rows else grid.grid[:, last.column : cell.column]
        ).any():
            raise CannotWrite(f"it has no free {'row' if rows else 'column'} for {quoted(name)}")
        self.entries[cell] = Entry(name, marked=True, is_name=True)
        self._headings[sheet, fold(name)].append(cell)
        return cell

    @cached_property
    def _off(self) -> str:
        """A roster's sign for a day off, where it seldom leaves a cell empty."""
        meanings = {fold(code): meaning for code, meaning in self.reading.found.codes.items()}
        texts = Counter(self._text(cell) for cell in self.grid.cells(Role.CODE, 5_000))
        off = [(n, text) for text, n in texts.items() if meanings.get(fold(text), "off") == "off"]
        number, text = max(off, default=(0, ""))
        if self.reading.options.codes.get(BLANK) == "duty":  # an empty cell would be a shift
            return text or "Off"
        days = {self._days[item] or self.rota.round_of[item] for item in self.here}
        free = len(days) * len(self.rota.people) - len(self.here)
        return text if 3 * number >= free else ""

    @staticmethod
    def _at(cell: Cell, down: bool) -> tuple[int, int]:
        """A cell's line and place."""
        return (cell.row, cell.column) if down else (cell.column, cell.row)

    @cached_property
    def _days(self) -> Sequence[date | None]:
        return Cadence(self.rota).working_days()

    def _direction(self) -> tuple[bool, Callable[[int], date]]:
        """Whether the lines are rows, and the day on which an item's line starts."""
        dated = [item for item in self.here if self._days[item]]
        if not dated or not all(self._days[item] for item in self.added):
            raise CannotWrite("it does not say when its shifts are")

        def day(item: int) -> date:
            return self._days[item] or date.min

        def week_from(first: int) -> Callable[[int], date]:
            return lambda item: day(item) - timedelta((day(item).weekday() - first) % 7)

        directions = (not self._people_in_rows,) if self.is_roster else (True, False)
        for start in (day, *map(week_from, (0, 6, 5, 1, 2, 3, 4))):
            for down in directions:
                places = {item: self._at(self.cells[item], down) for item in dated}
                starts = {(line, start(item)) for item, (line, _) in places.items()}
                weekdays = {(at, day(item).weekday()) for item, (_, at) in places.items()}
                steady = start is day or len(weekdays) == len(dict(weekdays))
                # Times of day in a cell can move a shift past midnight, off its line's day.
                if steady and len(starts) <= 1.1 * len(dict(starts)):
                    self.here = dated
                    return down, start
        raise CannotWrite("its days do not run along a single row or column")

    def _when(self, item: int, start: Callable[[int], date]) -> When:
        label = self.rota.rounds[self.rota.round_of[item]]
        return When(start(item), label, self.table.start[item], self.table.end[item])

    def _models(self, start: Callable[[int], date]) -> dict[int, int]:
        """For each added item, the item of the file that it is most like."""
        table = self.table

        def keys(item: int) -> list[Hashable]:
            day, moment = self._days[item] or date.min, table.start[item]
            kind, clock = (table.kind[item], day - start(item)), moment.time() if moment else time()
            exact = [(kind, clock, day.weekday()), (kind, clock), kind]
            return exact + ([None] if self.reading.found.shape != "rota" else [])

        latest: dict[Hashable, list[int]] = {}
        for item in sorted(self.here, key=lambda item: (table.part[item] is None, item)):
            for key in keys(item):
                same = key in latest and self._days[latest[key][0]] == self._days[item]
                latest[key] = [*latest[key], item] if same else [item]
        models, seen = {}, Counter[Hashable]()
        for item in self.added:
            own = keys(item)
            alike = next((latest[key] for key in own if key in latest), None)
            if alike is None:
                raise CannotWrite(f"it has no place for {quoted(table.kind[item])}")
            models[item] = alike[min(seen[own[0], self._days[item]], len(alike) - 1)]
            seen[own[0], self._days[item]] += 1
        return models

    def _grow_blocks(self, cells: dict[int, Cell]) -> Growth | None:
        """Give each added item a cell in a new block, if the sheet is made of such."""
        blocks = Blocks.of(self.grid, {item: self.cells[item] for item in self.here}, self._days)
        days = {item: day for item in self.added if (day := self._days[item])}
        if blocks is None or len(days) < len(self.added):
            return None
        growth = blocks.grow(self.table, days, self.is_roster, cells)
        self.entries |= blocks.frames(
            growth, self._off if self.is_roster else "", max(days.values())
        )
        for cell, entry in self.entries.items():
            if entry.is_name:
                self._headings[cell.sheet, fold(entry.text)].append(cell)
        self._date_rows[growth.sheet] += [
            line
            for line, model in enumerate(growth.models, growth.after + 1)
            if model in self._date_rows[growth.sheet]
        ]
        return growth

    def _grow(self, cells: dict[int, Cell]) -> Growth:
        """Give each added item a cell, in a line that has its date or else in a new one."""
        down, start = self._direction()
        roles = self.grid.grid if down else self.grid.grid.T
        first_in = {self._at(self.cells[item], down)[0]: item for item in reversed(self.here)}
        lines = sorted(first_in)
        used = np.isin(roles[np.array(lines) - 1], (Role.PERSON, Role.DATE, Role.DUTY, Role.CODE))
        places = np.flatnonzero(used.any(axis=0)).tolist()
        places += [self._at(self.cells[item], down)[1] - 1 for item in self.here]
        dating = (
            np.flatnonzero((roles[np.array(lines) - 1] == Role.DATE).any(axis=0)) + 1
        ).tolist()
        after = lines[-1]
        while after < len(roles) and (roles[after, np.array(dating, int) - 1] == Role.DATE).any():
            after += 1
        # A table goes on as far as its headings do, as with a column for notes.
        last = max(places) + 1
        while last < roles.shape[1] and roles[:after, last].any():
            last += 1
        growth = Growth(self.grid.name, down, after, range(1, last + 1))

        def text(line: int, place: int) -> str:
            return self._text(growth.cell(line, place))

        def is_day_part(line: int, place: int) -> bool:
            """Whether a heading, such as "PM", has become part of the kind's name."""
            return self.table.kind[first_in[line]].endswith(f", {text(line, place)}")

        def content(line: int) -> dict[int, str]:
            """What tells this line from others of the same day."""
            kept = {value for values in self.reading.options.keep.values() for value in values}
            return {
                place: text(line, place)
                for place in growth.places
                if (roles[line - 1, place - 1] == Role.DUTY and not self.is_roster)
                or (place in dating and _CLOCKS.fullmatch(text(line, place)))
                or (place in dating and is_day_part(line, place))
                or text(line, place) in kept
            }

        # A month's name above its days stands once, and not in every line.
        bands = [
            place
            for place in dating
            if len(own := {text(at, place) for at in lines} - {""}) * 3 <= len(lines)
            and all(map(names_month, own))
            and not all(text(at, place) for at in lines)
        ]
        named = {(place, start(i).replace(day=1)) for place in bands for i in first_in.values()}

        def dates(line: int, item: int) -> dict[int, str]:
            found = {}
            for place in dating:
                filled = (at for at in reversed(lines) if at <= line and text(at, place))
                if source := next(filled, None):
                    others = [text(at, place) for at in lines[-_RECENT_LINES:] if text(at, place)]
                    old, new = self._when(first_in[source], start), self._when(item, start)
                    if place not in bands:
                        moved = redated(text(source, place), others, old, new)
                        found[place] = in_zone(moved, self.table.zone)
                    elif (place, month := new.day.replace(day=1)) not in named:
                        found[place] = for_month(text(source, place), old.day, new.day)
                        named.add((place, month))
            return found

        is_log = self.reading.found.shape == "log"
        one_each = is_log and len(self.here) < 1.5 * len(lines)
        existing = {(start(first_in[at]), *content(at).items()): at for at in lines}
        waiting = {tuple(text(at, p) for p in dating): at for at in range(lines[-1] + 1, after + 1)}
        by_weekday = {(start(first_in[at]).weekday(), *content(at).items()): at for at in lines}
        for item, like in self._models(start).items():
            model, place = self._at(self.cells[like], down)
            copied, kind = content(model), self.table.kind[item]
            if is_log and kind != self.table.kind[like]:
                labels = (self.table.kind[like], self.table.label[like])
                copied = {at: kind if own in labels else own for at, own in copied.items()}
            if is_log and (effort := self.table.effort) and effort[item] != effort[like]:
                copied = {
                    at: _scaled(own, effort[like], effort[item]) for at, own in copied.items()
                }
            key = (start(item), *copied.items())
            if one_each or key not in existing:
                if not is_log:
                    model = by_weekday.get((start(item).weekday(), *copied.items()), model)
                when = dates(model, item)
                line = waiting.pop(tuple(when.get(at, "") for at in dating), None)
                if line is None:
                    growth.models.append(model)
                    growth.days.append(start(item))
                    line = after + len(growth.models)
                    texts = copied | when | dict.fromkeys(self._peoples_places(down), self._off)
                    self.entries |= {
                        growth.cell(line, at): Entry(t) for at, t in texts.items() if t
                    }
                existing[key] = line
            cells[item] = growth.cell(existing[key], place)
        growth.pushes = bool(roles[after : after + len(growth.models) + 1, :last].any())
        if growth.pushes and any(self._at(c, down)[0] > after for c in self._cells_here()):
            raise CannotWrite("other shifts follow the last of these")
        return growth

    def _cells_here(self) -> list[Cell]:
        return [cell for cell in self.before if cell.sheet == self.grid.name]

    def _peoples_places(self, down: bool) -> list[int]:
        cells = self.grid.cells(Role.PERSON) if self.is_roster else ()
        return [self._at(cell, down)[1] for cell in cells]
