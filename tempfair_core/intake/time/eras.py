"""Dates in other calendars and scripts, respelled as Gregorian dates in Latin letters."""

import re
import unicodedata
from datetime import date, timedelta
from functools import cache

from tempfair_core.intake.cells import fold

_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()
_WEEKDAYS = "mon tue wed thu fri sat sun".split()
# Languages whose names hold numbers or marks, or are not set apart by spaces.
_SCRIPTS = {
    "th": re.compile("[\u0e01-\u0e5b]"),
    "hi": re.compile("[\u0900-\u097f]"),
    "vi": re.compile("thứ|tháng|thg|chủ nhật|ngày|^cn\\b"),
    "zh": re.compile("星期|周"),
    "zh_Hant": re.compile("週"),
    "ja": re.compile("曜"),
    "ko": re.compile("요일"),
}
_JOINING = {
    **dict.fromkeys(("ที่", "วันที่", "ค.ศ.", "พ.ศ.", "ngày", "năm"), ""),
    **dict.fromkeys(("ถึง", "से", "đến"), "-"),
}
_PERSIAN_MONTHS = "فروردین اردیبهشت خرداد تیر مرداد شهریور مهر آبان آذر دی بهمن اسفند".split()
_PERSIAN_YEAR = r"(?P<year>13[89]\d|14[0-2]\d)"  # the Islamic calendar is already past these
_PERSIAN = [
    re.compile(rf"(?<![\d/.-]){form}(?![\d/])")
    for form in (
        rf"{_PERSIAN_YEAR}([/.-])(?P<month>\d\d?)\2(?P<day>\d\d?)",
        rf"(?P<day>\d\d?)([/.-])(?P<month>\d\d?)\2{_PERSIAN_YEAR}",
        rf"(?P<day>\d\d?) ?(?P<month>{'|'.join(_PERSIAN_MONTHS)})(?: ?ماه)?،? {_PERSIAN_YEAR}",
    )
]
_MONTH_AND_DAY = r"(?=[/.-][01]?\d[/.-][0-3]?\d(?![\d.]))"
# Each era's years, and the Gregorian year before its first.
_ERAS = [
    (re.compile(pattern), before)
    for pattern, before in (
        (rf"(?:令和? ?|(?<![a-z\d])r\.?)(\d\d?|元)(?:(?= ?年)|{_MONTH_AND_DAY})", 2018),
        (rf"(?:平成 ?|(?<![a-z\d])h\.?)([123]\d)(?:(?= ?年)|{_MONTH_AND_DAY})", 1988),
        (rf"(?:(?:中華)?民[國国] ?)?(?<![\d./])(1[0-2]\d)(?:(?= ?年)|{_MONTH_AND_DAY})", 1911),
        (rf"(?<!\d)(25[5-9]\d){_MONTH_AND_DAY}", -543),
        (r"(?:(?<=\d[/.-])|(?<=[a-z]{3}[ -])|(?<=\d, ))(25[5-9]\d)(?!\d)", -543),
        (r"(?<![\d和成])([1-3]\d)(?= ?[年년] ?\d)", 2000),
    )
]
_HAS_ERA = re.compile(r"[年년令]|(?<!\d)(?:25\d\d|1[34]\d\d|1\d\d[/.-])|[rh]\.?\d\d?[/.-]")
_WEEKDAY_LETTER = re.compile(
    r"(?:(?<=[\d日일]) ?[火水木金土화수목금토]|(?<=\d[日일])[月日월일])(?!\w)"
)
_FOREIGN_DIGIT = re.compile(r"(?![0-9])\d")


def respelled(text: str) -> str:
    """Text from `fold`, with its dates in Latin digits, English names and Gregorian years.

    >>> respelled("1405/06/29"), respelled("r7.4.1"), respelled("16 มี.ค. 2569")
    ('2026-09-20', '2025.4.1', '16 mar 2026')
    """
    return _in_gregorian(_in_latin(text))


def is_converted(text: str) -> bool:
    """Whether a cell gives its year in another calendar, or cuts it short before 年."""
    latin = _in_latin(fold(text[:120]))
    return _in_gregorian(latin) != latin


def _in_latin(text: str) -> str:
    if not text.isascii():
        text = _FOREIGN_DIGIT.sub(lambda digit: str(unicodedata.digit(digit[0])), text)
        text = re.sub("(?<=[کورج]) ?\u200c?(?=شنبه)", "", text)
        text = re.sub(r"(?<=[\d日일]) ?[至到〜] ?| تا ", " - ", text)
        text = _WEEKDAY_LETTER.sub("", text)
    elif "thg" not in text and not text.startswith("cn"):
        return text
    for code, script in _SCRIPTS.items():
        if script.search(text):
            pattern, english = _names(code)
            text = " ".join(pattern.sub(lambda m: f" {english[m[0]]} ", text).split())  # noqa: B023
            if code == "th":  # "16 mar 69"
                text = re.sub(r"(?<=[a-z] )([5-9]\d)\b", r"25\1", text)
    return text


def _in_gregorian(text: str) -> str:
    """With Persian dates, and Japanese, Taiwanese and Thai years, converted."""
    if not _HAS_ERA.search(text):
        return text
    for pattern, before in _ERAS:
        text = pattern.sub(lambda m: str(before + int(m[1].replace("元", "1"))), text)  # noqa: B023
    for pattern in _PERSIAN:
        text = pattern.sub(_from_persian, text)
    return text


def _from_persian(match: re.Match[str]) -> str:
    """By the calendar's cycle of 33 years, which agrees with the equinoxes in these years."""
    year, name, day = int(match["year"]), match["month"], int(match["day"])
    month = int(name) if name.isdecimal() else _PERSIAN_MONTHS.index(name) + 1

    def start(year: int, month: int) -> int:
        return 365 * year + (8 * year + 21) // 33 + 30 * (month - 1) + min(month - 1, 6)

    following = start(year + 1, 1) if month == 12 else start(year, month + 1)
    if not (0 < month < 13 and 0 < day <= following - start(year, month)):
        return match[0]
    return str(date(2026, 3, 21) + timedelta(start(year, month) + day - 1 - start(1405, 1)))


@cache
def _names(code: str) -> tuple[re.Pattern[str], dict[str, str]]:
    """A language's months and weekdays from the Unicode CLDR, each with its English name."""
    from babel import Locale

    locale, english = Locale.parse(code), dict(_JOINING)
    for width in ("wide", "abbreviated"):
        days, months = locale.days["format"][width], locale.months["format"][width]
        english |= {fold(name): _WEEKDAYS[day] for day, name in days.items() if len(name) > 1}
        for number, name in months.items() if code in ("th", "hi", "vi") else ():
            spellings = name, name.rstrip(".॰"), name.replace(" ", " 0"), name.replace("\u093c", "")
            english |= dict.fromkeys(map(fold, spellings), _MONTHS[number - 1])
    names = "|".join(map(re.escape, sorted(english, key=len, reverse=True)))
    letter = "[a-z\u0900-\u097f]"
    return re.compile(rf"(?<!{letter})(?:{names})(?!{letter}|(?<=\d)\d)"), english


def named_weekday(text: str) -> int | None:
    """0 for a cell that is Monday in one of these scripts. Hindi's short forms are also names."""
    text = fold(text)
    if _SCRIPTS["hi"].search(text) and not text.endswith("वार"):
        return None
    return _WEEKDAYS.index(word) if (word := _in_latin(text)) in _WEEKDAYS else None
