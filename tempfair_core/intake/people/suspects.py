"""Names that may be one person spelled twice, or no person at all. Nothing here changes a file."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from difflib import SequenceMatcher
from itertools import combinations
from operator import eq
from typing import NamedTuple

from tempfair_core.intake import vocabulary
from tempfair_core.intake.cells import bare, name_key, quoted, without_remark
from tempfair_core.intake.doubts import choice, doubt
from tempfair_core.intake.people.given_names import (
    is_east_asian_name,
    is_given_name,
    is_japanese_name,
    is_like_a_name,
)
from tempfair_core.intake.people.lexicon import holds_name, is_speech
from tempfair_core.intake.time.date_text import is_when, language_of, weekday_of, without_times
from tempfair_core.intake.time.time_row import CJK_WEEKDAYS, SPELLED_WEEKDAY
from tempfair_core.model.items import Cell
from tempfair_core.project import Doubt, Project

_MOST_COMPARED = 300
_HEADINGS = frozenset(
    (*vocabulary.WHO, *vocabulary.WHEN, *vocabulary.WHAT, *vocabulary.NOTE, *vocabulary.TOTAL)
) - {"ra", "chi", "mes", "dia", "dag", "tag", "nom", "kw", "wc", "no", "nr", "id"}
_ALSO_NAMES = frozenset(vocabulary.words_in("also_names"))
_THINGS = frozenset((*vocabulary.WHAT, *vocabulary.NOTE, "project", "class", "course", "week"))
_OCCASIONS = frozenset(
    "conference meeting retreat workshop seminar exam exams offsite hackathon party picnic recess "
    "skip guest guests volunteers ostern weihnachten pfingsten navidad pascoa natale pasqua".split()
)
_NUMERAL = re.compile(r"\d+|(?<= )(?:iii?|iv)$")
_IDEOGRAPHS = re.compile(r"[\u4e00-\u9fff]{5}")
_MARKS = re.compile(r"[:\uff1a!=<>←-⇿※★]|\?$")
_CODE = re.compile(r"://|^www\.|[{}]|</?[a-z]+>|&#?\w{2,8};|\ufffd|^(?:[A-Z]:\\|/\w+/)")
_QUANTITY = re.compile(r"[-+~]?(?:[$€£¥] ?\d[\d.,]*|\d[\d.,]*(?: ?[%‰°℃℉$€£¥]\w?| (\w{1,3})))")
_ANSWERS = vocabulary.LEAVE | {"yes", "no", "true", "false", "done", "ok", "maybe", "off", "free"}


class Suspect(NamedTuple):
    """A name to ask about."""

    name: str
    same_as: str | None  # None where it may be no person
    doubt: str


def suspects(
    counts: Mapping[str, int], confirmed: Collection[str] = (), headed: bool = False
) -> list[Suspect]:
    """The doubts about these names, given how many items each has.

    `headed` says that a heading calls them people, so that an odd style alone is no cause.
    """
    ordered = sorted(counts, key=lambda name: (-counts[name], len(name)))
    found = _second_spellings(ordered[:_MOST_COMPARED], counts)
    styles = Counter[str]()
    for name in ordered:
        styles[_style(name)] += counts[name]
    usual_style, times = styles.most_common(1)[0] if styles else ("", 0)
    uniform = not headed and 3 * times >= 2 * styles.total()
    # Where many come once, as volunteers do, that says nothing about any of them.
    once = [name for name in ordered if counts[name] == 1]
    rare = not headed and 0 < len(once) <= 3 and counts[ordered[(len(ordered) - 1) // 2]] >= 6
    letters = 5 * sum(len(name) == 1 for name in ordered) > len(ordered)
    timely = _times_among(ordered[:_MOST_COMPARED])
    for name in ordered:
        if looks := timely.get(name) or _looks_like(name, usual_style):
            found[name] = Suspect(name, None, f"{quoted(name)} looks like {looks}. Is it a person?")
        elif name in found or (is_given_name(name) and not _MARKS.search(name)):
            continue
        elif is_like_a_name(name) and _style(name) == usual_style and not _MARKS.search(name):
            continue
        elif _MARKS.search(name) or (uniform and _stands_out(name, usual_style, letters)):
            message = f"{quoted(name)} is not written like the other names. Is it a person?"
            found[name] = Suspect(name, None, message)
        elif usual_style == "Full Name" and counts[name] < 3 and _is_a_lone_word(name, ordered):
            message = f"{quoted(name)} is one word, unlike the other names. Is it a person?"
            found[name] = Suspect(name, None, message)
        elif rare and name in once and not usual_style == _style(name) in ("Full Name", "id"):
            found[name] = Suspect(name, None, f"{quoted(name)} comes only once. Is it a person?")
    settled = set(map(name_key, confirmed))
    return [suspect for name, suspect in found.items() if name_key(name) not in settled]


def _is_a_lone_word(name: str, names: list[str]) -> bool:
    """Whether this is one of very few single words among full names, and no known name."""
    single = [other for other in names[:_MOST_COMPARED] if " " not in other]
    return name in single and 8 * len(single) < len(names) and not is_like_a_name(name)


def _second_spellings(ordered: list[str], counts: Mapping[str, int]) -> dict[str, Suspect]:
    """Of two spellings, the rarer is the one in doubt."""
    found: dict[str, Suspect] = {}
    stems = {name: re.sub(r"\([^()]*\)", " ", without_remark(name)) for name in ordered}
    forms = {name: bare(stems[name].partition("@")[0] or name)[:60] for name in ordered}
    for usual, rare in combinations(ordered, 2):
        told_apart = usual != without_remark(usual) and rare != without_remark(rare)
        if rare not in found and usual not in found and not told_apart:
            seldom = 4 * counts[rare] <= counts[usual] or counts[rare] == 1 < counts[usual]
            if _alike(forms[usual], forms[rare], seldom):
                message = f"Is {quoted(rare)} the same person as {quoted(usual)}?"
                found[rare] = Suspect(rare, usual, message)
    return found


def _times_among(names: list[str]) -> dict[str, str]:
    """One name may be a weekday or a month in some language by chance, but hardly three."""
    if len(letters := [name for name in names if len(name) == 1]) > 4 and not letters[0].isascii():
        if set(letters) <= set(CJK_WEEKDAYS):
            return dict.fromkeys(letters, "a weekday")
    words = {name: bare(name) for name in names if len(name) > 1 and not name.isupper()}
    words |= {name: bare(name) for name in names if len(name) > 2}
    language = language_of(words.values())
    for looks, known in (("a weekday", language.weekdays), ("a month", language.months)):
        hits = [name for name, word in words.items() if word in known]
        if len(hits) > 2 and 3 * len(hits) > len(names) and not _are_names(hits):
            return dict.fromkeys(hits, looks)
    return {}


def _are_names(texts: list[str]) -> bool:
    return all(is_given_name(text) or bare(text) in vocabulary.MONTH_NAMES for text in texts)


def _looks_like(name: str, usual_style: str) -> str | None:
    """What this is more likely to be than a person."""
    words = bare(without_remark(name[:200]))
    if name.endswith(("?", "\uff1f")) and len(words.split()) > 2:
        return "a question"
    if not words and _style(name) == "sign":
        return "a sign" if name.isascii() or usual_style != "sign" else None
    if junk := _junk(name[:200]):
        return junk
    if "," in name and is_given_name(name.partition(",")[0]) and name.count(".") > 2:
        return None  # a name with its degrees
    if {"bin", "binti", "bint", "ibn"}.intersection(words.split()[1:-1]) and not is_speech(name):
        return None  # a long name with the father's
    capitals = sum(word[0].isupper() for word in name.split())
    longest = (
        9 if 2 * capitals > name.count(" ") + 1 and holds_name(name) else 6 if capitals > 2 else 4
    )
    if len(without_remark(name).split()) > longest or len(name) > 60:
        return "a remark"
    if SPELLED_WEEKDAY.fullmatch(name):
        return "a weekday"
    if is_given_name(name.rpartition(", ")[2]) or _style(name) == usual_style == "CODE":
        return None
    if weekday_of(name) is not None and (
        len(words) > 2 or (usual_style == "Name" and name.isascii())
    ):
        return "a weekday"
    if (is_when(name) and words not in vocabulary.MONTH_NAMES) or _is_time_of_day(name):
        return "a time"
    if words in _ALSO_NAMES and name.istitle():
        return None
    if words in _HEADINGS:
        return "a heading"
    if words in _OCCASIONS:
        return "an occasion"
    if words in _ANSWERS or (
        usual_style != "CODE" and vocabulary.is_absence(words) and not holds_name(name)
    ):
        return "an answer or a status"
    parts = words.split()
    if parts[:1] in (["sun"], ["thu"], ["mon"], ["sat"]) and holds_name(" ".join(parts[1:])):
        return None  # these are names as well as weekdays
    duty_words = sum(word in vocabulary.DUTY_WORDS for word in parts)
    # "Doctor 1" and "Nurse B" are people, and so is "Thandi Day".
    job = len(parts) == 2 and parts[0] in vocabulary.PROFESSIONS
    numbered = job and (len(parts[1]) < 2 or parts[1].isdigit())
    if duty_words and not numbered and (duty_words == len(parts) or _style(name) != usual_style):
        return "a duty"
    if parts and (parts[0] in vocabulary.DUTY_WORDS or parts[0] in _THINGS) and not numbered:
        return "a duty" if len(parts) > 1 else None
    return None


def _junk(name: str) -> str | None:
    """What no team writes as a name, however much of it there is and whatever the heading says."""
    amount = _QUANTITY.fullmatch(name.partition(", ")[0])
    if amount and (amount[1] is None or amount[1][0].islower()):  # "12 Ana" is a numbered person
        return "an amount"
    if _CODE.search(name):
        return "a link or computer code"
    if len(re.findall(r"[(\[\uff08]", name)) != len(re.findall(r"[)\]\uff09]", name)):
        return "a piece of a longer text"
    return None


def _is_time_of_day(name: str) -> bool:
    return bool(without_times(name)[1]) or bool(re.fullmatch(r"\d{1,4} ?[-–] ?\d{1,4}", name))


def _style(name: str) -> str:
    """How a name is written. Those of one team are mostly written alike."""
    name = without_remark(name) or name
    if not any(map(str.isalnum, name)):
        return "sign"
    if "@" in name or any(map(str.isdigit, name)):
        return "id"
    if name.upper() == name.lower():  # a script without capitals
        return "uncased"
    if len(name) <= 3 and (name.isupper() or len(name) == 1):
        return "CODE"
    if name[0].islower():
        return "lower"
    return "Full Name" if " " in name else "Name"


def style_of(names: Iterable[str]) -> str:
    """How most of these names are written: "Name", "Full Name", "CODE", "uncased" and so on."""
    styles = Counter(map(_style, names))
    return max(sorted(styles), key=styles.__getitem__, default="")


def _stands_out(name: str, usual_style: str, letters: bool) -> bool:
    """`letters` says that the team has names of a single character."""
    style = _style(name)
    if usual_style in ("Name", "Full Name"):
        words = without_remark(name).split()
        if is_like_a_name(name) and style == "CODE":
            return False
        if len(words) > 1 and usual_style == "Name" and name.isupper():
            return not any(map(holds_name, words)) and min(map(len, words)) > 3
        wordy = len(words) > 1 and words[-1].islower()
        return wordy or style in ("CODE", "id") or (style == "lower" and not 3 < len(name) < 12)
    if usual_style == "uncased":
        long = len(name) > 6 and (" " not in name or bool(_IDEOGRAPHS.search(name)))
        if len(name) == 1 and not letters:  # a word such as "none" or "rest"
            return True
        return style in ("CODE", "id") or (style == "uncased" and long)
    return usual_style == "CODE" and style != "CODE" and len(name) > 3


def _alike(usual: str, other: str, rare: bool) -> bool:
    """Whether these could be one name. A slip of the pen is believed only of a `rare` one."""
    if not usual or not other:
        return False
    left, right = usual.split(), other.split()
    # The same words in any order, with "oe" for "ö".
    spelled = (sorted(re.sub("(?<=[aou])e", "", text).split()) for text in (usual, other))
    if (len(left) > 1 and eq(*spelled)) or "".join(left) == "".join(right):
        return True
    if any(a.isdecimal() and a[1:] and b[1:] == a for a, b in ((usual, other), (other, usual))):
        return not (usual + other).isdecimal()  # a staff number, and the same with a letter
    if usual[0] != other[0] and left[-1] != right[-1] and usual[1:] != other[1:]:
        return False
    if _NUMERAL.findall(usual) != _NUMERAL.findall(other):
        return False  # "Anon1" and "Anon2", or "Crew I" and "Crew II"
    shorter, longer = sorted((left, right), key=lambda words: (len(words), len("".join(words))))
    if len(shorter) == 1 < len(longer):  # "Ana" and "Ana Diaz"
        return len(shorter[0]) > 2 and shorter[0] in (longer[0], longer[-1])
    if len(shorter) < len(longer) and shorter in ([longer[0], longer[-1]], longer[:-1]):
        return True  # "Ana Diaz" and "Ana Maria Diaz", or "Ana Diaz Soto"
    differing = [pair for pair in zip(shorter, longer, strict=False) if pair[0] != pair[1]]
    if len(shorter) != len(longer) or len(differing) != 1:
        return False
    short, long = differing[0]
    if len(longer) > 1:  # "Ana D." and "A. Diaz", or a slip in one word
        initial = len(short) == 1 and long.startswith(short)
        slip = min(len(short), len(long)) > 3 and _likeness(short, long) >= 0.8
        return initial or (rare and slip)
    if is_east_asian_name(short) and len(short) == len(long) == 3:  # one character mistyped
        return rare and sum(map(eq, short, long)) == 2 and not is_japanese_name(short)
    if not rare or len(short) < 2 or (not short.isascii() and len(short) < 4):
        return False
    return long.startswith(short) or _likeness(short, long) >= 0.74


def _likeness(left: str, right: str) -> float:
    return 1 if sorted(left) == sorted(right) else SequenceMatcher(None, left, right).ratio()


def suspect_doubt(suspect: Suspect, cells: Iterable[Cell] = ()) -> Doubt:
    """The doubt about one name, with the merge or the removal that settles it."""
    name, same_as, message = suspect
    if same_as:
        answer, as_read = choice(f"The same as {same_as}", merge={name: same_as}), "Two people"
    else:
        answer, as_read = choice("Not a person", drop=[name]), "A person"
    names = filter(None, (name, same_as))
    return doubt("people", message, answer, subject=name, as_read=as_read, cells=cells, names=names)


def name_doubts(project: Project) -> list[Doubt]:
    """The doubts about a project's names, for one that was saved without its doubts."""
    base, source = project.base, project.source
    if source is None or base.assigned is None:
        return []
    # In a value table the headings say who the people are.
    if not base.values.identical and not source.choices.get("ratings"):
        return []
    received = Counter(base.assigned)
    counts = {name: received[who] for who, name in enumerate(base.people)}
    settled = [source.choices.get(option) for option in ("confirmed", "add")]
    confirmed = [name for names in settled if isinstance(names, list) for name in names]
    return [suspect_doubt(suspect) for suspect in suspects(counts, confirmed)[:12]]
