"""Beam search: carry many partial plans forward at once, and keep the most promising.

It works on rounded integers and floats, so it proves nothing, and its plans must be audited.
All arrays have the partial plans on their last axis.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from tempfair_core.model.instance import Allocation, Instance, Mask
from tempfair_core.model.monitor import Monitor
from tempfair_core.model.values import Integers
from tempfair_core.solve.result import Stopped, TooLarge
from tempfair_core.solve.steps import (
    CapBook,
    Floats,
    Positions,
    ledger_after,
    relative_values,
    rounded_units,
    search_order,
)

_MAX_CELLS = 3_000_000
_MAX_HISTORY = 30_000_000
_LARGEST_EXPONENT = 30


class Ranking(Protocol):
    """How an objective orders partial plans. `depth` counts the items given before this one."""

    worth: Floats  # items by people: what the recipient's own total gains

    def tension(self, depth: int) -> Floats | None:
        """Per person, the factor on her gaps in Σ exp(factor·gap/U); None to leave that out."""

    def rank(self, depth: int, own: Floats, pressure: Floats | None) -> Floats:
        """Recipients by plans, lowest first. `pressure` is that sum after each choice."""

    def final(self, own: Floats, gaps: Floats) -> Floats:
        """Finished plans, lowest first. `gaps` has each person's widest gap over her U."""


class Beam:
    def __init__(self, instance: Instance, level: int | None) -> None:
        self.instance, self.level = instance, level
        self.people = len(instance.people)
        self.removals = level or 0
        self._cells = self.people**2 * (self.removals + 1)
        if self._cells > _MAX_CELLS:
            raise TooLarge("The level is too high for the beam search.")
        self.values = rounded_units(instance)
        self.order = search_order(instance, relative_values(instance))
        self.caps = CapBook(instance)
        depths = self.order.argsort()
        self._last_of_cap = [depths[items].max(initial=-1) for items in self.caps.free_items]
        self._multipliers = np.array(instance.multipliers, dtype=self.values.dtype)
        largest = np.maximum(np.abs(self.values).max(axis=0), 1)
        self._per_unit = 1 / (largest * float(max(instance.multipliers)))
        self._others = ~np.eye(self.people, dtype=bool)
        random = np.random.default_rng(0)
        self._salt = random.integers(-(2**63), 2**63, size=(self.people, self.people))
        self._interchangeable = instance.values.identical and not instance.team_rules

    def widest(self, items: int) -> int:
        """The largest width that memory allows over this many items."""
        return max(1, min(_MAX_CELLS // self._cells, _MAX_HISTORY // items, 100_000))

    def _counts(self, item: int) -> Mask:
        away = self.instance.away
        return self._others if away is None else self._others & ~(away[item] | away[item, :, None])

    def _steps(self, item: int) -> tuple[Integers, Integers]:
        """[i, h] of the first is added to gap[i, h], and [h, j] of the second to gap[h, j]."""
        toward = self.values[item, :, None] * self._multipliers
        counts = self._counts(item)
        return toward * counts, -toward.diagonal()[:, None] * counts

    def _mending(self, item: int) -> Integers:
        """The most that this item can take off each gap."""
        toward, own = self._steps(item)
        eligible = self.instance.eligible[item]
        return np.maximum(np.maximum(-toward * eligible, -own * eligible[:, None]), 0)

    def _allowances(self, start: int, stop: int, monitor: Monitor) -> Iterator[Integers]:
        """For each item, how much the rest of its round could still take off each gap."""
        instance, depth = self.instance, start
        while depth < stop:
            end = instance.round_ends[instance.round_of[depth]]
            allowance = np.zeros((self.people, self.people), dtype=self.values.dtype)
            for item in self.order[depth + 1 : end]:
                if monitor.stopped:
                    raise Stopped
                allowance += self._mending(item)
            yield allowance
            for item in self.order[depth + 1 : end]:
                allowance = allowance - self._mending(item)
                yield allowance
            depth = end

    def search(
        self,
        ranking: Ranking,
        width: int,
        monitor: Monitor,
        base: Allocation = (),
        start: int = 0,
        stop: int | None = None,
    ) -> Allocation:
        """Keep the first `start` items of the search order as in `base`, and plan on to `stop`.

        Returns the best plan for as many whole rounds as any got through.
        """
        instance, people = self.instance, self.people
        stop = len(self.order) if stop is None else stop
        width = min(width, self.widest(stop - start))
        kept = self.order[:start]
        recipients = np.array([base[item] for item in kept.tolist()], dtype=np.intp)
        gap, relief = ledger_after(instance, self.values, kept, recipients, max(1, self.removals))
        # [k] is how far each gap is below what k removals can relieve; [0] is minus the gap.
        slack = (relief - gap)[: self.removals + 1, :, :, None].astype(self.values.dtype)
        own = np.bincount(recipients, ranking.worth[kept, recipients], people)[:, None] * 1.0
        first_room = self.caps.room_after(kept, recipients)
        rooms: dict[int, NDArray[np.int64]] = {}
        keys = np.zeros(1, dtype=np.int64)
        history: list[NDArray[np.int32]] = []
        allowances = self._allowances(start, stop, monitor)

        for depth in range(start, stop):
            if monitor.stopped:
                raise Stopped
            item, plans = int(self.order[depth]), len(keys)
            toward, away_from = self._steps(item)
            barred = np.repeat(~instance.eligible[item, :, None], plans, axis=1)
            item_caps = self.caps.of_item.get(item, ())
            for cap in item_caps:
                if cap not in rooms:
                    rooms[cap] = np.repeat(first_room[cap, :, None], plans, axis=1)
                barred |= rooms[cap] <= 0
            if self.removals:
                barred |= _breaks_level(slack, toward, away_from, next(allowances))
            pressure = self._pressure(slack[0], toward, away_from, ranking.tension(depth))
            ranks = ranking.rank(depth, own, pressure).ravel()
            child_keys = self._keys(keys, slack, item, toward, away_from).ravel()
            # Choices matter most before anyone has built a lead, and when little can be mended.
            crucial = depth < start + 8 * people or depth >= stop - 3 * people
            keep = width if crucial else -(-width // 4)
            chosen = _select(ranks, child_keys, np.flatnonzero(~barred), keep)
            if not len(chosen):
                passed = instance.round_items(instance.round_of[depth]).start
                return self._trace(recipients, history[: max(0, passed - start)], 0)[:passed]
            who, parents = np.divmod(chosen, plans)
            history.append((parents * people + who).astype(np.int32))
            keys, each = child_keys[chosen], np.arange(len(chosen))
            slack = _advance(slack.take(parents, axis=3), who, toward, away_from)
            own = own.take(parents, axis=1)
            own[who, each] += ranking.worth[item, who]
            rooms = {cap: room.take(parents, axis=1) for cap, room in rooms.items()}
            for cap in item_caps:
                rooms[cap][who, each] -= 1
                if self._last_of_cap[cap] == depth:
                    del rooms[cap]

        gaps = -slack[0].min(axis=1) * self._per_unit[:, None]
        best = int(ranking.final(own, gaps).argmin()) if stop == len(self.order) else 0
        return self._trace(recipients, history, best)

    def _pressure(
        self, lead: Integers, toward: Integers, own: Integers, tension: Floats | None
    ) -> Floats | None:
        if tension is None:
            return None
        factor = (tension * self._per_unit).astype(np.float32)[:, None]
        terms = lead.astype(np.float32)
        terms *= -factor[:, :, None]
        np.exp(terms.clip(-_LARGEST_EXPONENT, _LARGEST_EXPONENT, out=terms), out=terms)
        terms.reshape(self.people**2, -1)[:: self.people + 1] = 0
        rise = np.expm1((toward * factor).astype(np.float32)).T[:, None, :]
        own_rise = np.expm1((own * factor).astype(np.float32))[:, None, :]
        added = rise @ terms.transpose(1, 0, 2) + own_rise @ terms
        return np.asarray(added[:, 0] + terms.sum(axis=(0, 1)))

    def _keys(
        self, keys: Integers, slack: Integers, item: int, toward: Integers, own: Integers
    ) -> Integers:
        """Recipients by plans: a hash of the gaps, so that plans with equal gaps are merged."""
        if self._interchangeable:
            # Only the set of loads matters, not who carries which.
            loads = -slack[0, 0].astype(np.int64) * self.people
            loads -= loads.sum(axis=0) // self.people
            step = int(self.values[item, 0])
            others = _scramble(loads - step)
            return np.asarray(
                others.sum(axis=0) - others + _scramble(loads + step * (self.people - 1))
            )
        moves = (toward * self._salt).sum(axis=0) + (own * self._salt).sum(axis=1)
        moves += self.values[item] * self._salt.diagonal()
        return np.asarray(moves[:, None] + keys)

    def _trace(self, kept: Positions, history: list[NDArray[np.int32]], plan: int) -> Allocation:
        planned = []
        for origins in reversed(history):
            plan, who = divmod(int(origins[plan]), self.people)
            planned.append(who)
        chosen = [*kept.tolist(), *reversed(planned)]
        allocation = np.zeros(len(self.order), dtype=np.intp)
        allocation[self.order[: len(chosen)]] = chosen
        return tuple(allocation[: len(chosen)].tolist())


def _scramble(numbers: Integers) -> Integers:
    mixed = (numbers + 0x632BE59BD9B4E019) * 0x2545F4914F6CDD1D
    return np.asarray((mixed ^ (mixed >> 29)) * 0x369DEA0F31A53F85)


def _breaks_level(slack: Integers, toward: Integers, own: Integers, allowance: Integers) -> Mask:
    """Recipients by plans: the choices that leave some pair past mending in this round."""
    floor = -allowance[:, :, None]
    tight = slack[-2] < floor
    broken = (tight & (slack[-1] < toward[:, :, None] + floor)).any(axis=0)
    broken |= (tight & (slack[-1] < own[:, :, None] + floor)).any(axis=1)
    over = slack[-1] < floor
    if over.any():
        by_row = over.sum(axis=1, dtype=np.int16)
        broken |= by_row + over.sum(axis=0, dtype=np.int16) < by_row.sum(axis=0)
    return np.asarray(broken)


def _select(ranks: Floats, keys: Integers, candidates: Positions, width: int) -> Positions:
    """The best candidates with distinct keys, best first."""
    if len(candidates) > 3 * width:
        cut = np.partition(ranks[candidates], 3 * width)[3 * width]
        candidates = candidates[ranks[candidates] <= cut]
    candidates = candidates[ranks[candidates].argsort(kind="stable")]
    first = np.unique(keys[candidates], return_index=True)[1]
    return np.asarray(candidates[np.sort(first)[:width]])


def _advance(slack: Integers, who: Positions, toward: Integers, own: Integers) -> Integers:
    each = np.arange(len(who))
    # Indexing by `who` and `each` together puts the plans first in the second of these.
    column = slack[:, :, who, each]
    moved = column - toward[:, who]
    np.maximum(moved[1:], column[:-1], out=moved[1:])
    slack[:, :, who, each] = moved
    row = slack[:, who, :, each]
    moved = row - own[who, None, :]
    np.maximum(moved[:, 1:], row[:, :-1], out=moved[:, 1:])
    slack[:, who, :, each] = moved
    return slack
