"""Every method and objective, under every mix of team rules, against enumeration."""

from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tempfair_core.solver import METHODS, Range, solve
from tests import brute, strategies
from tests.solver import reference
from tests.solver.reference import fair_plans, fairness, merit, problems, reported

OBJECTIVES = ("any", *reference.OF_FINAL_VALUES, "fewest-changes")
COMBINATIONS = [rules for size in range(7) for rules in combinations(reference.RULES, size)]


@given(strategies.team_instances(), st.integers(1, 3))
@settings(max_examples=25)
def test_the_quick_reference_agrees_with_the_definition(instance, level):
    plan = instance.assigned
    assert reference.is_fair(instance, plan, level) == brute.is_tef(instance, plan, level)


def check_every_method(instance, level, objectives, same_scale=False):
    lawful = brute.allocations(instance)
    plans = [plan for plan in lawful if reference.is_fair(instance, plan, level)]
    blocked = None if plans else reference.blocked_round(instance, level)
    for objective in objectives:
        merits = {plan: merit(instance, plan, objective, same_scale) for plan in lawful}
        for method in METHODS:
            result = solve(
                instance, fairness(level), objective, method, None, same_scale=same_scale
            )
            assert result.blocked_round == blocked
            assert bool(result.conflict) == (not lawful)
            if not plans:
                assert (result.status, result.allocation) == ("infeasible", None)
                check_fallback(instance, result.fallback, lawful)
                continue
            best = max(merits[plan] for plan in plans)
            assert (result.status, result.fallback) == ("optimal", None)
            assert result.allocation in plans
            assert merits[result.allocation] == best
            assert result.objective == result.bound == reported(instance, best, objective)
            if objective in reference.OF_FINAL_VALUES and level is not None:
                free = reported(instance, max(merits.values()), objective)
                assert result.unconstrained == Range(free, free)
            else:
                assert result.unconstrained is None


def check_fallback(instance, fallback, lawful):
    assert (fallback is not None) == bool(lawful)
    if fallback is not None:
        assert fallback.allocation in lawful
        assert fallback.level == max(brute.round_levels(instance, fallback.allocation))
        if fallback.kind == "least-level":
            assert fallback.proved
            assert not any(reference.is_fair(instance, plan, fallback.level - 1) for plan in lawful)


def check_every_objective(instance, level, same_scale=False):
    check_every_method(instance, level, [name for name in OBJECTIVES if name != "nash"], same_scale)
    check_every_method(reference.suited(instance, "nash"), level, ["nash"], same_scale)


@pytest.mark.parametrize("rules", COMBINATIONS, ids="+".join)
def test_every_method_and_objective_under_every_mix_of_team_rules(rules):
    instance = reference.problem("+".join(rules), rules, reference.SMALL, shapes=[(3, 4)])
    check_every_objective(instance, 1)


@pytest.mark.parametrize(("level", "same_scale"), [(1, False), (1, True), (2, False), (None, True)])
@pytest.mark.parametrize("kind", reference.VALUES)
def test_every_method_and_objective_on_every_kind_of_value(kind, level, same_scale):
    seed, shapes = f"{kind}{level}{same_scale}", [(1, 3), (2, 5), (2, 5), (3, 4)]
    check_every_objective(reference.problem(seed, None, [kind], shapes), level, same_scale)


@pytest.mark.parametrize("method", ["auto", "type-dp", "integer-dp"])
@given(problems("any"), reference.levels)
@settings(max_examples=15)
def test_any_function_of_the_final_value_matrix_is_maximised(method, instance, level):
    def odd(matrix):
        return matrix[0][-1] ** 2 - 3 * matrix[-1][0] + sum(matrix[0])

    def matrix_of(plan):
        people = range(len(instance.people))
        return [
            [
                sum(instance.values.at(k, i) for k, who in enumerate(plan) if who == j)
                for j in people
            ]
            for i in people
        ]

    result = solve(instance, fairness(level), odd, method, None)
    plans = fair_plans(instance, level)
    assert result.status == ("optimal" if plans else "infeasible")
    if plans:
        assert result.allocation in plans
        assert result.objective == odd(matrix_of(result.allocation))
        assert result.objective == max(odd(matrix_of(plan)) for plan in plans)
