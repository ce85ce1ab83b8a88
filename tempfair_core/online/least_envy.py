"""`least-envy`: a best-effort online rule for any instance, under all the team rules.

Exact arithmetic sorts the eligible people into three tiers: those with whom everyone present is
within one item of even afterwards, those who widen no gap beyond one item, and the rest. Within
the best tier, floats pick whoever adds least to the sum of exp(2 * gap / U) over all pairs, where
U is the largest value that the person comparing has met so far.

Every float is a correctly rounded quotient of two exact integers, so the choices do not depend on
the unit of the values, which later items help to set.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tempfair_core.fairness.envy import candidate_steps, holder_steps
from tempfair_core.fairness.ledger import Ledger
from tempfair_core.fairness.units import gap_bound, multipliers_as
from tempfair_core.model.instance import Instance, Mask
from tempfair_core.model.values import Integers
from tempfair_core.online.arrivals import Arrival, Choice, Chooser
from tempfair_core.online.waiting import Waiting

KEEPS, RESTORES, NO_WORSE, WORSE = "keeps", "restores", "no worse", "worse"

Floats = NDArray[np.float64]
People = NDArray[np.intp]


@dataclass(frozen=True)
class LeastEnvyParams:
    """How the rule weighs a pair's gap g, measured in items: as exp(sharpness · g).

    Attributes:
        sharpness: the higher, the more the widest gap counts against the others.
        knee: past this many items the weight grows as a power, so that it cannot overflow.
        tie: sums within this part of their terms are equal. Adding in another order changes less.
    """

    sharpness: float = 2.0
    knee: float = 4.0
    tie: float = 1e-11


_PARAMS = LeastEnvyParams()


def least_envy_for(instance: Instance) -> "LeastEnvy":
    """The rule for this team. It is shown the people and their shares, but no item."""
    # int64 only where every gap is also an exact float. That changes the speed, never a choice.
    dtype = np.int64 if gap_bound(instance) < 2**53 else object
    return LeastEnvy(instance.people, multipliers_as(instance, dtype))


def _quotients(numerators: Integers, denominators: Any) -> Floats:
    return np.asarray(numerators / denominators, dtype=np.float64)


def _weights(gaps: Integers, units: Integers) -> Floats:
    items = _quotients(gaps, units)
    if items.max() <= _PARAMS.knee:
        return np.exp(_PARAMS.sharpness * items)
    beyond = np.maximum(items / _PARAMS.knee, 1) ** (_PARAMS.sharpness * _PARAMS.knee)
    return np.exp(_PARAMS.sharpness * np.minimum(items, _PARAMS.knee)) * beyond


class LeastEnvy(Chooser):
    """`multipliers` is items by people, in a dtype that holds every gap.

    A row of it is read only when its item arrives, so later shares change no choice.
    """

    def __init__(self, people: Sequence[str], multipliers: Integers) -> None:
        self._dtype, self._multipliers = multipliers.dtype, multipliers
        self._ledger = Ledger(len(people), self._dtype)
        self._waiting = Waiting(people)
        self._largest: Integers = np.zeros(len(people), dtype=self._dtype)
        self._uneven = np.zeros((len(people), len(people)), dtype=bool)
        self._shares_vary = bool((multipliers != multipliers[0]).any())
        self._highest = multipliers[0]  # each person's largest multiplier so far
        self._change_shares(multipliers[0])

    def _change_shares(self, multipliers: Integers) -> None:
        """Measure each pair's gaps against the largest multiplier that either has had."""
        self._current, self._highest = multipliers, np.maximum(self._highest, multipliers)
        self._pair_multipliers = np.maximum.outer(self._highest, self._highest)
        # [i, h]: how far an item with h moves the pair, against the most that it could.
        self._reach = None
        if (self._pair_multipliers != multipliers).any():
            self._reach = _quotients(multipliers[None, :], self._pair_multipliers)
        self._units = np.maximum(self._largest, 1)[:, None] * self._pair_multipliers
        self._weight = _weights(self._ledger.gap, self._units)
        np.fill_diagonal(self._weight, 0)

    def record_history(self, rows: Integers, away: Mask | None, recipients: Integers) -> None:
        rows, items = rows.astype(self._dtype), np.arange(len(rows))
        self._ledger = Ledger.after(rows, self._multipliers, away, items, recipients)
        self._waiting.record_history(recipients)
        if len(rows):
            # The units come first: against the old ones, a gap could be too wide for a float.
            self._largest = np.abs(rows if away is None else rows * ~away).max(axis=0)
            self._highest = self._multipliers[: len(rows)].max(axis=0)
            self._change_shares(self._multipliers[len(rows) - 1])
        self._uneven = self._ledger.violations()

    def record(self, arrival: Arrival, person: int) -> None:
        ledger, values = self._ledger, self._look_at(arrival)
        ledger.give(person, *holder_steps(values, self._current[person], person, arrival.away))
        self._waiting.record(arrival.position, person)
        for line in (np.s_[person], np.s_[:, person]):
            self._weight[line] = _weights(ledger.gap[line], self._units[line])
            self._uneven[line] = ledger.gap[line] > ledger.relief[line]
        self._weight[person, person] = 0

    def choose(self, arrival: Arrival, eligible: Mask) -> Choice:
        values, away = self._look_at(arrival), arrival.away
        costs, sizes = self._costs(values, away)

        def cheapest(people: People) -> People:
            among = costs[people]
            best = among.argmin()
            return people[among <= among[best] + _PARAMS.tie * sizes[people[best]]]

        def pick(people: People, basis: str) -> Choice:
            return self._waiting.pick(people, arrival.position, basis)

        uneven = self._uneven if away is None else self._uneven & ~away & ~away[:, None]
        basis = KEEPS
        if uneven.any():
            basis = NO_WORSE
            if len(restorers := self._restorers(uneven, values, away, eligible)):
                return pick(cheapest(restorers), RESTORES)
        everyone = eligible.nonzero()[0]
        favourites = cheapest(everyone)
        # The favourites nearly always pass, which saves checking the others.
        if len(harmless := self._harmless(favourites, values, away)):
            return pick(harmless, basis)
        if len(harmless := self._harmless(everyone, values, away)):
            return pick(cheapest(harmless), basis)
        return pick(favourites, WORSE)

    def _look_at(self, arrival: Arrival) -> Integers:
        """The item's values, with 0 for those who are away."""
        if self._shares_vary and (self._multipliers[arrival.position] != self._current).any():
            self._change_shares(self._multipliers[arrival.position])
        values: Integers = arrival.values.astype(self._dtype, copy=False)
        if arrival.away is not None:
            values = values * ~arrival.away
        self._meet(np.abs(values))
        return values

    def _meet(self, sizes: Integers) -> None:
        """Measure each person's gaps against the largest value that she has met."""
        (grown,) = (sizes > self._largest).nonzero()
        if len(grown):
            self._largest[grown] = sizes[grown]
            self._units[grown] = sizes[grown, None] * self._pair_multipliers[grown]
            self._weight[grown] = _weights(self._ledger.gap[grown], self._units[grown])
            self._weight[grown, grown] = 0

    def _costs(self, values: Integers, away: Mask | None) -> tuple[Floats, Floats]:
        """What each recipient would add to the sum, and the size of the terms in that."""
        steps = _PARAMS.sharpness * _quotients(values, np.maximum(self._largest, 1))
        present = np.ones(len(steps)) if away is None else 1.0 - away
        if self._reach is None:
            growth = np.expm1(steps)
            others, size = growth @ self._weight, np.abs(growth) @ self._weight
            own = np.expm1(-steps) * (self._weight @ present)
        else:
            terms = self._weight * np.expm1(steps[:, None] * self._reach)
            others, size = terms.sum(axis=0), np.abs(terms).sum(axis=0)
            own = (self._weight * np.expm1(-steps[:, None] * self._reach.T)) @ present
        return others + own, size + np.abs(own)

    def _uneven_with(
        self, people: People, values: Integers, away: Mask | None, widened_only: bool
    ) -> Mask:
        """For each of `people` as recipient: is one of her pairs beyond one item afterwards?"""
        ledger = self._ledger
        toward, own = candidate_steps(values, self._current, people)
        found = np.zeros((len(people), len(values)), dtype=bool)
        for gap, relief, step in (
            (ledger.gap.T[people], ledger.relief.T[people], toward),
            (ledger.gap[people], ledger.relief[people], own),
        ):
            # A step is its own relief, so only a gap that was already open can end up too wide.
            beyond = (gap + step > relief) & (gap > 0)
            found |= beyond & (step > 0) if widened_only else beyond
        return np.asarray((found if away is None else found & ~away).any(axis=1))

    def _harmless(self, people: People, values: Integers, away: Mask | None) -> People:
        return people[~self._uneven_with(people, values, away, widened_only=True)]

    def _restorers(
        self, uneven: Mask, values: Integers, away: Mask | None, eligible: Mask
    ) -> People:
        """Who would end all unevenness. She must be one of the two in every uneven pair."""
        pairs = np.count_nonzero(uneven)
        first_pair = sorted(divmod(int(uneven.argmax()), len(values)))
        people = np.array(
            [
                person
                for person in first_pair
                if eligible[person] and uneven[person].sum() + uneven[:, person].sum() == pairs
            ],
            dtype=np.intp,
        )
        if not len(people):
            return people
        return people[~self._uneven_with(people, values, away, widened_only=False)]
