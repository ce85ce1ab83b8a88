"""A column of dates, read in one way for all its cells."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.cells import quoted
from tempfair_core.intake.time.date_text import (
    Dated,
    Language,
    Written,
    is_serial,
    language_of,
    range_start,
    take_apart,
    without_times,
)
from tempfair_core.intake.time.eras import is_converted
from tempfair_core.intake.time.years import Partial, place_in_years
from tempfair_core.model.errors import InputError

_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_TIMESTAMP = re.compile(r"(\d+[-/]\w+[-/]\d+)[ T](\d\d?:\d\d(?::\d\d)?(?: [AP]M)?)")
_NEPALI_YEARS = range(2070, 2096)  # whose months follow no rule, so such dates stay labels
_LONGEST_RANGE = 200  # days; a longer one without years has its day and month swapped


class Stamp(NamedTuple):
    day: date
    last_day: date | None = None  # of a range
    time: int | None = None  # seconds after midnight
    end_time: int | None = None
    rest: str = ""
    weekday: int | None = None  # where it is written, as in "Mon 5 Jan"


class DateColumn(NamedTuple):
    stamps: dict[str, Stamp]  # by cell; a cell that is no date is left out
    has_year: bool  # otherwise the years only keep the dates in order
    as_written: bool  # the cells are better labels than the dates, which are partly a guess
    monthly: bool = False


def read_dates(
    cells: Sequence[str], place: str, attempt: Attempt, context: str = "", serials: bool = True
) -> DateColumn | None:
    """The dates in these cells, or None if most are not dates. `context` may give the year."""
    texts = [text for text in dict.fromkeys(cells) if text]
    in_parts = cache(without_times)  # many timestamps share few days and few times of day

    def apart_from_times(text: str) -> tuple[str, list[int]]:
        if stamp := _TIMESTAMP.fullmatch(text):
            (day, early), (rest, times) = in_parts(stamp[1]), in_parts(stamp[2])
            if not early and not rest:
                return day, times
        return without_times(day_number_text(text) if serials else text)

    split = {text: apart_from_times(text) for text in texts}
    days = list(dict.fromkeys(rest for rest, _ in split.values()))
    names = language_of(days[:400])
    apart = {rest: dated for rest in days if (dated := take_apart(rest, names))}
    filled = [split[text][0] for text in cells if text]
    in_order = [rest for rest in filled if rest in apart]
    if 2 * len(in_order) <= len(filled):
        return None
    order, settled = _choose_order(apart, place, attempt)
    attempt.found.date_order = order
    partials = {rest: found for rest in apart if (found := _resolve(apart[rest], order))}
    stumps = {rest for rest in partials if re.fullmatch(r"\d{4}-\d\d?", rest)}
    if 2 * len(stumps) < len(partials):  # among whole dates, 2026-01 has lost its day
        partials = {rest: found for rest, found in partials.items() if rest not in stumps}
    slips = _slipped_ranges(days, partials, names, order)
    partials |= {rest: (start, None) for rest, start in slips.items()}
    in_order = [rest for rest in filled if rest in partials]
    if 2 * len(in_order) <= len(filled):
        return None
    starts = [partials[rest][0] for rest in in_order]
    if all(start.year in _NEPALI_YEARS for start in starts):
        return None
    first_text = next(text for text in texts if split[text][0] in partials)
    if is_converted(first_text) or re.search(r"[/.-][67]\d$", in_order[0]):
        start = partials[split[first_text][0]][0]
        attempt.assume(f"Dates are put in the Gregorian calendar ({first_text} is {start}).", True)
    placed, has_year = place_in_years(starts, place, attempt, context)
    days_of = iter(placed)
    stamps, ranged = {}, set()
    for row, text in enumerate(cells):
        if text and (rest := split[text][0]) in partials and (day := next(days_of)):
            times, (start, end) = split[text][1], partials[rest]
            # A date without a year can stand for different days in different rows.
            key = text if start.year else f"{row}:{text}"
            if end or rest in slips:
                ranged.add(key)
            if key not in stamps:
                first, last = (*times, None, None)[:2]
                words = apart[rest].start.rest if rest in apart else ""
                stamps[key] = Stamp(day, _last_day(day, end), first, last, words, start.weekday)
    _mend_ranges(stamps, ranged, place, attempt)
    monthly = all(partial.day is None for partial, _ in partials.values())
    weeks = any(re.fullmatch(r"\d{4}-?w\d\d?", rest) for rest in partials)
    return DateColumn(stamps, has_year, not (has_year and settled) or weeks, monthly)


def _slipped_ranges(
    texts: list[str], read: "Reading", names: Language, order: str
) -> dict[str, Partial]:
    """Among ranges, the start of each one whose end is mistyped."""
    if 2 * sum(end is not None for _, end in read.values()) <= len(texts):
        return {}
    starts = {text: range_start(text, names) for text in texts if text not in read}
    found = {text: dated and _resolve(dated, order) for text, dated in starts.items()}
    return {text: pair[0] for text, pair in found.items() if pair and pair[0].day}


def _mend_ranges(stamps: dict[str, Stamp], ranged: set[str], place: str, attempt: Attempt) -> None:
    """Where nearly all ranges are of one length, an end that is missing or far off is a slip."""
    lengths = Counter(stamp.last_day - stamp.day for stamp in stamps.values() if stamp.last_day)
    usual, times = lengths.most_common(1)[0] if lengths else (timedelta(), 0)
    if not usual or 3 * times < 2 * len(stamps):
        return
    starts = sorted({stamp.day for stamp in stamps.values()})
    for key, stamp in stamps.items():
        later = starts[(after := bisect_right(starts, stamp.day)) : after + 2]
        overruns = stamp.last_day and len(later) == 2 and stamp.last_day > later[1]
        text = key.partition(":")[2] if re.match(r"\d+:", key) else key
        unread = stamp.last_day is None and key in ranged
        if unread or (overruns and stamp.last_day and stamp.last_day - stamp.day > 3 * usual):
            stamps[key] = stamp._replace(last_day=stamp.day + usual)
            attempt.assume(
                f"{place}: the end of {quoted(text)} looks mistyped, so that range is taken to be "
                "as long as the others."
            )


def stamp_at(column: DateColumn, row: int, text: str) -> Stamp | None:
    return column.stamps.get(text) or column.stamps.get(f"{row}:{text}")


def day_number_text(text: str) -> str:
    """A spreadsheet's day number, Unix time or 20260105 as an ISO date; other text as it is."""
    if not text[:5].isdecimal():
        return text
    if is_serial(text):
        seconds = round(float(text.replace(",", ".")) * 86400)
        if (seconds + 5) % 60 <= 10:  # a few decimals miss the minute
            seconds = (seconds + 5) // 60 * 60
        moment = datetime(1899, 12, 30) + timedelta(seconds=seconds)
    elif re.fullmatch(r"[12]\d{9}(?:\d{3})?", text):
        moment = datetime(1970, 1, 1) + timedelta(seconds=int(text[:10]))
    else:
        return re.sub(r"^((?:19|20)\d\d)([01]\d)([0-3]\d)(?:T\d{6}Z?)?$", r"\1-\2-\3", text)
    return moment.isoformat(" ").removesuffix(" 00:00:00")


def _choose_order(apart: dict[str, Dated], place: str, attempt: Attempt) -> tuple[str, bool]:
    """The order of day and month, and whether it is known rather than harmless."""
    readings = {
        order: {rest: found for rest in apart if (found := _resolve(apart[rest], order))}
        for order in _ORDERS
    }
    given = attempt.options.dates
    for stated, pattern in (("dmy", r"\bdd\Wmm\b"), ("mdy", r"(?<!yy\W)\bmm\Wdd\b")):
        fits = len(readings[stated]) == max(map(len, readings.values()))
        if given is None and fits and re.search(pattern, place.lower()):
            return stated, True  # a heading such as "Date (dd/mm/yyyy)"
    if given is None and all(re.search(r"\d ?[月월]", rest) for rest in apart):
        return "mdy", True
    if given is not None:
        misfits = [rest for other in readings.values() for rest in other.keys() - readings[given]]
        if len(readings[given]) < max(map(len, readings.values())):
            raise InputError(
                f"{place}: {quoted(min(misfits))} is not a date with the {_ORDERS[given]}. "
                "Choose another order of day and month (--dates)."
            )
        return given, True
    starts = {order: [pair[0] for pair in found.values()] for order, found in readings.items()}
    spans = {order: _span(partials) for order, partials in starts.items()}
    # Few write the year first in two digits, so that counts only where nothing else makes sense.
    fitting = [order for order in ("dmy", "mdy") if len(starts[order]) >= len(starts["ymd"])]
    if fitting and 3 * spans["ymd"] + 1000 > min(spans[order] for order in fitting):
        del readings["ymd"]

    def fit(order: str) -> tuple[int, int]:
        return len(starts[order]), -sum(partial.on_wrong_weekday() for partial in starts[order])

    best = max(map(fit, readings))
    orders = sorted((order for order in readings if fit(order) == best), key=spans.__getitem__)
    _refuse_mixed_orders(readings, place)
    first = readings[orders[0]]
    orders = [order for order in orders if order == orders[0] or readings[order] != first]
    if len(orders) == 1:
        return orders[0], True
    dotted = all(re.search(r"\d\. ?\d", rest) for rest in apart)
    if dotted and "dmy" in orders and orders[0] != "ymd" and _sorted(starts["dmy"]):
        attempt.assume("Dates with dots have the day first.")
        return "dmy", True
    example = next(rest for rest in apart if len({_start(readings[o], rest) for o in orders}) > 1)
    answers = {
        order: f"{_ORDERS[order].capitalize()}: {_start(readings[order], example)}"
        for order in sorted(orders)
    }
    answers = {orders[0]: answers[orders[0]], **answers}
    attempt.assume(
        f"Dates such as {example} are read with the {_ORDERS[orders[0]]}. "
        "The other way gives the same rounds in the same order."
    )
    question = f"{place}: dates such as {example} can be read in two ways. Which is meant?"
    return attempt.choose("dates", question, answers), False


Reading = dict[str, tuple[Partial, Partial | None]]


def _start(reading: Reading, rest: str) -> str:
    return str(reading[rest][0]) if rest in reading else "not a date"


def _refuse_mixed_orders(readings: dict[str, Reading], place: str) -> None:
    """With both 13/01 and 01/14 in a column, nothing says what 02/03 is."""
    day_first = [rest for rest in readings["dmy"] if rest not in readings["mdy"]]
    month_first = [rest for rest in readings["mdy"] if rest not in readings["dmy"]]
    fewer, more = sorted((len(day_first), len(month_first)))
    if fewer and 4 * fewer > more and "ymd" not in readings:
        raise InputError(
            f"{place}: {quoted(day_first[0])} has the day first, but {quoted(month_first[0])} has "
            "the month first. Write them all one way: no order (--dates) fits both."
        )


def _span(partials: list[Partial]) -> int:
    days = [partial.rough_day() for partial in partials]
    return max(days, default=0) - min(days, default=0)


def _sorted(partials: list[Partial]) -> bool:
    steps = [after.rough_day() - before.rough_day() for before, after in pairwise(partials)]
    return all(step >= 0 for step in steps) or all(step <= 0 for step in steps)


def _resolve(dated: Dated, order: str) -> tuple[Partial, Partial | None] | None:
    start = _fields(dated.start, order)
    if dated.end is None:
        return (start, None) if start and start.exists() else None
    end = _fields(dated.end, order)
    if start is None or end is None:
        return None
    if dated.start.month is None and dated.end.month and start.year and start.day is None:
        start = Partial(start.year, 0, start.month)  # 2026. gada 13.-19. janv.
    if dated.end.month is None and dated.start.month and len(dated.end.numbers) == 2:
        end = Partial(_year(dated.end.numbers[1]), 0, int(dated.end.numbers[0]))  # Jan 5-9, 2026
    # One side may leave out the month or the year that it shares with the other.
    wraps = (start.day or 0) > (end.day or 0)
    start = start._replace(month=start.month or (end.month - 1 - wraps) % 12 + 1)
    end = end._replace(month=end.month or (start.month - 1 + wraps) % 12 + 1)
    if start.year is None and end.year is not None:
        start = start._replace(year=end.year - (start.month > end.month))
    if not (start.exists() and end.exists()):
        return None
    length = end._replace(year=None).rough_day() - start._replace(year=None).rough_day()
    return (start, end) if end.year or length % 366 < _LONGEST_RANGE else None


def _fields(written: Written, order: str) -> Partial | None:
    """Month 0 is one that the other end of a range supplies."""
    numbers, month = list(written.numbers), written.month
    years = [number for number in numbers if len(number) == 4]
    year = None
    if years:
        if len(years) > 1:
            return None
        year = int(years[0])
        order = "ymd" if numbers[0] == years[0] else order.replace("ymd", "mdy")
        numbers.remove(years[0])
    elif len(numbers) == (2 if month else 3):
        year = _year(numbers.pop(0 if order == "ymd" and not month else -1))
    values = [int(number) for number in numbers]
    if month:
        return Partial(year, month, values[0] if values else None, written.weekday)
    if len(values) == 2:
        day, month = values if order == "dmy" else values[::-1]
        return Partial(year, month, day, written.weekday) if month else None
    if len(values) == 1:
        return Partial(year, values[0], None) if year else Partial(None, 0, values[0])
    return None


def _year(text: str) -> int:
    """Two digits from 60 to 79 are a Thai Buddhist year: 69 is 2569, which is 2026."""
    year = int(text)
    return year if len(text) == 4 else year + (2000 if year < 60 else 1957 if year < 80 else 1900)


def _last_day(first: date, end: Partial | None) -> date | None:
    if end is None:
        return None
    days = (
        end.in_year(year) for year in ([end.year] if end.year else [first.year, first.year + 1])
    )
    return next((day for day in days if day and day >= first), None)


def days_meant(dated: Dated, order: str, earliest: date) -> tuple[date, date] | None:
    """The first and the last day of one date, month or range; None if there are no such days.

    Without a year it is the first such date from `earliest` on, or the one a year later or
    earlier where only that falls on the weekday that is written.
    """
    resolved = _resolve(dated, order)
    if resolved is None:
        return None
    start, end = resolved
    if start.year is None and end is not None and end.year is None:
        end = end._replace(weekday=None)
    late = (start.month, start.day or 31) < (earliest.month, earliest.day)
    years = [start.year] if start.year else [earliest.year + late + step for step in (0, 1, -1)]
    days = (start.in_year(year) for year in years if not start.on_wrong_weekday(year))
    first = next(filter(None, days), None)
    last = first and (first if end is None else _last_day(first, end))
    if first is None or last is None:
        return None
    if (end or start).day is None:
        last = (last + timedelta(days=31)).replace(day=1) - timedelta(days=1)
    return first, last
