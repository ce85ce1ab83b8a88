"""What the usual reader of an xls workbook leaves out, or refuses."""

import io
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from tempfair_core.intake.formats.extras import MOST_MARKED, Extras, day_shown
from tempfair_core.intake.vocabulary import RULES_SHEET

_LAST_DAY = 2_900_000  # a later serial number is past the year 9999


class OldSheet:
    """A sheet's values, with as much of `CalamineSheet` as is used."""

    def __init__(self, sheet: Any) -> None:
        self._sheet, self.name = sheet, str(sheet.name)
        self.end = (sheet.nrows - 1, sheet.ncols - 1) if sheet.nrows and sheet.ncols else None
        self.merged_cell_ranges = [
            ((top, left), (below - 1, after - 1)) for top, below, left, after in sheet.merged_cells
        ]

    def iter_rows(self) -> Iterator[list[Any]]:
        for row in self._sheet.get_rows():
            yield [*map(self._value, row), *[""] * (self._sheet.ncols - len(row))]

    def _value(self, cell: Any) -> object:
        import xlrd

        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < _LAST_DAY:
            moment = xlrd.xldate_as_datetime(cell.value, self._sheet.book.datemode)
            return moment.time() if cell.value < 1 else moment
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        return "" if cell.ctype == xlrd.XL_CELL_ERROR else cell.value


def _open(data: bytes) -> Any:
    import xlrd  # only for the old format

    return xlrd.open_workbook(
        file_contents=data, ragged_rows=True, formatting_info=True, logfile=io.StringIO()
    )


def old_sheets(data: bytes) -> list[OldSheet]:
    """The visible sheets, read by xlrd, which copes with a file whose parts are out of order."""
    sheets = _open(data).sheets()
    return [OldSheet(one) for one in sheets if not one.visibility or one.name == RULES_SHEET]


def extras_in_xls(data: bytes) -> dict[str, Extras]:
    """By the name of the sheet."""
    try:
        book = _open(data)
    except Exception:  # it is stricter than the reader of the values, and raises many kinds
        return {}
    return {sheet.name: _extras(book, sheet) for sheet in book.sheets()}


def _extras(book: Any, sheet: Any) -> Extras:
    import xlrd

    extras = Extras(
        hidden_rows={row for row, about in sheet.rowinfo_map.items() if about.hidden},
        hidden_columns={column for column, about in sheet.colinfo_map.items() if about.hidden},
    )
    struck = {number for number, font in enumerate(book.font_list) if font.struck_out}
    for row in range(sheet.nrows):
        for column, cell in enumerate(sheet.row(row)):
            place, style = (row, column), book.xf_list[cell.xf_index]
            if cell.ctype == xlrd.XL_CELL_ERROR and len(extras.faults) < MOST_MARKED:
                extras.faults[place] = xlrd.error_text_from_code.get(cell.value, "#")
            elif cell.ctype == xlrd.XL_CELL_BLANK and style.background.fill_pattern == 1:
                colour = book.colour_map.get(style.background.pattern_colour_index)
                extras.fills[place] = colour if colour != (255, 255, 255) else None
            elif cell.ctype == xlrd.XL_CELL_DATE and cell.value < 32:
                code = book.format_map[style.format_key].format_str
                extras.shown[place] = day_shown(cell.value, code)
            if struck:
                text = str(cell.value)
                starts = [(0, style.font_index), *sheet.rich_text_runlist_map.get(place, ())]
                runs = pairwise([*starts, (len(text), 0)])
                extras.add_runs(place, [(text[a:b], font in struck) for (a, font), (b, _) in runs])
    return extras
