"""What sort of thing a column holds."""

import re
from collections import Counter
from itertools import groupby

from tempfair_core.intake import vocabulary
from tempfair_core.intake.amounts import is_number
from tempfair_core.intake.cells import bare
from tempfair_core.intake.people.given_names import name_evidence
from tempfair_core.intake.table.table import Table
from tempfair_core.intake.time.clock import clock_range
from tempfair_core.intake.time.date_text import (
    is_date,
    is_serial,
    is_when,
    language_of,
    weekday_of,
    without_times,
)
from tempfair_core.intake.time.time_row import months_in, weekday_run
from tempfair_core.intake.vocabulary import rank

_ENDS = frozenset("start end from to in out finish von bis beginn ende".split())
_CLOCK = re.compile(r"(?:[01]?\d|2[0-4])(?:00|15|30|45)")


def is_clock(text: str) -> bool:
    rest, times = without_times(text)
    # "Night 21:00-07:00" is a duty that states its times.
    return bool(times) and not re.search(r"\d|\b(?!from|until|till|bis|von|hrs)[^\W\d]{3}", rest)


def content_of(table: Table, column: int, open_shifts: bool) -> str:
    """ "empty", "number", "date", "clock", "weekday", "period" or "text"."""
    timely = rank(table.headings[column], vocabulary.WHEN) is not None
    if all(map(vocabulary.is_missing, table.sample(column))):
        # Over question marks, "Day" is the day shift.
        role = not timely or any(map(vocabulary.is_open, table.sample(column)))
        awaits = open_shifts and table.headings[column] and role
        return "text" if awaits else "empty"  # names are still to be written there
    if table.share(column, _is_day_number) > 0.5 and (timely or _leads_words(table, column)):
        return "date"
    sample = table.sample(column)
    if "0" in sample and name_evidence(set(sample) - {"0"}) > 0.3:
        return "text"  # a formula shows an empty cell as 0
    if _ENDS.intersection(table.words[column].split()) and all(map(_CLOCK.fullmatch, sample)):
        return "clock"
    if column and not timely and 3 * len(set(sample)) <= len(sample):
        if table.share(column, lambda text: clock_range(text) and not is_clock(text)) > 0.5:
            return "text"  # shifts such as "9-5", which could pass for dates
    for content, test in (("number", is_number), ("date", is_date), ("clock", is_clock)):
        if table.share(column, test) > 0.5:
            return content
    if table.share(column, lambda text: weekday_of(text) is not None and len(text) > 2) > 0.7:
        return "weekday"
    if weekday_run(table.sample(column)[:60]) and len(set(table.sample(column))) > 4:
        return "weekday"
    if _names_weekdays(Counter(sample)):
        return "weekday"
    if months_in(
        [text for text, _ in groupby(table.sample(column)[:60]) if not vocabulary.is_total(text)]
    ):
        return "period"
    if not timely and table.share(column, lambda text: bare(text) in vocabulary.MONTH_NAMES) > 0.5:
        return "text" if column or table.heading_row else "period"
    return "period" if table.share(column, is_when) > 0.6 else "text"


def _leads_words(table: Table, column: int) -> bool:
    """Whether this is the first column of a table that is not one of numbers."""
    unnamed = not table.headings[0] or any(
        table.share(c, is_number) < 0.5 for c in table.columns[:8]
    )
    heading = table.headings[0]
    other = (rank(heading, words) is not None for words in (vocabulary.NOTE, vocabulary.WHO))
    numbered = table.words[0].endswith((" id", " no", " nr", " number"))
    return column == 0 and unnamed and not numbered and not any(other)


def _names_weekdays(counts: Counter[str]) -> bool:
    """Whether the commonest texts, which are most of them, are weekdays in one language."""
    texts = [text for text, _ in counts.most_common(7) if not any(map(str.isdigit, text))]
    if len(texts) < 5 or sum(counts[text] for text in texts) < 0.7 * counts.total():
        return False
    known = language_of(texts).weekdays
    days = {known.get(word) for text in texts for word in bare(text).split()[-1:]} - {None}
    return len(days) >= max(5, len(texts) - 1)


def _is_day_number(text: str) -> bool:
    return (
        is_serial(text) or re.fullmatch(r"20\d\d[01]\d[0-3]\d|1\d{9}(?:\d{3})?", text) is not None
    )
