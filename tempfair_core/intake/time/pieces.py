"""A stretch of time, and the piece of a shift that a duty holds."""

from __future__ import annotations

from datetime import datetime, timedelta
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.doubts import choice, doubt
from tempfair_core.intake.time.dates import Stamp

if TYPE_CHECKING:
    from tempfair_core.intake.duties import Duty

ONE_HOUR, ONE_DAY, ONE_WEEK = timedelta(hours=1), timedelta(days=1), timedelta(weeks=1)
A_MONDAY = datetime(1900, 1, 1)


class Period(NamedTuple):
    """A stretch of wall-clock time, with an exclusive end."""

    start: datetime
    end: datetime

    @property
    def length(self) -> timedelta:
        return self.end - self.start

    def slot(self) -> tuple[timedelta, timedelta]:
        """Equal for shifts that recur: their place in the day, or week, and their length."""
        return (self.start - A_MONDAY) % (
            ONE_DAY if self.length <= ONE_DAY else ONE_WEEK
        ), self.length

    def weekly_slot(self) -> tuple[timedelta, timedelta]:
        return (self.start - A_MONDAY) % ONE_WEEK, self.length


def piece_of(duty: Duty, own: Period, shift: Period) -> Duty:
    """What `duty`, which lasts for `own`, holds of a shift."""
    start, end = max(own.start, shift.start), min(own.end, shift.end)
    stamp = Stamp(start.date(), end.date(), (start - A_MONDAY).seconds, (end - A_MONDAY).seconds)
    return duty._replace(
        moment=duty.moment._replace(stamp=stamp),
        effort=duty.effort and duty.effort * ratio(end - start, own.length),
        part=ratio(end - start, shift.length),
        shift_start=shift.start,
    )


def ratio(part: timedelta, whole: timedelta) -> Fraction:
    return Fraction(int(part.total_seconds()), int(whole.total_seconds()))


def ask_if_cover(start: datetime, attempt: Attempt) -> None:
    """Raise the doubt about pieces that may be shifts of their own."""
    question = (
        f"The short shifts from {start.date()} were read as cover, which cuts one shift into "
        "pieces that count by their hours. Is that what they are?"
    )
    whole = choice("No, each is a shift of its own", whole_shifts=True)
    attempt.doubt(doubt("cover", question, whole, as_read="Yes"))
