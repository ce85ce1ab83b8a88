"""Made-up dates in other calendars and scripts, and dates beside a label."""

from datetime import date, timedelta

import pytest

from tempfair_core.intake.time.date_labels import DateLabels
from tempfair_core.intake.time.eras import respelled
from tests.intake.helpers import cases, read, story

SPELLINGS = {
    "1404/12/{p}": None,
    "{d}/3/2569": None,
    "{d}/03/69": None,
    "2569-03-{d}": None,
    "{d} มี.ค. 69": None,
    "วันที่ {d} มีนาคม พ.ศ. 2569": None,
    "115/03/{d}": None,
    "民國115年3月{d}日": None,
    "令和8年3月{d}日": None,
    "2026年3月{d}日 {j}": None,
    "R8.3.{d}": None,
    "26年3月{d}日": None,
    "ngày {d} tháng 03 năm 2026": None,
    "{p} اسفند 1404": 0x6F0,
    "{p}/12/1404": 0x6F0,
    "{d}/3/2026": 0x660,
    "{d} मार्च 2026": 0x966,
    "{d} มีนาคม 2569": 0xE50,
    "Woche {n}: {d}.03. - 22.03.2026": None,
    "KW 1{n} ({d}.03.2026)": None,
    "Day {n} - {d} March 2026": None,
    "{w} ({d}/03/2026)": None,
    "T{t} {d}/03/2026": None,
    "{h}' {d}/03/2026": None,
    "{w}\n{d}.03.2026": None,
    "{d}.03.2026\n({w})": None,
}


@pytest.mark.parametrize(("form", "zero"), SPELLINGS.items())
def test_the_same_three_days(form, zero):
    weekdays = "Mo", "Di", "Mi"
    cells = [
        form.format(
            d=16 + k, p=25 + k, n=1 + k, t=2 + k, h=chr(0x5D1 + k), w=weekdays[k], j="月火水"[k]
        )
        for k in range(3)
    ]
    cells = [cell.translate({48 + k: (zero or 48) + k for k in range(10)}) for cell in cells]
    log = 'Date,Who\n"{1}",Ben\n"{0}",Ana\n"{2}",Chloé\n'
    roster = 'Name,"{0}","{1}","{2}"\nAna,Day,,\nBen,,Day,\nChloé,,,Day\n'
    for table in (log, roster):
        reading = read(table.format(*cells))
        assert story(reading) == "Ana | Ben | Chloé"
        assert reading.instance.table.day == tuple(date(2026, 3, 16 + k) for k in range(3))


def test_every_persian_day_follows_the_one_before():
    """From 1 Farvardin 1395, with the leap years of the published calendar."""
    day = date(2016, 3, 20)
    for year in range(1395, 1412):
        last = 30 if year in (1395, 1399, 1403, 1408) else 29
        for month, length in enumerate([31] * 6 + [30] * 5 + [last], 1):
            for number in range(1, length + 1):
                assert respelled(f"{year}/{month}/{number}") == str(day)
                day += timedelta(1)
            assert respelled(wrong := f"{year}/{month}/{length + 1}") == wrong


@cases(
    {
        "Islamic": ("29/08/1447", "01/09/1447", "02/09/1447"),
        "Islamic, year first": ("1447/8/29", "1447/9/1", "1447/10/2"),
        "Nepali": ("2082-02-30", "2082-03-01", "2082-03-02"),
    }
)
def test_a_calendar_with_no_rule_gives_labels_in_order(case):
    reading = read("Date,Who\n{1},Ben\n{0},Ana\n{2},Chloé\n".format(*case))
    assert (reading.instance.rounds, any(reading.instance.table.day)) == (case, False)


@pytest.mark.parametrize(
    "title", ["115年3月", "令和8年3月", "ตารางเวรเดือนมีนาคม 2569", "Lịch trực tháng 3 năm 2026"]
)
def test_a_title_gives_the_month_and_year(title):
    reading = read(f"{title}\nName,1,2,3,4,5\nAna,D,,D,,D\nBen,,D,,D,\n")
    assert reading.instance.table.day == tuple(date(2026, 3, day) for day in range(1, 6))


def test_a_month_that_is_marked_as_one_is_not_asked_about():
    reading = read("Date,Who\n3月4日,Ana\n4月3日,Ben\n", year=2026)
    assert reading.instance.table.day == (date(2026, 3, 4), date(2026, 4, 3))


def test_mar_before_a_day_and_month_is_a_tuesday():
    reading = read("Name,LUN 11/05,MAR 12/05,MIÉ 13/05\nAna,D,,D\nBen,,D,\n", year=2026)
    assert reading.instance.table.day == tuple(date(2026, 5, day) for day in (11, 12, 13))


@cases(
    {
        "unknown weekdays": ("T2 16/03/2026", "T3 17/03/2026", "18/03/2026"),
        "known weekdays": ("Mo 16/03/2026", "Di 17/03/2026", "Mi 18/03/2026"),
        "the same word": ("wc 16/03/2026", "wc 17/03/2026", "wc 18/03/2026"),
    }
)
def test_a_new_label_never_has_the_weekday_of_the_last(case):
    assert DateLabels.of(case[:2]).written(date(2026, 3, 18)) == case[2]
