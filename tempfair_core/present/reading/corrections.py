"""The choices that a user made about a reading, one by one, in words and as flags."""

import shlex
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from tempfair_core.intake.doubts import flags
from tempfair_core.intake.marks import MEANINGS, Mark
from tempfair_core.intake.options import ReadOptions

# Options that hold several corrections, each of which can be taken back alone.
_LISTS = {
    "accepted": "Right as read: {}",
    "confirmed": '"{}" is a person',
    "drop": '"{}" is not a person',
    "add": "{} is on the team too",
    "wanted": '"{}" is wanted',
}
_TABLES = {
    "merge": '"{}" is the same person as {}',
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


class Correction(NamedTuple):
    """One choice. `undo` is the change of options that takes it back."""

    words: str
    undo: dict[str, Any]


def corrections(options: ReadOptions) -> Iterator[Correction]:
    """Every choice in these options, with each mark, merge and so on apart.

    The sheet is left out, since a reading also sets it by itself, and says which it read.
    """
    for option, value in options.changed(sheet=None).choices().items():
        if option == "marks" or option in _LISTS:
            for one in value:
                rest = [other for other in value if other != one]
                yield Correction(_entry(option, one), {option: rest})
        elif option in _TABLES:
            for key, one in value.items():
                others = {name: other for name, other in value.items() if name != key}
                yield Correction(_TABLES[option].format(key, _shown(option, one)), {option: others})
        else:
            usual = f"{option.replace('_', ' ').capitalize()}: {{}}"
            words = _SINGLE.get(option, usual).format(_shown(option, value))
            yield Correction(words, {option: ReadOptions.model_fields[option].get_default()})


def _entry(option: str, value: Any) -> str:
    if option == "marks":
        return mark_words(Mark.model_validate(value))
    return _LISTS[option].format(value.replace(":", ", ", option == "accepted"))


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
    """
    bare = mark.cells.replace(",", "").replace(":", "")
    noun = "Row" if bare.isdigit() else "Column" if bare.isalpha() else "Cell"
    place = f"{noun}{'s' * (bare != mark.cells)} {mark.cells.replace(',', ', ')}"
    return f"{place}{f' of {mark.sheet}' if mark.sheet else ''}: {MEANINGS[mark.meaning].lower()}"


def command(name: str, options: ReadOptions) -> str:
    """The command that reads this file in the same way."""
    choices = options.choices()
    ratings = "--values YOUR-RATINGS-FILE" if choices.pop("ratings", None) else ""
    file = shlex.quote(f"./{name}" if name.startswith("-") else name)
    return " ".join(filter(None, ["tempfair audit", file, flags(choices), ratings]))
