"""Who is next: recipients for the items that nobody has yet, with all others locked."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from tempfair_core import rules
from tempfair_core.fairness.audit import Audit
from tempfair_core.model.instance import Allocation, Instance
from tempfair_core.present.words import count
from tempfair_core.solve.recovery import Course
from tempfair_core.solve.result import SolveResult
from tempfair_core.team.choices import Choices
from tempfair_core.team.holders import holders


def open_items(instance: Instance) -> list[int]:
    return (holders(instance) < 0).nonzero()[0].tolist()


def history_locked(instance: Instance, choices: Choices | None = None) -> Instance:
    """The instance with every item that somebody has, or was chosen for, locked."""
    return (choices or Choices()).imposed(replace(instance, locked=holders(instance) >= 0))


@dataclass(frozen=True, eq=False)
class Upcoming:
    instance: Instance
    items: list[int]  # those that nobody has yet
    choices: Choices
    by_rule: rules.Simulation
    planned: Allocation | None = None  # a plan made with all the items in view, shown instead

    @property
    def allocation(self) -> Allocation:
        return self.planned or self.by_rule.allocation

    @cached_property
    def audit(self) -> Audit:
        return Audit(self.instance, self.allocation)

    @property
    def fair(self) -> bool:
        """Within one item of even after every round that has one of the items."""
        return max(self.audit.round_levels[self.instance.round_of[self.items[0]] :]) <= 1

    def improved_by(self, result: SolveResult) -> Upcoming:
        """The solver's plan in place of the rule's, unless that is as good."""
        planned = result.allocation or (result.fallback.allocation if result.fallback else None)
        if planned is None:
            return self
        other, past = replace(self, planned=planned), int(self.instance.round_of[self.items[0]])
        courses = [Course.of(plan.audit.round_levels, past, 1) for plan in (other, self)]
        return other if courses[0] < courses[1] else self

    @cached_property
    def _first_departure(self) -> int:
        pairs = enumerate(zip(self.allocation, self.by_rule.allocation, strict=True))
        return next((item for item, (one, other) in pairs if one != other), len(self.allocation))

    def reason(self, item: int) -> str:
        if item in self.choices.fixed:
            return "You chose this."
        if item < self._first_departure:
            return self.by_rule.reason(item)
        instance, who = self.instance, self.allocation[item] or 0
        held = [int(bundle.searchsorted(item)) for bundle in self.audit.bundles]
        able = [held[person] for person in instance.eligible[item].nonzero()[0]]
        if len(able) == 1:
            return f"Only {instance.people[who]} may take it."
        return (
            f"Planned with the later ones in view. {instance.people[who]} has had "
            f"{count(held[who], instance.item_noun)} so far; those who may take it have had "
            f"{min(able):,}{'' if min(able) == max(able) else f' to {max(able):,}'}."
        )


def who_is_next(instance: Instance, choices: Choices | None = None) -> Upcoming:
    """By the rule `least-envy`. Raises `InputError` if the team rules leave an item to nobody."""
    by_rule = rules.simulate(history_locked(instance, choices), "least-envy")
    return Upcoming(instance, open_items(instance), choices or Choices(), by_rule)
