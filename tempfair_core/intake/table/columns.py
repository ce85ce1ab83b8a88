"""What each column of a table is for."""

import re
from collections import Counter
from collections.abc import Collection, Iterable
from functools import cached_property
from itertools import groupby, pairwise, product

from tempfair_core.intake import vocabulary
from tempfair_core.intake.amounts import is_effort
from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.cells import fold, listed, without_remark
from tempfair_core.intake.people.given_names import name_evidence
from tempfair_core.intake.people.names import rough_names
from tempfair_core.intake.table.content import content_of
from tempfair_core.intake.table.table import Table
from tempfair_core.intake.time.date_text import (
    is_when,
    weekday_of,
)
from tempfair_core.intake.time.month_bands import month_in
from tempfair_core.intake.time.time_row import counts_days
from tempfair_core.intake.vocabulary import rank

_MOST_COLUMNS = 400  # past these, a column is one of many alike and is not examined
_SURNAME = ("last name", "surname", "family name", "nachname", "apellido", "apellidos")
_ASIDES = frozenset(
    (
        *vocabulary.BYSTANDER,
        *vocabulary.NOTE,
        *vocabulary.TOTAL,
        *vocabulary.STAND_IN,
        "locked",
    )
)
_ASIDE_ENDINGS = tuple(word for word in vocabulary.NOTE if vocabulary.is_unspaced(word))
_OTHERS = "project reporter creator author requester customer client caller watchers".split()
_NORDIC_LEAVE = frozenset(vocabulary.words_in("nordic_leave"))
_MANAGERS = vocabulary.words_in("managers")
_PURPOSES = ("who", "when", "what", "kind", "effort")
_UNRANKED = 10_000


class Columns:
    """A table's columns by what they hold. A column that the user named is taken as it is."""

    def __init__(self, table: Table, attempt: Attempt) -> None:
        self.table, self.attempt = table, attempt
        unset = [purpose for purpose in _PURPOSES if getattr(attempt.options, purpose) == "none"]
        if unset and "none" not in map(fold, table.names):
            attempt.options = attempt.options.changed(**dict.fromkeys(unset, ""))
        self._names: dict[int, set[str]] = {}
        self.content = {
            column: content_of(table, column, attempt.options.open_shifts)
            for column in table.columns[:_MOST_COLUMNS]
        }

    def holding(self, *contents: str) -> list[int]:
        return [column for column, content in self.content.items() if content in contents]

    def headed(self, words: Collection[str], among: Iterable[int] | None = None) -> int | None:
        """The first column whose heading is exactly one of these words."""
        columns = self.content if among is None else among
        return next((c for c in columns if self.table.words[c] in words), None)

    def ranked(self, words: tuple[str, ...], among: Iterable[int]) -> list[int]:
        """The columns whose heading fits the list, best first."""
        ranks = {column: rank(self.table.headings[column], words) for column in among}
        return [c for _, c in sorted((found, c) for c, found in ranks.items() if found is not None)]

    def pick(self, purpose: str, candidates: list[int]) -> int | None:
        """The column that the user named for this purpose, or else the first candidate."""
        name = getattr(self.attempt.options, purpose)
        if name is not None:
            candidates = [self.table.find(name)] if name else []
        self.attempt.found.used[purpose] = self.table.names[candidates[0]] if candidates else ""
        return candidates[0] if candidates else None

    def named(self) -> set[int]:
        """The columns that the user gave a purpose."""
        names = [
            getattr(self.attempt.options, purpose) for purpose in _PURPOSES if purpose != "who"
        ]
        return {self.table.find(name) for name in (*names, *self.given_who()) if name}

    def given_who(self) -> list[str]:
        """The columns of people that the option `who` names, with commas between several."""
        who = self.attempt.options.who
        if not who:
            return []
        return [who] if fold(who) in map(fold, self.table.names) else who.split(",")

    def stem(self, column: int) -> str:
        """A heading without the number or letter that tells it from its like, as in "Helper 2"."""
        return re.sub(r" ?(?:\d+|\b[a-f])$", "", self.table.words[column])

    def filled(self, column: int) -> float:
        return float((self.table.codes[:, column] != 0).mean())

    def unfilled(self) -> list[int]:
        """The headed columns of text in which no name has been written yet."""
        sample = self.table.sample
        return [c for c in self.holding("text") if all(map(vocabulary.is_nobody, sample(c)))]

    def names_in(self, column: int) -> set[str]:
        """The names in a sample of a column's cells."""
        if column not in self._names:
            texts = set(self.table.sample(column))
            self._names[column] = {name for text in texts for name in rough_names(text)}
        return self._names[column]

    def evidence(self, column: int) -> float:
        return name_evidence(self.names_in(column))

    def lists_names(self, column: int) -> bool:
        """Whether many of a column's cells are lists, of entries that come again in others."""
        cells = [rough_names(text) for text in self.table.sample(column)]
        several = 3 * sum(len(names) > 1 for names in cells) > len(cells)
        return several and 3 * len(self.names_in(column)) < sum(map(len, cells))

    def overlap(self, column: int, other: int, part: float = 1 / 3) -> bool:
        """Whether two columns draw on the same names: this `part` of the smaller set, or more."""
        left, right = ({fold(name) for name in self.names_in(c)} for c in (column, other))
        return bool(left & right) and len(left & right) >= part * min(len(left), len(right))

    def is_aside(self, column: int) -> bool:
        """Whether the heading says that a column does not name who did the work."""
        words = self.table.words[column]
        if words == "fri" and sum(weekday_of(one) is not None for one in self.table.words) == 1:
            return not _NORDIC_LEAVE.isdisjoint(" ".join(self.table.words).split())  # "off"
        if words in vocabulary.WHO or words in vocabulary.DUTY_WORDS - {"off", "room", *_MANAGERS}:
            return False
        if self.is_post(column):
            return False
        if (
            words.endswith(" id") and words[:-3] in vocabulary.PROFESSIONS
        ):  # unless names stand beside it
            return any(self.evidence(c) > 0.3 for c in self.holding("text")[:20] if c != column)
        if words in _MANAGERS:  # a role of a rota, unless somebody else is said to do the work
            varied = len(set(self.table.sample(column))) > 1
            return not varied or self.headed(vocabulary.WHO) is not None
        if vocabulary.heads_leave(self.table.headings[column]) or words.endswith(_ASIDE_ENDINGS):
            return True
        if vocabulary.REST_WORDS.fullmatch(words) and self.content.get(column) == "text":
            sure = words in vocabulary.DAY_OFF or self.filled(column) < 0.8
            return sure and weekday_of(words) is None
        if words in _ASIDES or words.endswith((" by", " id", " ids", " notes", " no", " number")):
            return True
        first, _, rest = words.partition(" ")
        if rest and (first in _OTHERS or words.split()[-1] in vocabulary.CONTACT - {"contact"}):
            return True
        return words.startswith(("swap", "note", "comment")) or words in vocabulary.CONTACT - {
            "contact"
        }

    def is_post(self, column: int) -> bool:
        """Whether a column headed like "Phone" is a role: people rotate between it and another."""
        words = self.table.words[column]
        if self.content.get(column) != "text":
            return False
        if words not in vocabulary.POSTS and not (words == "notes" and self.filled(column) > 0.8):
            return False
        said = self.headed(set(vocabulary.WHO) - vocabulary.POSTS)
        codes = self.table.codes[:300]
        return (
            said is None
            and self.evidence(column) >= 0
            and any(
                self.overlap(column, other, 0.7 if words == "notes" else 1 / 3)
                and (codes[:, column] != codes[:, other]).mean() > 0.8
                for other in self.holding("text")[:20]
            )
        )

    def who_candidates(self) -> list[int]:
        """Columns whose heading says that they name who did the work."""
        table, named = self.table, self.named()
        texts = self.ranked(vocabulary.WHO, self.holding("text", "period", "weekday"))
        candidates = [c for c in texts if c not in named and self._says_who(c)]
        if not candidates and not {"round", "item"} <= set(table.words):
            # Several professions side by side more often head how many of each were there.
            trades = [c for c in self.holding("number") if table.words[c] in vocabulary.PROFESSIONS]
            alone = len(trades) == 1 and self.holding("date")
            said = (*vocabulary.WHO, *(vocabulary.PROFESSIONS if alone else ()))
            numbered = self.headed(said, self.holding("number"))
            filled = self.holding("text", "number")
            ids = (c for c in filled if vocabulary.heads_ids(table.headings[c]))
            at_last = next(ids, self.headed(("members",), filled))
            others = [c for c in self.holding("text")[:20] if c != at_last]
            names = any(self.evidence(c) > 0.3 and not self.is_aside(c) for c in others)
            repeats = [
                c
                for c in (numbered, at_last)
                if c is not None
                and c not in named
                and not names
                and len(set(table.sample(c))) < len(table.sample(c)) + (self.content[c] == "text")
            ]
            return repeats[:1]
        return candidates

    def _says_who(self, column: int) -> bool:
        words = self.table.words[column]
        if words in vocabulary.WHO or "your name" in words or words.startswith("who "):
            return not self.is_aside(column)
        if words.rpartition(" ")[2] in ("type", "category", "group", "status", "level", "grade"):
            return False
        # Most things have a name: a card, a service, a schedule.
        stem = words.removesuffix("s").removesuffix(" name")
        unowned = stem != words.removesuffix("s") and rank(stem, vocabulary.WHO) is None
        thing = rank(words, vocabulary.WHAT) is not None or (
            unowned and not vocabulary.is_role(stem)
        )
        return not self.is_aside(column) and not (thing and self.evidence(column) <= 0)

    def when_candidates(self) -> list[int]:
        table, keys = self.table, dict[int, tuple[int, ...]]()
        for column, content in self.content.items():
            words = table.words[column]
            fit = rank(words, vocabulary.WHEN)
            exact = words in vocabulary.WHEN and words not in ("time", "done", "closed", "from")
            if words in vocabulary.WHO or content in ("empty", "clock"):
                continue
            if (
                content in ("date", "period", "weekday")
                or exact
                or self._foreign_dates(column, fit)
                or self._numbers_days(column)
                or column in self.date_parts[2:]
            ):
                sparse = column > 0 and self.filled(column) < 0.5
                fit = _UNRANKED if fit is None else fit
                keys[column] = (
                    words != "round",
                    content == "weekday",
                    sparse,
                    content != "date"
                    and not self._numbers_days(column)
                    and column not in self.date_parts[2:],
                    fit,
                )
        if not keys:
            keys = dict.fromkeys(filter(self._numbers_rounds, self.holding("number")[:2]), ())
        return sorted(keys.keys() - self.named(), key=lambda column: (keys[column], column))

    def _numbers_rounds(self, column: int) -> bool:
        """Whether a column counts up from 1 with several rows at each number, as a day's do."""
        table = self.table
        steps = [text for text, _ in groupby(table.cells(column)[:300])]
        counting = steps == [str(number) for number in range(1, len(steps) + 1)]
        return (
            counting and 3 < len(steps) <= len(table.rows[:300]) / 2 and not self.is_aside(column)
        )

    @cached_property
    def date_parts(self) -> tuple[int, ...]:
        """The columns of a year, a month and a day, if three of numbers can be those."""
        numbers = [] if self.holding("date") else self.holding("number")[:20]

        def within(column: int, low: int, high: int) -> bool:
            cells = self.table.sample(column) if column in numbers else [""]
            return all(text.isdecimal() and low <= int(text[:9]) <= high for text in cells)

        for year, step in product(numbers, (1, -1)):
            parts = year, year + step, year + 2 * step
            if all(map(within, parts, (1990, 1, 1), (2100, 12, 31))):
                return parts if len(set(self.table.sample(parts[2]))) > 3 else ()
        return ()

    def _numbers_days(self, column: int) -> bool:
        """Whether numbers are days of the month: beside weekdays, or under a month's name."""
        table = self.table
        if column > 2 or self.content[column] != "number" or self.is_aside(column):
            return False
        days = table.sample(column)
        if self.holding("date") or "0" in days or not counts_days(days, 7):
            return False
        # Rows are numbered too, but then their weekdays repeat or their months start no count anew.
        if periods := self.holding("period"):
            months = all(month_in(text) is not None for text in table.sample(periods[0]))
            return months and (days.count("1") > 1 or days[0] != "1")
        if weekdays := self.holding("weekday"):
            return all(before != after for before, after in pairwise(table.sample(weekdays[0])))
        if len(days) > 27 and rank(table.headings[column], vocabulary.WHEN) is not None:
            return True
        timed = self.headed(vocabulary.WHEN, set(self.content) - {column}) is not None
        return not timed and month_in(table.context()) is not None

    def _foreign_dates(self, column: int, fit: int | None) -> bool:
        return (
            fit is not None
            and self.content[column] == "text"
            and self.table.share(column, is_when) > 0.2
        )

    def when(self) -> int | None:
        candidates = self.when_candidates()
        column = self.pick("when", candidates)
        rivals = [
            c for c in candidates[1:] if self.content[c] != "weekday" and self.filled(c) > 0.5
        ]
        rivals = [c for c in rivals if self.table.words[c] not in vocabulary.END]
        if self.attempt.options.when is None:
            if column is not None and rivals:
                others = listed((self.table.names[rival] for rival in rivals), 4)
                self.attempt.assume(f"The times under {others} are not used.")
        return column

    def name_cells(self, column: int) -> list[str]:
        """A column of names as typed, with surnames added from a column of their own."""
        cells = self.table.raw_cells(column)
        surname = self.headed(_SURNAME)
        if surname in (None, column) or self.attempt.options.who is not None:
            return cells
        return [f"{a} {b}" for a, b in zip(cells, self.table.cells(surname), strict=True)]

    def effort_candidates(self, taken: Collection[int | None]) -> list[int]:
        free = [c for c in self.holding("number", "clock", "text") if c not in taken]
        return [c for c in self.ranked(vocabulary.EFFORT, free) if self._is_effort(c)]

    def _is_effort(self, column: int) -> bool:
        table, words = self.table, self.table.words[column]
        if self.is_aside(column) or not vocabulary.NOT_EFFORT.isdisjoint(words.split()):
            return False
        vague = vocabulary.EFFORT[vocabulary.EFFORT.index("size") :]
        if words not in vague and rank(words, vocabulary.EFFORT[: -len(vague)]) is None:
            return False
        unset = table.share(column, lambda text: not text.strip("0:.,")) == 1
        money = table.share(column, lambda text: any(sign in text for sign in "$€£¥"))
        readable = words == "effort" or table.share(column, is_effort) >= 0.5
        return readable and not unset and not money

    def leave_columns(self, pool: Collection[str]) -> list[int]:
        """The columns that name who is on leave. `pool` is the team's names, folded."""
        given = self.attempt.options.leave_columns
        if given is not None:
            columns = [self.table.find(name) for name in given if name]
        else:
            columns = [
                column
                for column in self.holding("text")
                if vocabulary.heads_leave(self.table.headings[column])
                and any(fold(without_remark(name)) in pool for name in self.names_in(column))
            ]
        self.attempt.found.leave_columns = tuple(self.table.names[column] for column in columns)
        return columns

    def note_categories(self) -> None:
        """Record the columns with few distinct values, by which rows could be kept."""
        for column in self.holding("text", "period", "weekday")[:40]:
            if len(set(self.table.sample(column))) <= 30:
                values = Counter(self.table.cells(column))
                if 1 < len(values) <= 40:
                    self.attempt.found.categories[self.table.names[column]] = tuple(sorted(values))
