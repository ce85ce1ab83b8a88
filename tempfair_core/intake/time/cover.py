"""Cover: somebody takes over part of another person's shift.

On-call tools export that in two ways: as the pieces that are left, one after another, or as the
whole shift with a separate override on top of it. Either way the pieces must not count as whole
shifts. They count by their hours, and stay in the round in which their shift began.
"""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Sequence
from datetime import datetime, timedelta, tzinfo
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.cells import bare, listed
from tempfair_core.intake.doubts import choice, doubt
from tempfair_core.intake.time.dates import Stamp
from tempfair_core.intake.time.spans import hours_between, span_of

if TYPE_CHECKING:
    from tempfair_core.intake.duties import Duty

COVER_WORDS = (
    r"over+ides?|overridden|cover(?:ing|s)?|swap(?:ped)?|stand(?:ing)?[ -]in|filling in|"
    r"substitut(?:e|ing)|vertretung|vertritt|remplace(?:ment)?|sustituci[oó]n|vervanging"
)
_MARK = re.compile(rf"\b(?:{COVER_WORDS})\b(?: (?:for|with|of|fur|de))?")
_HOUR, _DAY, _WEEK = timedelta(hours=1), timedelta(days=1), timedelta(weeks=1)
_MONDAY = datetime(1900, 1, 1)
_MOST_PIECES = 40
_MOST_OVERRIDES = 2000


class Period(NamedTuple):
    """A stretch of wall-clock time, with an exclusive end."""

    start: datetime
    end: datetime

    @property
    def length(self) -> timedelta:
        return self.end - self.start

    def slot(self) -> tuple[timedelta, timedelta]:
        """Equal for shifts that recur: their place in the day, or week, and their length."""
        return (self.start - _MONDAY) % (_DAY if self.length <= _DAY else _WEEK), self.length

    def weekly_slot(self) -> tuple[timedelta, timedelta]:
        return (self.start - _MONDAY) % _WEEK, self.length


Holders = dict[Period, set[str]]


def with_cover(duties: list[Duty], zone: tzinfo | None, attempt: Attempt) -> list[Duty]:
    """The duties after cover. A piece has its `part` of the shift, and its `shift_start`."""
    if all(duty.hours is None for duty in duties):
        return duties
    period_of = cache(_period)
    periods = {i: p for i, duty in enumerate(duties) if (p := period_of(duty.moment.stamp))}
    if len({period.length for period in set(periods.values())}) < 2 and not any(
        _MARK.search(bare(label)) for label in {duties[index].label for index in periods}
    ):
        return duties
    replaced = _Overrides(duties, periods, attempt).apply() if attempt.overrides else {}
    schedules: dict[str, dict[Period, list[int]]] = defaultdict(lambda: defaultdict(list))
    given, duties = duties, _named_like_their_shifts(duties, periods, replaced)
    for index, period in periods.items():
        if index not in replaced:
            schedules[duties[index].kind][period].append(index)
    for schedule in () if attempt.options.whole_shifts else schedules.values():
        holders = {p: {duties[index].person for index in held} for p, held in schedule.items()}
        runs = list(_cut_shifts(holders))
        whole = schedule.keys() - {period for run, _ in runs for period in run}
        if runs and not _are_regular(sorted(whole), runs, holders):
            continue
        for run, length in runs:
            if not _is_plainly_cut(run, length, sorted(whole), holders):
                _ask(run[0].start, attempt)
            bounds = range((run[-1].end - run[0].start) // length + 1)
            shifts = [Period(*(run[0].start + k * length for k in ks)) for ks in pairwise(bounds)]
            for period in run:
                for index in schedule[period]:
                    replaced[index] = [
                        _piece(duties[index], period, shift)
                        for shift in shifts
                        if period.start < shift.end and shift.start < period.end
                    ]
    if not replaced:
        return given
    covered = [piece for i, duty in enumerate(given) for piece in replaced.get(i, [duty])]
    return _measured(covered, zone, attempt)


def _named_like_their_shifts(
    duties: list[Duty], periods: dict[int, Period], placed: Container[int]
) -> list[Duty]:
    """An override that fills a gap, with no shift under it, is of the kind that it adjoins."""
    marks = {label for label in {duty.label for duty in duties} if _MARK.search(bare(label))}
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


def _period(stamp: Stamp | None) -> Period | None:
    start, end = span_of(stamp)
    return Period(start, end) if start and end else None


def _piece(duty: Duty, own: Period, shift: Period) -> Duty:
    """What `duty`, which lasts for `own`, holds of a shift."""
    start, end = max(own.start, shift.start), min(own.end, shift.end)
    stamp = Stamp(start.date(), end.date(), (start - _MONDAY).seconds, (end - _MONDAY).seconds)
    return duty._replace(
        moment=duty.moment._replace(stamp=stamp),
        effort=duty.effort and duty.effort * _ratio(end - start, own.length),
        part=_ratio(end - start, shift.length),
        shift_start=shift.start,
    )


def _ratio(part: timedelta, whole: timedelta) -> Fraction:
    return Fraction(int(part.total_seconds()), int(whole.total_seconds()))


def _measured(duties: list[Duty], zone: tzinfo | None, attempt: Attempt) -> list[Duty]:
    """With each piece's hours, and with efforts that make pieces and whole shifts comparable."""
    for index, duty in enumerate(duties):
        if duty.shift_start and (period := _period(duty.moment.stamp)):
            duties[index] = duty._replace(hours=hours_between(*period, zone))
    days = sorted({d.shift_start.date() for d in duties if d.shift_start and d.part != 1})
    options = attempt.options
    if not days:
        return duties
    shifts = f"Cover cuts a shift into pieces (from {listed(days, 3)})"
    if options.by_duration or any(duty.effort is not None for duty in duties):
        attempt.assume(f"{shifts}. They stay in its round.")
        return duties
    if options.efforts or options.effort == "" or any(duty.hours is None for duty in duties):
        attempt.assume(f"{shifts}. Each counts as its part of the shift, and stays in its round.")
        return [duty._replace(effort=duty.part) for duty in duties]
    attempt.assume(f"{shifts}, so every duty counts its hours. The pieces stay in its round.")
    return [duty._replace(effort=duty.hours) for duty in duties]


def _ask(start: datetime, attempt: Attempt) -> None:
    question = (
        f"The short shifts from {start.date()} were read as cover, which cuts one shift into "
        "pieces that count by their hours. Is that what they are?"
    )
    whole = choice("No, each is a shift of its own", whole_shifts=True)
    attempt.doubt(doubt("cover", question, whole, as_read="Yes"))


def _is_plainly_cut(
    run: list[Period], length: timedelta, whole: list[Period], holders: Holders
) -> bool:
    """Whether chance is no explanation: every other shift keeps to a pattern.

    Unless its holder takes the shift back, the pattern must show more often, and adjoin it.
    """
    own = [holders[period] == holders[run[0]] for period in run]
    resumed = any(own[2:]) and not all(own)
    slots = Counter(map(Period.slot, whole))
    alike = [period for period in whole if abs(period.length - length) <= _HOUR]
    odd = sum(slots[period.slot()] < 3 for period in set(whole[1:-1]).difference(alike))
    # A week that is cut at a time of day is unlikely enough in itself.
    timed = length >= _WEEK and any((period.end - _MONDAY) % _DAY for period in run)
    if resumed:
        return odd <= len(alike) // 5 and (timed or len(alike) > 1)
    joined = any(run[0].start == other.end or run[-1].end == other.start for other in whole)
    return odd <= len(alike) // 10 and len(alike) > (1 if timed else 3) and joined


def _are_regular(
    periods: list[Period], runs: list[tuple[list[Period], timedelta]], holders: Holders
) -> bool:
    """Whether two in three follow a pattern. Among ranges of any length, some meet by chance.

    The first and the last are not counted, since an export may cut them short. Shifts of a few
    days that are seemingly handed over for good count against it.
    """
    unsure = sum(
        _DAY < length < _WEEK - _HOUR and holders[run[0]] != holders[run[-1]]
        for run, length in runs
    )
    commonest = Counter(period.length for period in periods).most_common(1)
    slots, weekly = Counter(map(Period.slot, periods)), Counter(map(Period.weekly_slot, periods))
    weeks = len({(period.start - _MONDAY) // _WEEK for period in periods})
    usual = [
        abs(period.length - commonest[0][0]) <= _HOUR
        or (period.length < _DAY and slots[period.slot()] > 1)
        or 2 * weekly[period.weekly_slot()] > max(weeks, 2)
        for period in periods[1:-1]
    ]
    return 3 * sum(usual) >= 2 * (len(usual) + unsure)


def _cut_shifts(holders: Holders) -> Iterator[tuple[list[Period], timedelta]]:
    """Each run of pieces that fills one or more usual shifts, and the length of those shifts.

    A usual shift is a slot that also occurs whole. Pieces that recur as often as it does, such as
    a day and a night on weekdays beside 24 hours at weekends, are shifts in their own right.
    """
    starting: dict[datetime, list[Period]] = defaultdict(list)
    for period in sorted(holders):
        starting[period.start].append(period)
    if not any(period.end in starting for period in holders):
        return
    slots, weekly = Counter(map(Period.slot, holders)), Counter(map(Period.weekly_slot, holders))
    weeks = len({(start - _MONDAY) // _WEEK for start in starting})
    handovers = Counter((start - _MONDAY) % _WEEK for start in starting).most_common(2)
    ending = {period.end: period for period in holders}
    commonest, repeats = Counter(period.length for period in holders).most_common(1)[0]
    commonest *= repeats > 1
    clear = len(handovers) > 1 and handovers[0][1] > handovers[1][1]

    def usual_length(run: list[Period]) -> timedelta | None:
        whole = Period(run[0].start, run[-1].end)
        rarest = min(slots[period.slot()] for period in run)
        resumed = len(run) > 2 and any(holders[run[0]] == holders[later] for later in run[2:])
        if all(2 * weekly[period.weekly_slot()] > max(weeks, 2) for period in run):
            return None
        # Tools join somebody's cover to her own next shift, so a run can fill several shifts.
        for length in (whole.length, _WEEK, _DAY):
            first = Period(whole.start, whole.start + length)
            if whole.length % length or not (run[0].end - whole.start) % length:
                continue
            times = slots[first.slot()]
            if times > rarest or (times == rarest and (resumed or length >= _WEEK)):
                if length == whole.length or whole.length <= 3 * length:
                    return length
            handover = clear and first.slot() == (handovers[0][0], _WEEK)
            if handover and resumed and rarest == 1 and whole.length == length:
                return length  # every week was cut
        # Shifts of three days drift through the week, and a week in UTC drifts with the clocks.
        drift = (-_HOUR, timedelta(), _HOUR) if whole.length > 6 * _DAY else (timedelta(),)
        beside = (ending.get(whole.start), *starting.get(whole.end, ()))
        usual = any(other and other.length == commonest for other in beside)
        if usual and rarest == 1 and whole.length - commonest in drift and commonest > _DAY:
            return whole.length
        return None

    used: set[Period] = set()
    for first in sorted(holders):
        if first in used or (first.length >= _DAY and slots[first.slot()] > weeks / 2 + 1):
            continue
        run = [first]
        while len(run) < _MOST_PIECES and run[-1].end - first.start < 5 * _WEEK:
            following = [period for period in starting.get(run[-1].end, ()) if period not in used]
            if not following:
                break
            run.append(following[0])
            if length := usual_length(run):
                used.update(run)
                yield run, length
                break
            if len(run) == 2 and all(slots[period.slot()] > weeks for period in run):
                break  # two ordinary shifts in a row


class _Overrides:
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
                effort = own.effort and own.effort * _ratio(period.length, whole.length)
                duty = duties[holder]._replace(label=own.label, kind=own.kind, effort=effort)
                replaced[holder].append(_piece(duty, period, whole))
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
        marks = {label for label in labels if _MARK.search(self.words(label))}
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
        """In a calendar with one person at a time, a stray event inside another's shift."""
        found: set[int] = set()
        kinds: dict[str, list[int]] = defaultdict(list)
        for index in self.periods.keys() - marked if self.in_calendar else ():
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
                found |= {index for index in indices if self.periods[index] in strays}
                lengths = Counter(round(period.length / _HOUR / 3) for period in lone)
                if strays and 3 * max(lengths.values()) < max(2 * len(lone), 9):
                    _ask(min(strays).start, self.attempt)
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
        words = set(_MARK.sub(" ", self.words(duty.label)).split())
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
