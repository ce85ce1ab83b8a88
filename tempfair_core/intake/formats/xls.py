"""What the library that reads an xls workbook's values leaves out."""

import io
from itertools import pairwise
from typing import Any

from tempfair_core.intake.formats.extras import MOST_MARKED, Extras, day_shown


def extras_in_xls(data: bytes) -> dict[str, Extras]:
    """By the name of the sheet."""
    import xlrd  # only for the old format

    try:
        book = xlrd.open_workbook(
            file_contents=data, ragged_rows=True, formatting_info=True, logfile=io.StringIO()
        )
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
