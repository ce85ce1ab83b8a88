"""xlsx, xls and ods workbooks."""

import io
import zipfile
from collections.abc import Iterable
from datetime import date, datetime, time
from itertools import chain, repeat

import numpy as np
from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from tempfair_core.intake.formats.extras import Extras, with_extras
from tempfair_core.intake.formats.ods import extras_in_ods
from tempfair_core.intake.formats.typed import as_text
from tempfair_core.intake.formats.xls import OldSheet, extras_in_xls, old_sheets
from tempfair_core.intake.formats.xlsx import extras_in_xlsx
from tempfair_core.intake.sheet import Sheet, check_cells
from tempfair_core.intake.vocabulary import RULES_SHEET
from tempfair_core.model.errors import InputError
from tempfair_core.model.limits import max_values

_UNPACKED_BYTES_PER_VALUE = 60
_MAX_SHEETS = 200
_LARGEST_LIST, _MOST_LISTS = 600, 6


def read_workbook(data: bytes) -> list[Sheet]:
    """Every visible sheet that has cells."""
    if data.startswith(b"PK"):
        _check_archive(data)
    sources = _sources(data)
    sheets, cells, extras = [], 0, _extras(data)
    for source in sources:
        if source.end is not None:
            height, width = source.end[0] + 1, source.end[1] + 1
            check_cells(height + cells // width, width)
            cells += height * width
            own = extras.get(source.name, Extras())
            own.merged = source.merged_cell_ranges or own.merged
            sheets.append(with_extras(_sheet(source, height, width), own))
    small = [sheet for sheet in sheets if sheet.codes.size <= _LARGEST_LIST][-_MOST_LISTS:]
    small += [sheet for sheet in sheets if sheet.is_mostly_colour() and sheet not in small]
    for sheet in sheets:
        sheet.beside = [other for other in small if other is not sheet]
        sheet.other_sheets = tuple(other.name for other in sheets if other is not sheet)
    return sheets


def _sources(data: bytes) -> Iterable[CalamineSheet | OldSheet]:
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    except PasswordError:
        raise InputError("This workbook has a password. Save a copy without one.") from None
    except CalamineError:
        if data.startswith(b"PK"):
            raise
        old = old_sheets(data)
        _check_count(len(old))
        return old
    names = [
        about.name
        for about in book.sheets_metadata
        if about.typ == SheetTypeEnum.WorkSheet
        and (about.visible == SheetVisibleEnum.Visible or about.name == RULES_SHEET)
    ]
    _check_count(len(names))
    return map(book.get_sheet_by_name, names)


def _check_count(sheets: int) -> None:
    if sheets > _MAX_SHEETS:
        raise InputError(f"This workbook has {sheets:,} sheets; the limit is {_MAX_SHEETS}.")


def _extras(data: bytes) -> dict[str, Extras]:
    if not data.startswith(b"PK"):
        return extras_in_xls(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return (extras_in_ods if "content.xml" in archive.namelist() else extras_in_xlsx)(archive)


def _check_archive(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
    if not any(part.filename.startswith(("xl/", "xl\\", "content.xml")) for part in parts):
        raise InputError("This is an archive or a document, not a workbook. Give the table itself.")
    unpacked = sum(part.file_size for part in parts)
    limit = 2**20 + _UNPACKED_BYTES_PER_VALUE * max_values()
    if unpacked > limit:
        raise InputError(
            f"This workbook unpacks to {unpacked >> 20:,} MB, and the limit is {limit >> 20:,} MB."
        )


def _sheet(source: CalamineSheet | OldSheet, height: int, width: int) -> Sheet:
    """The cells from A1, so that messages name those that the user sees."""
    numbers: list[int] = []

    def filled_rows() -> Iterable[list[str]]:
        for number, row in enumerate(source.iter_rows()):
            if row.count("") < len(row):  # a stray cell can leave a million empty rows
                numbers.append(number)
                yield list(chain(repeat("", width - len(row)), map(_text, row)))

    sheet = Sheet.of(filled_rows(), source.name)
    codes = np.zeros((height, width), dtype=np.int32)
    if numbers:
        codes[numbers] = sheet.codes
    sheet.codes = codes
    return sheet


def _text(value: object) -> str:
    """A time of 24:00 or more is the number 1 or more, which comes as a date in January 1900."""
    if isinstance(value, str):
        return value
    if isinstance(value, date) and value.year <= 1904 and value.month in (1, 12):
        moment = value if isinstance(value, datetime) else datetime.combine(value, time())
        length = moment - (datetime(1904, 1, 1) if value.year == 1904 else datetime(1899, 12, 31))
        if 0 <= length.days < 31:
            return as_text(length)
    return as_text(value)
