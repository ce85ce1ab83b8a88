"""What the library that reads an xlsx workbook's values leaves out.

A long sheet is searched only for the styles that matter, which is much quicker than parsing it.
"""

import posixpath
import re
import zipfile
from collections.abc import Collection, Hashable, Iterator
from contextlib import suppress
from itertools import islice
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from tempfair_core.intake.cells import column_number
from tempfair_core.intake.formats.extras import MOST_COLOURED, MOST_MARKED, Extras, day_shown
from tempfair_core.intake.sheet import Place

_CELL = re.compile(rb"<(?:\w+:)?c ([^>]*[^/>])>(.*?)</(?:\w+:)?c>", re.DOTALL)
_PLACE = re.compile(rb'\br="([A-Z]{1,3})(\d{1,7})"')
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_VALUE = re.compile(rb"<(?:\w+:)?(?:v|t)(?: [^>]*)?>([^<]+)<")
_PREFIX = re.compile(rb"(?<=<)\w+:|(?<=</)\w+:")
_HIDDEN = re.compile(rb' hidden="(?:1|true)"')
Runs = list[tuple[str, bool | None]]  # None: as the cell's own font


def extras_in_xlsx(archive: zipfile.ZipFile) -> dict[str, Extras]:
    """By the name of the sheet."""
    # Some programs zip with backslashes, or change the case of a part's name.
    parts = {name.replace("\\", "/").lower(): name for name in archive.namelist()}

    def read(path: str) -> bytes:
        return archive.read(parts[path.lower()]) if path.lower() in parts else b"<missing/>"

    paths = {
        link.get("Id"): posixpath.join("xl", link.get("Target", "").replace("\\", "/")).lstrip("/")
        for link in ElementTree.fromstring(read("xl/_rels/workbook.xml.rels"))
    }
    styles = _Styles(read("xl/styles.xml"), read("xl/sharedStrings.xml"))
    found = {}
    for sheet in ElementTree.fromstring(read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        xml = read(paths.get(link, ""))
        extras = found[sheet.get("name", "")] = Extras(faults=_faults(xml))
        _find_hidden(xml, extras)
        styles.apply(xml, extras)
    return found


class _Styles:
    """The numbers of a workbook's styles that strike through, colour or show only a day."""

    def __init__(self, styles: bytes, strings: bytes) -> None:
        root = Element("missing")
        with suppress(ElementTree.ParseError):  # the values can be read without styles
            root = ElementTree.fromstring(styles)
        fonts = dict(enumerate(map(_is_struck, root.iterfind("{*}fonts/{*}font"))))
        fills = dict(enumerate(map(_colour, root.iterfind("{*}fills/{*}fill"))))
        formats = {
            one.get("numFmtId"): code
            for one in root.iterfind("{*}numFmts/{*}numFmt")
            if day_shown(1, code := one.get("formatCode", ""))
        }
        cells = list(enumerate(root.iterfind("{*}cellXfs/{*}xf")))
        self.struck = {k for k, xf in cells if fonts.get(int(xf.get("fontId", 0)))}
        self.fills = {k: fill for k, xf in cells if (fill := fills.get(int(xf.get("fillId", 0))))}
        self.days = {k: day for k, xf in cells if (day := formats.get(xf.get("numFmtId")))}
        texts = ElementTree.fromstring(strings) if b"strike" in strings else ()
        self.runs = {k: runs for k, text in enumerate(texts) if (runs := _runs(text))}

    def apply(self, xml: bytes, extras: Extras) -> None:
        if len(xml) < 30 * MOST_COLOURED:
            extras.fills = {place: self.fills[k] for place, k, _ in _styled(xml, self.fills)}
        for place, style, value in _styled(xml, self.days):
            if re.fullmatch(rb"\d\d?(?:\.0)?", value):
                extras.shown[place] = day_shown(float(value), self.days[style])
        whole = dict.fromkeys(place for place, _, value in _styled(xml, self.struck) if value)
        for place, runs in self._rich_cells(xml):
            own = whole.pop(place, False) is None
            extras.add_runs(place, [(text, own if on is None else on) for text, on in runs])
        extras.struck |= dict.fromkeys(islice(whole, MOST_MARKED), "")

    def _rich_cells(self, xml: bytes) -> Iterator[tuple[Place, Runs]]:
        for cell in _CELL.finditer(xml) if self.runs or b"strike" in xml else ():
            attributes, content = cell.groups()
            runs = None
            if b't="s"' in attributes and (value := _VALUE.search(content)):
                runs = self.runs.get(int(value[1]))
            elif b"strike" in content and b't="inlineStr"' in attributes:
                runs = _runs(ElementTree.fromstring(_PREFIX.sub(b"", content)))
            if runs and (place := _place(attributes)):
                yield place, runs


def _is_struck(font: Element) -> bool:
    strike = font.find("{*}strike")
    return strike is not None and strike.get("val") not in ("0", "false")


def _runs(text: Element) -> Runs:
    fonts = ((run, run.find("{*}rPr")) for run in text.iterfind("{*}r"))
    return [
        (run.findtext("{*}t", ""), None if font is None else _is_struck(font))
        for run, font in fonts
    ]


def _colour(fill: Element) -> Hashable:
    colour = fill.find("{*}patternFill[@patternType='solid']/{*}fgColor")
    if colour is None or colour.get("rgb", "").upper().endswith("FFFFFF"):
        return None
    white = colour.get("theme") == "0" and not float(colour.get("tint", 0))
    return None if white or colour.get("indexed") in ("1", "9", "64") else tuple(colour.items())


def _place(attributes: bytes) -> Place | None:
    place = _PLACE.search(attributes)
    return place and (int(place[2]) - 1, column_number(place[1].decode()) - 1)


def _tag_around(xml: bytes, at: int) -> bytes:
    return xml[xml.rfind(b"<", 0, at) : xml.find(b">", at) + 1]


def _styled(xml: bytes, styles: Collection[int]) -> Iterator[tuple[Place, int, bytes]]:
    """Each cell in one of these styles: its place, its style and any value."""
    pattern = rf' s="({"|".join(map(str, styles))})"'.encode()
    for match in re.finditer(pattern, xml) if styles else ():
        if place := _place(tag := _tag_around(xml, match.start())):
            cell = (
                None if tag.endswith(b"/>") else _CELL.match(xml, xml.rfind(b"<", 0, match.end()))
            )
            value = cell and _VALUE.search(cell[2])
            yield place, int(match[1]), value[1] if value else b""


def _find_hidden(xml: bytes, extras: Extras) -> None:
    for match in _HIDDEN.finditer(xml):
        numbers = dict(re.findall(rb' (r|min|max)="(\d{1,7})"', _tag_around(xml, match.start())))
        if b"r" in numbers:
            extras.hidden_rows.add(int(numbers[b"r"]) - 1)
        elif len(numbers) == 2:
            last = min(int(numbers[b"max"]), 2**14)
            extras.hidden_columns.update(range(int(numbers[b"min"]) - 1, last))


def _faults(xml: bytes) -> dict[Place, str]:
    """Errors, and formulas whose result was never saved. The library gives both as empty."""
    faults: dict[Place, str] = {}
    # Looking for plain bytes first is much quicker than the pattern alone.
    if b't="e"' not in xml and not ((b"<f" in xml or b":f" in xml) and _FORMULA.search(xml)):
        return faults
    for cell in _CELL.finditer(xml):
        attributes, content = cell.groups()
        error = b't="e"' in attributes
        if not error and not _FORMULA.search(content):
            continue
        value = _VALUE.search(content)
        # A formula that came to the empty text is saved as a string with no value.
        unsaved = not value and b't="str"' not in attributes
        if (error or unsaved) and (place := _place(attributes)):
            faults[place] = value[1][:20].decode(errors="replace") if value else ""
            if len(faults) == MOST_MARKED:
                break
    return faults
