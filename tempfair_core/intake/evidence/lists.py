"""Whether a tally, a list of members or a key on the sheet agrees with a reading."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from tempfair_core.intake import vocabulary
from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.cells import bare, listed, name_key, place_of, quoted
from tempfair_core.intake.doubts import choice, doubt
from tempfair_core.intake.evidence.case import Case, Finding
from tempfair_core.intake.people.given_names import is_given_name, name_evidence
from tempfair_core.intake.roles import Role, SheetRoles
from tempfair_core.intake.sheet import Sheet
from tempfair_core.intake.time.date_text import is_date
from tempfair_core.model.items import Cell

_KEY = re.compile(r"(\S{1,4}) ?(?:=|:| [-–] ) ?(\D[^=]*)")
_TEAM = frozenset(("team", "members", "staff", "people", "names", "list"))
_WIDEST_TALLY = 8
_MARGIN = 1000  # rows; a list stands near the top or the bottom of a long sheet


def check_other_sheets(case: Case, sheets: Iterable[Sheet]) -> Iterator[Finding]:
    """Ask about people with no duty whom a list of the team on one of these sheets names."""
    for sheet in sheets:
        if len(sheet.codes) > _MARGIN or sum(map(is_date, sheet.texts[:100])) > 2:
            continue  # another rota
        apart = replace(case, attempt=Attempt(case.attempt.options), listed=set(), in_lists=[])
        for _, asked in check_lists(apart, SheetRoles(sheet)):
            if asked and asked.about == "team":
                yield Finding(
                    0, replace(asked, message=f"Sheet {quoted(sheet.name)}: {asked.message}")
                )


def check_lists(case: Case, roles: SheetRoles) -> Iterator[Finding]:
    """Compare the people with the sheet's own lists, whose cells become notes."""
    aside = np.isin(roles.grid, (Role.UNEXPLAINED, Role.NOTE))
    aside[_MARGIN:-_MARGIN] = False
    codes, texts = roles.sheet.codes, roles.sheet.texts
    spare = [code for code in np.unique(codes[aside]).tolist() if len(texts[code]) < 80]
    who = {code: name for code in spare if (name := case.by_key.get(name_key(texts[code])))}
    named = aside & np.isin(codes, list(who))
    for turn in (False, True):
        mask = named if turn else named.T
        sizes = mask.sum(axis=1)
        likely = (2 * sizes >= len(case.counts)) & (sizes > 1 + turn) & (sizes <= len(case.counts))
        for line in np.flatnonzero(likely)[:10].tolist():
            yield from _List(case, roles, turn, line, mask[line], who).check()
    yield from _keys(case, [texts[code] for code in spare[:3000]])


class _List:
    """A column, or when `turned` a row, that names many of the people once each."""

    def __init__(
        self,
        case: Case,
        roles: SheetRoles,
        turned: bool,
        line: int,
        named: NDArray[np.bool_],
        who: dict[int, str],
    ) -> None:
        self.case, self.roles, self.turned, self.line = case, roles, turned, line
        self.codes = roles.sheet.codes if turned else roles.sheet.codes.T
        self.grid = roles.grid if turned else roles.grid.T
        self.places = np.flatnonzero(named)
        self.people = [who[code] for code in self.codes[line, named].tolist()]

    def _texts(self, line: int, places: NDArray[np.intp]) -> list[str]:
        return [self.roles.sheet.texts[code] for code in self.codes[line, places].tolist()]

    def _cell(self, line: int, place: int | np.intp) -> Cell:
        row, column = (line, place) if self.turned else (place, line)
        return Cell(self.roles.name, int(row) + 1, int(column) + 1)

    def check(self) -> Iterator[Finding]:
        tallies = dict(self._tallies())
        first, last = self.places[0], self.places[-1]
        if len(set(self.people)) < len(self.people) or last - first >= 2 * len(self.places) + 2:
            return
        if not tallies and self._is_part_of_the_rota():
            return
        spare = np.isin(self.grid[self.line], (Role.UNEXPLAINED, Role.NOTE))
        while last + 1 < len(spare) and spare[last + 1]:
            last += 1
        while first and spare[first - 1]:
            first -= 1
        block = self.grid[self.line : max(tallies, default=self.line + 1) + 1, first : last + 1]
        block[block == Role.UNEXPLAINED] = Role.NOTE
        self.case.listed.update(self.people)
        self.case.in_lists += [self._cell(self.line, place) for place in self.places]
        yield from self._compare(tallies)
        yield from self._idle(np.arange(first, last + 1), bool(tallies))

    def _is_part_of_the_rota(self) -> bool:
        """Whether these names fill the same rows as the people beside them."""
        heading = self._texts(self.line, np.array([max(0, self.places[0] - 1)]))[0]
        if _TEAM.intersection(bare(heading).split()):
            return False
        if (self.grid[self.line] == Role.DATE).any() and self.case.attempt.found.shape == "rota":
            if (self.grid[:, self.places] == Role.PERSON).any(axis=0).all():
                return True  # it has a time of its own, and crosses the people's lines
        held = (self.grid == Role.PERSON)[self.line]
        if held.any():  # in the people's own line, a list has other cells beside it than they do
            filled = (self.grid != Role.EMPTY)[~(self.grid == Role.DATE).any(axis=1)]
            if filled[:, self.places[0]].sum() > 1:
                if (filled[:, self.places[0]] == filled[:, held.argmax()]).all():
                    return True
        beside = self.grid[max(0, self.line - 1) : self.line + 2]
        timed = (self.grid[:, self.places] == Role.DATE).any(axis=0).all()
        rows = np.flatnonzero((beside == Role.PERSON).any(axis=0))
        return bool(timed and 0 < 3 * len(rows) <= 4 * len(self.places))

    def _tallies(self) -> Iterator[tuple[int, list[Fraction]]]:
        for line in range(self.line + 1, min(len(self.codes), self.line + 1 + _WIDEST_TALLY)):
            texts = self._texts(line, self.places)
            if not all(re.fullmatch(r"\d{0,6}(?:\.\d{1,4})?", text) for text in texts):
                return
            if any(texts) and (self.grid[line, self.places] != Role.DUTY).all():
                yield line, [Fraction(text or 0) for text in texts]

    def _compare(self, tallies: dict[int, list[Fraction]]) -> Iterator[Finding]:
        """A tally may count duties or effort, of all kinds or of one."""
        if not tallies:
            return
        loads: dict[str | None, Counter[str]] = {None: Counter()}
        for duty in self.case.record.duties[:20_000]:
            person = self.case.directory.person(duty.person) or ""
            loads[None][person] += duty.effort or duty.hours or 1  # type: ignore[assignment]
            loads.setdefault(duty.kind, Counter())[person] += 1

        def agreeing(stated: list[Fraction], counts: Counter[str]) -> int:
            return sum(counts[who] == n for who, n in zip(self.people, stated, strict=True))

        counts, size = self.case.counts, len(self.people)
        if any(agreeing(t, c) == size for t in tallies.values() for c in (counts, *loads.values())):
            yield Finding(-0.2)
            return
        line = max(tallies, key=lambda line: agreeing(tallies[line], counts))
        heading = self._texts(line, np.array([max(0, self.places[0] - 1)]))[0]
        stated, total = tallies[line], sum(counts[who] for who in self.people)
        close = total < 2.5 * sum(stated) < 6 * total and vocabulary.is_total(heading)
        close = close and len(set(stated)) > 1  # the same number for all is a target
        wrong = size - agreeing(stated, counts)
        # One entry that lags behind is a tally that was not kept up.
        lagging = sum(stated) < total and 4 * wrong < size
        if (close or (size > 2 and 2 * wrong <= size)) and not lagging:
            at = next(k for k, who in enumerate(self.people) if counts[who] != stated[k])
            cell, who = self._cell(line, self.places[at]), self.people[at]
            message = (
                f"The tally in {place_of(cell)} gives {quoted(who)} {float(stated[at]):g}, but "
                f"{counts[who]} duties were read. Is the tally out of date?"
            )
            asked = doubt("tally", message, as_read="Go by the rota", cells=[cell])
            yield Finding(min(0.3, abs(float(sum(stated)) - total) / max(total, 1)), asked)

    def _idle(self, places: NDArray[np.intp], tallied: bool) -> Iterator[Finding]:
        """Those on the list who have no duty. Comparing them could change the verdict."""
        dropped = set(map(name_key, self.case.attempt.options.drop))
        idle = {
            text: self._cell(self.line, place)
            for place, text in zip(places, self._texts(self.line, places), strict=True)
            if text and name_key(text) not in self.case.by_key.keys() | dropped
            if is_given_name(text) or (self.places[0] < place < self.places[-1])
            if name_evidence([text]) >= 0 and not vocabulary.is_nobody(text)
            if is_given_name(text) or not _heads_a_group(text)
        }
        if idle and tallied:
            self.case.attempt.assume(f"In the tally with no duty, so not compared: {listed(idle)}.")
        elif idle and len(idle) <= len(self.people):
            message = (
                f"The list at {place_of(next(iter(idle.values())))} also names "
                f"{listed(idle, 5)}, with no duty. Were they on the team?"
            )
            add = choice("Yes, compare them too", add=list(idle))
            yield Finding(0, doubt("team", message, add, as_read="No", cells=idle.values()))


def _heads_a_group(text: str) -> bool:
    """Like "Juniors" or "Total hours"."""
    return bare(text).partition(" ")[0].removesuffix("s") in vocabulary.KNOWN


def _keys(case: Case, texts: list[str]) -> Iterator[Finding]:
    """A key such as "R = rest" explains a code. One such as "LM = Lena Marsh" names a person."""
    codes = {}
    for match in filter(None, map(_KEY.fullmatch, texts)):
        person, meaning = case.by_key.get(name_key(match[1])), match[2]
        timely = (
            vocabulary.is_duty(meaning) or bare(meaning) in vocabulary.LEAVE | vocabulary.DAY_OFF
        )
        if person and not is_given_name(person) and not is_given_name(meaning):
            if timely or meaning.islower():
                codes[person] = match[0]
    if codes:
        share = sum(case.counts[name] for name in codes) / (case.counts.total() or 1)
        message = (
            f"{listed(codes, 4)} was read as a person, but the key says "
            f"{quoted(next(iter(codes.values())))}. Is it a code?"
        )
        drop = [choice("Leave it out", drop=list(codes))] * (len(codes) < len(case.counts))
        cells = case.cells_of(*codes)
        yield Finding(share, doubt("people", message, *drop, subject="key", cells=cells))
