"""Naming a few team rules that cannot all hold."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, TypeVar

import numpy as np

from tempfair_core.model.instance import Cap, Instance
from tempfair_core.model.monitor import Monitor
from tempfair_core.present.words import count, join
from tempfair_core.team.holders import lock_holders
from tempfair_core.team.placing import Block, OutOfTimeError, Positions, blocks, place

T = TypeVar("T")


@dataclass(frozen=True)
class Rule:
    """One person's time away, exclusions or locks among some items, or one cap."""

    kind: Literal["away", "cannot", "locked", "cap"]
    index: int  # the person, or the cap's position in its block


def find_conflict(instance: Instance, monitor: Monitor) -> tuple[str, ...]:
    """Team rules that leave some items nobody to go to, whatever is fair.

    The first sentence names the items and each later one a rule. Without any one of the items
    or of the rules the rest could hold, unless time ran out while narrowing them down. Empty if
    the rules allow a plan, or if time ran out before any conflict was found.
    """
    locked_to = lock_holders(instance)
    stranded = np.flatnonzero(~instance.eligible.any(axis=1))[:1]
    for block in [Block(stranded, ())] if len(stranded) else blocks(instance.caps):
        if (locked_to[block.items] >= 0).all():
            continue
        trial = _Trial(instance, block, locked_to[block.items], monitor)
        try:
            if trial.conflicts(range(len(block.items)), trial.rules):
                return trial.explain()
        except OutOfTimeError:
            break
        if monitor.stopped:
            break
    return ()


def irreducible(
    parts: Sequence[T], conflicts: Callable[[list[T]], bool], monitor: Monitor
) -> list[T]:
    """A sublist that still conflicts and has no part to spare. Later parts are dropped first."""
    kept, size = list(parts), max(1, len(parts) // 2)
    while size:
        for end in range(len(kept), 0, -size):
            rest = kept[: max(0, end - size)] + kept[end:]
            try:
                if not monitor.stopped and conflicts(rest):
                    kept = rest
            except OutOfTimeError:
                return kept
        size //= 2
    return kept


class _Trial:
    """Asks whether some of a block's items can be given out under some of its rules."""

    def __init__(
        self, instance: Instance, block: Block, locked_to: Positions, monitor: Monitor
    ) -> None:
        self.instance, self.block, self.monitor = instance, block, monitor
        free = locked_to < 0
        people = len(instance.people)
        self.masks = {"locked": locked_to[:, None] == np.arange(people)}
        for kind, mask in (("away", instance.away), ("cannot", instance.cannot)):
            if mask is not None:
                self.masks[kind] = mask[block.items] & free[:, None]
        self.rules = [Rule("cap", index) for index in range(len(block.caps))] + [
            Rule(kind, who)
            for kind in ("away", "cannot", "locked")
            if kind in self.masks
            for who in np.flatnonzero(self.masks[kind].any(axis=0)).tolist()
        ]

    def conflicts(self, items: Sequence[int], rules: Sequence[Rule]) -> bool:
        eligible = np.ones((len(items), len(self.instance.people)), dtype=bool)
        locked_to = np.full(len(items), -1)
        position = {item: index for index, item in enumerate(items)}
        caps = []
        for rule in rules:
            if rule.kind == "cap":
                cap = self.block.caps[rule.index]
                inside = tuple(position[item] for item in cap.items if item in position)
                caps += [Cap(inside, cap.limit, cap.where)] if inside else []
                continue
            touched = self.masks[rule.kind][list(items), rule.index]
            if rule.kind == "locked":
                locked_to[touched] = rule.index
                eligible[touched] = False
            eligible[touched, rule.index] = rule.kind == "locked"
        return place(eligible, caps, locked_to, locked_to, self.monitor) is None

    def explain(self) -> tuple[str, ...]:
        items: list[int] = list(range(len(self.block.items)))
        items = irreducible(items, lambda rest: self.conflicts(rest, self.rules), self.monitor)
        rules = irreducible(self.rules, lambda rest: self.conflicts(items, rest), self.monitor)
        # With fewer rules a lock may have become a plain item, and another item spare.
        items = irreducible(items, lambda rest: self.conflicts(rest, rules), self.monitor)
        instance = self.instance
        named = _items_words(instance, self.block.items[items].tolist())
        people = count(len(instance.people), "person")
        sentences = [f"Somebody must take {named}, and the team has {people}."]
        # People with the same rule on the same items share a sentence.
        alike: dict[tuple[str, tuple[int, ...]], list[str]] = {}
        for rule in rules:
            if rule.kind == "cap":
                cap = self.block.caps[rule.index]
                most = count(cap.limit, instance.item_noun)
                sentences.append(f"Nobody may get more than {most} {cap.where}.")
            else:
                touched = self.block.items[items][self.masks[rule.kind][items, rule.index]]
                key = (rule.kind, tuple(touched.tolist()))
                alike.setdefault(key, []).append(instance.people[rule.index])
        for (kind, touched_items), names in alike.items():
            sentences.append(rule_words(instance, kind, names, touched_items))
        return tuple(sentences)


def rule_words(instance: Instance, kind: str, names: Sequence[str], items: Sequence[int]) -> str:
    """A sentence saying that these people are away for, cannot do or are locked to these items."""
    who, what = join(names, limit=8), _items_words(instance, items)
    verb = "is" if len(names) == 1 else "are"
    if kind == "cannot":
        return f"{who} cannot do {what}."
    return f"{who} {verb} {'away for' if kind == 'away' else 'locked to'} {what}."


def _items_words(instance: Instance, items: Sequence[int]) -> str:
    first, last = (int(instance.round_of[item]) for item in (items[0], items[-1]))
    when = instance.round_name(first)
    if last != first:
        when += f" to {instance.round_name(last)}"
    labels = list(dict.fromkeys(f'"{instance.items[item]}"' for item in items))
    if len(labels) == len(items) <= 3:
        return f"{join(labels)} ({when})"
    return f"{count(len(items), instance.item_noun)} ({when}: {join(labels, limit=3)})"
