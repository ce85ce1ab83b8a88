"""Texts that name a second person, who may or may not have done the duty."""

import re
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import NamedTuple

from tempfair_core.intake import vocabulary
from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.cells import bare, fold, listed, memoised, name_key, quoted
from tempfair_core.intake.doubts import choice, doubt
from tempfair_core.intake.people.given_names import is_given_name, is_like_a_name
from tempfair_core.intake.people.joined import cut
from tempfair_core.intake.time.overrides import COVER_WORDS

_WORD = r"[A-ZÀ-ÞĀ-Ž\u0400-\u042f][\w'’.]*"
NAME = rf"{_WORD}(?:[ -]{_WORD}){{0,3}}"
COVERED_BY = (
    "(?:covered|replaced|substituted) by|(?:vertreten|ersetzt) (?:durch|von)|remplacée? par|"
    "(?:sustituid|cubiert|reemplazad|substituíd)[oa] por|sostituit[oa] da|vervangen door"
)
_REASON = r"(?:(?:sick|ill|away|off|holiday|leave|on leave|krank|malade), )?"
_COVERS = r"(?:is )?(?:covering|covers|to cover)"
_STAND_INS = [
    re.compile(rf"([^()]+?),? (?:[-–] |\()?{_REASON}(?:{COVERED_BY}) ([^()]+)\)?"),
    re.compile(rf"([^()]+?) (?:[-–] |\(){_REASON}([^()]+?) {_COVERS}\)?"),
]
_ANY_STAND_IN = re.compile(rf"{COVERED_BY}|\w {_COVERS}(?! (?:for )?{_WORD})")
_OR = re.compile(rf" (?:{'|'.join(vocabulary.words_in('alternatives'))}) ")
_SETTLED = re.compile(
    rf"\b(?:{COVER_WORDS}|{'|'.join(vocabulary.words_in('not_on_duty'))})\b|[代替]"
)
_ARROW = re.compile(r"[-=]>|→")
_MONTH = rf"(?i:{'|'.join(vocabulary.MONTH_NAMES)})"
_NO_PERSON = re.compile(rf"\w+['’]s\b|(?:\d\w*\.?|from|until) {_MONTH}\b|\b{_MONTH} \d")
_BESIDE = re.compile(rf"(?:{COVERED_BY}) ({NAME})|({NAME}) {_COVERS}")
_BEFORE_NAME = re.compile(rf", ?(?!{_WORD} {_COVERS})(?={_WORD})")
# A label, a number in a list or whoever was first due, and hours or marks at the end.
_AROUND = re.compile(rf"^(?:\w+: |\d+\. |[^()]*(?:{_ARROW.pattern}) ?)|(?<=\))(?:[.*]| [\d:.–-]+)$")
_AND = " & "  # between the people in an answer
_MOST_ASKED, _MOST_NAMES, _LONGEST = 4, 500, 200


class _Credit(NamedTuple):
    """Who is counted for a text, and who else may have done the duty."""

    counted: list[str]
    others: list[str]


def finder(team: Iterable[str]) -> re.Pattern[str]:
    """What finds any of these names in a text, as a whole word."""
    names = sorted({name for name in team if len(name) > 1}, key=lambda name: (-len(name), name))
    return re.compile(
        rf"(?<!\w)(?:{'|'.join(map(re.escape, names[:_MOST_NAMES])) or '(?!)'})(?!\w)"
    )


def names_another(text: str) -> bool:
    """Whether a text speaks of a stand-in, or of one person or another."""
    return bool(_ANY_STAND_IN.search(text) or _OR.search(text))


def with_second_names(
    named: Mapping[str, list[str]], texts: Mapping[str, str], attempt: Attempt
) -> dict[str, list[str]]:
    """The names in each cell, once its remarks are read for other people.

    "Ana (covered by Ben)" is Ben. "Ana or Ben" is nobody and "Ana (with Ben)" is Ana, each with a
    doubt that the option `merge` answers. `texts` has each cell as it was written.
    """
    options = attempt.options
    answers = {name_key(text): who.split(_AND) for text, who in options.merge.items() if who}
    team = {name for names in named.values() for name in names if not _OR.search(name)}
    members, result = finder(team), dict(named)
    unsure, answered = dict[str, _Credit](), dict[str, list[str]]()
    for cell, names in named.items():
        kept, added = list(names), list[str]()
        pieces = _pieces(texts[cell], names)
        for piece in (one for one in pieces if " " in one and one not in options.confirmed):
            elsewhere = {fold(other) for other in pieces if other != piece}
            counted = [n for n in kept if fold(n) not in elsewhere and _is_in(n, piece)]
            found = _reading(piece, counted, team, members, attempt)
            answer = answers.get(name_key(piece))
            if answer and (found or name_key(piece) not in map(name_key, names)):
                found = _Credit(answered.setdefault(piece, answer), [])
            if found:
                if found.others:
                    unsure[piece] = found
                for name in dict.fromkeys(counted):
                    kept.remove(name)
                added += found.counted
                result[cell] = kept + added
    attempt.answered_texts |= set(map(name_key, answered))
    for piece, answer in islice(answered.items(), _MOST_ASKED):
        attempt.assume(f"{quoted(piece)} counts as {' and '.join(answer)}.")
    if len(answered) > _MOST_ASKED:
        attempt.assume(f"{len(answered) - _MOST_ASKED:,} more such texts count as was chosen.")
    _ask(unsure, attempt)
    return result


def _pieces(text: str, names: list[str]) -> list[str]:
    """The parts of a cell, each with its remarks. A comma parts them where it parted the names."""
    if " " not in text or len(text) > _LONGEST:
        return []
    if len(names) > 1 and not any("," in name for name in names):
        return [part for piece in cut(text) for part in cut(piece, _BEFORE_NAME)]
    return cut(text)


def _is_in(name: str, piece: str) -> bool:
    return _spelling(name).search(piece) is not None


@memoised
def _spelling(name: str) -> re.Pattern[str]:
    return re.compile(rf"(?<!\w){re.escape(name.rstrip('.*') or name)}(?!\w)", re.IGNORECASE)


def _reading(
    piece: str, counted: list[str], team: set[str], members: re.Pattern[str], attempt: Attempt
) -> _Credit | None:
    """Whom to count for a text and whom to ask about; None if it names no second person."""
    if either := _alternatives(piece, team):
        return _Credit([], either)
    if not _ANY_STAND_IN.search(piece):
        others = _others(piece, counted, members) if counted else []
        return _Credit(counted, others) if others else None
    due = [name for name in counted if not names_another(name)]
    if stand_in := _stand_in(_AROUND.sub("", piece), counted, team):
        stand_in = _as_on_team(stand_in, team)
        if stand_in in team or is_like_a_name(stand_in):
            attempt.assume(f"A stand-in has the duty ({quoted(piece)}).", once=True)
            return _Credit([stand_in], [])
        return _Credit([], [stand_in] * (not vocabulary.is_nobody(stand_in)) + due)  # "Agency"
    beside = [_as_on_team(by or covers, team) for by, covers in _BESIDE.findall(piece)]
    known = dict.fromkeys((*members.findall(piece), *filter(is_like_a_name, beside)))
    others = [name for name in known if not any(_is_in(name, one) for one in due)]
    return _Credit(due, others) if due and others else None


def _as_on_team(name: str, team: set[str]) -> str:
    """The name less a title, where the team has it so."""
    short = name.partition(" ")[2]
    return short if name not in team and short in team else name


def _stand_in(piece: str, counted: list[str], team: set[str]) -> str | None:
    """Who took over, where the text says no more than that one person stood in for one other."""
    for pattern in _STAND_INS:
        if match := pattern.fullmatch(piece):
            due, actual = match.groups()
            one = due in team or (sum(_is_in(n, due) for n in counted) < 2 and _is_name(due))
            if one and (actual in team or _is_name(actual)):
                return actual
    return None


def _is_name(text: str) -> bool:
    return re.fullmatch(rf"{NAME}(?:(?: [a-z]{{2,3}}){{1,2}} {NAME})?", text) is not None and (
        not re.search(r" (?:and|und|or|ou|et|if|on|at|to|am|ab) ", text)
    )


def _alternatives(piece: str, team: set[str]) -> list[str]:
    """The names of "Ana or Ben"."""
    parts = _OR.split(piece)
    named = len(parts) > 1 and all(re.fullmatch(NAME, part) for part in parts)
    return parts if named and any(part in team or is_given_name(part) for part in parts) else []


def _others(piece: str, counted: list[str], members: re.Pattern[str]) -> list[str]:
    """The team's names in a text that are not counted, unless its words say why."""
    rest = piece
    for name in sorted(counted, key=len, reverse=True):
        rest = _spelling(name).sub(" ", rest)
    others = list(dict.fromkeys(members.findall(_NO_PERSON.sub(" ", rest))))
    if not others or _ARROW.search(piece):
        return []
    words = bare(members.sub(" ", rest))
    absent = vocabulary.LEAVE_WORDS.search(words) or vocabulary.REST_WORDS.search(words)
    said = words in vocabulary.LEAVE or words in vocabulary.NOT_DONE or _SETTLED.search(words)
    return [] if absent or said else others


def _ask(unsure: Mapping[str, _Credit], attempt: Attempt) -> None:
    """A doubt for each text, or one for all where such remarks are the sheet's habit."""
    both = {
        text: _AND.join([*counted, *others])
        for text, (counted, others) in unsure.items()
        if counted and not _ANY_STAND_IN.search(text)
    }
    if len(both) > _MOST_ASKED:
        message = f"These also name somebody who is not counted: {listed(both, 3)}. Did both do it?"
        answer = choice("Count both", merge=dict(list(both.items())[:_MOST_NAMES]))
        attempt.doubt(doubt("names", message, answer, subject="second", as_read="Only the first"))
    accepted = attempt.options.accepted
    each = [text for text in unsure if len(both) <= _MOST_ASKED or text not in both]
    for text in [one for one in each if f"names:{one}" not in accepted][: 3 * _MOST_ASKED]:
        counted, others = unsure[text]
        outcomes = {
            f"{other} instead of {due}" if counted[1:] else other: [*{*counted} - {due}, other]
            for other in others
            for due in counted or [""]
        }
        if counted and others[1:]:
            outcomes[" and ".join(others)] = others
        if len(everyone := counted + others) > 1:
            outcomes["All of them" if everyone[2:] else "Both"] = everyone
        answers = [
            choice(label, merge={text: _AND.join(sorted(who))}) for label, who in outcomes.items()
        ]
        who = " and ".join(counted)
        message = f"{quoted(text)} is counted for {who or 'nobody'}. Who did the duty?"
        attempt.doubt(doubt("names", message, *answers, subject=text, as_read=who or "Nobody"))
