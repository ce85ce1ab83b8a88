"""What headings and codes mean. The words are in `words.toml`, and here as `bare` leaves them."""

import re
import tomllib
from pathlib import Path

from tempfair_core.intake.cells import bare, fold, heading_words, memoised, without_remark

_LISTS = tomllib.loads(Path(__file__).with_name("words.toml").read_text(encoding="utf-8"))


def _words(text: str) -> tuple[str, ...]:
    return tuple(bare(entry) for entry in text.split(","))


def words_in(name: str) -> tuple[str, ...]:
    """One of the lists in `words.toml`."""
    return _words(_LISTS[name])


def _pattern(name: str, *others: str) -> re.Pattern[str]:
    """What finds any entry of a list in a phrase, or any of these other patterns."""
    found = list(others)
    for entry in map(str.strip, _LISTS[name].split(",")):
        start = {"=": "^", "*": r"\b\w*"}.get(entry[0], r"\b")
        end = "$" if entry[0] == "=" else r"\w*" if entry[-1] == "*" else r"\b"
        found.append(start + bare(entry) + end)
    return re.compile("|".join(found))


WHO = words_in("who")
_ID_WORDS = frozenset(words_in("id_words"))
_HOW_MANY = ("no", "nr", "number", "num", "numero")
STAND_IN = words_in("stand_in")
WHEN = words_in("when")
END = words_in("end")
START_TIME = words_in("start_time")
WHAT = words_in("what")
KIND = words_in("kind")
EFFORT = words_in("effort")
VALUE = words_in("value")
LEAVE_COLUMN = words_in("leave_column")
BYSTANDER = words_in("bystander")
NOTE = words_in("note")
TOTAL = words_in("total")
PROFESSIONS = words_in("professions")
_STAFF = frozenset((*WHO, *PROFESSIONS, "emp")) - {"name", "email", "nombre"}
STATUS = words_in("status")
DONE = words_in("done")
UNFINISHED = words_in("unfinished")
NOT_EFFORT = frozenset(words_in("not_effort"))
POSTS = frozenset(words_in("posts"))
_OCCASIONS = frozenset(words_in("occasions"))
CONTACT = frozenset(words_in("contact"))
DUTY_WORDS = frozenset(words_in("duty_words"))
NOBODY = frozenset(words_in("nobody"))
NOT_AND = frozenset(words_in("not_and"))
NOT_DONE = frozenset(words_in("not_done"))
_OPEN = frozenset(words_in("open"))
EVERYONE = frozenset(words_in("everyone"))
_SHIFT_NAMES = frozenset(words_in("shift_names"))
LEAVE = frozenset(words_in("leave"))
YES = frozenset(words_in("yes"))
NO = frozenset(words_in("no"))
DAY_OFF = NOBODY - _SHIFT_NAMES | frozenset(words_in("day_off"))
LEAVE_CODES = LEAVE | frozenset(words_in("leave_codes"))
REST_WORDS = _pattern("rest_words")
LEAVE_WORDS = _pattern("leave_words")
_CLOSURE = _pattern(
    "closure_words",
    r"^(?:no|keine?r?|pas de?|no hay|nao ha|geen|ingen|inget|niente|nessuna?|brak|нет) \w",
)
_NEGATED = re.compile(r"^(?:not|didn t|nicht|non|pas|no|nao|niet|inte|ikke|nie|не) \w|^[未否]")
MONTH_NAMES = ("april", "may", "june", "jan")  # which people have too
PERIOD_NOUNS = {
    **dict.fromkeys(words_in("week"), "week"),
    **dict.fromkeys(_words("month, monat, mes, mois, mese, maand"), "month"),
    **dict.fromkeys(_words("day, tag, dia, jour, giorno, dag"), "day"),
    **{noun: noun for noun in _words("round, sprint, cycle, iteration, period, quarter, term")},
}
KNOWN = frozenset(
    (*WHO, *WHEN, *WHAT, *KIND, *EFFORT, *NOTE, *TOTAL, *DUTY_WORDS, *DAY_OFF, *LEAVE)
)
BOTH = frozenset(words_in("both"))
_TOTAL_OF = tuple(
    f"{word} " for word in TOTAL if word.startswith(("tota", "ges", "anz", "итог", "סה"))
)
_AWAY = re.compile(r"^(?:on|en|in|im|de|na|op|pa|в|на) ")  # as in "En congé"
FEELINGS = {
    word: value
    for value, words in {
        "2": "love, love it, loves, strongly like, really like, favourite, favorite, "
        "strongly prefer, very happy, would love to, adore",
        "1": "like, like it, likes, prefer, want, yes, happy, enjoy, keen, satisfied, interested",
        "0": "fine, ok, okay, neutral, don't mind, dont mind, meh, maybe, indifferent, "
        "no preference, don't care, it's fine, if needed, if need be, no problem, do not mind",
        "-1": "dislike, dislikes, rather not, prefer not, don't like, avoid, no, "
        "prefer not to, i'd rather not, dislike it, unhappy, dissatisfied, not ideal",
        "-2": "hate, hate it, hates, strongly dislike, really dislike, dread, dread it, never, "
        "loathe, detest, can't stand, cannot stand, can't bear, cannot bear",
    }.items()
    for word in _words(words)
} | {
    "😍": "2",
    "❤": "2",
    "👍": "1",
    "🙂": "1",
    "😀": "1",
    "😊": "1",
    "😐": "0",
    "👎": "-1",
    "🙁": "-1",
}

_AROUND_A_FEELING = r"^(?:it? )?(?:would |d |a?m |i?s )?| (?:(?:to )?do )?(?:it|them|this|to)$"
_GRADED = re.compile(
    r"(?:(?P<no>(?:not|don t|do not)(?: very| really| at all)?)"
    r"|(?P<very>very|really|strongly|extremely|absolutely)"
    r"|somewhat|quite|slightly|fairly|a bit|kind of) (?P<word>.+)"
)

RULES_SHEET = "TempFair rules"  # on which a workbook that TempFair wrote carries a team file
# The value table's own columns, and the one that an export with marked changes adds.
RESERVED = ("round", "item", "assigned to", "away", "cannot", "locked", "changed from", "item date")
_MISSING = re.compile(r"[-–—−_.?/*\s]*|n/?a|n\.a\.|#n/a|nan|null|none|tb[dac]")
_DETAIL = re.compile(
    r"(?:last )?(?:updated|modified|exported|generated|printed|prepared|revised)(?: by| on| at)?"
)
_SPREADSHEET_ERROR = re.compile(r"#(?:n/a|ref!|value!|name\?|div/0!|null!)")


def is_unspaced(text: str) -> bool:
    """Whether this is in Chinese or Japanese script, which puts no spaces between words."""
    return re.fullmatch(r"[\u3040-\u9fff]+", text) is not None


def rank(heading: str, words: tuple[str, ...]) -> int | None:
    """How well a heading fits a list, from 0 for the best; None if it does not.

    >>> rank("Hours (h)", EFFORT) > rank("Custom field (Story Points)", EFFORT)
    True
    """
    text = heading_words(heading).removeprefix("custom field ")
    for form in (text, heading_words(without_remark(heading))):
        if form in words:
            return words.index(form)
    if is_unspaced(text) and len(text) < 9:
        found = (k for k, word in enumerate(words) if len(word) > 1 and word in text)
        return next((len(words) + position for position in found), None)
    if 1 < len(text.split()) <= (12 if heading.endswith("?") else 6):
        for position, word in enumerate(words):
            if (len(word) > 3 or word == "who") and f" {word} " in f" {text} ":
                return len(words) + position
    return None


def is_total(text: str) -> bool:
    """Whether this labels a tally: "Total", "Totals:", "Total hours"."""
    words = bare(text[:40])
    return words in TOTAL or (words.startswith(_TOTAL_OF) and words.count(" ") < 3)


@memoised
def is_missing(text: str) -> bool:
    """Whether this stands where a number is not known."""
    return _MISSING.fullmatch(fold(text)) is not None


def is_nobody(text: str) -> bool:
    """Whether this stands where no name is. "Na" and "Nan" are names; "NA" and "NaN" are not."""
    if text in ("Na", "Nan"):
        return False
    if is_missing(text) or bare(text) in NOBODY or is_open(text):
        return True
    return _SPREADSHEET_ERROR.match(fold(text)) is not None


def is_open(text: str) -> bool:
    """Whether this stands where a name is still to be found: "?", "TBD", "vacant"."""
    return bool(text) and (not text.strip("?\uff1f") or bare(text[:40]) in _OPEN)


def heads_open_shifts(text: str) -> bool:
    """Whether this labels the line of a roster that holds the shifts that nobody has."""
    words = bare(text[:40])
    return (
        is_open(text) or words in ("vacancy", "vacancies") or is_open(words.removesuffix(" shifts"))
    )


def is_negated(words: str) -> bool:
    """Whether these words, as `bare` leaves them, begin with a "not"."""
    return _NEGATED.search(words) is not None


def is_duty(text: str) -> bool:
    return not DUTY_WORDS.isdisjoint(bare(text[:60]).split())


def is_absence(words: str) -> bool:
    """Whether these words, as `bare` leaves them, are just a word for leave or a day off."""
    return bool(REST_WORDS.fullmatch(words) or LEAVE_WORDS.fullmatch(words))


def heads_ids(heading: str) -> bool:
    """Whether this heads people's numbers or codes: "staffId", "id_empleado", "Employee no"."""
    words = heading_words(heading).split()
    rest = " ".join(word for word in words if word not in _ID_WORDS)
    # "num_staff" and "número de empleados" say how many.
    many = rest.endswith(("s", "staff", "personal", "personnel")) and words[0] in _HOW_MANY
    return rest != " ".join(words) and rest in _STAFF and not many


def heads_leave(heading: str) -> bool:
    """Whether the people under this heading are away: "On leave", "En congé"."""
    words = bare(without_remark(heading[:60]))
    words = _AWAY.sub("", words) if words not in LEAVE_COLUMN else words
    if words in LEAVE_COLUMN or words in LEAVE or words.endswith(" leave"):
        return True
    parts = set(words.split()) - {"day", "days", "request", "requests", "list"}
    if parts <= {"maternity", "annual", "semester"}:  # a ward, or how often a duty comes
        return False
    return bool(LEAVE_WORDS.fullmatch(words)) or all(map(LEAVE_WORDS.fullmatch, parts))


def is_closure(text: str) -> bool:
    """Whether this says why there is no duty: "Christmas break", "No meeting"."""
    return _CLOSURE.search(bare(without_remark(text[:80]))) is not None


def is_role(heading: str) -> bool:
    """Whether a heading could be what the people below it are: "Backup", "Organist"."""
    if bare(heading) in _OCCASIONS:
        return False
    return is_duty(heading) or re.search(r"\w{3}(?:er|or|ist|ian)s?$", bare(heading)) is not None


def feeling(text: str) -> str | None:
    """The usual value of an answer such as "Love", or the one that it states, as in "4 - Good"."""
    if stated := re.fullmatch(r"(-?\d\d?) ?(?:[-–=:.)] ?|\()[^\W\d]{2}.*", text):
        return stated[1]
    words = bare(text[:60]) or text[:1]
    if words in FEELINGS:
        return FEELINGS[words]
    if re.fullmatch(r"neither \w+ n?or \w+", words):
        return "0"
    words = re.sub(_AROUND_A_FEELING, "", words)
    if words in FEELINGS or not (phrase := _GRADED.fullmatch(words)):
        return FEELINGS.get(words)
    if (value := FEELINGS.get(phrase["word"])) is None:
        return None
    sign = (int(value) > 0) - (int(value) < 0)
    if phrase["no"]:
        return "-1" if sign > 0 else None
    return str(sign * (2 if phrase["very"] else 1))


def is_detail(text: str) -> bool:
    """Whether this labels a fact about a whole file: "Last updated", "Exported by"."""
    return _DETAIL.fullmatch(bare(text[:40])) is not None
