"""Dates as the Unicode CLDR writes them in each language that is read, and slips in ranges."""

from datetime import date, datetime, time, timedelta

import pytest
from babel import dates

from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.options import ReadOptions
from tempfair_core.intake.time.date_labels import DateLabels
from tempfair_core.intake.time.date_text import LANGUAGES, is_date
from tempfair_core.intake.time.dates import read_dates, stamp_at
from tests.intake.helpers import cases, read

YEAR = [date(2026, 1, 13) + timedelta(15 * step) for step in range(24)]
MONTHS = [[date(2026, month, day) for day in (13, 14, 18)] for month in range(1, 13)]
WEEK, EVENING = timedelta(6), time(17, 30)
FORMS = {
    **{
        width: lambda day, code, width=width: dates.format_date(day, width, code)
        for width in ("short", "medium", "long", "full")
    },
    "weekday": lambda day, code: dates.format_skeleton("yMMMEd", day, locale=code),
    "weekday and numbers": lambda day, code: dates.format_skeleton("yMEd", day, locale=code),
    "time": lambda day, code: dates.format_datetime(datetime.combine(day, EVENING), locale=code),
    "range": lambda day, code: dates.format_interval(day, day + WEEK, "yMMMd", locale=code),
}


@pytest.mark.parametrize("code", [*LANGUAGES, "ja", "zh", "zh_Hant", "ko", "vi", "th", "hi"])
def test_every_language_in_its_own_formats(code):
    for form, write in FORMS.items():
        # One month alone is harder, as its name may be another month's in another language.
        for days in (YEAR, *(MONTHS if form in ("medium", "long") else ())):
            cells = [write(day, code) for day in days]
            column = read_dates(cells, "", Attempt(ReadOptions()))
            stamps = [stamp_at(column, row, cell) for row, cell in enumerate(cells)]
            assert [stamp and stamp.day for stamp in stamps] == days, cells
            assert [cell for cell in cells if not is_date(cell)] == []
            assert {stamp.time for stamp in stamps} == {63_000 if form == "time" else None}
            if form == "range":
                assert {stamp.last_day - stamp.day for stamp in stamps} == {WEEK}


@pytest.mark.parametrize("slip", ["4/12-4-16", "4/12-4/61", "4/12 - 416", "4/12-4/6", "4/12-6/16"])
def test_a_slip_at_the_end_of_a_range(slip):
    weeks = ["3/22-3/26", "3/29-4/2", slip, "4/19-4/23", "4/26-4/30"]
    reading = read("Week,Pager\n" + "".join(f"{week},Ana\n" for week in weeks), year=2027)
    table = reading.instance.table
    assert (table.start[2], table.end[2]) == (datetime(2027, 4, 12), datetime(2027, 4, 17))
    assert any(slip in note for note in reading.assumptions)


def test_ranges_that_share_their_handover_day_do_not_overlap():
    text = "Week,Who\n5-12 Jan 2026,Ana\n12-19 Jan 2026,Ben\n19-26 Jan 2026,Ana"
    table = read(text, by_duration=True).instance.table
    assert (table.end[:2], table.effort) == (table.start[1:], (168,) * 3)


@cases(
    {
        "ISO": (["2026-01-05"], "2026-02-03"),
        "month first": (["1/13/26", "1/14/26"], "2/3/26"),
        "padded": (["13.01.2026"], "03.02.2026"),
        "ordinal": (["Monday, January 5th"], "Tuesday, February 3rd"),
        "German": (["Mo. 5. Januar 2026", "Di. 6. Januar 2026"], "Di. 3. Februar 2026"),
        "a prefix": (["Night of 5 Jan 2026", "Night of 6 Jan 2026"], "Night of 3 Feb 2026"),
        "a time": (["2026-01-05 09:00"], "2026-02-03 09:00"),
        "a month": (["Dec 2025"], "Feb 2026"),
        "a week": (["2026-W02"], "2026-W06"),
        "a range": (["5-11 Jan 2026"], "3 Feb 2026 - 9 Feb 2026"),
    }
)
def test_another_date_is_written_like_the_labels(case):
    assert DateLabels.of(case[0]).written(date(2026, 2, 3)) == case[1]
