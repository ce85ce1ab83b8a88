"""How the rows that gave no duty are shown."""

from tempfair_core.cli.reading import reading_note
from tempfair_core.fairness.audit import audit
from tempfair_core.intake.document import skipped_cells
from tempfair_core.present.audit.report import html_report
from tests.intake.helpers import read
from tests.intake.saving import as_xlsx


def month(number, *extra):
    days = [[f"2027-0{number}-1{k}", name] for k, name in enumerate(["Ana", "Ben"] * 2)]
    return [["Date", "Who"], *extra, *days]


def test_a_skipped_row_shows_the_cells_of_its_own_sheet():
    sheets = {"March": month(3, ["2027-03-01", "-"]), "April": month(4, ["2027-04-01", "?"])}
    cells = skipped_cells(read(as_xlsx(sheets)), 9)
    assert cells == [["2027-03-01", "-"], ["2027-04-01", "?"]]


def test_days_off_do_not_hide_a_row_that_could_not_be_read():
    rows = [
        f"2027-03-{10 + day},{name},{['Early', 'Off'][(day + k) % 2]}"
        for day in range(9)
        for k, name in enumerate(["Ana", "Ben"])
    ]
    reading = read("\n".join(["Date,Name,Shift", *rows, "soon,Ana,Early"]).encode())
    first, second = reading_note(reading.project()).splitlines()[1:3]
    assert first.startswith("  Row 20: ")
    assert second.startswith("  Rows 3, 4, 7")
    assert second.endswith('"Off" is a day off.')


def test_one_skipped_row_is_no_reason_to_leave_its_sheet_out():
    sheets = {"March": [*month(3), ["soon", "Ana"], ["2027-03-20", "Ben"]], "April": month(4)}
    [doubt] = read(as_xlsx(sheets)).doubts
    assert [answer.label for answer in doubt.choices] == ["Leave it out"]


def test_the_report_folds_a_long_list_of_rows_and_keeps_them_all():
    rows = [f"{week},{['Ana', 'Ben', '-'][week % 3]}" for week in range(1, 121)]
    project = read("\n".join(["Round,Who", *rows]).encode()).project()
    numbers = ", ".join(map(str, range(3, 121, 3)))
    assert f"<summary>40 rows</summary>{numbers}<" in html_report(project, audit(project.instance))
