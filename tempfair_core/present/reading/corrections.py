"""The choices that a user made about a reading, one by one, in words and as flags."""

import re
import shlex
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from tempfair_core.intake.codes import BLANK
from tempfair_core.intake.doubts import flags
from tempfair_core.intake.marks import MEANINGS, Mark
from tempfair_core.intake.options import ReadOptions

# Options that hold several corrections, each of which can be taken back alone.
_LISTS = {
    "confirmed": '"{}" is a person',
    "drop": '"{}" is not a person',
    "add": "{} is on the team too",
    "wanted": '"{}" is wanted',
}
_TABLES = {
    "merge": '"{}" stands for {}',
    "codes": '"{}" means {}',
    "efforts": '"{}" counts {}',
    "words": '"{}" counts as {}',
    "keep": 'Only rows whose "{}" is {}',
}
_SINGLE = {
    "shape": "The layout is: {}",
    "header_row": "The row of the headings is {}",
    "period": "A round is a {}",
    "year": "The first year is {}",
    "first_day": "Keep from {}",
    "last_day": "Keep up to {}",
    "until": "Count events up to {}",
    "weekend": "Weekends count {} times",
    "night": "Nights count {} times",
    "blank": "An empty cell counts as {}",
    "scoring": "The scoring is {}",
    "voters": "Take {} of the voters",
    "by_duration": "Each duty counts by its hours",
    "count_repeats": "A name that is twice in a cell has two duties",
    "whole_shifts": "Short shifts are not cover",
    "goods": "Everything is wanted",
    "ratings": "People's own ratings are joined",
}
_VALUES = {
    "dates": {"dmy": "day first", "mdy": "month first", "ymd": "year first"},
    "codes": {"duty": "a duty", "off": "a day off"},
}
# What accepting a doubt says, by its key, or else by its topic with or without a subject.
_ACCEPTED = {
    f"codes:{BLANK}": "An empty cell is not a day of work",
    "codes:unexplained": "The codes that the file does not explain are duties",
    "codes:": '"{}" means what it was read as',
    "codes": "The codes are right as read",
    **dict.fromkeys(
        ("people", *(f"people:{s}" for s in "apart group key letters once place titles".split())),
        "The people are right as read",
    ),
    "people:one": "The team is one person",
    "people:pairs": "Like names are not all merged",
    "people:": '"{}" is right as read',
    "names:twice": "A name that is twice in a cell has one duty",
    "names:": '"{}" is right as read',
    "names": "The names are right as read",
    "layout": "The layout is right as read",
    "remarks": "Remarks in place of names are not people",
    "columns": "No other column of names counts",
    "sections": "The last section counts too",
    "status": "Rows count whatever their status",
    "numbers": "The numbers are right as read",
    "headings": "The headings are right as read",
    "dates": "The dates are right as read",
    "skipped": "The skipped rows stay out",
    "unexplained": "The cells that were not counted stay out",
    "tally": "The duties stand, though the sheet's tally differs",
    "team": "The team stands, though the file's list differs",
    "errors": "Cells with an error stay out",
    "formulas": "Formulas with no saved result stay out",
    "cover": "Cover is right as read",
    "hidden": "Hidden cells count",
    "struck": "Struck-through cells are right as read",
    "colours": "Colours do not stand for duties",
    "sheets": "The right sheets were read",
}


class Correction(NamedTuple):
    """One choice. `undo` is the change of options that takes it back."""

    words: str
    undo: dict[str, Any]


def corrections(options: ReadOptions) -> Iterator[Correction]:
    """Every choice in these options, with each mark, merge and so on apart.

    The sheet is left out, since a reading also sets it by itself, and says which it read.
    """
    for option, value in options.changed(sheet=None).choices().items():
        if option in ("marks", "accepted", *_LISTS):
            for one in value:
                rest = [other for other in value if other != one]
                yield Correction(_entry(option, one), {option: rest})
        elif option in _TABLES:
            for key, one in value.items():
                others = {name: other for name, other in value.items() if name != key}
                yield Correction(_pair(option, key, one), {option: others})
        else:
            usual = f"{option.replace('_', ' ').capitalize()}: {{}}"
            words = _SINGLE.get(option, usual).format(_shown(option, value))
            yield Correction(words, {option: ReadOptions.model_fields[option].get_default()})


def _entry(option: str, value: Any) -> str:
    if option == "marks":
        return mark_words(Mark.model_validate(value))
    return _accepted(value) if option == "accepted" else _LISTS[option].format(value)


def _accepted(key: str) -> str:
    """
    >>> _accepted("skipped:March"), _accepted("people:Ana")
    ('The skipped rows stay out', '"Ana" is right as read')
    """
    topic, colon, subject = key.partition(":")
    known = (_ACCEPTED[one] for one in (key, topic + colon, topic) if one in _ACCEPTED)
    return next(known, "Right as read: {}").format(subject or topic)


def _pair(option: str, key: str, value: Any) -> str:
    if (option, key) == ("codes", BLANK):
        return f"An empty cell is {'' if value == 'duty' else 'not '}a day of work"
    return _TABLES[option].format(key, _shown(option, value))


def _shown(option: str, value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(str, value)) or "none"
    if isinstance(value, bool | Mapping):
        return "yes" if value else "no"
    return _VALUES.get(option, {}).get(value, str(value) or "none")


def mark_words(mark: Mark) -> str:
    """
    >>> mark_words(Mark.parse("people=March!C")), mark_words(Mark.parse("dates=3,9"))
    ('Column C of March: people', 'Rows 3, 9: dates')
    >>> mark_words(Mark.parse("ignore=6:6"))
    'Row 6: nothing to count'
    """
    cells = re.sub(r"\b(\w+):\1\b", r"\1", mark.cells)
    bare = cells.replace(",", "").replace(":", "")
    noun = "Row" if bare.isdigit() else "Column" if bare.isalpha() else "Cell"
    place = f"{noun}{'s' * (bare != cells)} {cells.replace(',', ', ')}"
    return f"{place}{f' of {mark.sheet}' if mark.sheet else ''}: {MEANINGS[mark.meaning].lower()}"


def command(name: str, options: ReadOptions) -> str:
    """The command that reads this file in the same way."""
    choices = options.choices()
    ratings = "--values YOUR-RATINGS-FILE" if choices.pop("ratings", None) else ""
    file = shlex.quote(f"./{name}" if name.startswith("-") else name)
    return " ".join(filter(None, ["tempfair audit", file, flags(choices), ratings]))
