"""The shares, and side by side against them: the current allocation, each rule's, and the best."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal

from tempfair_core.fairness.audit import Audit
from tempfair_core.model.errors import InputError
from tempfair_core.model.instance import Allocation, Instance
from tempfair_core.model.monitor import Monitor, Progress
from tempfair_core.rules import RULES, simulate
from tempfair_core.shares.maximin import Shares, ShareSearch
from tempfair_core.shares.standing import Extreme, against_shares
from tempfair_core.solve.result import SolveResult
from tempfair_core.solve.tmms import least_shortfall, solve_shares

Source = Literal["current", "rule", "best", "best-tef1"]
_GLANCE_SECONDS = 0.4


@dataclass(frozen=True)
class Entry:
    """One allocation in the comparison. Where there is none, `refusal` or `result` says why."""

    source: Source
    rule: str = ""
    allocation: Allocation | None = None
    refusal: str = ""
    result: SolveResult | None = None
    tmms: bool | None = None
    tef1: bool | None = None
    factor: Extreme | None = None
    shortfall: Extreme | None = None


@dataclass(frozen=True, eq=False)
class Comparison:
    shares: Shares
    existence: SolveResult  # of a plan that gives everyone her share after every round
    entries: tuple[Entry, ...]

    def entry(self, source: Source) -> Entry | None:
        return next((entry for entry in self.entries if entry.source == source), None)


def glance(instance: Instance) -> Shares:
    """The shares as far as a moment's work takes them, without loading OR-Tools."""
    return ShareSearch(instance, relaxing=False).run(Monitor().within(_GLANCE_SECONDS))


def compare(instance: Instance, time_limit: float, monitor: Monitor | None = None) -> Comparison:
    """Each step takes part of the time that is left, so that every one of them gets a turn."""
    whole = (monitor or Monitor()).within(time_limit)

    def step(stage: str, done: float, part: float) -> Monitor:
        """The steps' own values and plans answer different questions, so none is passed on."""

        def report(progress: Progress) -> None:
            whole.report(Progress(stage, done + (1 - done) * part * (progress.done or 0)))

        whole.report(Progress(stage, done))
        return Monitor(report, whole.cancel, whole.deadline).within(whole.remaining * part)

    search = ShareSearch(instance)
    search.run(step("Working out everyone's shares", 0, 0.4))
    entries = [Entry("current", allocation=instance.assigned)] if instance.assigned else []
    trying = step("Trying each rule", 0.4, 0.3)
    entries += [_by_rule(instance, rule, trying) for rule in RULES]
    deciding = step("Looking for a plan that gives everyone their share", 0.5, 0.3)
    existence = solve_shares(instance, "tmms", "any", "auto", deciding, share_search=search)
    fairness = "none" if existence.allocation is None else "tmms"
    best = _closest(instance, fairness, search, step("Looking for the best plan", 0.6, 0.5))
    if best.allocation is None and existence.allocation is not None:
        best = SolveResult("feasible", existence.allocation, reason=best.reason)
    if best.status == "optimal" and Audit(instance, best.allocation or ()).tef1:
        best_tef1 = best
    else:
        stage = "Looking for the best plan that stays within one item of even"
        best_tef1 = _closest(instance, "tef1", search, step(stage, 0.8, 0.9))
    entries.append(Entry("best", allocation=best.allocation, result=best))
    entries.append(Entry("best-tef1", allocation=best_tef1.allocation, result=best_tef1))
    shares = search.shares()
    return Comparison(shares, existence, tuple(_measured(instance, shares, e) for e in entries))


def _by_rule(instance: Instance, rule: str, monitor: Monitor) -> Entry:
    if monitor.stopped:
        return Entry("rule", rule, refusal="The search stopped before this rule was tried.")
    try:
        return Entry("rule", rule, simulate(instance, rule).allocation)
    except InputError as error:
        return Entry("rule", rule, refusal=str(error))


def _closest(
    instance: Instance, fairness: str, search: ShareSearch, monitor: Monitor
) -> SolveResult:
    if instance.values.all_goods or instance.values.all_chores:
        return solve_shares(instance, fairness, "alpha", "auto", monitor, share_search=search)
    return least_shortfall(instance, fairness, monitor, search)


def _measured(instance: Instance, shares: Shares, entry: Entry) -> Entry:
    if entry.allocation is None:
        return entry
    standing = against_shares(instance, shares, entry.allocation)
    return replace(
        entry,
        tmms=standing.tmms,
        tef1=Audit(instance, entry.allocation).tef1,
        factor=standing.factor,
        shortfall=standing.shortfall,
    )
