"""Taking one date apart as it is written, without yet deciding which number is the day."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date
from functools import cache
from typing import NamedTuple

from tempfair_core.intake.cells import bare, fold, memoised
from tempfair_core.intake.time.eras import named_weekday, respelled
from tempfair_core.intake.vocabulary import PERIOD_NOUNS

LANGUAGES = (
    "en es de fr pt it nl sv da nb fi pl cs sk hu ro tr ru uk el id hr ca bg et lt lv sl ar he "
    "fa sr sr_Latn ms"
).split()
_FILLERS = frozenset(
    "of the at on st nd rd th de del den le el er o a um as \u0433 r am pm".split()
    + list("年月日년월일")
)
_TIME = re.compile(
    r"(?:(?<=\d)t|(?<![\d:]))(?P<hour>\d{1,2})"
    r"(?:[:h](?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?|(?= ?[ap]m\b))"
    r"(?: ?(?P<half>[ap])\.? ?m\b\.?)?"
    r"(?: ?(?:z|utc|gmt|uhr|[ecmp][sd]t|[cew]es?t|[bij]st|ae[sd]t)\b)?"
    r"(?: ?\+\d\d(?::?\d\d)?| ?-\d{4}$|(?<=:\d\d:\d\d)-\d\d:\d\d$|(?<=\.\d{3})-\d\d:\d\d$)?"
)
_DOTTED_TIME = re.compile(
    r"(?:(?<=[ ./-]\d{4} )|(?<=\d{4}, )|(?<=/\d\d )|(?<=/\d\d, )|(?<=\d\.\d\d\.\d\d )|(?<=kl[.o] ))"
    r"([01]?\d|2[0-4])\.([0-5]\d)(?:\.\d\d)?(?![\d.])"
)
# "am" and "pm" in other scripts, after the time or before it.
_HALF_AFTER = re.compile(r"(?<=\d) ?(?:(\u03c0\.\u03bc\.|ص\b)|\u03bc\.\u03bc\.|م\b)")
_HALF_BEFORE = re.compile(r"(?:(오전|上午|午前)|오후|下午|午後) ?(\d\d?:[\d:]+)")
_FOREIGN_WEEKDAYS = {
    name: number % 7
    for number, name in enumerate(
        bare(
            "Montag Dienstag Mittwoch Donnerstag Freitag Samstag Sonntag "
            "lundi mardi mercredi jeudi vendredi samedi dimanche "
            "lunes martes miércoles jueves viernes sábado domingo "
            "lunedì martedì mercoledì giovedì venerdì sabato domenica "
            "segunda terça quarta quinta sexta sábado domingo "
            "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag "
            "måndag tisdag onsdag torsdag fredag lördag söndag "
            "понедельник вторник среда четверг пятница суббота воскресенье"
        ).split()
    )
}
_SHORT_WEEKS = [
    week.split()
    for week in (
        "mon tues wed thur fri sat sun",
        "mo di mi do fr sa so",
        "lun mar mer jeu ven sam dim",
        "lun mar mie jue vie sab dom",
        "lun mar mer gio ven sab dom",
        "seg ter qua qui sex sab dom",
        "ma di wo do vr za zo",
        "月 火 水 木 金 土 日",
    )
]
_SEASON = re.compile(r"(winter|spring|summer|autumn|fall) (?:term |semester )?(20\d\d)")
_WEEK_OF = re.compile(
    r"^(?:w/?[cbe]\b\.?|(?:week|wk) (?:of|commencing|beginning|starting|ending)|"
    r"semaine du|semana del?|woche (?:vom|ab)|from\b|du\b|vom\b)[: ]*"
)
RANGE = re.compile(r" ?[–—~→] ?| - ?|- | (?:to|until|till|through|thru|bis|au|al|t/m) | ?\.\. ?")
_TOKEN = re.compile(r"\d+|[^\W\d_]+")
_SUFFIXES = re.compile(r"-feira|(?<=\d)th\b")
_ISO_WEEK = re.compile(r"(\d{4})-?w(\d\d?)")
_SHORT_WEEKDAY = re.compile(r"(to|[etknrlp](?=,)),? \d")  # Finnish and Estonian
_FOREIGN_FILLER = re.compile(r"\bd['’]|\d{4}\.? [gm]\. ")  # Catalan, Latvian, Lithuanian
_NO_DATE_PART = re.compile(r"(?<!\d)(?:\d{3}|(?!19|2[012])\d{4}|\d{5,})(?!\d)")
_PERIOD = re.compile(r"([^\W\d_]+)[ .#_-]*\d")
_LABEL = re.compile(
    r"(?P<word>[^\W\d]+)(?:[ .#]*(?P<number>\d\d?)(?:[:,/]| [-–/] | ?\(| (?=\d))|[.,]? ?\() ?"
    r"(?P<date>[^()]+)\)?"
)
# A date after a weekday that is cut too short to look up, as Hebrew and Vietnamese do.
AFTER_WEEKDAY = re.compile(
    r"(?i:t[2-7]|(?:\u05d9\u05d5\u05dd )?[^\W\d]{1,2})['’\u05f3.,]{0,2} (?:- )?"
    r"(\d\d?([/.-])\d\d?\2\d{4}|\d{4}([/.-])\d\d?\3\d\d?|[0-3]\d/(?:0[1-9]|1[0-2]))"
)
_FOREIGN = re.compile(
    r"\d\W*(?:de )?[^\W\d]{3}|d['’]\w\w|\d{4}\.? [gm]\. |[^\W\d]\W+\d+\W+\d|[^\W\d]{3}\W+\d{4}"
    r"|\d \u0645\u0647 "  # the Persian May has two letters
)


class Language(NamedTuple):
    """The words in one language's dates, as `bare` gives them."""

    code: str
    months: dict[str, int]
    weekdays: dict[str, int]
    fillers: frozenset[str]  # such as "gada" in the Latvian "2026. gada 13. janvāris"


class Written(NamedTuple):
    numbers: tuple[str, ...]
    month: int | None = None  # where it is named
    weekday: int | None = None
    rest: str = ""  # words after the date, such as "night"


class Dated(NamedTuple):
    start: Written
    end: Written | None = None


@cache
def language(code: str = "en") -> Language:
    """A language's months and weekdays, whole and shortened, from the Unicode CLDR."""
    from babel import Locale

    locale = Locale.parse(code)
    patterns = [str(form.pattern) for form in locale.date_formats.values()]
    patterns += [str(locale.datetime_skeletons[name]) for name in ("yMMMd", "yMMMEd")]
    patterns += [str(form) for form in locale.datetime_formats.values()]
    # Latin letters in a pattern are fields unless they are quoted.
    literals = [re.sub(r"'([^']*)'|[A-Za-z]+|{\d}", r" \1 ", pattern) for pattern in patterns]
    fillers = {*_FILLERS, *bare(" ".join(literals)).split()}
    prefixes = {"", *re.findall(r"([^\x00-\x7f\W])MMM", " ".join(patterns))}  # Hebrew's "in"
    months, weekdays = dict[str, int](), dict[str, int]()
    for context in ("format", "stand-alone"):
        for width in ("wide", "abbreviated"):
            for number, name in locale.months[context][width].items():
                *before, word = bare(name).split()
                months |= {prefix + word: number for prefix in prefixes}
                fillers.update(before)
            days = {
                number: bare(name).split() for number, name in locale.days[context][width].items()
            }
            shared = Counter(word for words in days.values() for word in words)
            for number, words in days.items():
                weekdays[min(words, key=shared.__getitem__)] = number
                fillers.update(words)
    for names, lengths in ((months, (3, 4)), (weekdays, (2, 3, 4, 5))):
        shortened: dict[str, set[int]] = {}
        for name, number in names.items():
            for length in lengths:
                shortened.setdefault(name[:length], set()).add(number)
        names.update({name: min(found) for name, found in shortened.items() if len(found) == 1})
    if code == "de":
        months |= {"mrz": 3, "janner": 1, "maerz": 3}
    return Language(code, months, weekdays, frozenset(fillers - months.keys() - weekdays.keys()))


@cache
def month_and_weekday_names() -> frozenset[str]:
    """In every language that is read. The first call is slow."""
    known = map(language, LANGUAGES)
    return frozenset(word for names in known for word in (*names.months, *names.weekdays))


def language_of(texts: Iterable[str]) -> Language:
    """The one language that knows most of the words in these dates."""
    texts = [text[:80] for text in texts]
    found = {word for text in texts for word in re.findall(r"[^\W\d_]{2,}", bare(text))}
    words = found - _FILLERS - PERIOD_NOUNS.keys() - {"to", "gmt", "utc"}
    words.update(
        re.findall(r"(?<=\b\u05d9\u05d5\u05dd )\w\b", bare(" ".join(texts)))
    )  # Hebrew's weekdays
    words.update(match[1] for text in texts if (match := _SHORT_WEEKDAY.match(fold(text))))

    def known(names: Language) -> float:
        return sum(1 if word in names.months else 0.9 * (word in names.weekdays) for word in words)

    english = words <= language().months.keys() | language().weekdays.keys()
    if not words or (english and not any(map(_FOREIGN_FILLER.search, texts))):
        return language()
    if words.isdisjoint(month_and_weekday_names()):
        return language()
    # Croatian ends a date with a full stop, and its months are others in Polish and Czech.
    first = ["hr"] * any(re.search(r"\d{4}\.(?!\d)", text) for text in texts[:3])
    scores = {code: known(language(code)) for code in ("en", *first, *LANGUAGES)}
    best = max(scores.values())
    rivals = [code for code, score in scores.items() if score and score >= 0.85 * best] or ["en"]

    def fit(code: str) -> tuple[int, float]:
        read = (take_apart(text, language(code)) for text in texts[:40]) if rivals[1:] else ()
        return sum(dated is not None and not dated.start.rest for dated in read), scores[code]

    return language(max(rivals, key=fit))


def without_times(text: str) -> tuple[str, list[int]]:
    """The text less its times of day, and those as seconds after midnight."""
    times = []

    def take(match: re.Match[str]) -> str:
        hour = int(match["hour"])
        if match["half"]:
            hour = hour % 12 + 12 * (match["half"] == "p")
        times.append(hour * 3600 + int(match["minute"] or 0) * 60 + int(match["second"] or 0))
        return " "

    text = respelled(fold(text[:120])).replace(" ptg", " pm")  # Malay
    if not text.isascii():
        text = _HALF_AFTER.sub(lambda match: " am" if match[1] else " pm", text)
        text = _HALF_BEFORE.sub(lambda match: f"{match[2]} {'am' if match[1] else 'pm'}", text)
    if "." in text:
        text = _DOTTED_TIME.sub(r"\1:\2", text)
    return _TIME.sub(take, text).strip(" ,-–"), times


def take_apart(text: str, names: Language) -> Dated | None:
    """A date or a range of dates, from what `without_times` leaves."""
    if (after := _after_label(text, names)) is not None:
        return after
    text = re.sub(r"\([^()]*\)", " ", text).strip()
    if week := _ISO_WEEK.fullmatch(text):
        try:
            monday = date.fromisocalendar(int(week[1]), int(week[2]), 1)
        except ValueError:
            return None
        return Dated(Written(tuple(monday.isoformat().split("-"))))
    text = _WEEK_OF.sub("", text)
    sides = RANGE.split(text)
    if len(sides) == 1 and text.count("-") % 2 and len(_TOKEN.findall(text)) > 2:
        parts = text.split("-")
        sides = ["-".join(parts[: len(parts) // 2]), "-".join(parts[len(parts) // 2 :])]
    if len(sides) == 2:
        start, end = (_one_date(side, names) for side in sides)
        if start and end and start.numbers and end.numbers and (_whole(start) or _whole(end)):
            return Dated(start, end)
    single = _one_date(text, names)
    if single is None and (after_weekday := AFTER_WEEKDAY.fullmatch(text)):
        single = _one_date(after_weekday[1], names)
    return Dated(single) if single and _whole(single) else None


def _after_label(text: str, names: Language) -> Dated | None:
    """The days in "Week 1: 16.03. - 22.03.2026" or "Monday (16/03)"."""
    if (match := _LABEL.fullmatch(text)) is None:
        return None
    if match["number"] is None:
        whole = f"{match['word']} {match['date']}"
        return take_apart(whole, names) if bare(match["word"]) in names.weekdays else None
    dated = take_apart(match["date"], names) if bare(match["word"]) in PERIOD_NOUNS else None
    # Without a year, the number is the surer guide to the order.
    return (
        dated
        if dated and (len((last := dated.end or dated.start).numbers) + bool(last.month) > 2)
        else None
    )


def range_start(text: str, names: Language) -> Dated | None:
    """The date before the first dash or "to" in a range whose end cannot be read."""
    start = RANGE.split(text)[0] if RANGE.search(text) else text.partition("-")[0]
    return take_apart(start, names) if start != text else None


def _whole(written: Written) -> bool:
    return written.month is not None or len(written.numbers) > 1


def _one_date(text: str, names: Language) -> Written | None:
    numbers: list[str] = []
    words: list[str] = []
    rest: list[str] = []
    # The end of "4th" is not Thursday.
    for token in _TOKEN.findall(bare(_SUFFIXES.sub("", text))):
        if token.isdecimal():
            if rest or len(token) not in (1, 2, 4):
                return None
            numbers.append(token)
        elif token in names.months or token in names.weekdays:
            words.append(token)
        elif token in names.fillers and not (token in ("am", "pm") and numbers):
            continue
        elif len(numbers) + 2 * any(word in names.months for word in words) >= 3 and len(rest) < 2:
            rest.append(token)
        else:
            return None
    # "mar" is both March and Tuesday in Spanish, French and Italian.
    if words[:1] == ["mar"] and text.startswith("mar") and len(numbers) + len(words) > 3:
        names = names._replace(weekdays={**names.weekdays, "mar": 1})
    months = [word for word in words if word in names.months]
    if "mar" in names.weekdays and re.match(r"mar\.?,? \d\d?[/.-]\d", text):
        months = months[1:]
    if len(months) + len(numbers) > 3 or len(months) > 1:
        months = [word for word in months if word not in names.weekdays] or months[1:]
    if len(months) > 1 or len(months) + len(numbers) > 3:
        return None
    if months:
        words.remove(months[0])
    weekday = next((names.weekdays[word] for word in words if word in names.weekdays), None)
    return Written(
        tuple(numbers), names.months[months[0]] if months else None, weekday, " ".join(rest)
    )


def weekday_of(text: str) -> int | None:
    """0 for "Monday", "Mon" or "lundi"."""
    if not 1 < len(text) < 14:
        return None
    word = bare(text).removesuffix(" feira")
    day = language().weekdays.get(word, _FOREIGN_WEEKDAYS.get(word))
    return named_weekday(text) if day is None and not text.isascii() else day


def weekdays_in(cells: Sequence[str]) -> list[int] | None:
    """The days that a row of cells names, however short, as in "M T W T F" or "Mo Di Mi"."""
    days = [day for text in cells if (day := weekday_of(text)) is not None]
    if len(days) == len(cells):
        return days
    if "CN" in cells and all(re.fullmatch("CN|T[2-7]", text) for text in cells):  # Vietnamese
        return [6 if text == "CN" else int(text[1]) - 2 for text in cells]
    if len(cells) >= 5 and all(len(text) < 5 for text in cells):
        for week in _SHORT_WEEKS:
            for first in range(7):
                days = [(first + step) % 7 for step in range(len(cells))]
                if all(
                    t and week[day].startswith(t)
                    for t, day in zip(map(bare, cells), days, strict=True)
                ):
                    return days
    return None


def season_of(text: str) -> tuple[int, int] | None:
    """The year and the part of it, for "Spring 2026"."""
    match = _SEASON.fullmatch(bare(text[:30]))
    return match and (int(match[2]), {"winter": 0, "spring": 1, "summer": 2}.get(match[1], 3))


@memoised
def is_date(text: str) -> bool:
    """Whether this looks like a date, in any language. A bare month or a decimal does not."""
    if len(text) > 80 or not re.search(r"\d", text) or re.fullmatch(r"-.*|\d*[., ]?\d*", text):
        return False
    if re.fullmatch(r"[\d ]+[.,]\d+|[\d.]+,\d+|[\d,]+\.\d+", text):
        return False
    rest = without_times(text)[0]
    if take_apart(rest, language()):
        return True
    # Loading every language takes long, so a ticket's title should not set that off.
    plausible = _FOREIGN.search(rest) and not _NO_DATE_PART.search(rest.partition("(")[0])
    return bool(plausible and take_apart(rest, language_of([rest])))


def is_serial(text: str) -> bool:
    """Whether this could be a spreadsheet's number for a day from 1982 to 2064."""
    return re.fullmatch(r"[345]\d{4}(?:[.,]\d+)?", text) is not None


def period_noun(label: str) -> str | None:
    """The noun in a label such as "Week 3" or "KW 12"."""
    match = _PERIOD.match(label)
    return PERIOD_NOUNS.get(bare(match[1])) if match else None


@memoised
def is_when(text: str) -> bool:
    """Whether this names a time: a date, a numbered period, a month or a weekday."""
    if period_noun(text) or is_date(text) or season_of(text):
        return True
    return len(text) > 2 and (weekday_of(text) is not None or bare(text[:12]) in language().months)
