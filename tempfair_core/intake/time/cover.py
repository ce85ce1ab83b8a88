"""Cover: somebody takes over part of another person's shift.

On-call tools export that in two ways: as the pieces that are left, one after another, or as the
whole shift with a separate override on top of it. Either way the pieces must not count as whole
shifts. They count by their hours, and stay in the round in which their shift began.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta, tzinfo
from functools import cache
from itertools import pairwise
from typing import TYPE_CHECKING

from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.cells import bare, listed
from tempfair_core.intake.time.dates import Stamp
from tempfair_core.intake.time.overrides import COVER_MARK, Overrides, named_like_their_shifts
from tempfair_core.intake.time.pieces import (
    A_MONDAY,
    ONE_DAY,
    ONE_HOUR,
    ONE_WEEK,
    Period,
    ask_if_cover,
    piece_of,
)
from tempfair_core.intake.time.spans import hours_between, span_of

if TYPE_CHECKING:
    from tempfair_core.intake.duties import Duty

_MOST_PIECES = 40


Holders = dict[Period, set[str]]


def with_cover(duties: list[Duty], zone: tzinfo | None, attempt: Attempt) -> list[Duty]:
    """The duties after cover. A piece has its `part` of the shift, and its `shift_start`."""
    if all(duty.hours is None for duty in duties):
        return duties
    period_of = cache(_period)
    periods = {i: p for i, duty in enumerate(duties) if (p := period_of(duty.moment.stamp))}
    if len({period.length for period in set(periods.values())}) < 2 and not any(
        COVER_MARK.search(bare(label)) for label in {duties[index].label for index in periods}
    ):
        return duties
    replaced = Overrides(duties, periods, attempt).apply() if attempt.overrides else {}
    schedules: dict[str, dict[Period, list[int]]] = defaultdict(lambda: defaultdict(list))
    given, duties = duties, named_like_their_shifts(duties, periods, replaced)
    for index, period in periods.items():
        if index not in replaced:
            schedules[duties[index].kind][period].append(index)
    for schedule in () if attempt.options.whole_shifts else schedules.values():
        holders = {p: {duties[index].person for index in held} for p, held in schedule.items()}
        runs = list(_cut_shifts(holders))
        if runs and _mostly_overlap(sorted(schedule)):
            runs = [cut for cut in runs if cut[1] >= ONE_DAY]
        whole = schedule.keys() - {period for run, _ in runs for period in run}
        if runs and not _are_regular(sorted(whole), runs, holders):
            continue
        for run, length in runs:
            if not _is_plainly_cut(run, length, sorted(whole), holders):
                ask_if_cover(run[0].start, attempt)
            bounds = range((run[-1].end - run[0].start) // length + 1)
            shifts = [Period(*(run[0].start + k * length for k in ks)) for ks in pairwise(bounds)]
            for period in run:
                for index in schedule[period]:
                    replaced[index] = [
                        piece_of(duties[index], period, shift)
                        for shift in shifts
                        if period.start < shift.end and shift.start < period.end
                    ]
    if not replaced:
        return given
    covered = [piece for i, duty in enumerate(given) for piece in replaced.get(i, [duty])]
    return _measured(covered, zone, attempt)


def _period(stamp: Stamp | None) -> Period | None:
    start, end = span_of(stamp)
    return Period(start, end) if start and end else None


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


def _mostly_overlap(periods: list[Period]) -> bool:
    """Where people come and go all day, as in a shop, short shifts often meet by chance."""
    return 3 * sum(after.start < before.end for before, after in pairwise(periods)) > len(periods)


def _is_plainly_cut(
    run: list[Period], length: timedelta, whole: list[Period], holders: Holders
) -> bool:
    """Whether chance is no explanation: every other shift keeps to a pattern.

    Unless its holder takes the shift back, the pattern must show more often, and adjoin it.
    """
    own = [holders[period] == holders[run[0]] for period in run]
    resumed = any(own[2:]) and not all(own)
    slots = Counter(map(Period.slot, whole))
    alike = [period for period in whole if abs(period.length - length) <= ONE_HOUR]
    odd = sum(slots[period.slot()] < 3 for period in set(whole[1:-1]).difference(alike))
    in_days = not any((period.end - A_MONDAY) % ONE_DAY for period in run)
    if in_days and not (resumed and run[-1].end - run[0].start == length):
        return False  # whole days meet by chance most easily
    timed = length >= ONE_WEEK and not in_days  # which is unlikely enough in itself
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
        ONE_DAY < length < ONE_WEEK - ONE_HOUR and holders[run[0]] != holders[run[-1]]
        for run, length in runs
    )
    commonest = Counter(period.length for period in periods).most_common(1)
    slots, weekly = Counter(map(Period.slot, periods)), Counter(map(Period.weekly_slot, periods))
    weeks = len({(period.start - A_MONDAY) // ONE_WEEK for period in periods})
    usual = [
        abs(period.length - commonest[0][0]) <= ONE_HOUR
        or (period.length < ONE_DAY and slots[period.slot()] > 1)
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
    weeks = len({(start - A_MONDAY) // ONE_WEEK for start in starting})
    handovers = Counter((start - A_MONDAY) % ONE_WEEK for start in starting).most_common(2)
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
        for length in (whole.length, ONE_WEEK, ONE_DAY):
            first = Period(whole.start, whole.start + length)
            if whole.length % length or not (run[0].end - whole.start) % length:
                continue
            times = slots[first.slot()]
            if times > rarest or (times == rarest and (resumed or length >= ONE_WEEK)):
                if length == whole.length or whole.length <= 3 * length:
                    return length
            handover = clear and first.slot() == (handovers[0][0], ONE_WEEK)
            if handover and resumed and rarest == 1 and whole.length == length:
                return length  # every week was cut
        # Shifts of three days drift through the week, and a week in UTC drifts with the clocks.
        drift = (-ONE_HOUR, timedelta(), ONE_HOUR) if whole.length > 6 * ONE_DAY else (timedelta(),)
        beside = (ending.get(whole.start), *starting.get(whole.end, ()))
        usual = any(other and other.length == commonest for other in beside)
        if usual and rarest == 1 and whole.length - commonest in drift and commonest > ONE_DAY:
            return whole.length
        return None

    used: set[Period] = set()
    for first in sorted(holders):
        if first in used or (first.length >= ONE_DAY and slots[first.slot()] > weeks / 2 + 1):
            continue
        run = [first]
        while len(run) < _MOST_PIECES and run[-1].end - first.start < 5 * ONE_WEEK:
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
