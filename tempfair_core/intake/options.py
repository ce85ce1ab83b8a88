"""Every choice that a user can make about how a file is read."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date
from fractions import Fraction
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from tempfair_core.intake.marks import Mark
from tempfair_core.model.errors import InputError
from tempfair_core.model.numbers import exact, exact_text
from tempfair_core.project import Choice

Shape = Literal["values", "transposed", "long", "survey", "log", "rota", "roster", "calendar"]
Period = Literal["day", "week", "month"]
Numbers = Literal["counts", "hours", "codes"]
ScoringName = Literal["borda", "harmonic", "chores", "mixed"]
DateOrder = Literal["dmy", "mdy", "ymd"]
_GROWING = ("drop", "add", "confirmed", "accepted", "marks")


def _number_text(number: Any) -> str:
    return exact_text(exact(number))


def _factor_text(number: Any) -> str:
    if exact(number) < 0:
        raise ValueError("a factor cannot be negative")
    return _number_text(number)


def _rating_text(rating: Any) -> Any:
    return _number_text(rating) if isinstance(rating, int | float | Fraction) else rating


# Numbers are held as text, so that they stay exact in JSON.
Amount = Annotated[str, BeforeValidator(_number_text)]
Factor = Annotated[str, BeforeValidator(_factor_text)]
Rating = Annotated[str, BeforeValidator(_rating_text)]


class ReadOptions(BaseModel):
    """How to read a file. What is left out is detected.

    A column is named by its heading or its letter, and "" means "use no column for this".
    """

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    sheet: str | tuple[str, ...] | None = None
    encoding: str | None = None
    header_row: Annotated[int, Field(ge=0)] | None = None  # 0: the table has no headings
    shape: Shape | None = None
    marks: tuple[Mark, ...] = ()
    accepted: tuple[str, ...] = ()  # the keys, or whole topics, of doubts that need no change

    who: str | None = None
    when: str | None = None  # "": row order, with each row a round
    what: str | None = None
    kind: str | None = None
    effort: str | None = None
    roles: tuple[str, ...] | None = None  # a rota's columns of names
    leave_columns: tuple[str, ...] | None = None  # columns that name who is on leave

    period: Period | None = None
    dates: DateOrder | None = None
    year: Annotated[int, Field(ge=1900, le=2200)] | None = None  # of the first date without one
    blank_when: Literal["above", "skip"] | None = None
    time_zone: str | None = None  # in which a calendar's days are counted
    until: date | None = None  # where an endless recurrence stops
    decimal: Literal["point", "comma"] | None = None

    keep: dict[str, tuple[str, ...]] = {}  # column -> the values that a row needs in it
    first_day: date | None = None
    last_day: date | None = None

    open_shifts: bool = False  # a shift that nobody has is an item with no holder, not skipped
    split_names: bool | None = None  # whether "Ana, Ben" is two people
    count_repeats: bool = False  # whether a name that is twice in one cell has two duties
    merge: dict[str, str] = {}  # name -> its person, or a text like "Ana or Ben" -> who did it
    drop: tuple[str, ...] = ()  # false names
    add: tuple[str, ...] = ()  # people who did nothing
    confirmed: tuple[str, ...] = ()  # doubtful names that are right as they are

    codes: dict[str, Literal["duty", "off", "leave"]] = {}
    numbers: Numbers | None = None  # what numbers in a roster's cells are
    blank: Amount | None = None  # what an empty effort or value counts as
    efforts: dict[str, Amount] = {}  # by kind of duty
    weekend: Factor | None = None  # multiplies the effort
    night: Factor | None = None  # multiplies the effort
    by_duration: bool = False
    whole_shifts: bool = False  # nothing is cover, unless it says so
    goods: bool = False
    wanted: tuple[str, ...] = ()  # kinds of duty

    words: dict[str, Amount] = {}  # "Love" -> 2
    scoring: ScoringName | None = None  # the values of a PrefLib file's ranks or categories
    voters: Annotated[int, Field(ge=1)] | None = None  # how many of a PrefLib file's to take
    ratings: dict[str, dict[str, Rating]] = {}  # item or kind -> person -> a number or a word
    join_by: Literal["item", "kind"] | None = None

    def __init__(self, /, **choices: Any) -> None:
        try:
            super().__init__(**choices)
        except ValidationError as error:
            first = error.errors()[0]
            name = str(first["loc"][0])[:40] if first["loc"] else ""
            cause = first["msg"].removeprefix("Value error, ").rstrip(".")
            raise InputError(f'The reading option "{name}" cannot be used: {cause}.') from None

    @classmethod
    def from_choices(cls, choices: Mapping[str, Any]) -> ReadOptions:
        """Checked options from `Source.choices`, which a project file may have brought."""
        if not isinstance(choices, Mapping) or not all(isinstance(key, str) for key in choices):
            raise InputError("The reading options must be names with values.")
        return cls(**choices)

    def choices(self) -> dict[str, Any]:
        """The options that were set, as JSON values."""
        return self.model_dump(mode="json", exclude_defaults=True)

    def after(self, choice: Choice) -> ReadOptions:
        """These options with a doubt's answer."""
        return self.added_to(choice.changes)

    def added_to(self, changes: Mapping[str, Any]) -> ReadOptions:
        """`changed`, except that lists of corrections and tables keep what they had."""
        before, changes = self.choices(), dict(changes)
        for name, value in changes.items():
            if name in _GROWING:
                had = before.get(name, [])
                changes[name] = [*had, *(one for one in value if one not in had)]
            elif isinstance(value, Mapping):
                changes[name] = {**before.get(name, {}), **value}
        return self.changed(**changes)

    def changed(self, **changes: Any) -> ReadOptions:
        return ReadOptions(**{**self.choices(), **changes})
