import io
import json
import os
import signal
import subprocess
import sys
import threading
from fractions import Fraction

import pytest

from tempfair_core import intake
from tempfair_core.cli import main
from tempfair_core.cli.progress import terminal_monitor
from tempfair_core.fairness.audit import audit
from tempfair_core.model.monitor import Progress
from tempfair_core.solver import METHODS
from tests.paths import CASES, ROOT

ANSWERS = json.loads((CASES / "answers.json").read_text())
LONG_CASE = "no-tef1-after-60-easy-items.csv"
PROMISED = {"status", "allocation", "objective", "bound", "blocked_round", "method"}
PERKS = "item,Ana,Ben\n" + "perk,10,1\n" * 4


@pytest.fixture
def solve(capsys, tmp_path):
    """Runs the command on a file, or on a table's text. Gives what it printed, or its error."""

    def run(source, *options, status=0):
        if isinstance(source, str):
            (path := tmp_path / "values.csv").write_text(source)
            source = path
        try:
            code = main(["solve", str(source), "--time-limit", "inf", *map(str, options)])
        except SystemExit as stop:
            code = stop.code
        out, err = capsys.readouterr()
        assert (code, out if status else err) == (status, "")
        return err if status else json.loads(out) if "--json" in options else out

    return run


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", [name for name in ANSWERS if name != LONG_CASE])
def test_the_stored_cases(solve, name, method):
    instance, answer = intake.read_file(CASES / name).instance, ANSWERS[name]
    for objective, value in {"any": None, **answer.get("best", {})}.items():
        result = solve(CASES / name, "--objective", objective, "--method", method, "--json")
        assert PROMISED <= set(result)
        assert result["blocked_round"] == answer["blocked_round"]
        assert method in ("auto", result["method"])
        assert result["objective"] == result["bound"] == (value and pytest.approx(value))
        if answer["tef1_exists"]:
            assert (result["status"], result["fallback"]) == ("optimal", None)
            assert audit(instance, result["allocation"]).tef1
        else:
            assert (result["status"], result["allocation"]) == ("infeasible", None)
            fallback = result["fallback"]
            assert audit(instance, fallback["allocation"]).level == fallback["level"] == 2
            assert fallback["proved"]


def test_no_plan_is_explained_and_the_fallback_written(solve, tmp_path):
    text = solve(CASES / LONG_CASE, "--output", out := tmp_path / "plan.csv")
    assert "No plan keeps everyone within one item of even after every round (proved)." in text
    assert "through round 67, but no way of handing out the items gets through round 68" in text
    assert "within 2 items of even after every round. No plan stays closer (proved)." in text
    assert f"The next best plan is in {out}." in text
    assert audit(intake.read_file(out).instance).level == 2


def test_the_output_reads_back_as_the_same_values_with_the_plan(solve, tmp_path):
    source, out = CASES / "long-decimals.csv", tmp_path / "plan.csv"
    result = solve(source, "--objective", "total", "--output", out, "--json")
    written = intake.read_file(out).instance
    assert written.values == intake.read_file(source).instance.values
    assert written.names(written.assigned) == result["allocation"]


def test_rules_in_conflict_are_named_and_nothing_is_written(solve, tmp_path):
    table = "round,item,Ana,Ben\n" + "1,desk,-1,-1\n" * 3
    text = solve(table, "--max-per-round", 1, "--output", out := tmp_path / "plan.csv")
    assert "No plan obeys all the team rules (proved)." in text
    assert "was not written" in text
    assert not out.exists()


def test_team_columns_and_options_are_honoured(solve):
    table = (
        "item,Ana,Ben,Cy,assigned_to,locked,away,cannot\n"
        "a,-1,-1,-1,Cy,yes,,\nb,-1,-1,-1,,,Ana,\nc,-1,-1,-1,,,,Ben\n"
    )
    result = solve(table, "--objective", "worst-off", "--share", "Ana=0.5", "--json")
    assert (result["allocation"], result["objective"]) == (["Cy", "Ben", "Ana"], -2)


def test_the_price_of_fairness_is_given_only_where_fairness_is_asked_for(solve):
    text = solve(PERKS, "--objective", "total")
    assert "The total value is 22, and no such plan does better (proved)." in text
    assert "would be 40, so fairness costs 18 (45.0%)." in text
    looser = solve(PERKS, "--objective", "total", "--fairness", "tef2", "--json")
    assert (looser["objective"], looser["unconstrained"]) == (31, [40, 40])
    assert (
        "fairness costs" not in solve(PERKS, "--objective", "total", "--fairness", "none").lower()
    )


def test_the_same_scale_says_that_values_are_points(solve):
    text = solve(PERKS, "--objective", "total", "--same-scale")
    assert "The total value is 400" in text
    assert "Values are in points" in text


def test_only_changes_are_listed_for_a_repair(solve):
    table = "item,Ana,Ben,assigned_to,locked\na,-1,-1,Ana,yes\nb,-1,-1,Ana,\n"
    text = solve(table, "--objective", "fewest-changes")
    assert "It takes 1 change," in text
    assert [line for line in text.splitlines() if line.startswith('  "')] == [
        '  "b" (round 2): Ben instead of Ana'
    ]


def test_the_pareto_check_shows_what_fairness_wastes(solve):
    options = CASES / "tef1-excludes-pareto.csv", "--pareto"
    result = solve(*options, "--json")["pareto"]
    assert result["status"] == "improvable"
    assert min(result["gains"].values()) > 0
    assert "nobody worse off. But the result is up to 2 items from even" in solve(*options)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        (["--time-limit", "1e-9"], "The time ran out."),
        (["--method", "type-dp", "--state-budget", "3"], "state budget"),
    ],
)
def test_stopping_early_is_an_answer_but_never_a_no(solve, options, reason):
    result = solve(CASES / "no-tef1-8-mixed.csv", *options, "--json")
    assert (result["status"], result["allocation"], result["blocked_round"]) == (
        "unknown",
        None,
        None,
    )
    assert reason in result["reason"]
    assert "but one may exist" in solve(CASES / "no-tef1-8-mixed.csv", *options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--fairness", "fair"], '"fair" is not a kind of fairness'),
        (["--objective", "sum"], "invalid choice"),
        (["--objective", "nash"], "is a burden for"),
        (["--objective", "fewest-changes"], "nothing to change"),
        (["--time-limit", "0"], "above 0"),
        (["--time-limit", "nan"], "above 0"),
        (["--share", "Nobody=1"], '"Nobody" is not one of the people'),
        (["--output", "no/such/folder/plan.csv"], "its folder does not exist"),
    ],
)
def test_bad_options_exit_2_with_the_cause(solve, options, message):
    assert message in solve(CASES / "no-tef1-8-mixed.csv", *options, status=2)


def test_two_processes_give_the_same_answer():
    command = [sys.executable, "-m", "tempfair_core", "solve", CASES / "no-mms-39-of-40.csv"]
    command += ["--objective", "worst-off", "--time-limit", "inf", "--json"]
    environments = ({**os.environ, "PYTHONHASHSEED": seed} for seed in "12")
    first, second = (
        {**json.loads(subprocess.check_output(command, cwd=ROOT, env=env)), "seconds": None}
        for env in environments
    )
    assert first == second
    assert first["objective"] == 39


class Terminal(io.StringIO):
    def __init__(self):
        super().__init__()
        self.shows_a_bound = threading.Event()

    def isatty(self):
        return True

    def flush(self):
        if "bound" in self.getvalue():
            self.shows_a_bound.set()


def test_a_terminal_shows_progress_on_one_line_that_is_then_cleared(monkeypatch):
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    monkeypatch.setenv("COLUMNS", "100")
    with terminal_monitor() as monitor:
        monitor.report(Progress("Improving", best=Fraction(-4425), bound=Fraction(-4391)))
        assert terminal.shows_a_bound.wait(60)
    shown = terminal.getvalue()
    assert "Improving, best -4,425, bound -4,391" in shown
    assert "\n" not in shown
    assert shown.split("\r")[-2].isspace()


def test_one_interrupt_keeps_the_best_so_far_and_a_second_quits():
    before = signal.getsignal(signal.SIGINT)
    with terminal_monitor() as monitor:
        signal.raise_signal(signal.SIGINT)
        assert monitor.stopped
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
    assert signal.getsignal(signal.SIGINT) == before
