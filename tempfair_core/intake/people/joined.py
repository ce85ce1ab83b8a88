"""Cutting a cell into the names that it holds.

Marks such as ";" and "&" always separate people. A comma, a joining word or a space can also be
part of one name, so it separates only where the sheet uses the parts as people elsewhere.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from functools import lru_cache
from itertools import pairwise

from tempfair_core.intake import vocabulary
from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.cells import bare, clean, fold, listed, quoted
from tempfair_core.intake.doubts import choice, doubt
from tempfair_core.intake.people.given_names import is_east_asian_name, is_given_name

_SURE = re.compile(
    r" w/ ?|(?<=\w\w) c/ |[;&+|/\r\n、\u060c\u061b\uff1b\uff06\uff0b\uff0f\uff5c•]| (?i:and|und) |"
    r" (?:[eE]t(?! (?i:al)\b)|(?<=\w{3} )ET(?! AL\b)|ET(?= \w{3})) "
)
_COMMA = re.compile(r"[,\uff0c]")
_UNBROKEN = re.compile(r"\([^()]*\)|<[^<>]*>|\[[^\[\]]*\]|://\S+|&#?\w{2,8};|^=.*")
# "Not applicable", and "son of" or "daughter of" in Indian and Malay names.
_SHORTENED = re.compile(r"(?i)(?<![\w/])n/a(?![\w/])|(?<=\w\w )(?:[sd]/o|a/[lp])(?= \w\w)")
_COMPANY = frozenset(vocabulary.words_in("company"))
_SPOUSES = ("mr", "mrs", "herr", "frau")
_JOINING_WORDS = (
    r"e|y|i|a|x|u\.?|en|og|och|ja|ve|és|și|şi|si|ir|un|in|dan|và|with|w|mit|con|com|avec|met|med|"
    r"plus|и|\u0456|й|та|και|\u0648|और|และ|및|그리고"
)
JOINING_WORD = re.compile(rf"(?i) (?:{_JOINING_WORDS}) ")
# Chinese, Japanese and Korean put no spaces round "and"; Arabic and Hebrew none after it.
_JOINER = re.compile(
    rf"{JOINING_WORD.pattern}| [-–—] |(?<=\w\w) ?[和与與及跟と·・] ?(?=\w\w)|(?<=\w\w)[와과] "
    r"| [\u0648\u05d5](?=\w\w)"
)
_SUFFIX = re.compile(r"(?i)jr\.?|sr\.?|[ivx]+|md|rn|phd|\w\.")
INITIALS = re.compile(r"[A-ZÀ-Þ]{2}(?: [A-ZÀ-Þ]{2})*")  # of one person or several: "KV HS"
_AMONG_INITIALS = re.compile(r"\b[A-Z]{2} [A-Z][A-Za-z] [A-Z]{2}\b")  # "Si" is no "and" there
_MOST_WORDS = 40


def cut(text: str, marks: re.Pattern[str] = _SURE) -> list[str]:
    """The text cut at these marks, except inside brackets, markup and addresses."""
    masked = _UNBROKEN.sub(lambda match: "_" * len(match[0]), text)
    if "/" in masked:
        masked = _SHORTENED.sub("___", masked)
    if "@" in masked:
        masked = re.sub(r"(?<=\S)\+(?=\S)", "_", masked)
    pieces, start = [], 0
    for mark in marks.finditer(masked):
        pieces.append(text[start : mark.start()])
        start = mark.end()
    return [name for name in map(clean, [*pieces, text[start:]]) if name]


@lru_cache(maxsize=4096)
def rough_cut(text: str) -> tuple[str, ...]:
    """The text cut at every mark and comma, whatever the rest of the sheet says."""
    return tuple(part for piece in cut(text) for part in cut(piece, _COMMA))


def uses_of(named: Mapping[str, list[str]], counts: Mapping[str, int]) -> Counter[str]:
    """How often each name comes, given the names in each text and how often each text comes."""
    uses: Counter[str] = Counter()
    for text, names in named.items():
        for name in names:
            uses[name] += counts[text]
    return uses


def separate(pieces: Mapping[str, int], attempt: Attempt) -> dict[str, list[str]]:
    """The names in each piece that `cut` left. `pieces` says how often each one comes."""
    names = {piece: [piece] for piece in pieces}
    for step in (_at_commas, _at_joiners, _at_hyphens, _at_spaces):
        if lists := step(uses_of(names, pieces), attempt):
            lists = {text: lists[text] for text in lists.keys() - set(attempt.options.confirmed)}
            names = {
                piece: [name for text in found for name in lists.get(text, [text])]
                for piece, found in names.items()
            }
    return names


def completed(
    named: Mapping[str, list[str]], texts: Mapping[str, str], attempt: Attempt
) -> dict[str, list[str]]:
    """The names in each cell, with the surname that "Tom & Sue Oak" share, and less "and helpers".

    `texts` has each cell's tidied text.
    """
    leading = {fold(names[0]) for names in named.values() if names}
    alone = {fold(names[0]) for names in named.values() if len(names) == 1}
    team = {fold(name) for names in (*named.values(), attempt.options.add) for name in names}
    possible: dict[str, set[str]] = {}  # a given name -> the full names that it may stand for

    def with_surname(name: str, partner: str, text: str) -> str:
        first, _, surname = partner.partition(" ")
        if " " in name or fold(name) in alone or not surname[-1:].isalpha() or len(surname) < 3:
            return name
        if not re.search(rf"{re.escape(name)}(?: ?& ?| and | und ){re.escape(partner)}", text):
            return name
        whole = f"{name}. {surname}" if len(name) == 1 else f"{name} {surname}"
        short = len(bare(name)) == len(bare(first)) == 1 or bare(name) in _SPOUSES
        if not (short or fold(whole) in team):
            if fold(partner) not in alone:
                possible.setdefault(name, set()).add(whole)
            return name
        attempt.assume(f"Two names may share a surname ({quoted(text)}).", once=True)
        return whole

    result = dict(named)
    for cell, names in named.items():
        if len(names) > 1:
            names = [n for n in names if bare(n) not in _COMPANY or fold(n) in leading]
            result[cell] = [with_surname(*pair, texts[cell]) for pair in pairwise(names)]
            result[cell] += names[-1:]
    for name, wholes in possible.items():
        if len(wholes) > 1:
            message = f"{quoted(name)} is read as one person. Or is it {listed(sorted(wholes))}?"
            several = choice("Several people", add=sorted(wholes))
            attempt.doubt(doubt("names", message, several, subject=name, as_read="One person"))
    return result


def _free_names(lists: Collection[list[str]]) -> set[str]:
    """The parts that are people: they come alone, or both first and last, or three at a time."""
    pairs = [found for found in lists if len(found) == 2]
    either_side = {fold(first) for first, _ in pairs} & {fold(second) for _, second in pairs}
    return either_side | {fold(name) for found in lists if len(found) != 2 for name in found}


def _at_commas(uses: Mapping[str, int], attempt: Attempt) -> dict[str, list[str]]:
    """Those texts in which a comma separates people, unlike in "Okafor, Ana"."""
    parts = {text: cut(text, _COMMA) for text in sorted(uses)}
    known = _free_names(parts.values())
    pairs = [found for found in parts.values() if len(found) == 2]
    if len(pairs) == len(parts) > 5 * len(known):
        known = set()  # among many like "Okafor, Ana", one's surname may be another's given name

    # Two people who share a duty have other partners too, unlike "Soto Peña, Ana María".
    partners = Counter(fold(name) for found in parts.values() for name in found)
    fixed = sum(partners[fold(first)] == 1 for first, _ in pairs)
    inverted = len(pairs) > 4 and 10 * len(pairs) > 9 * len(parts) and 5 * fixed > 4 * len(pairs)
    inverted = inverted and sum(is_given_name(first) for first, _ in pairs) < len(pairs) / 4
    inverted = inverted and sum(is_given_name(second) for _, second in pairs) > len(pairs) / 8

    def is_list(found: list[str]) -> bool:
        if len(found) != 2 or attempt.options.split_names:
            return True
        if inverted:
            return False
        if _SUFFIX.fullmatch(found[1]):
            return False
        if " " not in found[0] and JOINING_WORD.search(found[1]) and " " in found[1]:
            return True  # "Ana, Ben y Cleo"
        if all(" " in name or "@" in name or is_east_asian_name(name) for name in found):
            return True
        return any(fold(name) in known for name in found)

    # A name found in one list vouches for the others that it is in.
    known |= {fold(name) for found in pairs if known and is_list(found) for name in found}
    doubtful = [text for text, found in parts.items() if not is_list(found)]
    if doubtful and all(is_given_name(name) for text in doubtful for name in parts[text]):
        return parts
    if doubtful:
        attempt.assume(f"A name such as {quoted(doubtful[0])} is one person, not two.")
    return {text: parts[text] for text in parts.keys() - doubtful}


def _at_joiners(uses: Mapping[str, int], attempt: Attempt) -> dict[str, list[str]]:
    """Those texts in which a word for "and" separates people, unlike in "Ortega y Gasset"."""
    parts = {text: cut(text, _JOINER) for text in uses}
    waiting = {text: found for text, found in parts.items() if len(found) > 1}
    known = _free_names([found for found in parts.values() if len(found) < 3]) if waiting else set()
    lists: dict[str, list[str]] = {}
    # Where people come both before and after it, a dash is how this sheet pairs them.
    dashed = len(_free_names([found for found in waiting.values() if len(found) == 2])) > 1

    def is_list(text: str, found: list[str]) -> bool:
        if _AMONG_INITIALS.search(text):
            return False
        if dashed and " - " in text and all(name[0].isupper() for name in found):
            return True
        sure = [
            fold(name) in known or is_given_name(name) or is_east_asian_name(name) for name in found
        ]
        # "Ana E Diaz" has a middle initial, and "Ana - late" a remark.
        if not JOINING_WORD.search(text) or (re.search(r" [A-Z] ", text) and not text.isupper()):
            return all(sure)
        if any(name[0].islower() != found[0][0].islower() for name in found):
            return all(sure)
        used = any(fold(name) in known for name in found)
        return all(sure) or used or bool(attempt.options.split_names)

    # A name found in one list vouches for the others that it is in.
    while new := {text: found for text, found in waiting.items() if is_list(text, found)}:
        lists |= new
        known |= {fold(name) for found in new.values() for name in found}
        waiting = {text: waiting[text] for text in waiting.keys() - new.keys()}
    return lists


def _at_hyphens(uses: Mapping[str, int], attempt: Attempt) -> dict[str, list[str]]:
    """Those texts in which a hyphen pairs people up in turn, unlike in "Anne-Marie"."""
    parts = {text: [part for part in text.split("-") if part] for text in uses}
    free = _free_names([found for found in parts.values() if len(found) < 3])
    lists = {
        text: found
        for text, found in parts.items()
        if len(found) > 1 and all(fold(name) in free and name.isalpha() for name in found)
    }
    return lists if len(lists) > 2 else {}


def _at_spaces(uses: Mapping[str, int], attempt: Attempt) -> dict[str, list[str]]:
    """Those texts that are names side by side, unlike a given name and a surname."""
    words = {text: text.split() for text in uses if text.count(" ") < _MOST_WORDS}
    spaced = {text: found for text, found in words.items() if len(found) > 1}
    tokens = {word for found in spaced.values() for word in found}
    if tokens and 5 * sum(map(is_east_asian_name, tokens)) >= 4 * len(tokens):
        return {text: found for text, found in spaced.items() if min(map(len, found)) > 1}
    if len(spaced) > 2 and 5 * sum(map(bool, map(INITIALS.fullmatch, uses))) > 3 * len(uses):
        short = {text: re.findall(r"\w+", text) for text in spaced}  # "KV Si (RS)" too
        return {
            text: [word for word in found if word[0].isupper() or word.upper() in tokens]
            for text, found in short.items()
            if all(len(word) == 2 for word in found)
            and 4 * sum(word[0].islower() for word in found) <= len(found)
            and (any(map(str.isupper, found)) or all(word in uses for word in found))
        }
    known = set(map(fold, uses))
    lists = {text: found for text in words if (found := _segments(text, known))}
    # Words that come alone, or both first and last, are people whom the sheet pairs up in turn.
    free = _free_names([found for found in words.values() if len(found) < 3])
    bound = [fold(word) for found in spaced.values() for word in found if fold(word) not in free]
    if len(spaced) > 2 and len(set(bound)) == len(bound) and 4 * len(bound) <= len(tokens):
        return spaced | lists
    if len(lists) == 1 and not attempt.options.split_names:
        [(text, found)] = lists.items()
        if text not in attempt.options.confirmed and 2 * uses[text] > min(
            uses.get(name, 0) for name in found
        ):
            _doubt_spaces(text, found, attempt)
            return {}
    if len(lists) > 1 and all(" " not in name for found in lists.values() for name in found):
        # Spaces are how this sheet separates people, so a newcomer beside a known name is one too.
        lists |= {
            text: found
            for text, found in spaced.items()
            if text not in lists
            and all(word.istitle() and len(word) > 2 for word in found)
            and any(fold(word) in known for word in found)
            and not any(map(vocabulary.is_duty, found))
        }
    return lists


def _segments(text: str, known: Collection[str]) -> list[str] | None:
    """The text as two or more known names, with at most a short word between neighbours."""
    unspaced = " " not in text
    if unspaced and (len(text) < 4 or len(text) > _MOST_WORDS or not is_east_asian_name(text[:2])):
        return None
    units = list(text) if unspaced else text.split()
    reached: dict[int, list[str]] = {0: []}
    for start in range(len(units)):
        if start not in reached:
            continue
        gaps = (0, 1) if start and _may_join(units[start], text) else (0,)
        for first in (start + gap for gap in gaps):
            for end in range(first + 1, min(first + 4, len(units)) + 1):
                name = ("" if unspaced else " ").join(units[first:end])
                if end - first < len(units) and len(name) > 1 and fold(name) in known:
                    reached.setdefault(end, [*reached[start], name])
    return reached.get(len(units))


def _may_join(word: str, text: str) -> bool:
    """Among other initials, two capitals are somebody too."""
    initials = INITIALS.fullmatch(word) and len(re.findall(r"\b[A-ZÀ-Þ]{2}\b", text)) > 1
    return word == "ET" or (len(word) < 5 and bare(word) not in vocabulary.NOT_AND and not initials)


def _doubt_spaces(text: str, names: Iterable[str], attempt: Attempt) -> None:
    each = " and ".join(map(quoted, names))
    message = f"{quoted(text)} is read as one person. Is it {each}, who also come alone?"
    several = choice("Several people", split_names=True)
    attempt.doubt(
        doubt("names", message, several, subject=text, as_read="One person", names=[text])
    )
