"""Saving rows of text again, in the ways that spreadsheets and scripts do."""

import csv
import io
import re
import zipfile
from datetime import date
from xml.sax.saxutils import escape

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import xlwt


def rows_in(data):
    try:
        text = data.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("cp1252")
    separator = ";" if ";" in text.splitlines()[0] else ","
    return list(csv.reader(io.StringIO(text, newline=""), delimiter=separator))


def as_text(rows, separator=",", encoding="utf-8", **style):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, **style).writerows(rows)
    return text.getvalue().encode(encoding)


def typed(cell):
    """The cell as a spreadsheet holds it once it has been typed in."""
    if not isinstance(cell, str):
        return cell
    if re.fullmatch(r"\d{4}-\d\d-\d\d", cell):
        return date.fromisoformat(cell)
    return float(cell.replace(",", ".")) if re.fullmatch(r"-?\d+([.,]\d+)?", cell) else cell


def as_xlsx(sheets, merged=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else typed(cell) for cell in row])
        for cells in merged:
            sheet.merge_cells(cells)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def as_xls(sheets):
    book, dated = xlwt.Workbook(), xlwt.easyxf(num_format_str="DD/MM/YYYY")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for down, row in enumerate(rows):
            for across, cell in enumerate(map(typed, row)):
                sheet.write(down, across, cell, *[dated] * isinstance(cell, date))
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _ods_cell(cell):
    if cell == "":
        return "<table:table-cell/>"
    kind = 'office:value-type="string"'
    if isinstance(cell, date):
        kind = f'office:value-type="date" office:date-value="{cell}"'
    elif isinstance(cell, float):
        kind = f'office:value-type="float" office:value="{cell}"'
    lines = "".join(f"<text:p>{escape(line)}</text:p>" for line in str(cell).split("\n"))
    return f"<table:table-cell {kind}>{lines}</table:table-cell>"


def as_ods(sheets, repeat=1):
    tables = "".join(
        f'<table:table table:name="{name}">'
        + "".join(
            f'<table:table-row table:number-rows-repeated="{repeat}">'
            f"{''.join(_ods_cell(typed(cell)) for cell in row)}</table:table-row>"
            for row in rows
        )
        + "</table:table>"
        for name, rows in sheets.items()
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "manifest")
    )
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", f"<manifest:manifest {spaces}/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>{tables}"
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return file.getvalue()


def as_parquet(rows):
    """The first row gives the columns' names, as it does when pandas reads a CSV file."""
    names = [name or f"Unnamed: {position}" for position, name in enumerate(rows[0])]
    arrays = []
    for cells in zip(*(row + [""] * (len(names) - len(row)) for row in rows[1:]), strict=True):
        values = [None if cell == "" else typed(cell) for cell in cells]
        alike = len({type(value) for value in values} - {type(None)}) == 1
        arrays.append(pa.array(values if alike else [cell or None for cell in cells]))
    return parquet_bytes(pa.table(arrays, names=names))


def parquet_bytes(table):
    file = io.BytesIO()
    pq.write_table(table, file)
    return file.getvalue()


def _titled(rows):
    return [["Our team, 2nd floor"], [], *rows, [], ["Ask in the chat before swapping"]]


WAYS = {
    "UTF-8 with a mark": lambda rows: as_text(rows, encoding="utf-8-sig"),
    "Windows, semicolons": lambda rows: as_text(rows, ";", "cp1252"),
    "old Mac": lambda rows: as_text(rows, encoding="mac_roman", lineterminator="\r"),
    "DOS": lambda rows: as_text(rows, encoding="cp850"),
    "Unicode text": lambda rows: as_text(rows, "\t", "utf-16"),
    "UTF-16 without a mark": lambda rows: as_text(rows, encoding="utf-16-le"),
    "pasted": lambda rows: as_text(rows, "\t", lineterminator="\n").rstrip(b"\n"),
    "bars": lambda rows: as_text(rows, "|"),
    "all quoted": lambda rows: as_text(rows, quoting=csv.QUOTE_ALL),
    "separator stated": lambda rows: b"sep=;\r\n" + as_text(rows, ";"),
    "padded": lambda rows: as_text([[f" {cell} " for cell in row] for row in rows]),
    "spare columns": lambda rows: as_text([["", *row, "", ""] for row in rows]),
    "an empty row after each": lambda rows: as_text(rows, lineterminator="\r\r\n"),
    "title and note": lambda rows: as_text(_titled(rows)),
    "headings again": lambda rows: as_text([*rows[:6], rows[0], *rows[6:]]),
    "xlsx": lambda rows: as_xlsx({"Read me": [["Kept by the team lead"]], "Rota": _titled(rows)}),
    "xls": lambda rows: as_xls({"Rota": rows}),
    "ods": lambda rows: as_ods({"Rota": rows}),
    "Parquet": as_parquet,
}
