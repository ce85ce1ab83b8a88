"""The one step between a shape's duties and an instance that concerns time."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date, datetime, timedelta
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.time.clock import DAY, zone_named
from tempfair_core.intake.time.cover import with_cover
from tempfair_core.intake.time.rounds import (
    Moment,
    Timeline,
    period_label,
    period_start,
    round_noun,
)
from tempfair_core.intake.time.spans import leave_span, span_of, with_spans
from tempfair_core.model.instance import Mask

if TYPE_CHECKING:
    from tempfair_core.intake.duties import Duty


class Timed(NamedTuple):
    """Duties in arrival order, with their times complete and cover applied."""

    duties: list[Duty]
    timeline: Timeline
    period: str | None  # "week" or "month", where a single date stands for one
    zone: str | None


def timed(duties: Sequence[Duty], timeline: Timeline, attempt: Attempt) -> Timed:
    """Order the duties, give each its start, end and hours, and apply cover."""
    name = attempt.options.time_zone
    zone = zone_named(name) if name else None
    ordered = sorted(duties, key=lambda duty: duty.moment.order())
    whole, period = with_spans(ordered, timeline, zone, attempt)
    if any(_day(before) != _day(after) for before, after in zip(ordered, whole, strict=True)):
        whole, timeline = _in_rounds_of_days(whole, timeline, attempt)
    covered = with_cover(whole, zone, attempt)
    if covered is not whole:
        covered, timeline = _in_their_shifts_rounds(covered, timeline, attempt.options.period)
    return Timed(covered, timeline, period, name or None)


def _day(duty: Duty) -> date | None:
    return duty.moment.stamp and duty.moment.stamp.day


def _in_rounds_of_days(
    duties: list[Duty], timeline: Timeline, attempt: Attempt
) -> tuple[list[Duty], Timeline]:
    """A round for each day, if that is asked of a rota with weeks down and weekdays across."""
    if attempt.options.period is None:
        attempt.assume("A round is a week. For a round a day, say so (--period day).")
    if attempt.options.period != "day" or not all(map(_day, duties)):
        return duties, timeline
    moved = []
    for duty in duties:
        if day := _day(duty):
            label = period_label(day, "day", timeline.has_year)
            moved.append(duty._replace(moment=Moment(day.toordinal(), label, duty.moment.stamp)))
    moved.sort(key=lambda duty: duty.moment.order())
    return moved, timeline._replace(moments=[duty.moment for duty in moved])


def _in_their_shifts_rounds(
    duties: list[Duty], timeline: Timeline, period: str | None
) -> tuple[list[Duty], Timeline]:
    starts, labels = {}, {}
    for moment in timeline.moments:
        if moment and moment.stamp and moment.round not in starts:
            starts[moment.round] = period_start(moment.stamp.day, period)
            labels[starts[moment.round]] = moment.label
    moved, days = [], set()
    for duty in duties:
        shift = duty.shift_start
        day = period_start(shift.date(), period) if shift else starts[duty.moment.round]
        label = labels.get(day) or period_label(day, period, timeline.has_year)
        moved.append(duty._replace(moment=Moment(day.toordinal(), label, duty.moment.stamp)))
        days.add(day)
    moved.sort(key=lambda duty: duty.moment.order())
    return moved, timeline._replace(noun=period or round_noun(sorted(days)))


def time_columns(duties: Sequence[Duty], dated: bool) -> dict[str, Any]:
    """The columns `day`, `weekday`, `start` and `end` of the table of items.

    Unless the file is `dated`, its years are made up, and only a weekday that it names is known.
    """
    stamps = [duty.moment.stamp for duty in duties]
    weekdays = [
        stamp.weekday if duty.weekday is None and stamp and not dated else duty.weekday
        for duty, stamp in zip(duties, stamps, strict=True)
    ]
    if not dated:
        return {"weekday": tuple(weekdays)}
    start, end = zip(*map(span_of, stamps), strict=True)
    return {"day": tuple(stamp and stamp.day for stamp in stamps), "start": start, "end": end}


def on_leave(
    duties: Sequence[Duty],
    leave: Sequence[tuple[int | None, Moment]],
    people: int,
    period: str | None,
) -> tuple[Mask, Mask]:
    """Items by people: who is away for each duty, and whose leave only touches it.

    A duty of more than a day is missed by whoever is on leave for at least half of it. A shorter
    one goes by the day on which it starts, and one without a date by its round.
    """
    away = np.zeros((len(duties), people), dtype=bool)
    touched = away.copy()
    if not leave:
        return away, touched
    rounds = np.array([duty.moment.round for duty in duties])
    starts, ends = np.array([_extent(duty.moment) for duty in duties]).T
    first, days = int(starts.min()) // DAY, int(ends.max() - starts.min()) // DAY + 2
    absent: dict[int, Mask] = {}
    for person, moment in leave:
        if person is not None and moment.stamp is None:
            away[rounds == moment.round, person] = True
        elif person is not None and moment.stamp is not None:
            span = (max(0, time.toordinal() - first) for time in leave_span(moment.stamp, period))
            absent.setdefault(person, np.zeros(days, dtype=bool))[slice(*span)] = True
    for person, gone in absent.items():
        knots = (first + np.arange(days + 1)) * DAY
        so_far = np.concatenate(([0], np.cumsum(gone))) * DAY
        missed = np.rint(np.interp(ends, knots, so_far) - np.interp(starts, knots, so_far))
        away[:, person] |= (missed > 0) & (2 * missed >= ends - starts)
        touched[:, person] = missed > 0
    return away, touched & ~away


def _extent(moment: Moment) -> tuple[int, int]:
    """In seconds, the time that leave is held against."""
    if moment.stamp is None:
        return 0, 0
    start, end = span_of(moment.stamp)
    if start and end and end - start > timedelta(days=1):
        return _seconds(start), _seconds(end)
    return moment.stamp.day.toordinal() * DAY, (moment.stamp.day.toordinal() + 1) * DAY


def _seconds(time: datetime) -> int:
    return int((time - datetime.min).total_seconds()) + DAY
