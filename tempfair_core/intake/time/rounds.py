"""From a column of "whens" to rounds in order."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from datetime import date, timedelta
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

from tempfair_core.intake.amounts import is_number, number
from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.cells import bare, fold
from tempfair_core.intake.time.date_text import period_noun, season_of, weekday_of
from tempfair_core.intake.time.dates import DateColumn, Stamp, read_dates, stamp_at
from tempfair_core.intake.vocabulary import PERIOD_NOUNS
from tempfair_core.model.errors import InputError

_WEEK = re.compile(r"\bw[cb]\b|\d{4} ?w\d")
_DAY_OF_WEEK = re.compile(r"[^\W\d_]+[ _]?\d+[ _,-]+([^\W\d_]+)")
_WEEK_ENDING = re.compile(r"\b(?:week|wk) end(?:ing|ed|s)\b|\bw e\b")


class Moment(NamedTuple):
    round: int  # rounds are in the order of this number
    label: str
    stamp: Stamp | None = None

    def order(self) -> tuple[int, int, int]:
        stamp = self.stamp
        return (self.round, stamp.day.toordinal(), stamp.time or 0) if stamp else (self.round, 0, 0)


class Timeline(NamedTuple):
    moments: list[Moment | None]  # one per cell; None where it gives no time
    noun: str = "round"
    has_year: bool = False
    lasts: str | None = None  # "week" or "month", where the file says that a date stands for one


def in_row_order(rows: int, attempt: Attempt) -> Timeline:
    _refuse_period("The table has no dates", "round", attempt)
    return Timeline([Moment(row, str(row + 1)) for row in range(rows)])


def read_timeline(
    cells: Sequence[str], heading: str, attempt: Attempt, context: str = "", exact: bool = False
) -> Timeline:
    """Rounds from dates, numbers or labels.

    With `exact`, as in a value table, every filled cell is in a round and keeps its label.
    """
    place = f'Column "{heading}"' if heading else "The headings"
    texts = [text for text in dict.fromkeys(cells) if text]
    numeric = all(map(is_number, texts)) and not _days_and_months(texts, heading, exact)
    serials = not exact or bare(heading) != "round" or attempt.options.period is not None
    dates = None
    if not numeric or (serials and all(text[:5].isdecimal() for text in texts)):
        dates = read_dates(cells, place, attempt, context, serials)
    if dates is not None:
        stamps = [stamp_at(dates, row, text) for row, text in enumerate(cells)]
        if not exact or all(stamp or not text for stamp, text in zip(stamps, cells, strict=True)):
            attempt.found.has_dates, attempt.found.has_year = True, dates.has_year
            timeline = _dated(cells, stamps, dates, attempt, exact)
            return timeline if exact else _with_period(timeline, heading, texts, dates.monthly)
        if attempt.options.period is None:
            return _partly_dated(cells, stamps)
    nouns = Counter(map(period_noun, texts[:100])).most_common(1)
    noun = (nouns[0][0] if nouns else None) or PERIOD_NOUNS.get(bare(heading).partition(" ")[0])
    _refuse_period(f"{place} does not hold only dates", noun or "round", attempt)
    if not exact and texts and all(map(season_of, texts)):
        return Timeline(_by_season(cells, texts), "term")
    weeks = noun == "week" and not exact
    if weeks and all(days := [_DAY_OF_WEEK.match(text) for text in texts]):
        day_of = {text: day[0] for text, day in zip(texts, days, strict=True) if day}
        if all(weekday_of(day[1]) is not None for day in days if day):  # "Week1_Mon_Early"
            cells, texts = [day_of.get(t, t) for t in cells], list(dict.fromkeys(day_of.values()))
    return Timeline(_labelled(cells, texts, weeks, attempt), noun or "round")


def _by_season(cells: Sequence[str], texts: list[str]) -> list[Moment | None]:
    """A winter is at the start of its year, unless it follows that year's autumn in the file."""
    seasons = [season_of(text) or (0, 0) for text in texts]
    late = any(after == (year, 0) for (year, part), after in pairwise(seasons) if part == 3)
    values: dict[Hashable, tuple[Hashable, Any] | None] = {
        fold(text): ("season", (year, part or 4 * late))
        for text, (year, part) in zip(texts, seasons, strict=True)
    }
    return _moments(cells, [fold(text) for text in cells], values)


def _days_and_months(texts: list[str], heading: str, exact: bool) -> bool:
    """Whether cells such as 05.01 or 1/5, which are also numbers, are dates."""
    if all(re.fullmatch(r"\d\d?/\d\d?", text) for text in texts):
        return True
    dotted = all(re.fullmatch(r"\d\d?\.\d\d?\.?", text) for text in texts)
    return dotted and not exact and bare(heading) not in ("round", "sprint", "cycle", "iteration")


def _refuse_period(cause: str, noun: str, attempt: Attempt) -> None:
    period = attempt.options.period
    if period not in (None, noun):
        raise InputError(
            f"{cause}, so the rows cannot be grouped by {period}. "
            "Choose a column of dates (--when), or no period (--period)."
        )


def _dated(
    cells: Sequence[str],
    stamps: list[Stamp | None],
    dates: DateColumn,
    attempt: Attempt,
    exact: bool,
) -> Timeline:
    period = attempt.options.period

    def key(stamp: Stamp) -> tuple[date, int, str]:
        if exact and period is None:
            return stamp.day, stamp.time or 0, stamp.rest
        return period_start(stamp.day, period), 0, ""

    first_text: dict[tuple[date, int, str], str] = {}
    keys = [stamp and key(stamp) for stamp in stamps]
    for found, text in zip(keys, cells, strict=True):
        if found:
            first_text.setdefault(found, text)
    ordered = sorted(first_text, key=lambda found: found[:2])

    def label(found: tuple[date, int, str]) -> str:
        day = found[0]
        if period in ("week", "month"):
            return period_label(day, period, dates.has_year)
        if dates.monthly and not exact:
            return period_label(day, "month", dates.has_year)
        return first_text[found] if dates.as_written or (exact and not period) else day.isoformat()

    labels = _distinct([label(found) for found in ordered])
    rounds = {found: (index, labels[index]) for index, found in enumerate(ordered)}
    moments = [
        Moment(*rounds[found], stamp) if found else None
        for found, stamp in zip(keys, stamps, strict=True)
    ]
    noun = period or round_noun([found[0] for found in ordered], dates.monthly)
    return Timeline(moments, noun, dates.has_year)


def period_start(day: date, period: str | None) -> date:
    """The first day of the "week" or "month" that holds this day; otherwise the day itself."""
    if period == "week":
        return day - timedelta(days=day.weekday())
    return day.replace(day=1) if period == "month" else day


def period_label(first: date, period: str | None, has_year: bool) -> str:
    """The label of the round that starts on this day."""
    if period == "month":
        return f"{first:%B %Y}" if has_year else f"{first:%B}"
    day = first.isoformat() if has_year else f"{first.day} {first:%b}"
    return f"Week of {day}" if period == "week" else day


def _with_period(timeline: Timeline, heading: str, texts: list[str], monthly: bool) -> Timeline:
    """Notes where each date stands for its week or month. "Week ending" names the last day."""
    if monthly:
        return timeline._replace(lasts="month")
    words = f"{bare(heading)} {bare(texts[0])}"
    weekdays = Counter(m.stamp.day.weekday() for m in timeline.moments if m and m.stamp)
    named = any(PERIOD_NOUNS.get(word) == "week" for word in words.split()) or _WEEK.search(words)
    if not named or 4 * max(weekdays.values(), default=0) < 3 * weekdays.total():
        return timeline
    moments = timeline.moments
    if _WEEK_ENDING.search(words):
        moments = [
            m._replace(stamp=m.stamp._replace(day=m.stamp.day - timedelta(days=6)))
            if m and m.stamp and m.stamp.last_day is None
            else m
            for m in moments
        ]
    return timeline._replace(moments=moments, lasts="week")


def round_noun(days: list[date], monthly: bool = False) -> str:
    """What to call rounds that start on these days, which are in order."""
    steps = [(after - before).days for before, after in pairwise(days)]
    if 0 in steps:
        return "round"
    if monthly or (len(steps) > 1 and all(28 <= step <= 31 for step in steps) and max(steps) > 28):
        return "month"
    # Without a year, a leap day can make one step a day longer or shorter.
    weekly = sum(step % 7 != 0 for step in steps) <= (len(steps) > 5) and 7 in steps
    return "week" if weekly else "day"


def _distinct(labels: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    distinct = []
    for label in labels:
        seen[label] += 1
        distinct.append(label if seen[label] == 1 else f"{label} (year {seen[label]})")
    return distinct


def _partly_dated(cells: Sequence[str], stamps: list[Stamp | None]) -> Timeline:
    """Dates among other labels: the dates are sorted within the places that they hold."""
    values: dict[Hashable, tuple[Hashable, Any] | None] = {}
    for text, stamp in zip(cells, stamps, strict=True):
        if text:
            values.setdefault(fold(text), ("date", (stamp.day, stamp.time or 0)) if stamp else None)
    return Timeline(_moments(cells, [fold(text) for text in cells], values))


def _labelled(
    cells: Sequence[str], texts: list[str], weeks: bool, attempt: Attempt
) -> list[Moment | None]:
    read = {text: _label_value(text) for text in texts}
    values = dict(read.values())
    if weeks and (start := _week_before_new_year(list(values.values()))):
        attempt.assume("The week numbers are taken to run across New Year.")
        values = {
            key: value and (value[0], (value[1] < start, value[1])) for key, value in values.items()
        }
    return _moments(cells, [text and read[text][0] for text in cells], values)


def _label_value(text: str) -> tuple[Hashable, tuple[Hashable, Any] | None]:
    """What identifies a label, and the family within which it is sorted with its value there."""
    if is_number(text):
        value = (int(text) if text.isdecimal() and len(text) < 19 else number(text),)
        return value, ("number", value)
    folded = fold(text)
    digits = re.findall(r"\d{1,18}", folded)
    if not digits:
        return folded, None
    numbers = [int(part) for part in sorted(digits, key=lambda part: len(part) != 4)]
    if len(digits) == 3 and len(digits[2]) == 4 and not 1900 < numbers[0] < 2070:
        numbers = [numbers[0], numbers[2], numbers[1]]  # day first, in another calendar
    noun = period_noun(text)
    words = re.sub(r"(?<=\d)(?:st|nd|rd|th)\b|\d+", " ", folded)
    if noun and len(digits) == 1 and " " not in bare(words):
        return (noun, numbers[0]), (noun, tuple(numbers))
    if noun and max(map(len, digits)) != 4:
        numbers = numbers[:1]  # "Week 3 (5 Jan)"
    return folded, (noun or bare(words), tuple(numbers))


def _week_before_new_year(values: list[tuple[Hashable, Any] | None]) -> tuple[Fraction] | None:
    """The first week, where the weeks run like 51, 52, 1, 2."""
    weeks = [value[1] for value in values if value]
    drops = [(before, after) for before, after in pairwise(weeks) if after < before]
    if len(drops) == 1 and (50,) <= drops[0][0] <= (53,) and drops[0][1] <= (3,):
        return weeks[0] if weeks[-1] < weeks[0] else None
    return None


def _moments(
    cells: Sequence[str],
    keys: Sequence[Hashable],
    values: dict[Hashable, tuple[Hashable, Any] | None],
) -> list[Moment | None]:
    ordered = list(values)
    families: dict[Hashable, list[tuple[Any, int, Hashable]]] = {}
    for position, (key, value) in enumerate(values.items()):
        if value is not None:
            families.setdefault(value[0], []).append((value[1], position, key))
    for members in families.values():
        for (_, position, _), (_, _, key) in zip(members, sorted(members), strict=True):
            ordered[position] = key
    labels = dict(zip(reversed(keys), reversed(cells), strict=True))
    moments = {key: Moment(index, labels[key]) for index, key in enumerate(ordered)}
    return [moments[key] if text else None for key, text in zip(keys, cells, strict=True)]


def fill_down(cells: list[str], joined: Sequence[bool], attempt: Attempt) -> list[str]:
    """Blank cells filled from above, in a table that writes each "when" only once.

    `joined` says which rows directly follow the one before.
    """
    filled = [text for text in cells if text]
    runs, running = [], False
    for text, follows in zip(cells, joined, strict=True):
        running = bool(text) or (running and follows)
        runs.append(running and not text)
    choice = attempt.options.blank_when
    if choice is None:
        written_once = len(set(filled)) == len(filled) and not any(":" in text for text in filled)
        groups = sum(blank and not before for before, blank in pairwise([False, *runs]))
        usual = sum(runs) > 1 and 3 * groups > len(filled)
        choice = "above" if written_once and usual else "skip"
    if choice == "skip" or not any(runs):
        return cells
    attempt.assume("A row with no date or round belongs to the one above it.")
    result = list(cells)
    for row, blank in enumerate(runs):
        if blank:
            result[row] = result[row - 1]
    return result
