"""Labels that are dates, and how another date would be written like them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta

from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.cells import bare, fold
from tempfair_core.intake.options import ReadOptions
from tempfair_core.intake.time.date_text import (
    AFTER_WEEKDAY,
    RANGE,
    Language,
    language_of,
    take_apart,
)
from tempfair_core.intake.time.dates import Stamp, read_dates, stamp_at
from tempfair_core.intake.time.eras import respelled
from tempfair_core.model.errors import InputError

_PART = re.compile(r"\d\d?:[\d:]+|\d+(?:st|nd|rd|th)?|[^\W\d_]+")
_ISO_WEEK = re.compile(r"\d{4}(-?[Ww])\d\d?")
_WIDTHS = ("wide", "abbreviated")
_COMMON_YEAR = 2001


@dataclass(frozen=True)
class DateLabels:
    """The days that a run of labels stand for, and their spelling."""

    labels: Sequence[str]  # less `prefix`
    prefix: str  # words before each date
    stamps: Sequence[Stamp]
    order: str  # of the numbers: "dmy", "mdy" or "ymd"
    has_year: bool
    monthly: bool

    @classmethod
    def of(cls, labels: Sequence[str], last_day: date | None = None) -> DateLabels | None:
        """None unless every label is a date. `last_day` settles how the last one is read.

        >>> DateLabels.of(["Mon 5 Jan", "Tue 6 Jan"]).written(date(2026, 2, 1))
        'Sun 1 Feb'
        """
        if not all(re.search(r"\d", label) for label in labels):
            return None
        shared = re.split(r"\d", labels[0])[0].split()[:5]
        readings = [
            found
            for prefix in ("".join(f"{w} " for w in shared[:n]) for n in range(len(shared) + 1))
            for order in (None, "dmy", "mdy")
            if (found := cls._read(labels, prefix, order, last_day))
        ]
        agreeing = (found for found in readings if found.days[-1] == last_day)
        return next(agreeing, readings[0] if readings else None)

    @classmethod
    def _read(
        cls, labels: Sequence[str], prefix: str, order: str | None, last_day: date | None
    ) -> DateLabels | None:
        texts = [label.removeprefix(prefix) for label in labels]
        for year in (last_day.year if last_day else _COMMON_YEAR, None):
            attempt = Attempt(ReadOptions(dates=order, year=year))
            with suppress(InputError):
                column = read_dates(texts, "", attempt, serials=False)
                found = [column and stamp_at(column, row, text) for row, text in enumerate(texts)]
                stamps = [s for s in found if s and s.weekday in (None, s.day.weekday())]
                if column and len(stamps) == len(texts):
                    dated = _has_year(texts[-1], stamps[-1].day)
                    used = attempt.found.date_order or "dmy"
                    return cls(texts, prefix, stamps, used, dated, column.monthly)
        return None

    @property
    def days(self) -> list[date]:
        """Each label's first day. Without `has_year`, the year is made up."""
        return [stamp.day for stamp in self.stamps]

    @property
    def by_week(self) -> bool:
        """Whether the labels are ISO weeks, like 2026-W02."""
        return _ISO_WEEK.search(self.labels[-1]) is not None

    def written(self, day: date) -> str:
        """The label for this day, or for a range as long as the last one that starts on it."""
        label, last = self.labels[-1], self.stamps[-1]
        if self.by_week:
            return self.prefix + _ISO_WEEK.sub(lambda m: f"{day:%G}{m[1]}{day:%V}", label)
        if respelled(fold(label)) != fold(label):  # another calendar or script
            return self.prefix + day.isoformat()
        names = language_of(self.labels)
        if last.weekday is None and (after := AFTER_WEEKDAY.fullmatch(label)):
            if not all(other.startswith(label[: after.start(1)]) for other in self.labels):
                label = after[1]  # better no weekday than the last label's
        if last.last_day is None:
            return self.prefix + self._respelled(label, day, names)
        sides = RANGE.split(label) if RANGE.search(label) else label.split("-")
        # The fuller side is the model for both, as the next range may run into another month.
        model = max(sides, key=lambda side: len(_PART.findall(side))).strip()
        if len(sides) != 2 or not take_apart(model, names):
            model = "2000-01-01"
        ends = day, day + max(timedelta(), last.last_day - last.day)
        return self.prefix + " - ".join(self._respelled(model, end, names) for end in ends)

    def _respelled(self, label: str, day: date, names: Language) -> str:
        parts = _PART.findall(label)
        words = [word for word in map(bare, parts) if word in names.months]
        month_word = min(reversed(words), key=names.weekdays.__contains__, default=None)
        numbers = [part for part in parts if part[0].isdigit() and ":" not in part]
        order = "ymd" if len(numbers[0]) == 4 and numbers[0].isdigit() else self.order
        unwritten = "m" * bool(month_word) + "d" * self.monthly
        fields = [field for field in order if field not in unwritten]
        if len(numbers) < len(fields):
            fields.remove("y")
        padded = self._is_padded(bool(month_word))

        def respell(match: re.Match[str]) -> str:
            part, word = match[0], bare(match[0])
            if not part[0].isdigit():
                if word == month_word:
                    return name_like(part, "months", day.month, names, self.labels)
                return (
                    name_like(part, "days", day.weekday(), names, self.labels)
                    if word in names.weekdays
                    else part
                )
            if ":" in part or not fields:
                return part
            field = fields.pop(0)
            if field == "y":
                return f"{day.year:04}"[-len(part) :]
            number = day.day if field == "d" else day.month
            return f"{number:0{1 + padded}}" + ("" if part.isdigit() else ordinal(number))

        return _PART.sub(respell, label)

    def _is_padded(self, month_is_named: bool) -> bool:
        text = re.sub(r"\d\d?:[\d:]+", "", " ".join(self.labels))
        return bool(re.search(r"\b0\d", text) or not (month_is_named or re.search(r"\b\d\b", text)))


def _has_year(label: str, day: date) -> bool:
    return str(day.year) in label or len(re.findall(r"\d+", re.sub(r"\d+:[\d:]+", "", label))) > 2


def ordinal(number: int) -> str:
    return "th" if 10 < number < 14 else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")


def name_like(model: str, sort: str, number: int, names: Language, labels: Sequence[str]) -> str:
    """The name of a month or weekday, in the case of `model` and as long as those in `labels`."""
    from babel import Locale

    forms = getattr(Locale.parse(names.code), sort)["format"]
    whole, short = ({bare(name).split()[-1] for name in forms[w].values()} for w in _WIDTHS)
    used = set(bare(" ".join(labels)).split())
    width = "abbreviated" if (short - whole) & used or bare(model) not in whole else "wide"
    name: str = _PART.findall(forms[width][number])[-1]
    return name.upper() if model.isupper() else name.title() if model.istitle() else name.lower()
