"""Texts that name a second person, who may or may not have done the duty."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from tempfair_core.intake import vocabulary
from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.cells import bare, listed, name_key, quoted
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
_REASON = r"(?:(?:sick|ill|away|off|on leave|krank|malade), )?"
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
_POSSESSIVE = re.compile(r"\w+['’]s\b")
_AND = " & "  # between the people in an answer
_MOST_ASKED, _MOST_NAMES, _LONGEST = 4, 500, 200


class _Unsure(NamedTuple):
    counted: list[str]
    others: list[str]


def finder(team: Iterable[str]) -> re.Pattern[str]:
    """What finds any of these names in a text, as a whole word."""
    names = sorted({name for name in team if len(name) > 1}, key=lambda name: (-len(name), name))
    return re.compile(
        rf"(?<!\w)(?:{'|'.join(map(re.escape, names[:_MOST_NAMES])) or '(?!)'})(?!\w)"
    )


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
    members, result, unsure = finder(team), dict(named), dict[str, _Unsure]()
    for cell, names in named.items():
        pieces = cut(texts[cell]) if " " in texts[cell] and len(texts[cell]) <= _LONGEST else []
        for piece in (one for one in pieces if " " in one and one not in options.confirmed):
            counted = [name for name in names if name in piece and name not in {*pieces} - {piece}]
            stand_in = _stand_in(piece, counted, team)
            if stand_in and (stand_in in team or is_like_a_name(stand_in)):
                attempt.assume(f"A stand-in has the duty ({quoted(piece)}).", once=True)
                found = _Unsure([stand_in], [])
            elif stand_in:  # such as "Agency" or "TBC"
                found = _Unsure([], [stand_in, *(name for name in counted if name != piece)])
            elif either := _alternatives(piece, team):
                found = _Unsure([], either)
            elif counted and (others := _others(piece, counted, members)):
                found = _Unsure(counted, others)
            else:
                continue
            answer = answers.get(name_key(piece))
            if answer:
                attempt.assume(f"{quoted(piece)} counts as {' and '.join(answer)}.")
                attempt.answered_texts.add(name_key(piece))
            elif found.others:
                unsure[piece] = found
            kept = [name for name in result[cell] if name not in counted]
            result[cell] = [*kept, *(answer or found.counted)]
    _ask(unsure, attempt)
    return result


def _stand_in(piece: str, counted: list[str], team: set[str]) -> str | None:
    """Who took over, where the text says no more than that one person stood in for one other."""
    if not _ANY_STAND_IN.search(piece):
        return None
    for pattern in _STAND_INS:
        if match := pattern.fullmatch(piece):
            due, actual = match.groups()
            one = due in team or (sum(name in due for name in counted) < 2 and _is_name(due))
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
        rest = rest.replace(name, " ")
    found = dict.fromkeys(members.findall(_POSSESSIVE.sub(" ", rest)))
    others = [name for name in found if name.lower() not in vocabulary.MONTH_NAMES]
    if not others or _ARROW.search(piece):
        return []
    if _ANY_STAND_IN.search(piece):
        return others
    words = bare(members.sub(" ", rest))
    absent = vocabulary.LEAVE_WORDS.search(words) or vocabulary.REST_WORDS.search(words)
    said = words in vocabulary.LEAVE or words in vocabulary.NOT_DONE or _SETTLED.search(words)
    return [] if absent or said else others


def _ask(unsure: Mapping[str, _Unsure], attempt: Attempt) -> None:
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
        outcomes["Both" if len(counted + others) == 2 else "All of them"] = counted + others
        answers = [
            choice(label, merge={text: _AND.join(sorted(who))}) for label, who in outcomes.items()
        ]
        who = " and ".join(counted)
        message = f"{quoted(text)} is counted for {who or 'nobody'}. Who did the duty?"
        attempt.doubt(doubt("names", message, *answers, subject=text, as_read=who or "Nobody"))
