"""When each row is, where a table spreads that over columns or writes it as titles."""

import re
from itertools import count

from tempfair_core.intake import vocabulary
from tempfair_core.intake.amounts import is_number
from tempfair_core.intake.cells import bare, quoted
from tempfair_core.intake.roles import Role
from tempfair_core.intake.sheet import Sheet
from tempfair_core.intake.table.columns import Columns
from tempfair_core.intake.table.content import is_clock
from tempfair_core.intake.table.table import Table
from tempfair_core.intake.time.clock import clock_range
from tempfair_core.intake.time.date_text import is_date, is_when, period_noun, weekday_of
from tempfair_core.intake.time.month_bands import DayRow, dates_of, month_in
from tempfair_core.intake.time.time_row import counts_days, day_of_month

_MOST_DAYS = 2000
_YEAR = ("year", "jahr", "ano", "annee")
_MONTH = ("month", "monat", "mes", "mois")
_DAY = ("day", "date", "tag", "dia", "jour")
_WEEK_AND_YEAR = re.compile(r"(20\d\d)[-/](\d\d?)|(\d\d?)[-/](20\d\d)")


def when_cells(columns: Columns, when: int | None) -> list[str] | None:
    """Each row's time in one text; None where nothing but their order tells the rows apart."""
    table = columns.table
    if when is None:
        if columns.attempt.options.when is not None:
            columns.attempt.assume("Each row is a round, in file order.")
            return None
        if not (titles := time_titles(table)):
            return _times_from_the_sheet(columns)
        columns.attempt.assume("The rounds come from the titles between the rows.")
        return titles
    if when in columns.date_parts[2:]:
        table.account(columns.attempt, Role.DATE, columns.date_parts)
        year, month, number = (table.cells(column) for column in columns.date_parts)
        return [d and f"{y}-{m}-{d}" for y, m, d in zip(year, month, number, strict=True)]
    cells, noun = table.cells(when), vocabulary.PERIOD_NOUNS.get(table.words[when])
    if noun == "week" and (weeks := _weeks_with_years(cells)):
        return weeks
    if columns.content.get(when) == "date":
        return cells
    if columns.content.get(when) == "weekday":
        return _in_weeks(columns, when, cells)
    if columns.content.get(when) == "text" and columns.attempt.options.when is None:
        titles = time_titles(table)
        # The same few words under every title are the parts of a round, such as its shifts.
        parts = {text for text, title in zip(cells, titles, strict=False) if text != title}
        if titles and 3 * len(parts) < len(cells) and not any(map(_names_a_day, parts)):
            columns.attempt.assume("The rounds come from the titles between the rows.")
            return titles
    if noun in (None, "day") and columns.headed(_MONTH) is None and not time_titles(table):
        cells = _in_their_months(columns, when, cells)
    years = _filled(table, columns.headed(_YEAR, columns.holding("number")))
    if noun == "week":
        return [
            f"Week {text} {year}" if year and is_number(text) else text and f"{text} {year}".strip()
            for text, year in zip(cells, years, strict=True)
        ]
    if noun != "month" and table.words[when] not in _DAY:
        return cells
    numbered = [c for c in columns.content if table.share(c, day_of_month) > 0.5]
    day = (
        None if noun == "month" and columns.attempt.options.when else columns.headed(_DAY, numbered)
    )
    months = _filled(table, columns.headed(_MONTH))
    if day is not None and not any(months):
        months = [title if not period_noun(title) else "" for title in time_titles(table)]
    if not any(months) or (day is None and not any(years)):
        return cells
    days = [str(day_of_month(text) or "") for text in table.cells(day)]
    return [
        _date_text(year, month, number) if (cell if day is None else number) else cell
        for cell, year, month, number in zip(cells, years, months, days, strict=True)
    ]


def _names_a_day(text: str) -> bool:
    return clock_range(text) is None and (is_when(text) or day_of_month(text) is not None)


def _in_their_months(columns: Columns, when: int, cells: list[str]) -> list[str]:
    """Days of the month as dates, by the months beside them or in the title. Others stay."""
    table = columns.table
    if len(cells) > _MOST_DAYS or not counts_days(cells, 5):
        return cells
    days = {index: day for index, text in enumerate(cells) if (day := day_of_month(text))}
    beside = [c for c in (when - 1, when + 1) if columns.content.get(c) in ("period", "text")]
    months = [c for c in beside if all(month_in(text) is not None for text in table.sample(c)[:9])]
    bands = {i: text for i, text in enumerate(table.cells(next(iter(months), None))) if text}
    title = " ".join([*table.headings[: when + 1], table.context()])
    if not bands and month_in(title) is None and sorted(days.values()) == list(days.values()):
        return cells
    table.account(columns.attempt, Role.DATE, months[:1])
    [dates] = dates_of([DayRow(days, bands, title)], wall_calendar=False)
    return [dates.get(index, text) for index, text in enumerate(cells)]


def _times_from_the_sheet(columns: Columns) -> list[str] | None:
    """One time for all the rows, if the sheet's name or title gives it."""
    table, attempt = columns.table, columns.attempt
    if date := _one_day(table):
        attempt.assume(f"All the duties are on the day that {quoted(date)} names.")
        return [date] * len(table.rows)
    if time_of_sheet(table.sheet):
        attempt.assume("Each sheet is a round, as its name says.")
        return [table.sheet.name] * len(table.rows)
    attempt.assume("Nothing says when, so each row is a round, in file order.")
    return None


def _one_day(table: Table) -> str | None:
    """The date in the sheet's name or title, where the headings are the hours of that day."""
    hours = sum(clock_range(text) is not None or is_clock(text) for text in table.headings)
    above = range(max(0, table.heading_row - 5), table.heading_row - 1)
    titles = [table.sheet.name, *(text for row in above for text in table.sheet.row(row))]
    return next(filter(is_date, titles), None) if 2 * hours > len(table.headings) else None


def time_of_sheet(sheet: Sheet) -> bool:
    """Whether this is one of several sheets that are each named after a day or a week."""

    def is_timed(name: str) -> bool:
        short = period_noun(name) in ("day", "week") or weekday_of(name) is not None
        return short or (is_date(name) and re.search(r"(?<!\d)\d\d?\D+\w", name) is not None)

    return is_timed(sheet.name) and any(map(is_timed, sheet.other_sheets))


def _weeks_with_years(cells: list[str]) -> list[str]:
    """Under a heading such as "Week", 2026-02 and 02/2026 are weeks and not months."""
    found = {text: _WEEK_AND_YEAR.fullmatch(text) for text in set(cells) if text}
    if 2 * sum(map(bool, found.values())) <= len(found):
        return []
    weeks = {text: f"Week {int(m[2] or m[3])} {m[1] or m[4]}" for text, m in found.items() if m}
    return [weeks.get(text, text) for text in cells]


def _date_text(year: str, month: str, day: str) -> str:
    if month.isdecimal() and year:
        return "-".join(filter(None, (year, month, day)))
    return " ".join(filter(None, (day, month, year)))


def _filled(table: Table, column: int | None) -> list[str]:
    """A month or a year is often written only where it changes."""
    cells = [text.removesuffix(".0") for text in table.cells(column)]
    for index in range(1, len(cells)):
        cells[index] = cells[index] or cells[index - 1]
    return cells


def title_above(table: Table, row: int) -> str:
    """The time, such as "Week 2", that stands alone just above this row of the sheet."""
    for index in range(row - 2, max(row - 4, -1), -1):
        cells = [text for text in table.sheet.row(index) if text]
        if cells:
            return cells[0].rstrip(":") if len(cells) == 1 and is_when(cells[0]) else ""
    return ""


def time_titles(table: Table) -> list[str]:
    """The title that each row is under, if rows such as "Week 2" divide the table."""
    current, titles = title_above(table, table.heading_row), []
    for index, size in enumerate((table.codes != 0).sum(axis=1).tolist()):
        if size == 1 and table.codes[index, 0] and is_when(text := table.row(index)[0]):
            if bare(text) not in vocabulary.MONTH_NAMES or len(table.columns) > 1:
                current = text.rstrip(":")
        titles.append(current)
    return titles if len(set(titles) - {""}) > 1 else []


def _in_weeks(columns: Columns, when: int, cells: list[str]) -> list[str]:
    """Weekdays with their weeks, where titles or a repeating run of days show several."""
    table = columns.table
    if titles := time_titles(table):
        return [
            f"{title}, {text}" if weekday_of(text) is not None else text
            for title, text in zip(titles, cells, strict=True)
        ]
    week = list(filter(None, dict.fromkeys(cells)))[:7]
    days = [text for text in cells if text in week]  # less any notes below
    length = len(set(days))
    repeating = len(days) > length > 1 and days[length:] == days[:-length]
    texts = [column for column in columns.holding("text") if column != when]
    # A run of days for each person, or for each kind of shift, is all one week.
    if not repeating or any(len(set(table.cells(column)[:length])) == 1 for column in texts):
        return cells
    columns.attempt.assume("The weekdays come round again, so each run of them is a new week.")
    number = count(1)
    return [f"Day {next(number)}, {text}" if text in week else "" for text in cells]
