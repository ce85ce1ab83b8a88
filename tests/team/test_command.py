"""The smallest repair, recovery and conflicts through `tempfair solve`."""

import csv
import json

import pytest

from tempfair_core.cli import main
from tests.paths import INPUTS

FIELDS = {"status", "allocation", "objective", "bound", "blocked_round", "method"}


@pytest.fixture
def solve(capsys, tmp_path):
    """Runs the command on rows of round, assigned_to, away, cannot and locked."""

    def run(rows, *options):
        path = tmp_path / "rota.csv"
        heading = "item,Ana,Ben,Cy,round,assigned_to,away,cannot,locked"
        path.write_text("\n".join([heading, *(f"Desk,-1,-1,-1,{row}" for row in rows)]))
        status = main(["solve", str(path), *map(str, options)])
        out, err = capsys.readouterr()
        return status, err if status else json.loads(out) if "--json" in options else out

    return run


def weeks(*names):
    return [f"{week},{name},,," for week, name in enumerate(names, 1)]


def test_the_fewest_changes_are_counted_proved_and_listed(solve):
    rows = weeks("Ana", "Ana", "Cy", "Ben", "Ben", "Ben")
    status, answer = solve(rows, "--objective", "fewest-changes", "--json")
    assert status == 0 and set(answer) >= FIELDS
    assert (answer["status"], answer["objective"], answer["bound"]) == ("optimal", 3, 3)
    assert answer["blocked_round"] is None and answer["fallback"] is None
    plan = answer["allocation"]
    assert set(plan[:3]) == set(plan[3:]) == {"Ana", "Ben", "Cy"}
    assert solve(rows, "--objective", "fewest-changes")[1].count("instead of") == 3


def test_a_share_and_a_looser_level_change_the_answer(solve):
    rows, fewest = weeks("Ana", "Ben", "Cy", "Ana", "Ana"), ("--objective", "fewest-changes")
    assert solve(rows, *fewest, "--json")[1]["objective"] == 1
    assert solve(rows, *fewest, "--json", "--share", "Ana=2")[1]["objective"] == 0
    assert solve(rows, *fewest, "--json", "--fairness", "tef2")[1]["objective"] == 0


def test_a_repaired_file_passes_the_audit(capsys, tmp_path):
    source, output = str(INPUTS / "log-sorted-as-text.csv"), str(tmp_path / "out.csv")
    assert main(["solve", source, "--objective", "fewest-changes", "--output", output]) == 0
    capsys.readouterr()
    assert main(["audit", output, "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert (answer["tef1"], answer["items"]) == (True, 24)


def test_without_recipients_there_is_nothing_to_repair(solve):
    status, message = solve(weeks("", ""), "--objective", "fewest-changes")
    assert status == 2 and "assigned_to" in message


UNEVEN_PAST = ["1,Ana,,,yes", "1,Ben,,,yes"] * 6 + [f"{2 + k // 3},,,," for k in range(15)]


@pytest.mark.parametrize(("options", "back"), [((), "3"), (("--max-per-round", 2), "5")])
def test_a_recovery_is_a_fallback_and_the_status_stays_infeasible(solve, options, back):
    status, answer = solve(UNEVEN_PAST, "--json", *options)
    assert (status, answer["status"], answer["blocked_round"]) == (0, "infeasible", "1")
    assert answer["allocation"] is None and answer["objective"] is None
    fallback = answer["fallback"]
    assert (fallback["kind"], fallback["proved"]) == ("recovery", True)
    assert fallback["recovered_round"] == back
    assert fallback["allocation"][:12] == ["Ana", "Ben"] * 6


def test_the_summary_says_when_it_recovers_and_the_plan_is_written(solve, tmp_path):
    _, summary = solve(UNEVEN_PAST, "--output", tmp_path / "out.csv")
    assert "after round 3" in summary
    with (tmp_path / "out.csv").open() as file:
        assert [row["assigned_to"] for row in csv.DictReader(file)][12:17] == ["Cy"] * 5


def test_rules_in_conflict_are_named(solve):
    status, summary = solve(["1,,,,", "2,,Ana,Ben;Cy,"])
    assert status == 0
    assert 'Ana is away for "Desk" (round 2).' in summary and "Ben and Cy cannot do" in summary
