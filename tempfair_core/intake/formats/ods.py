"""What the library that reads an ods workbook's values leaves out."""

import io
import re
import zipfile
from collections.abc import Iterator
from itertools import product
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from tempfair_core.intake.formats.extras import MOST_COLOURED, MOST_MARKED, Extras

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_ERROR = re.compile(r"#[A-Z/0]+[!?]?|Err:\d+")
_WORTH_PARSING = (
    b"-spanned",
    b":formula",
    b":visibility",
    b'through-style="s',
    b'through-type="s',
    b'-value="1900',
)
_MOST_REPEATS = 10_000
_LONGEST_RUN = 400  # of like cells; a longer one only pads the sheet
Style = dict[str, str]


def extras_in_ods(archive: zipfile.ZipFile) -> dict[str, Extras]:
    """By the name of the sheet."""
    xml, found = archive.read("content.xml"), dict[str, Extras]()
    if len(xml) > 10 * MOST_COLOURED and not any(word in xml for word in _WORTH_PARSING):
        return found
    sheet, row, styles, usual = Extras(), 0, dict[str, Style](), list[str]()
    for event, element in ElementTree.iterparse(io.BytesIO(xml), ("start", "end")):
        if (event, element.tag) == ("start", f"{_TABLE}table"):
            sheet, row, usual = found.setdefault(element.get(f"{_TABLE}name", ""), Extras()), 0, []
        elif event == "start":
            continue
        elif element.tag.endswith("}style"):
            style = {k: v for part in element.iter() for k, v in _attributes(part).items()}
            styles[style.get("name", "")] = style
        elif element.tag == f"{_TABLE}table-column" and len(usual) < 2**14:
            columns = range(
                len(usual), len(usual) + min(_number(element, "columns-repeated"), 2**14)
            )
            usual += [element.get(f"{_TABLE}default-cell-style-name", "")] * len(columns)
            sheet.hidden_columns.update(columns if _is_hidden(element) else ())
        elif element.tag == f"{_TABLE}table-row":
            rows = range(row, row + _number(element, "rows-repeated"))
            sheet.hidden_rows.update(rows[:_MOST_REPEATS] if _is_hidden(element) else ())
            _read_row(element, rows, styles, usual, sheet)
            row = rows.stop
            element.clear()
    return found


def _read_row(
    cells: Element, rows: range, styles: dict[str, Style], usual: list[str], sheet: Extras
) -> None:
    """`usual` has each column's style, for the cells that name none."""
    end = 0
    for cell in cells:
        column, end = end, end + _number(cell, "columns-repeated")
        down, across = (_number(cell, f"{way}-spanned") - 1 for way in ("rows", "columns"))
        for top in rows[:_MOST_REPEATS] if down or across else ():
            sheet.merged.append(((top, column), (top + down, column + across)))
        if len(sheet.faults) < MOST_MARKED and (fault := _fault(cell)) is not None:
            sheet.faults[rows[0], column] = fault
        if max(len(rows), end - column) > _LONGEST_RUN:
            continue
        about = _attributes(cell)
        for place in product(rows, range(column, end)):
            style = styles.get(
                about.get("style-name") or "".join(usual[place[1] : place[1] + 1]), {}
            )
            if len(cell):
                sheet.add_runs(place, _runs(cell, styles, _is_struck(style, False)))
            elif len(sheet.fills) < MOST_COLOURED:
                colour = style.get("background-color")
                sheet.fills[place] = None if colour in ("transparent", "#ffffff") else colour
            if about.get("date-value", "").startswith(("1899-12-31", "1900-01")):
                sheet.shown[place] = cell.findtext("{*}p", "")  # a small number, shown as a day


def _attributes(element: Element) -> Style:
    return {key.rpartition("}")[2]: value for key, value in element.items()}


def _is_hidden(line: Element) -> bool:
    return line.get(f"{_TABLE}visibility", "visible") != "visible"


def _is_struck(style: Style, otherwise: bool) -> bool:
    line = style.get("text-line-through-style", style.get("text-line-through-type"))
    return otherwise if line is None else line != "none"


def _runs(element: Element, styles: dict[str, Style], struck: bool) -> Iterator[tuple[str, bool]]:
    for part in element:
        if (tag := part.tag.rpartition("}")[2]) != "annotation":
            own = _is_struck(styles.get(_attributes(part).get("style-name", ""), {}), struck)
            yield {"p": "\n", "s": " "}.get(tag, "") + (part.text or ""), own
            yield from _runs(part, styles, own)
        yield part.tail or "", struck


def _fault(cell: Element) -> str | None:
    """A formula's error, or "" if it has no saved result."""
    if cell.get(f"{_TABLE}formula") is None:
        return None
    if _ERROR.fullmatch(text := "".join(cell.itertext())):
        return text
    # A formula that came to the empty text still has a paragraph.
    return None if len(cell) or any(key.endswith("value-type") for key in cell.keys()) else ""


def _number(element: Element, name: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{name}", 1)))
