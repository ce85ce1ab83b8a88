"""The people at the start of a roster's lines, where a line may change hands."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping

from tempfair_core.intake import vocabulary
from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.cells import listed, name_key, quoted
from tempfair_core.intake.doubts import choice, doubt
from tempfair_core.intake.people.given_names import is_like_a_name
from tempfair_core.intake.people.joined import cut
from tempfair_core.intake.roles import Role
from tempfair_core.intake.shapes.axes import Axis
from tempfair_core.intake.table.columns import Columns
from tempfair_core.intake.time.month_bands import month_in
from tempfair_core.intake.time.rounds import Moment
from tempfair_core.intake.time.time_row import BOUND

_YEAR = 12 * 31
_BETWEEN = re.compile(r" / |[,;] | [-=]?> | → ")
_WITH_BOUND = re.compile(
    rf"(.+?) \(?((?={BOUND.pattern.removeprefix('(?i)')})[^()]+)\)?", re.IGNORECASE
)


class Holders:
    """Who holds each line of a roster. A line changes hands where it has several columns of names.

    A column of names holds from the month or day that its heading names, or else for the
    times after it.
    """

    def __init__(
        self, columns: Columns, label: int, times: set[int], labels: list[str], body: list[int]
    ) -> None:
        table = self._table = columns.table
        free = [c for c in columns.holding("text") if c not in times and c < max(times)]
        alike = [c for c in free if c == label or self._names_people(columns, c, label)]
        order = columns.attempt.found.date_order
        starts = {_start(table.headings[column], order): column for column in alike}
        self._starts = {start: column for start, column in starts.items() if start is not None}
        if len(self._starts) < 2:
            self._starts = {}
        later = [column for column in alike if column > min(times)]
        self.columns = sorted({*self._starts.values(), *later} if self._starts else {label, *later})
        if columns.attempt.options.who:
            self.columns, self._starts, alike = [label], {}, []
        self._cells = {c: labels if c == label else table.cells(c) for c in self.columns}
        self._turns = {text: found for text in set(labels) if (found := _in_turn(text, order))}
        if self._turns:
            columns.attempt.assume(f"A line changes hands as {quoted(min(self._turns))} says.")
        table.account(columns.attempt, Role.PERSON, self.columns, body)
        if len(self.columns) > 1:
            names = listed(table.names[column] for column in self.columns)
            columns.attempt.assume(f"Each line changes hands: its people are under {names}.")
        elif rivals := [c for c in alike if c != label and self._is_rival(columns, c, label)]:
            first, other = table.names[label], table.names[rivals[0]]
            message = f"Both {quoted(first)} and {quoted(other)} name people. The duties of each "
            message += f"row count for the one under {quoted(first)}. Is that right?"
            instead = choice(f"For the one under {quoted(other)}", who=other)
            columns.attempt.doubt(doubt("columns", message, instead, subject=other))

    @staticmethod
    def _names_people(columns: Columns, column: int, label: int) -> bool:
        table, names = columns.table, columns.table.sample(column)
        varied = 2 * len(set(names)) > len(set(table.sample(label)))
        headed = table.words[column] == table.words[label] != ""
        timed = _start(table.headings[column], None) is not None and columns.evidence(column) >= 0
        return varied and (headed or timed or columns.evidence(column) > 0.3)

    @staticmethod
    def _is_rival(columns: Columns, column: int, label: int) -> bool:
        said = columns.table.words[label] in vocabulary.WHO
        return not columns.is_aside(column) and not (said and not _has_digits(columns, column))

    def all_of(self, index: int) -> list[str]:
        texts = [cells[index] for cells in self._cells.values() if cells[index]]
        return [name for text in texts for name in self._turns.get(text, {0: text}).values()]

    def at(self, index: int, column: int, moment: Moment) -> str:
        """Who holds the line in this column. An empty cell means that the one before stays."""
        governing = max((c for c in self.columns if c < column), default=self.columns[0])
        if self._starts:
            governing = self._starts[_latest(self._starts, moment)]
        names = [self._cells[c][index] for c in self.columns if c <= governing]
        name = next(filter(None, reversed(names)), "")
        return (
            self._turns[name][_latest(self._turns[name], moment)] if name in self._turns else name
        )


def _latest(starts: Iterable[int], moment: Moment) -> int:
    """The last of these places in the year that a moment has reached."""
    day = moment.stamp and moment.stamp.day
    now = _place(day.month - 1, day.day) if day else _place(month_in(moment.label) or 0, 1)
    return min(starts, key=lambda start: (now - start) % _YEAR)


def with_namesakes_apart(
    columns: Columns, labels: list[str], lines: Mapping[int, tuple[Axis | None, int]]
) -> list[str]:
    """The names, with a number after one that heads a second full line among the same dates.

    `lines` has, for each person's row, its row of times and how many cells it fills. Where many
    names come again, the sheet lists its people once for each kind of duty.
    """
    table, fullest = columns.table, max((size for _, size in lines.values()), default=0)
    seen: Counter[object] = Counter()
    again = {}
    for index, (axis, size) in lines.items():
        key = labels[index], axis and axis.row, table.sections[index]
        seen[key] += 2 * size > fullest > 4
        if seen[key] > 1 and 2 * size > fullest:
            again[index] = f"{labels[index]} ({seen[key]})"
    if not again or 2 * len(again) > len(seen):
        return labels
    merge = {name: labels[index] for index, name in again.items()}
    if merge := {k: name for k, name in merge.items() if k not in columns.attempt.options.merge}:
        names = list(dict.fromkeys(merge.values()))
        heads = "heads two lines" if len(names) == 1 else "each head several lines"
        message = f"{listed(names, 4)} {heads}. Is each line a different person?"
        one = choice("No, a name is one person", merge=merge)
        columns.attempt.doubt(
            doubt("names", message, one, subject=min(merge), as_read="Yes", names=merge)
        )
    return [again.get(index, label) for index, label in enumerate(labels)]


def shared_lines(labels: Collection[str], attempt: Attempt) -> dict[str, list[str]]:
    """The people on each line such as "Ana & Ben", if they are to be compared one by one.

    A pair that never parts is one member, since splitting it would change nobody's envy.
    """
    parts = {label: cut(label) for label in dict.fromkeys(labels)}
    several = {label: names for label, names in parts.items() if len(names) > 1}
    if attempt.options.split_names is not None:
        split = several.items() if attempt.options.split_names else ()
        return {label: names for label, names in split if not _has_grade(label, names, parts)}
    pairs = {label: names for label, names in several.items() if all(map(is_like_a_name, names))}
    lines = Counter(name_key(name) for names in parts.values() for name in names)
    if mixed := [label for label in pairs if any(lines[name_key(n)] > 1 for n in pairs[label])]:
        message = f"{quoted(mixed[0])} heads one line. Does each of them have its duties?"
        each = choice("Yes, each of them", split_names=True)
        attempt.doubt(doubt("names", message, each, subject="line", as_read="No, it is one member"))
    elif pairs:
        attempt.assume(f"A line such as {quoted(next(iter(pairs)))} is one member.")
    return {}


def _has_grade(label: str, names: list[str], labels: Collection[str]) -> bool:
    """Like "Ana / RN", where no line is RN's own."""
    grade = names[-1].isupper() and not names[0].isupper() and names[-1] not in labels
    return grade and len(names) == 2 and ("/" in label or "," in label)


def _place(month: int, day: int) -> int:
    """A day's place in a year of equal months. `month` counts from 0."""
    return 31 * month + day - 1


def _start(heading: str, order: str | None) -> int | None:
    """From which place in the year a column of names holds, if its heading says."""
    bound = BOUND.match(heading)
    numbers = re.search(r"(?<!\d)(\d\d?)([./])(\d\d?)(?!\d)", heading) if bound else None
    if numbers:
        day, month = int(numbers[1]), int(numbers[3]) - 1
        if numbers[2] == "/" and (order == "mdy" or month > 11):
            day, month = month + 1, day - 1
    elif (named := month_in(heading)) is not None:
        written = re.search(r"(?<!\d)\d\d?(?![\d月])", heading)
        day, month = int(written[0]) if written and bound else 1, named
    else:
        return None
    if bound and bound[1]:  # "Until 31 March" holds for the half year before
        return (_place(month, day) - _YEAR // 2) % _YEAR
    return _place(month, day)


def _in_turn(text: str, order: str | None) -> dict[int, str]:
    """Each name in "Ana (until 19 Feb) / Ben (from 22 Feb)", by the place from which it holds."""
    parts = [_WITH_BOUND.fullmatch(part) for part in cut(text, _BETWEEN)]
    starts = {_start(part[2], order): part[1] for part in parts if part}
    usable = len(starts) == len(parts) > 1 and None not in starts
    return {start: name for start, name in starts.items() if start is not None} if usable else {}


def _has_digits(columns: Columns, column: int) -> bool:
    return any(map(str.isdigit, columns.table.headings[column]))
