"""Telling a remark from a name, by how the sheet writes its other names."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping

from tempfair_core.intake import vocabulary
from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.cells import bare, clean, fold, listed, quoted, without_remark
from tempfair_core.intake.doubts import choice, doubt
from tempfair_core.intake.people import lexicon
from tempfair_core.intake.people.given_names import is_given_name, is_like_a_name
from tempfair_core.intake.people.second_names import names_another

_BRACKETED = re.compile(
    r" ?\((?:[^()]*\b(?:swap\w*|cover\w*|instead|for|from|until|only|half|am|pm|tbc)\b[^()]*"
    r"|[^()]*\d[:-]\d[^()]*)\)|(?<=[\w.]) ?[*†]+(?![\w*])",
    re.IGNORECASE,
)
_SWAPPED_OUT = re.compile(r"(?:^|(?<=[,;&+/\n]))[\w .'-]{1,60}?(?:->|=>|→) ?(?=\w)")
_ADDRESS = re.compile(
    r"(?<=\S) <[^<>@\s]+@[^<>\s]+>|(?<=\w) \((?:\w+: )?@[\w.-]+\)|"  # or a telephone number
    r"(?<=[^\s\d,;&/+()-])\s?[(\uff08]?\+?\d(?:[ -]?\d){8,14}[)\uff09]?(?![\w@:.-])"
)
# The number of a list's entry, and the marks that people put after a name.
_DECORATION = re.compile(
    r"(?m)^ ?(?:\d\d?[.)] ?(?=[^\W\d]{2})|[①-⑳] ?)|(?<=\w) ?[↑↓✓✔✅★☆]+(?=$|[,;])|(?<=\w) [-–] ?$"
)
_HOURS = re.compile(r" ?\d\d?:\d\d ?[-–] ?\d\d?:\d\d ?")
_SCRIPT_TEXT = r"""(?:'[^']*'|"[^"]*")"""
_SCRIPT_LIST = re.compile(rf"\[(?:{_SCRIPT_TEXT}(?:, ?)?)*\]")
_SCRIPT_TABLE = re.compile(rf"\{{(?:{_SCRIPT_TEXT}: ?{_SCRIPT_LIST.pattern}(?:, ?)?)*\}}")
_PARTICLES = frozenset(
    "de del della di da das do dos du la le les los van von der den ter ten zu af av al el bin "
    "binti ibn bint ben e y i jr sr st".split()
)
_LABEL = re.compile(
    r"[【\[(][^】\])]{1,20}[】\])] ?|[^:]{1,30}(?<!\d)[:\uff1a] ?|"
    r"\d[\d:. ]*(?:[ap]m|h)?(?:[-–][\d:. ]+(?:[ap]m|h)?)? "
)
_TITLES = frozenset("dr dra prof rev fr br pr pastor sister brother".split())
_AFTER_NAME = re.compile(r" ?[(\uff08\[]|[ :\uff1a]")
_IDEOGRAPHS = re.compile(r"[\u4e00-\u9fff]{6,}")
_ORDINAL = re.compile(r"^\d[°ºª] (?=[A-Z]\w*\. \w)")  # of a rank, as in "1° Sgt. Oak"
_LONGEST = 2000


def unwrapped(cell: str) -> str:
    """Only the names of "Ana (covering)", "Ana*", "Ana <ana@example.org>" or "['Ana', 'Ben']"."""
    if len(cell) > _LONGEST or cell.isalpha():
        return cell
    if _SCRIPT_LIST.fullmatch(cell.strip()):
        return ";".join(filter(None, (text[1:-1] for text in re.findall(_SCRIPT_TEXT, cell))))
    if _SCRIPT_TABLE.fullmatch(cell.strip()):
        return ";".join(unwrapped(names[0]) for names in _SCRIPT_LIST.finditer(cell))
    if cell.startswith(("*", "=")):
        return cell
    if "\n" in cell and (lines := [t for t in cell.splitlines() if not _HOURS.fullmatch(t)]):
        cell = "\n".join(lines)  # the hours under a name
    return _SWAPPED_OUT.sub("", _BRACKETED.sub("", _ADDRESS.sub("", _DECORATION.sub("", cell))))


def note_unwrapping(cells: Mapping[str, int], attempt: Attempt) -> None:
    """Say what `unwrapped` takes off these cells."""
    changed = [cell for cell in cells if unwrapped(cell) != cell]
    _note_remark(filter(_BRACKETED.search, changed), attempt)
    if swapped := next(filter(_SWAPPED_OUT.search, changed), None):
        attempt.assume(f"In {quoted(clean(swapped))}, the name after the arrow did the duty.")


def _note_remark(texts: Iterable[str], attempt: Attempt) -> None:
    """Give one example. A remark about a second person has a note or a doubt of its own."""
    if example := next((text for text in texts if not names_another(text)), None):
        attempt.assume(f"A remark is not part of a name, as in {quoted(clean(example))}.")


def without_remarks(
    uses: Mapping[str, int], on_duty: bool, spread: Collection[str], attempt: Attempt
) -> dict[str, list[str]]:
    """The texts that are not plain names, each with the name that is in it, if there is one.

    `uses` says how often each text comes. "Ana (sick)" names nobody among those `on_duty`.
    Those in `spread` are taken for remarks however they are written.
    """
    plain = {fold(text): text for text in uses if _is_written_as_name(text)}
    usual = 2 * sum(uses[text] for text in uses if fold(text) in plain) > sum(uses.values())
    typical = sorted(uses[text] for text in plain.values())[len(plain) // 2] if plain else 0
    found = _without_titles(uses, plain, attempt)
    if labelled := _without_labels(uses):
        plain |= {fold(name): name for name in labelled}
        usual = True
    unsure, odd = [], {*spread, *_odd_words(uses)}
    for text in uses:
        if (
            text in odd
            and len(text) > 3
            and text not in attempt.options.confirmed
            and not is_given_name(text)
            and (text in spread or not is_like_a_name(text))
        ):
            found[text] = []
            unsure.append(text)
        person, _, why = text.rpartition("-")
        if on_duty and person.strip() in uses and _is_absence(bare(why)):
            found[text] = []
        if text in attempt.options.confirmed or fold(text) in plain or text in found:
            continue
        name, rest = _known_name_in(text, plain)
        said = bare(rest or text.removeprefix(without_remark(text)))
        if on_duty and (_is_absence(said) or said in vocabulary.NOT_DONE):
            found[text] = []
        elif name and _is_remark(rest):
            found[text] = [name]
        elif usual and not name and _is_phrase(text) and uses[text] <= max(2, typical // 2):
            found[text] = []
            unsure += [text] * (not _is_plain_speech(text))
    _note_remark((t for t, names in found.items() if names and fold(t) not in plain), attempt)
    if nobody := [text for text, names in found.items() if not names]:
        attempt.assume(f"These cells name nobody: {listed(sorted(nobody))}.")
    if unsure and on_duty:
        message = f"Read as remarks, so that nobody is counted there: {listed(unsure, 4)}. Right?"
        people = choice("They are people", confirmed=unsure)
        attempt.doubt(doubt("remarks", message, people, as_read="They are remarks"))
    return found


def _is_absence(words: str) -> bool:
    return words in vocabulary.LEAVE or (
        vocabulary.is_absence(words) and not lexicon.holds_name(words)
    )


def _without_labels(texts: Collection[str]) -> set[str]:
    """The names after labels such as "AM:", where a few labels stand before most of the texts."""
    found = [(m[0], text[m.end() :]) for text in texts if (m := _LABEL.match(text))]
    found = [(label, name) for label, name in found if name and _is_written_as_name(name)]
    labels, names = ({pair[side] for pair in found} for side in (0, 1))
    return names if 2 * len(found) > len(texts) and len(names) > len(labels) else set()


def _is_plain_speech(text: str) -> bool:
    """Whether a phrase has an ordinary word and no name, so that it surely names nobody."""
    words = lexicon.words_of(text)
    return any(map(lexicon.is_ordinary_word, words)) and not lexicon.holds_name(text)


def _odd_words(uses: Mapping[str, int]) -> list[str]:
    """Words that come once and are in nobody's name, where all who come again have full names."""
    regulars = [text for text, times in uses.items() if times > 1]
    if len(regulars) < 3 or not all(" " in text for text in regulars):
        return []
    parts = {word for text in uses if " " in text for word in fold(text).split()}
    words = [text for text in uses if text.isalpha() and text.istitle() and fold(text) not in parts]
    return words if 2 * len(words) < len(uses) else []


def _without_titles(
    texts: Iterable[str], plain: Mapping[str, str], attempt: Attempt
) -> dict[str, list[str]]:
    """Names less a word, such as "Dr" or "Br", that stands before several who also come alone."""
    parts = {text: fold(text).partition(" ")[::2] for text in texts if " " in text}
    before = Counter(first for first, rest in set(parts.values()) if rest in plain)
    titles = {
        first
        for first, times in before.items()
        if (times > 1 and _could_be_title(first) and first not in plain)
        or first.rstrip(".") in _TITLES
    }
    # With two titles before one surname, they tell two people apart.
    shared = Counter(rest for first, rest in set(parts.values()) if first in titles)
    names = {
        text: [text.partition(" ")[2]]
        for text, (first, rest) in parts.items()
        if first in titles and shared[rest] == 1 and text not in attempt.options.confirmed
    }
    if names:
        attempt.assume(f"A title is not part of a name, as in {quoted(next(iter(names)))}.")
    return names


def _could_be_title(word: str) -> bool:
    """A single letter is an initial, which tells relatives apart."""
    return 1 < len(word.rstrip(".")) and len(word) < 5 and not is_given_name(word)


def _is_written_as_name(text: str) -> bool:
    """Whether every word has a capital, but for those like "van". Not all scripts have capitals."""
    text = _ORDINAL.sub("", text)
    words = text.split()
    particles = _PARTICLES.intersection(map(str.lower, words))
    longest = 5 if not particles or (particles == {"bin"} and lexicon.is_speech(text)) else 9
    if len(words) > longest or re.search(r"[():\uff08\uff1a\[【?!→]| [-–—] |(?<!\w)\d", text):
        return False
    if _IDEOGRAPHS.fullmatch(text):
        return False  # too long for a Chinese name
    return all(not word.islower() or word in _PARTICLES for word in words) and text[0].isalpha()


def _known_name_in(text: str, plain: Mapping[str, str]) -> tuple[str, str]:
    """The name that a text begins with, or that follows a label or a time, and the rest."""
    label = _LABEL.match(text)
    for start in (0, label.end()) if label else (0,):
        body = text[start:200]
        for end in (len(body), *reversed([m.start() for m in _AFTER_NAME.finditer(body)])):
            if name := plain.get(fold(body[:end])):
                return name, text[:start] + body[end:]
    return "", ""


def _is_remark(rest: str) -> bool:
    """Whether what stands beside a name is a remark, unlike in "Ana (Sales)" or "Ana 2"."""
    words = re.findall(r"[^\W\d]{2,}", rest)
    lower = any(word.islower() and word not in _PARTICLES for word in words)
    return (
        lower
        or ":" in rest
        or "【" in rest
        or bool(re.search(r"\d[-–.]\d|\d[ap]m", rest))
        or vocabulary.is_duty(rest)
    )


def _is_phrase(text: str) -> bool:
    """Whether a text reads like words of a sentence, and not like a name typed carelessly."""
    stem = without_remark(text)
    if "@" in stem or is_given_name(stem) or _is_written_as_name(stem or text):
        return False
    words = lexicon.words_of(stem)
    if stem[:1].isupper() and 1 < len(words) < 4 and lexicon.is_name_word(words[-1]):
        if not any(map(lexicon.is_ordinary_word, words)):
            return False  # "Diaz ana"
    return " " in stem or bool(_IDEOGRAPHS.fullmatch(stem)) or stem.endswith(("!", "→", ":"))
