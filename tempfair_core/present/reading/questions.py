"""Doubts as a page asks them: a few answers for the whole, and a line for each code or name."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from tempfair_core.intake.doubts import choice
from tempfair_core.project import Choice, Doubt

_CODE_MEANINGS = {"duty": "A duty", "off": "A day off", "leave": "Leave"}
_PAIRS = "people:pairs"
_IN_THE_FILE = ("errors", "formulas", "colours", "cover", "struck")
_NAMES = "Select the cells that hold the names, and choose “People”."
_DATES = "Select the cells that hold the dates, and choose “Dates”."
_ADVICE = {"people": _NAMES, "layout": _NAMES, "columns": _NAMES, "dates": _DATES}


class Part(NamedTuple):
    """One of the codes or names that a doubt is about. Its first answer is how it was read."""

    subject: str
    answers: tuple[Choice, ...]


def without_repeats(doubts: Sequence[Doubt]) -> list[Doubt]:
    """The doubts, less those about one spelling that a doubt about several asks too."""
    whole = next((doubt for doubt in doubts if doubt.key == _PAIRS), None)
    if whole is None:
        return list(doubts)
    keys = [f"people:{name}" for one in whole.choices for name in one.changes.get("merge", ())]
    apart = choice("They are all different people", accepted=[_PAIRS, *keys])
    asked = replace(whole, choices=(*whole.choices[:-1], apart))
    return [asked if doubt is whole else doubt for doubt in doubts if doubt.key not in keys]


def parts(doubt: Doubt) -> list[Part]:
    """The codes or names that one of a doubt's answers settles at once, each with its answers."""
    for changes in (one.changes for one in doubt.choices):
        if len(codes := changes.get("codes", ())) > 1:
            return [_code(code) for code in codes]
        if len(names := changes.get("drop", ())) > 1:
            return [_name(name) for name in names]
        if doubt.key == _PAIRS and "merge" in changes:
            return [_spelling(*pair) for pair in changes["merge"].items()]
    return []


def _code(code: str) -> Part:
    answers = (choice(words, codes={code: meaning}) for meaning, words in _CODE_MEANINGS.items())
    return Part(code, tuple(answers))


def _name(name: str) -> Part:
    return Part(name, (choice("A person", confirmed=[name]), choice("Not a person", drop=[name])))


def _spelling(name: str, usual: str) -> Part:
    apart = choice("Two people", accepted=[_PAIRS, f"people:{name}"])
    return Part(f"{name} and {usual}", (apart, choice("One person", merge={name: usual})))


def whole_answers(doubt: Doubt) -> list[Choice]:
    """A doubt's choices, less those that are among the answers of its `parts`."""
    single = [answer.changes for part in parts(doubt) for answer in part.answers]
    return [one for one in doubt.choices if one.changes not in single]


def is_put_right_on_sheet(doubt: Doubt) -> bool:
    """Whether her answer may be none of the choices, and one that she can give by pointing."""
    return doubt.about == "layout" or (len(doubt.choices) == 1 and doubt.about not in _IN_THE_FILE)


def advice(doubt: Doubt) -> str:
    """The question again, with what to do on the sheet."""
    usual = "Select the cells that were misread, and choose what they hold."
    of_duties = doubt.key in ("layout:twice", "layout:dated")
    return f"{doubt.message} {usual if of_duties else _ADVICE.get(doubt.about, usual)}"
