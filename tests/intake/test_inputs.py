"""Every file in tests/inputs gives its recorded answer, however it is saved."""

import json

import pytest

from tests.intake.helpers import command
from tests.intake.saving import WAYS, rows_in
from tests.paths import INPUTS, real_file

ANSWERS = json.loads((INPUTS / "answers.json").read_text("utf-8"))
TABLES = [name for name in ANSWERS if name.endswith(".csv")]


def check(path, name):
    expected = ANSWERS[name]["expect"]
    status, output, complaint = command("audit", path, "--json", *ANSWERS[name]["args"])
    if "refused_naming" in expected:
        assert (status, output) == (2, "")
        assert all(word in complaint for word in expected["refused_naming"])
        return None
    assert (status, complaint) == (0, "")
    result = json.loads(output)
    assert result["totals"] == expected["totals"]
    assert (result["items"], len(result["rounds"])) == (expected["items"], expected["rounds"])
    assert sum(entry["ef_level"] > 1 for entry in result["rounds"]) == expected["rounds_not_ef1"]
    return result


@pytest.mark.parametrize("name", ANSWERS)
def test_a_file_as_it_is(name, separate_process):
    if result := check(INPUTS / name, name):
        assert len(result["skipped"]) == ANSWERS[name]["expect"].get("skipped", 0)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("name", TABLES)
def test_a_file_saved_again(name, way, tmp_path):
    path = tmp_path / "saved"
    path.write_bytes(WAYS[way](rows_in((INPUTS / name).read_bytes())))
    check(path, name)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_the_calendar_saved_again(encoding, line_end, tmp_path):
    path = tmp_path / "saved.ics"
    lines = (INPUTS / "on-call.ics").read_text("utf-8").splitlines()
    path.write_bytes(line_end.join(lines).encode(encoding))
    check(path, "on-call.ics")


def test_the_resident_assistants_rota_needs_no_option():
    output = command("audit", real_file("resident-assistant-on-call.csv"))[1]
    assert "154 shifts, 7 people, 11 weeks, 0 rows skipped" in output
    assert "uneven in 10 of 11 weeks" in output
