"""Every method and objective, under every mix of team rules, against enumeration."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tempfair_core.solve import solve
from tests import brute, strategies
from tests.solve import reference
from tests.solve.reference import fair_plans, fairness, merit, problems, reported

OBJECTIVES = ("any", *reference.OF_FINAL_VALUES, "fewest-changes")


@given(strategies.team_instances(), st.integers(1, 3))
@settings(max_examples=50)
def test_the_quick_reference_agrees_with_the_definition(instance, level):
    plan = instance.assigned
    assert reference.is_fair(instance, plan, level) == brute.is_tef(instance, plan, level)


@pytest.mark.parametrize("method", ["auto", "type-dp", "integer-dp", "cp-sat"])
@pytest.mark.parametrize("objective", OBJECTIVES)
@given(data=st.data(), level=reference.levels, same_scale=st.booleans())
@settings(max_examples=25)
def test_the_answer_is_the_best_fair_plan(method, objective, data, level, same_scale):
    instance = data.draw(problems(objective))
    result = solve(instance, fairness(level), objective, method, None, same_scale=same_scale)
    plans = fair_plans(instance, level)
    if not plans:
        assert (result.status, result.allocation) == ("infeasible", None)
        assert result.blocked_round == reference.blocked_round(instance, level)
        return
    best = max(merit(instance, plan, objective, same_scale) for plan in plans)
    assert result.status == "optimal"
    assert result.allocation in plans
    assert merit(instance, result.allocation, objective, same_scale) == best
    assert result.objective == result.bound == reported(instance, best, objective)
    if objective in reference.OF_FINAL_VALUES:
        free = max(merit(instance, p, objective, same_scale) for p in brute.allocations(instance))
        value = reported(instance, free, objective)
        assert result.unconstrained.low == result.unconstrained.high == value


@given(strategies.team_instances(people=(2, 3), items=(3, 6)), st.sampled_from(OBJECTIVES[:3]))
@settings(max_examples=80)
def test_no_plan_comes_with_the_least_level_a_recovery_or_a_conflict(instance, objective):
    result = solve(instance, objective=objective, time_limit=None)
    lawful = brute.allocations(instance)
    assert bool(result.conflict) == (not lawful)
    assert (result.fallback is not None) == (result.status == "infeasible" and bool(lawful))
    if result.fallback is not None:
        fallback = result.fallback
        assert fallback.allocation in lawful
        assert fallback.level == max(brute.round_levels(instance, fallback.allocation))
        if fallback.kind == "least-level":
            assert fallback.proved
            assert not fair_plans(instance, fallback.level - 1)


@pytest.mark.parametrize("method", ["auto", "type-dp", "integer-dp"])
@given(problems("any"), reference.levels)
@settings(max_examples=25)
def test_any_function_of_the_final_value_matrix_is_maximised(method, instance, level):
    def odd(matrix):
        return matrix[0][-1] ** 2 - 3 * matrix[-1][0] + sum(matrix[0])

    def matrix_of(plan):
        people = range(len(instance.people))
        return [
            [sum(instance.values.at(k, i) for k, who in enumerate(plan) if who == j) for j in people]
            for i in people
        ]

    result = solve(instance, fairness(level), odd, method, None)
    plans = fair_plans(instance, level)
    assert result.status == ("optimal" if plans else "infeasible")
    if plans:
        assert result.allocation in plans
        assert result.objective == odd(matrix_of(result.allocation))
        assert result.objective == max(odd(matrix_of(plan)) for plan in plans)
