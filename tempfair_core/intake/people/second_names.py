"""Texts that name a second person, who may or may not have done the duty."""

import re
from collections.abc import Iterable, Mapping

from tempfair_core.intake import vocabulary
from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.cells import bare, listed, name_key, quoted
from tempfair_core.intake.doubts import choice, doubt
from tempfair_core.intake.time.overrides import COVER_WORDS

_WORD = r"[A-ZÀ-ÞĀ-Ž\u0400-\u042f][\w'’.]*"
NAME = rf"{_WORD}(?:[ -]{_WORD}){{0,3}}"
_BY = (
    "(?:covered|replaced|substituted) by|(?:vertreten|ersetzt) (?:durch|von)|remplacée? par|"
    "(?:sustituid|cubiert|reemplazad|substituíd)[oa] por|sostituit[oa] da|vervangen door"
)
COVERED_BY = re.compile(rf"({NAME}),? (?:[-–] )?\(?(?:{_BY}) ({NAME})\)?")
_COVERING = re.compile(
    rf"({NAME})(?: \((?:[a-z ]+, )?| [-–] )({NAME}) (?:is )?(?:covering|covers|to cover)(?:\)|$)"
)
_OR = re.compile(rf" (?:{'|'.join(vocabulary.words_in('alternatives'))}) ")
_SETTLED = re.compile(
    rf"\b(?:{COVER_WORDS}|{'|'.join(vocabulary.words_in('not_on_duty'))})\b|[代替]"
)
_ARROW = re.compile(r"[-=]>|→")
_MOST_ASKED, _MOST_NAMES, _LONGEST = 4, 500, 200


def stand_in(cell: str) -> str:
    """Only whoever did the duty.

    >>> stand_in("Ana (covered by Ben)"), stand_in("Ana - Ben covering")
    ('Ben', 'Ben')
    """
    if len(cell) > _LONGEST or " " not in cell:
        return cell
    return _COVERING.sub(r"\2", COVERED_BY.sub(r"\2", cell))


def finder(team: Iterable[str]) -> re.Pattern[str]:
    """What finds any of these names in a text, as a whole word."""
    names = sorted({name for name in team if len(name) > 1}, key=lambda name: (-len(name), name))
    return re.compile(
        rf"(?<!\w)(?:{'|'.join(map(re.escape, names[:_MOST_NAMES])) or '(?!)'})(?!\w)"
    )


def with_second_names(
    named: dict[str, list[str]], texts: Mapping[str, str], attempt: Attempt
) -> dict[str, list[str]]:
    """The names in each cell, with a doubt where its remark names another of the team.

    "Ana or Ben" names nobody until the user says who. `texts` has each cell's tidied text.
    """
    options = attempt.options
    answered = set(map(name_key, options.merge))
    wordy = [cell for cell in named if " " in texts[cell] and len(texts[cell]) <= _LONGEST]
    wordy = [cell for cell in wordy if texts[cell] not in options.confirmed]
    team = finder(name for names in named.values() for name in names if not _alternatives(name))
    result, unsure = dict(named), dict[str, list[str]]()
    for cell in wordy:
        text, either = texts[cell], _alternatives(texts[cell])
        others = either or (_others(text, named[cell], team) if named[cell] else [])
        if others and name_key(text) in answered:
            result[cell] = [text]  # which the merge turns into a person
        elif others and options.split_names and not either:
            result[cell] = [*named[cell], *others]
            attempt.assume(f"A name in a remark counts too ({quoted(text)}).", once=True)
        elif others:
            result[cell], unsure[cell] = [] if either else named[cell], others
    asked = [cell for cell in unsure if not result[cell]]
    remarked = [cell for cell in unsure if result[cell]]
    if len(remarked) <= _MOST_ASKED:
        asked += remarked
    else:
        some = listed((texts[cell] for cell in remarked), 3)
        message = (
            f"These cells also name somebody who is not counted: {some}. Did both do the duty?"
        )
        both = choice("Count both", split_names=True)
        attempt.doubt(doubt("names", message, both, subject="second", as_read="Only the first"))
    for cell in asked[: 3 * _MOST_ASKED]:
        _ask(texts[cell], result[cell], unsure[cell], attempt)
    return result


def _alternatives(text: str) -> list[str]:
    """The names of "Ana or Ben"."""
    parts = _OR.split(text)
    return parts if len(parts) > 1 and all(re.fullmatch(NAME, part) for part in parts) else []


def _others(text: str, counted: list[str], team: re.Pattern[str]) -> list[str]:
    """The team's names in a cell that are not counted, unless its words say why."""
    if _ARROW.search(text) or stand_in(text) != text:
        return []
    for name in sorted(counted, key=len, reverse=True):
        text = text.replace(name, " ")
    if not (others := list(dict.fromkeys(team.findall(text)))):
        return []
    words = bare(team.sub(" ", text))
    absent = vocabulary.LEAVE_WORDS.search(words) or vocabulary.REST_WORDS.search(words)
    return [] if absent or words in vocabulary.NOT_DONE or _SETTLED.search(words) else others


def _ask(text: str, counted: list[str], others: list[str], attempt: Attempt) -> None:
    answers = [choice(name, merge={text: name}) for name in others]
    if counted:
        answers.append(choice("Both", split_names=True))
    as_read = " and ".join(counted) or "Nobody"
    message = f"{quoted(text)} is counted for {as_read if counted else 'nobody'}. Who did the duty?"
    attempt.doubt(doubt("names", message, *answers, subject=text, as_read=as_read))
