import threading
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.measure import workload
from tempfair_core.model.errors import InputError
from tempfair_core.model.instance import Instance
from tempfair_core.model.monitor import Monitor
from tempfair_core.solver import check_pareto, pareto
from tests import brute, strategies
from tests.solver.reference import problems


def dominates(instance, other, plan):
    after, before = brute.own_values(instance, other), brute.own_values(instance, plan)
    return after != before and all(a >= b for a, b in zip(after, before, strict=True))


@st.composite
def instances_with_plans(draw):
    instance = draw(problems("any"))
    return instance, draw(strategies.allocations(instance))


@given(instances_with_plans())
@settings(max_examples=80)
def test_the_check_agrees_with_enumeration(case):
    instance, plan = case
    better = [other for other in brute.allocations(instance) if dominates(instance, other, plan)]
    result = check_pareto(instance, plan, None)
    assert result.status == ("improvable" if better else "optimal")
    if better:
        assert result.improvement in better
        after, before = (brute.own_values(instance, p) for p in (result.improvement, plan))
        rises = zip(instance.people, after, before, strict=True)
        assert result.gains == {name: a - b for name, a, b in rises if a > b}


@given(instances_with_plans())
@settings(max_examples=40)
def test_the_exact_search_alone_agrees_with_enumeration(case):
    instance, plan = case
    better = [other for other in brute.allocations(instance) if dominates(instance, other, plan)]
    found = pareto._search(instance, np.array(plan), Monitor())
    assert tuple(found) in better if better else found is None


@pytest.mark.parametrize("family", ["goods", "chores", "mixed"])
def test_a_large_plan_at_hidden_prices_is_proved_without_a_search(family, monkeypatch):
    monkeypatch.delattr(pareto, "_search")
    instance = workload(family, 6, 300)
    plan = (instance.values.scaled * np.array([10, 11, 13, 9, 12, 14])).argmax(axis=1)
    assert check_pareto(instance, plan.tolist(), None).status == "optimal"


def test_an_improvement_may_need_three_people():
    instance = Instance.from_rows(["A", "B", "C"], [[2, 0, 3], [3, 2, 0], [0, 3, 2]])
    result = check_pareto(instance, ["A", "B", "C"])
    assert (result.improvement, result.changed) == ((2, 0, 1), (0, 1, 2))


def test_items_not_yet_given_are_left_out():
    instance = Instance.from_rows(["A", "B"], [[9, 9], ["1/2", 0]])
    result = check_pareto(instance, [None, "B"])
    assert (result.improvement, result.gains) == ((None, 0), {"A": Fraction(1, 2)})
    with pytest.raises(InputError, match="no allocation"):
        check_pareto(instance, [None, None])


def test_a_cancelled_check_claims_nothing():
    cancel = threading.Event()
    cancel.set()
    result = check_pareto(workload("goods", 3, 9), [0, 1, 2] * 3, monitor=Monitor(cancel=cancel))
    assert (result.status, result.reason) == ("unknown", "The search was cancelled.")
