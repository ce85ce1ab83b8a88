"""Encodings, workbooks and Parquet files."""

from datetime import datetime, time, timedelta
from decimal import Decimal

import pandas as pd
import pyarrow as pa
import pytest

from tests.intake.helpers import cases, read, refusal, rows_of, story
from tests.intake.saving import as_ods, as_xls, as_xlsx, parquet_bytes

JANUARY = [["Date", "Who"], ["2026-01-05", "Ife"], ["2026-01-12", "Oz"]]
FEBRUARY = [["Date", "Who"], ["2026-02-02", "Oz"], ["2026-02-09", "Oz"]]
TALLY = [["Name", "Shifts", "Nights"], ["Ife", "1", "0"], ["Oz", "1", "1"]]


@cases(
    {
        "cp1252": ("cp1252", "Chloé Søren Müller Iñigo"),
        "latin-1, one accent": ("latin-1", "José Ana"),
        "mac_roman": ("mac_roman", "Chloé Søren Müller Iñigo"),
        "cp1250, Polish": ("cp1250", "Łukasz Małgorzata Paweł Michał"),
        "cp1250, Czech": ("cp1250", "Jiří Tomáš Kateřina Zdeněk"),
        "cp1257, Latvian": ("cp1257", "Jānis Līga Ēriks Mārtiņš"),
        "cp1257, Lithuanian": ("cp1257", "Eglė Rūta Šarūnas Živilė"),
        "cp1254": ("cp1254", "Ayşe Çağla Gökhan Şule"),
        "cp1251": ("cp1251", "Иван Мария Ольга Дмитрий"),
        "cp1253": ("cp1253", "Γιώργος Μαρία Ελένη Δημήτρης"),
        "cp932": ("cp932", "田中 鈴木 佐藤 さくら"),
        "gb18030": ("gb18030", "张伟 王芳 李娜 刘洋"),
        "cp949": ("cp949", "김민준 이서연 박지훈 최수빈"),
        "utf-32": ("utf-32", "Chloé 张伟"),
    }
)
def test_names_survive_their_encoding(case):
    encoding, names = case
    text = "Week,Who\n" + "".join(f"{n},{name}\n" for n, name in enumerate(names.split() * 3, 1))
    assert set(read(text.encode(encoding)).instance.people) == set(names.split())


def test_an_encoding_can_be_named():
    data = "Week,Who\n1,Žofia\n".encode("iso8859-2")
    assert read(data, encoding="iso8859-2").instance.people == ("Žofia",)
    assert "klingon" in refusal(data, encoding="klingon")


@pytest.mark.parametrize("save", [as_xlsx, as_xls, as_ods])
def test_the_sheet_is_asked_for_only_where_several_have_duties(save):
    assert story(read(save({"Totals": TALLY, "Rota": JANUARY}))) == "Ife | Oz"
    data = save({"Jan": JANUARY, "Feb": FEBRUARY})
    assert story(read(data)) == story(read(data, sheet=("Jan", "Feb"))) == "Ife | Oz | Oz | Oz"
    other_team = [[text.replace("Ife", "Uzo").replace("Oz", "Yaw") for text in r] for r in JANUARY]
    assert "--sheet East or --sheet West" in refusal(save({"East": JANUARY, "West": other_team}))
    assert story(read(data, sheet="feb")) == story(read(data, sheet="2")) == "Oz | Oz"
    assert refusal(data, sheet="Mar") == 'There is no sheet "Mar". The sheets are "Jan", "Feb".'


def test_a_workbook_is_read_in_a_process_of_its_own(separate_process):
    assert story(read(as_xlsx({"Rota": JANUARY}))) == "Ife | Oz"
    assert "damaged" in refusal(as_xlsx({"Rota": JANUARY})[:-30])


def test_rows_keep_the_numbers_that_the_spreadsheet_shows():
    rows = [[], [], *(["", *row] for row in JANUARY)]
    assert read(as_xlsx({"Rota": rows})).instance.source_rows == (4, 5)


def test_a_merged_cell_holds_for_all_that_it_covers():
    rows = [["Date", "Early", "Late"], ["2026-01-05", "Ife", "Oz"], ["2026-01-06", "", "Uzo"]]
    assert story(read(as_xlsx({"Rota": rows}, ["B2:B3"]))) == "Ife Oz | Ife Uzo"
    rows = [["Name", "2026-01-05", "2026-01-06"], ["Ife", "Night", ""], ["Oz", "", "Day"]]
    assert story(read(as_xlsx({"Rota": rows}, ["B2:C2"]))) == "Ife | Ife Oz"


def test_typed_cells():
    rows = [
        ["When", "Who", "Duration"],
        [datetime(2026, 1, 5, 18), "Oz", timedelta(hours=26)],
        [datetime(2026, 1, 5, 9), "Ife", time(1, 30)],
    ]
    assert story(read(as_xlsx({"Log": rows}))) == "Ife:1.5 Oz:26"
    assert rows_of(read(as_xlsx({"Values": [["Ife", "Oz"], [0.1 + 0.2, 1e-7]]}))) == [
        ["0.3", "0.0000001"]
    ]


def test_the_types_of_a_parquet_file():
    table = pa.table(
        {
            "created": pa.array(
                [datetime(2026, 1, 6), datetime(2026, 1, 5, 9)], pa.timestamp("ns")
            ),
            "assignees": [["Ife", "Oz"], ["Oz"]],
            "kind": pa.array(["Bug", "Bug"]).dictionary_encode(),
            "hours": [Decimal("1.50"), None],
            "details": [{"size": 1}, None],
            "nothing": [None, None],
        }
    )
    assert story(read(parquet_bytes(table))) == "Oz | Ife:1.5 Oz:1.5"
    narrow = pa.table({"Ife": pa.array([0.1], pa.float32()), "Oz": [2**62 + 1]})
    assert rows_of(read(parquet_bytes(narrow))) == [["0.1", str(2**62 + 1)]]


def test_what_pandas_adds_to_a_file_is_not_read_as_data():
    frame = pd.DataFrame({"item": ["a", "b"], "Ife": [1, 3], "Oz": [2, 4]}, index=[7, 3])
    for data in (frame.to_parquet(), frame.to_csv().encode(), frame.set_index("item").to_parquet()):
        reading = read(data)
        assert (reading.instance.items, rows_of(reading)) == (("a", "b"), [["1", "2"], ["3", "4"]])


@cases(
    {
        "PDF": b"%PDF-1.7\n1 0 obj",
        "JSON": b'[{"who": "Ife"}]',
        "picture": b"\x89PNG\r\n\x1a\n" + bytes(range(256)) * 4,
    }
)
def test_a_file_that_is_no_table_is_called_so(case):
    assert "not a table" in refusal(case)
