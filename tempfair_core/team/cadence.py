"""How an instance's rounds follow each other, so that later ones get fitting dates and labels."""

from __future__ import annotations

import calendar
import re
from collections import Counter
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property
from itertools import count, pairwise

from dateutil.relativedelta import relativedelta

from tempfair_core.model.errors import InputError
from tempfair_core.model.instance import Instance
from tempfair_core.model.team import Calendar

_RECENT_ROUNDS = 60
# How a label may write a date: what to look for, its format, and what completes it to a day.
_DATE_FORMS = (
    (r"\d{4}-\d\d-\d\d", "%Y-%m-%d", ""),
    (r"\d{4}-W\d\d", "%G-W%V", "%u"),
    (r"^\d{4}-\d\d$", "%Y-%m", "%d"),
    (r"\b\d\d? [A-Z][a-z]{2} \d{4}", "%d %b %Y", ""),
    (r"\b\d\d? [A-Z][a-z]+ \d{4}", "%d %B %Y", ""),
    (r"^[A-Z][a-z]+ \d{4}$", "%B %Y", "%d"),
    (r"^[A-Z][a-z]{2} \d{4}$", "%b %Y", "%d"),
)
_NAME_CYCLES = tuple(
    list(names)
    for names in (
        calendar.day_name,
        calendar.day_abbr,
        calendar.month_name[1:],
        calendar.month_abbr[1:],
    )
)


@dataclass(frozen=True)
class Step:
    """From one round to the next: so many months or days, landing on one of `weekdays`."""

    months: int = 0
    days: int = 0
    weekdays: frozenset[int] = frozenset(range(7))

    def after(self, day: date, steps: int) -> date:
        try:
            if len(self.weekdays) == 7:
                return day + relativedelta(months=self.months * steps, days=self.days * steps)
            weeks, rest = divmod(steps, len(self.weekdays))
            day += timedelta(weeks=weeks)
            while rest:
                day += timedelta(days=1)
                rest -= day.weekday() in self.weekdays
            return day
        except (OverflowError, ValueError):
            raise InputError("That would run past the year 9999.") from None


@dataclass(frozen=True)
class _DatedLabel:
    day: date
    before: str
    after: str
    format: str

    def showing(self, day: date, padded: bool) -> str:
        text = day.strftime(self.format)
        return self.before + (text if padded else text.removeprefix("0")) + self.after


def _dated_labels(labels: tuple[str, ...]) -> list[_DatedLabel]:
    """The date in each label, if all write one the same way."""
    for pattern, form, missing in _DATE_FORMS:
        found = []
        for label in labels:
            matches = list(re.finditer(pattern, label))
            if len(matches) != 1:
                break
            match = matches[0]
            try:
                day = datetime.strptime(f"{match[0]}|{'1' if missing else ''}", f"{form}|{missing}")
            except ValueError:
                break
            found.append(
                _DatedLabel(day.date(), label[: match.start()], label[match.end() :], form)
            )
        else:
            return found
    return []


class Cadence:
    """The rhythm of an instance's latest rounds."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self._dated = _dated_labels(instance.rounds[-_RECENT_ROUNDS:])

    def days_of(self, index: int) -> list[date]:
        """The dates of a round's items."""
        dates = self.instance.dates
        items = self.instance.round_items(index)
        return [] if dates is None else [day for item in items if (day := dates[item])]

    @cached_property
    def _starts(self) -> list[date]:
        if self._dated:
            return sorted({label.day for label in self._dated})
        recent = range(len(self.instance.rounds))[-_RECENT_ROUNDS:]
        return sorted({min(days) for index in recent if (days := self.days_of(index))})

    @cached_property
    def step(self) -> Step:
        starts, noun = self._starts, self.instance.round_noun
        form = self._dated[0].format if self._dated else "%d"
        gaps = Counter((after - before).days for before, after in pairwise(starts))
        usual = gaps.most_common(1)[0][0] if gaps else 1
        same_day_of_month = len(starts) > 1 and len({day.day for day in starts}) == 1
        if noun == "month" or form in ("%Y-%m", "%B %Y", "%b %Y"):
            return Step(months=max(1, round(usual / 30.5)))
        if same_day_of_month:
            return Step(months=round(usual / 30.5))
        if noun == "week" or "%V" in form:
            return Step(days=7 * max(1, round(usual / 7)))
        last = self.days_of(len(self.instance.rounds) - 1)
        length = (max(last) - min(last)).days + 1 if last else 1
        if length > 1 or usual >= 7 or len(gaps) < 2:
            return Step(days=max(usual, length))
        # In under two working weeks, a weekday without a round may be chance.
        if (starts[-1] - starts[0]).days < 10:
            return Step(days=1)
        return Step(days=1, weekdays=frozenset(day.weekday() for day in starts))

    @property
    def period(self) -> int:
        """How many rounds make the pattern to repeat: a week's where rounds are days, or one."""
        if self.step.months or self.step.days > 1 or not self._starts:
            return 1
        week = [day for day in self._starts if (self._starts[-1] - day).days < 7]
        if self._dated:
            return sum(label.day >= week[0] for label in self._dated)
        recent = range(len(self.instance.rounds))[-_RECENT_ROUNDS:]
        return max(1, sum(max(self.days_of(at), default=date.min) >= week[0] for at in recent))

    def labels(self, how_many: int) -> list[str]:
        """Labels for the next rounds, none of them in use."""
        used, labels = set(self.instance.rounds), []
        noun = self.instance.round_noun.capitalize()
        plain = (f"{noun} {number}" for number in count(len(used) + 1))
        for ahead in range(1, how_many + 1):
            label = self._label(ahead)
            while label is None or label in used:
                label = next(plain)
            used.add(label)
            labels.append(label)
        return labels

    def placeable_labels(self, how_many: int) -> list[str]:
        """The next labels, if a team rule can name them before their rounds exist."""
        labels, places = self.labels(how_many), Calendar(self.instance)
        try:
            ahead = all(places.position(label) > len(self.instance.rounds) - 1 for label in labels)
        except InputError:
            return []
        return labels if ahead else []

    def _label(self, ahead: int) -> str | None:
        rounds = self.instance.rounds
        if self._dated:
            last = self._dated[-1]
            padded = any(re.search(r"\b0\d ", label) for label in rounds[-_RECENT_ROUNDS:])
            return last.showing(self.step.after(last.day, ahead), padded)
        if match := re.fullmatch(r"(\D*)(\d{1,18})(\D*)", rounds[-1]):
            numbers = [int(n[0]) for label in rounds[-3:] if (n := re.search(r"\d{1,18}", label))]
            strides = {after - before for before, after in pairwise(numbers)}
            stride = max(1, strides.pop()) if len(strides) == 1 and len(numbers) == 3 else 1
            return f"{match[1]}{int(match[2]) + ahead * stride:0{len(match[2])}}{match[3]}"
        for names in _NAME_CYCLES:
            if set(rounds[-3:]) <= set(names):
                return names[(names.index(rounds[-1]) + ahead) % len(names)]
        days = self.days_of(len(rounds) - 1)
        return self.step.after(min(days), ahead).isoformat() if days else None
