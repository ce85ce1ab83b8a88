"""Cover that is entered as a duty of its own, beside or on top of the shift."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Container, Sequence
from datetime import datetime, timedelta
from functools import cache
from itertools import pairwise
from typing import TYPE_CHECKING

from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.cells import bare, listed
from tempfair_core.intake.doubts import doubt
from tempfair_core.intake.time.pieces import (
    ONE_DAY,
    ONE_HOUR,
    Period,
    ask_if_cover,
    piece_of,
    ratio,
)

if TYPE_CHECKING:
    from tempfair_core.intake.duties import Duty

COVER_WORDS = (
    r"over+ides?|overridden|cover(?:ing|s)?|swap(?:ped)?|stand(?:ing)?[ -]in|filling in|"
    r"substitut(?:e|ing)|vertretung|vertritt|remplace(?:ment)?|sustituci[oó]n|vervanging"
)
COVER_MARK = re.compile(rf"\b(?:{COVER_WORDS})\b(?: (?:for|with|of|fur|de))?")
_MOST_OVERRIDES = 2000


def named_like_their_shifts(
    duties: list[Duty], periods: dict[int, Period], placed: Container[int]
) -> list[Duty]:
    """An override that fills a gap, with no shift under it, is of the kind that it adjoins."""
    marks = {label for label in {duty.label for duty in duties} if COVER_MARK.search(bare(label))}
    adjoining: dict[datetime, dict[str, Duty]] = defaultdict(dict)
    for index, period in periods.items() if marks else ():
        for time in period if duties[index].label not in marks else ():
            adjoining[time][duties[index].kind] = duties[index]
    named = list(duties)
    for index, period in periods.items() if marks else ():
        beside = adjoining[period.start] | adjoining[period.end]
        if duties[index].label in marks and index not in placed and len(beside) == 1:
            (shift,) = beside.values()
            named[index] = duties[index]._replace(label=shift.label, kind=shift.kind)
    return named


class Overrides:
    """Duties that lie on top of another person's shift, and are taken from it."""

    def __init__(self, duties: list[Duty], periods: dict[int, Period], attempt: Attempt) -> None:
        self.duties, self.periods, self.attempt = duties, periods, attempt
        self.in_calendar = attempt.found.shape == "calendar"
        self.words = cache(bare)

    def apply(self) -> dict[int, list[Duty]]:
        """What becomes of each override, and of each shift that one is taken from."""
        duties, periods = self.duties, self.periods
        marked = self._marked()
        taken: dict[int, list[int]] = defaultdict(list)
        for index in sorted(marked | self._unmarked(marked))[:_MOST_OVERRIDES]:
            for shift in self._covered_by(index, marked):
                taken[shift].append(index)
        replaced: dict[int, list[Duty]] = defaultdict(list)
        for shift, overrides in taken.items():
            own, whole = duties[shift], periods[shift]
            cuts = {min(max(t, whole.start), whole.end) for i in overrides for t in periods[i]}
            pieces: list[tuple[int, Period]] = []
            for start, end in pairwise(sorted({*whole, *cuts})):
                over = [i for i in overrides if periods[i].start <= start < periods[i].end]
                holder = min(over, key=lambda i: periods[i].length, default=shift)
                if pieces and pieces[-1][0] == holder:
                    start = pieces.pop()[1].start
                pieces.append((holder, Period(start, end)))
            for index in (shift, *overrides):
                replaced.setdefault(index, [])
            for holder, period in pieces:
                effort = own.effort and own.effort * ratio(period.length, whole.length)
                duty = duties[holder]._replace(label=own.label, kind=own.kind, effort=effort)
                replaced[holder].append(piece_of(duty, period, whole))
            if not replaced[shift]:
                self.attempt.skip(own.row, f"{own.person} is covered for all of this shift.")
        if rows := sorted({duties[index].row for found in taken.values() for index in found}):
            where = "line" if self.in_calendar else "row"
            self.attempt.assume(
                f"An override is taken from the person whom it covers ({where} {listed(rows)})."
            )
        return dict(replaced)

    def _marked(self) -> set[int]:
        """Those that say that they are cover. A role called "Cover" comes as often as others."""
        labels = Counter(self.duties[index].label for index in self.periods)
        marks = {label for label in labels if COVER_MARK.search(self.words(label))}
        others = max((times for label, times in labels.items() if label not in marks), default=0)
        marks = {
            label
            for label in marks
            if 2 * labels[label] <= others or "cover" not in self.words(label).split()
        }
        if self.attempt.found.shape not in ("calendar", "log"):
            return set()
        return {index for index in self.periods if self.duties[index].label in marks}

    def _unmarked(self, marked: set[int]) -> set[int]:
        """Where one person is on at a time, a stray duty inside another's shift.

        A log may list anything, so there the shifts must be regular and long, and it is asked.
        """
        listed_by_time = self.attempt.found.shape in ("calendar", "log")
        found: set[int] = set()
        kinds: dict[str, list[int]] = defaultdict(list)
        for index in self.periods.keys() - marked if listed_by_time else ():
            kinds[self.duties[index].kind].append(index)
        for indices in () if self.attempt.options.whole_shifts else kinds.values():
            distinct = {self.periods[index] for index in indices}
            inside, reach = set(), None
            for period in sorted(distinct, key=lambda period: (period.start, -period.length)):
                if reach is not None and period.start < reach.end and period.length < reach.length:
                    inside.add(period)
                else:
                    reach = period
            recurring = Counter(map(Period.weekly_slot, inside))
            shifts = len(distinct) - len(inside)
            lone = sorted(distinct - inside)
            if all(before.end <= after.start for before, after in pairwise(lone)):
                strays = {p for p in inside if 2 * recurring[p.weekly_slot()] <= max(shifts, 2)}
                lengths = Counter(round(period.length / ONE_HOUR / 3) for period in lone)
                regular = 3 * max(lengths.values()) >= max(2 * len(lone), 9)
                if not self.in_calendar and not (regular and lone[1].length > ONE_DAY):
                    continue
                found |= {index for index in indices if self.periods[index] in strays}
                if strays and not (regular and self.in_calendar):
                    ask_if_cover(min(strays).start, self.attempt)
        return found

    def _covered_by(self, index: int, marked: set[int]) -> Sequence[int]:
        """The shifts that this override is taken from; none where it could be several people's."""
        duty, period = self.duties[index], self.periods[index]
        under = [
            other
            for other, span in self.periods.items()
            if span.start < period.end
            and period.start < span.end
            and other not in marked
            and self.duties[other].person != duty.person
            and (index in marked or span.length > period.length)
        ]
        words = set(COVER_MARK.sub(" ", self.words(duty.label)).split())
        named = [i for i in under if self.words(self.duties[i].person).partition(" ")[0] in words]
        shared = {i: len(words & set(self.words(self.duties[i].label).split())) for i in under}
        alike = [i for i in under if shared[i] == max(shared.values())]
        if index not in marked:
            named, alike = [], [i for i in under if self.duties[i].kind == duty.kind]
        chosen = sorted(
            [i for i in named if i in alike] or named or alike, key=self.periods.__getitem__
        )
        spans = [self.periods[other] for other in chosen]
        if any(after.start < before.end for before, after in pairwise(spans)):
            people = listed(dict.fromkeys(self.duties[other].person for other in chosen), 3)
            question = (
                f"{duty.person} covers on {period.start.date()}, but for which of {people}? "
                'Name that person in the title, as in "covering for Ana". For now it counts as a '
                "duty of its own."
            )
            self.attempt.doubt(doubt("cover", question, subject=duty.row))
            return []
        inside = sum(
            (min(s.end, period.end) - max(s.start, period.start) for s in spans), timedelta()
        )
        return chosen if inside == period.length else []
