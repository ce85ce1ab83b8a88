"""A row that names times across its columns, as the top of a roster does."""

import re
from calendar import month_abbr
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date, timedelta
from itertools import groupby, pairwise, product, takewhile

from tempfair_core.intake import vocabulary
from tempfair_core.intake.amounts import is_number
from tempfair_core.intake.cells import bare, memoised
from tempfair_core.intake.people.given_names import is_given_name
from tempfair_core.intake.time.date_text import (
    is_serial,
    is_when,
    language_of,
    period_noun,
    weekday_of,
    weekdays_in,
)

_DAY_OF_MONTH = re.compile(
    r"(?:([^\W\d]{1,9})[ .,-]*)?(\d\d?)(?:st|nd|rd|th|er|\.0?|[日일号º°])?"
    r"(?:[ (\uff08]+([^\W\d]{1,9})[).\uff09]?)?"
)


BOUND = re.compile(r"(?i)(?:from|since|ab|dès|desde|dal|vanaf|(until|till|to|bis|hasta|fino)) ")
_MOST_LABELS = 9  # columns before or after a row of weekdays
_DOTTED = re.compile(r"\d\d?\.\d\d?")
_WORD = re.compile(r"[^\W\d]+")
_MONTH = re.compile(r"[^\W\d]{3,12}\.?|\d\d?[月월]")
_HEADINGS = frozenset((*vocabulary.WHO, *vocabulary.WHEN, *vocabulary.WHAT, *vocabulary.TOTAL))
CJK_WEEKDAYS = {
    letter: day
    for week in ("一二三四五六天", "月火水木金土日", "월화수목금토일")
    for day, letter in enumerate(week)
}
SPELLED_WEEKDAY = re.compile(
    r"(?:星期|周|週)[一二三四五六日]|[月火水木金土日]曜日|[월화수목금토일]요일"
)
_SHORT_WEEKDAYS = frozenset(
    "lun mar mer gio ven sab dom jeu sam dim mie jue vie seg ter qua qui sex man tis ons tor fre "
    "lor son tir pon czw sob".split()
)


@memoised
def day_of_month(text: str) -> int | None:
    """The day in "5", "5th", "Mon 5" or "5 (Mo)"."""
    match = _DAY_OF_MONTH.fullmatch(text)
    if match and match[1] and match[3]:
        return None  # a whole date
    word = match and (match[1] or match[3])
    if not match or (word and not _could_be_weekday(word, word + match[2] == text)):
        return None
    return int(match[2]) if 0 < int(match[2]) < 32 else None


def _could_be_weekday(word: str, attached: bool) -> bool:
    """Unlike "Feb" in "Feb 5", "Wk" in "Wk 5" or "R" in "R5"."""
    if weekday_of(word) is not None or word in CJK_WEEKDAYS:
        return True
    if attached or bare(word) in vocabulary.PERIOD_NOUNS.keys() - {"w"}:
        return False
    return len(word) < 3 or bare(word) in _SHORT_WEEKDAYS


def weekday_run(cells: Sequence[str]) -> list[int] | None:
    """The weekdays that a row or column names in order, in any language, perhaps with more words.

    >>> weekday_run(["Sunday", "Sunday after 6pm", "Monday"]), weekday_run(list("六日一二三"))
    ([6, 6, 0], [5, 6, 0, 1, 2])
    """
    if days := weekdays_in(cells):
        return days
    words = [match[0] if (match := _WORD.search(bare(text[:40]))) else "" for text in cells]
    distinct = set(words)
    if not all(words) or not 1 < len(distinct) < 9:
        return None
    found = [weekday_of(word) if len(word) > 2 else None for word in words]
    if None in found and _is_like_a_week(cells, distinct):
        short = [word.removeprefix("星期").removeprefix("周").removeprefix("週") for word in words]
        found = [CJK_WEEKDAYS.get(word[:1]) if len(word) < 4 else None for word in short]
        if None in found:
            found = list(map(language_of(distinct).weekdays.get, words))
    days = [day for day in found if day is not None]
    steps = [(after - before) % 7 for before, after in pairwise(days) if after != before]
    in_order = 3 * steps.count(1) >= 2 * len(steps)
    return days if len(days) == len(cells) and in_order else None


def _is_like_a_week(cells: Sequence[str], first_words: set[str]) -> bool:
    """Loading every language is slow, so it waits for a row that could be a week."""
    if len(_HEADINGS & first_words) > 1:
        return False
    if all(map(SPELLED_WEEKDAY.fullmatch, first_words)):
        return True
    return len(first_words) > 4 and 2 * max(Counter(map(spelling_of, cells)).values()) >= len(cells)


def months_in(cells: Sequence[str]) -> bool:
    """Whether the cells are the bare names of three or more months in order, in any language."""
    if not 2 < len(cells) < 100 or not all(_MONTH.fullmatch(text) for text in cells):
        return False
    words = [bare(text) for text in cells]
    if not _HEADINGS.isdisjoint(words):
        return False
    names = language_of(words).months
    months = [names.get(w) or (int(w[:-1]) if w[:-1].isdecimal() else 0) for w in words]
    return all(months) and all((after - before) % 12 == 1 for before, after in pairwise(months))


def counts_days(cells: Sequence[str], least: int = 5) -> bool:
    """Whether the cells hold days of the month in a row, like 29, 30, 1, 2, 3."""
    filled = [text for text in cells if text]
    # "Mar" is a Tuesday only among other weekdays.
    if {"mar"} <= set(_WORD.findall(" ".join(filled).lower())) <= {"feb", "mar", "apr"}:
        return False
    numbers = [day for text in filled if (day := day_of_month(text))]
    days = [day for day, _ in groupby(numbers)]  # a day may head several columns
    plain = any(day_of_month(text) and is_number(text) for text in filled)
    steps = [after - before for before, after in pairwise(days) if after > before]
    wraps = [(before, after) for before, after in pairwise(days) if after < before]
    # Days of the week are a week apart, and others have gaps for the days that nobody works.
    weekly = len(days) > 4 and set(steps) == {7}
    close = max(steps, default=1) <= 3 and (2 * steps.count(1) >= len(days) - 1 or len(days) < 3)
    reach = 7 if weekly else 3
    wrapped = all(before > 28 - reach and after <= reach for before, after in wraps)
    enough = len(days) >= (least if plain else min(least, 3)) and 2 * len(numbers) > len(filled)
    # Hours such as 7, 8, 8, 8 repeat unevenly; days that are merged all have the same width.
    even = len(numbers) % (len(days) or 1) == 0 or len(numbers) <= len(days) * 1.3
    return enough and even and wrapped and (weekly or close)


def dotted_days(cells: Sequence[str]) -> list[str]:
    """The dates of cells that only a run of days shows to be dates, and not decimals.

    >>> dotted_days(["6.8", "6.9", "6.1", "6.11"])  # a spreadsheet drops the 0 of 6.10
    ['8 Jun', '9 Jun', '10 Jun', '11 Jun']
    """
    if len(cells) < 4 or not all(map(_DOTTED.fullmatch, cells)):
        return []
    if cells[0] == "1.1" and len(cells) < 28:  # numbered questions
        return []
    left, right = map(int, cells[0].split("."))
    for form, month, day in (
        ("{0.month}.{0.day}", left, right),
        ("{0.day}.{0.month}", right, left),
        ("{0:%d.%m}", right, left),
        ("{0.day}.{0:%m}", right, left),
        ("{0.month}.{0:%d}", left, right),
    ):
        for year, step in product((2027, 2028), (1, 7)):  # with and without 29 February
            with suppress(ValueError):
                days = [date(year, month, day) + timedelta(k * step) for k in range(len(cells))]
                typed = (form.format(one) for one in days)
                if all(text in (t, t.rstrip("0")) for text, t in zip(cells, typed, strict=True)):
                    return [f"{one.day} {month_abbr[one.month]}" for one in days]
    return []


def time_cells(cells: Sequence[str]) -> list[int]:
    """Where a row names times across its columns, as the top of a roster does; else nothing."""
    filled = [column for column, text in enumerate(cells) if text and column]
    texts = [cells[column] for column in filled]
    if steps := _numbered_steps(cells):
        return steps
    dotted = [column for column in filled if _DOTTED.fullmatch(cells[column])]
    if 2 * len(dotted) > len(filled) and dotted_days([cells[column] for column in dotted]):
        return dotted
    # "Name, 1, 2, 3" numbers its rounds.
    numbered = texts[:1] == ["1"] and bare(cells[0]) in (*vocabulary.WHO, *vocabulary.WHAT)
    if counts_days(texts, 3 if numbered else 5):
        return _day_columns(cells)
    if len(days := _day_columns(cells)) > 6 and counts_days([cells[c] for c in days]):
        return days
    if week := _longest_week(cells):
        return week
    for first, last in ((0, 0), (1, 0), (0, 1), (1, 1), (2, 0), (0, 2)):  # less labels and totals
        months = filled[first : len(filled) - last]
        if len(months) > 2 and _could_run(cells, months) and months_in([cells[c] for c in months]):
            whole = cells[0] and months_in([cells[c] for c in (0, *months)])
            return [0, *months] if whole else months
    serials = [int(text[:5]) for text in texts if is_serial(text)]
    close = all(0 < abs(after - before) <= 31 for before, after in pairwise(serials))
    known = {text for text in set(cells) if is_when(text) or (close and is_serial(text))}
    times = [column for column in filled if cells[column] in known]
    # "From 1 April", before plain dates, heads the people who hold the lines from then on.
    if times and not BOUND.match(cells[times[-1]]):
        times = [column for column in times if not BOUND.match(cells[column])]
    distinct = {cells[column] for column in times}
    in_a_row = len(distinct) == len(times) > 1 and times[-1] - times[0] < len(times)
    if len(times) == 2:
        last = not any(cells[times[1] + 1 : times[1] + 2])
        in_a_row = in_a_row and last and _spelled_alike(cells[times[0]], cells[times[1]])
    if len(distinct) < 2 or not (2 * len(times) > len(filled) or in_a_row):
        return []
    times = with_slips(times, dict(enumerate(cells)))
    return [0, *times] if cells[0] in known and _spelled_alike(cells[0], cells[times[0]]) else times


def _longest_week(cells: Sequence[str]) -> list[int]:
    """The columns of five or more weekdays in order, between any labels and any totals."""
    filled = [column for column, text in enumerate(cells) if text]

    def is_week(days: list[int]) -> bool:
        texts = [cells[column] for column in days]
        return bool(weekdays_in(texts) or (_could_run(cells, days) and weekday_run(texts)))

    if len(middle := filled[_MOST_LABELS:-_MOST_LABELS][:14]) >= 7 and not is_week(middle):
        return []
    spare = range(min(_MOST_LABELS, len(filled) - 4))
    for first, last in sorted(product(spare, spare), key=sum):
        days = filled[first : len(filled) - last]
        if len(days) >= 5 and is_week(days):
            return days
    return []


def _numbered_steps(cells: Sequence[str]) -> list[int]:
    """The columns headed 0, 1, 2, ... or 1, 2, ... past 31, which cannot be days of a month."""
    first = next((column for column in range(1, len(cells)) if cells[column] in ("0", "1")), None)
    if first is None:
        return []
    start = int(cells[first])
    steps = range(first, len(cells))
    run = list(takewhile(lambda column: cells[column] == str(start + column - first), steps))
    return run if len(run) > (31 if start else 6) else []


def with_slips(times: list[int], cells: Mapping[int, str]) -> list[int]:
    """The columns of times, and those between them that begin alike and are mistyped."""
    between = set(range(min(times), max(times))) - set(times)
    start = spelling_of(cells[times[0]])[:3]
    slips = [
        c for c in between if len(start) > 2 and spelling_of(cells.get(c, "")).startswith(start)
    ]
    return sorted([*times, *(c for c in slips if cells[c][0].isdigit())])


def _day_columns(cells: Sequence[str]) -> list[int]:
    """The columns of day numbers, less a number in the corner and any tallies after the days."""
    days = {column: day for column, text in enumerate(cells) if (day := day_of_month(text))}
    runs: list[list[int]] = []
    for column, day in days.items():
        before = days[runs[-1][-1]] if runs else -99
        # Tallies that follow the month may be numbered from 1 too.
        apart = bool(runs) and day < before and any(cells[runs[-1][-1] + 1 : column])
        apart = apart and not counts_days(cells[column:], 7)
        if apart or not (0 <= day - before <= 7 or (before > 21 and day <= 7)):
            runs.append([])
        runs[-1].append(column)
    return max(runs, key=len, default=[])


def _could_run(cells: Sequence[str], columns: Sequence[int]) -> bool:
    """A quick look, before the languages are loaded: these are not people or duties."""
    texts = [cells[column] for column in columns[:8]]
    known = sum(is_given_name(text) and len(text) > 3 and not is_when(text) for text in texts)
    return known < 2 and not any(map(is_number, texts))


def spelling_of(text: str) -> str:
    """The pattern of a cell's words and marks: "x x/x" for "Mon 5/1"."""
    return re.sub(r"\d+|[^\W\d]+", "x", text)


def _spelled_alike(left: str, right: str) -> bool:
    """ "Week 1" over a column of names is not one of the times that follow it."""
    return spelling_of(left) == spelling_of(right) and (
        (weekday_of(left) is None, period_noun(left))
        == (weekday_of(right) is None, period_noun(right))
    )
