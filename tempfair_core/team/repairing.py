"""What the Repair page asks of a worker."""

from dataclasses import dataclass

from tempfair_core.model.instance import Allocation, Instance
from tempfair_core.model.monitor import Monitor
from tempfair_core.solve import solve
from tempfair_core.solve.conflicts import rules_in_the_way
from tempfair_core.solve.result import SolveResult

_SECONDS_FOR_BLAME = 2


@dataclass(frozen=True)
class Repair:
    result: SolveResult
    in_the_way: tuple[str, ...] = ()  # team rules without which there would be a repair

    @property
    def allocation(self) -> Allocation | None:
        """The repair or, failing that, the fallback."""
        fallback = self.result.fallback
        return self.result.allocation or (fallback.allocation if fallback else None)


def repair(instance: Instance, seconds: float, monitor: Monitor) -> Repair:
    result = solve(instance, objective="fewest-changes", time_limit=seconds, monitor=monitor)
    if result.status != "infeasible" or result.conflict:
        return Repair(result)
    return Repair(result, rules_in_the_way(instance, 1, monitor.within(_SECONDS_FOR_BLAME)))
