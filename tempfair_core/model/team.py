"""Team rules as people state them, by range and by kind, so that they also cover new items."""

from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction

import numpy as np

from tempfair_core.model.errors import InputError
from tempfair_core.model.instance import Instance, Mask


@dataclass(frozen=True)
class Span:
    """A stretch of time by dates or by round labels, ends included. A missing end is open."""

    first_day: date | None = None
    last_day: date | None = None
    first_round: str | None = None
    last_round: str | None = None

    def covers(self, instance: Instance) -> Mask:
        """Which items fall inside."""
        inside = np.ones(len(instance.items), dtype=bool)
        if self.first_round is not None:
            inside &= instance.round_of >= _round_index(instance, self.first_round)
        if self.last_round is not None:
            inside &= instance.round_of <= _round_index(instance, self.last_round)
        if self.first_day or self.last_day:
            if instance.dates is None:
                raise InputError("A team rule uses dates, but the items have none.")
            first, last = self.first_day or date.min, self.last_day or date.max
            inside &= np.array([day is not None and first <= day <= last for day in instance.dates])
        return inside


@dataclass(frozen=True)
class Absence:
    """Time off, or the time before joining or after leaving."""

    person: str
    span: Span


@dataclass(frozen=True)
class Exclusion:
    """A person cannot do a kind of duty."""

    person: str
    kind: str


@dataclass(frozen=True)
class TeamRules:
    absences: tuple[Absence, ...] = ()
    exclusions: tuple[Exclusion, ...] = ()
    shares: tuple[tuple[str, Fraction], ...] = ()
    lock: Span | None = None
    max_per_round: int | None = None
    one_per_day: bool = False

    def apply(self, instance: Instance) -> Instance:
        """The instance with these rules added to those that it has item by item."""
        if self == TeamRules():
            return instance
        shape = instance.values.scaled.shape
        away, cannot = _copy(instance.away, shape), _copy(instance.cannot, shape)
        for absence in self.absences:
            away[:, instance.person(absence.person)] |= absence.span.covers(instance)
        kinds = np.array(instance.kinds or instance.items, dtype=object)
        for exclusion in self.exclusions:
            cannot[:, instance.person(exclusion.person)] |= kinds == exclusion.kind
        locked = _copy(instance.locked, shape[:1])
        if self.lock is not None and instance.assigned is not None:
            given = np.array([who is not None for who in instance.assigned])
            locked |= given & self.lock.covers(instance)
        return replace(
            instance,
            away=away,
            cannot=cannot,
            locked=locked,
            max_per_round=instance.max_per_round
            if self.max_per_round is None
            else self.max_per_round,
            one_per_day=self.one_per_day or instance.one_per_day,
        ).with_shares(dict(self.shares))


def _copy(mask: Mask | None, shape: tuple[int, ...]) -> Mask:
    return np.zeros(shape, dtype=bool) if mask is None else mask.copy()


def _round_index(instance: Instance, label: str) -> int:
    if label not in instance.rounds:
        raise InputError(f'A team rule names the {instance.round_noun} "{label}", which is gone.')
    return instance.rounds.index(label)
