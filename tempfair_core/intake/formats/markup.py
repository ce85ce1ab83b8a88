"""Tables in HTML and in XML Spreadsheet 2003, which many programs export under the name .xls."""

import re
from collections.abc import Iterator
from html.parser import HTMLParser

from tempfair_core.intake.formats.extras import Extras, with_extras
from tempfair_core.intake.sheet import Place, Sheet, check_cells

_START = re.compile(r"\s*<(?:[!?]|[a-z][\w:]*[ >/])", re.IGNORECASE)
_TABLE = re.compile(r"<(?:\w+:)?table\b", re.IGNORECASE)
_RULE = re.compile(r"\.([\w-]{1,40})\s*\{([^{}]{0,2000})\}")
_BACKGROUND = re.compile(r"background(?:-color)?:(?!white|#fff\b|#ffffff|transparent|none)([^;]+)")
_MOMENT = re.compile(r"(?:1899-12-31T(?=.)|(\d{4}-\d\d-\d\d)T)(\d\d:\d\d:\d\d)\.000")
_CELLS, _ROWS = ("td", "th", "cell"), ("tr", "row")
_STRIKING = ("s", "strike", "del")
_BREAKING = ("br", "p", "div", "li")
_UNSEEN = ("script", "style", "template", "comment", "title")


def has_markup_table(text: str) -> bool:
    """Whether this is HTML or XML Spreadsheet 2003, with a table in it."""
    return bool(_START.match(text) and _TABLE.search(text)) and "opendocument" not in text[:2000]


def read_markup(data: bytes) -> list[Sheet]:
    """A sheet for each table of this UTF-8 text, with the text before it as its first row."""
    parser = _Parser()
    text = re.sub(r"<!\[CDATA\[([^\]]*)\]\]>", _escaped, data.decode())
    # A workbook's styles are elements, where the parser expects the text of a page's.
    parser.feed(re.sub(r"(</?)Style\b", r"\1ss:Style", text) if "<Styles" in text else text)
    parser.close()
    sheets = [sheet for table in parser.tables if (sheet := table.sheet()).codes.any()]
    for number, sheet in enumerate(sheets if sheets[1:] else (), 1):
        sheet.name = sheet.name or f"Table {number}"
    return sheets


def _escaped(match: re.Match[str]) -> str:
    return match[1].replace("&", "&amp;").replace("<", "&lt;")


class _Table:
    def __init__(self, name: str, title: str) -> None:
        self.name, self.extras = name, Extras()
        self.runs: dict[Place, list[tuple[str, bool]]] = {(0, 0): [(title, False)]} if title else {}
        self.row, self.column, self.columns = -1 + bool(title), 0, 0
        self.cell: Place | None = None
        self.taken: dict[int, int] = {}  # column -> the last row that a merged cell covers

    def begin_cell(self, about: dict[str, str], style: str) -> None:
        self.row = max(self.row, 0)
        self.column = max(self.column, _number(about, "index") - 1)
        while self.taken.get(self.column, -1) >= self.row:
            self.column += 1
        down = max(_number(about, "rowspan") - 1, _number(about, "mergedown"))
        across = max(_number(about, "colspan") - 1, _number(about, "mergeacross"))
        check_cells(self.row + 1, self.column + across + 1)
        self.cell = place = self.row, self.column
        self.runs[place] = []
        self.column += across + 1
        if down or across:
            self.extras.merged.append((place, (self.row + down, self.column - 1)))
            self.taken |= dict.fromkeys(range(place[1], self.column), self.row + down)
        if colour := _BACKGROUND.search(style):
            self.extras.fills[place] = colour[1]

    def sheet(self) -> Sheet:
        height, width = (max((place[k] + 1 for place in self.runs), default=0) for k in (0, 1))
        check_cells(height, width)

        def rows() -> Iterator[list[str]]:
            for row in range(height):
                yield [_text(self.runs.get((row, column), [])) for column in range(width)]

        for place, runs in self.runs.items():
            self.extras.add_runs(place, runs)
        return with_extras(Sheet.of(rows(), self.name), self.extras)


def _number(about: dict[str, str], name: str) -> int:
    return int(about[name]) if re.fullmatch(r"[0-9]{1,7}", about.get(name, "")) else 0


def _text(runs: list[tuple[str, bool]]) -> str:
    text = "".join(part for part, _ in runs).strip()
    if moment := _MOMENT.fullmatch(text):
        return f"{moment[1]} {moment[2]}".removesuffix(" 00:00:00") if moment[1] else moment[2]
    return text


class _Parser(HTMLParser):
    """Both formats are rows of cells. Each style is held as CSS."""

    def __init__(self) -> None:
        super().__init__()
        self.tables: list[_Table] = []
        self.open: list[_Table] = []  # a table may lie in a cell of another
        self.styles: dict[str, str] = {}
        self.name = self.title = self.style = self.unseen = ""
        self.titling = self.in_workbook = False
        self.striking: list[str] = []  # the open elements that strike their text through

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag = tag.rpartition(":")[2]
        about = {key.rpartition(":")[2]: value or "" for key, value in attrs}
        named = (*about.get("class", "").split(), about.get("styleid", ""))
        own = [about.get("style", ""), *(self.styles.get(name, "") for name in named)]
        own += [f"background:{about['bgcolor']}"] if "bgcolor" in about else []
        style = ";".join(own).replace(" ", "").lower()
        hidden = "display:none" in style or about.get("hidden", "0") != "0"
        table = self.open[-1] if self.open else None
        if tag in _CELLS or tag in _ROWS:
            self.unseen *= self.unseen != "span"
            self.striking = [one for one in self.striking if one in _ROWS and tag in _CELLS]
        if tag in _STRIKING or "line-through" in style:
            self.striking.append(tag)
        if tag in _UNSEEN:
            self.unseen, self.style = tag, about.get("id", "")
        elif self.unseen == "style":
            self._add_to_style(about if tag in ("font", "interior") else {})
        elif tag == "worksheet":
            self.name, self.in_workbook = about.get("name", ""), True
        elif tag == "table":
            self.open.append(_Table(self.name, self.title.strip()))
            self.tables.append(self.open[-1])
            self.title = ""
        elif table is None:
            if re.fullmatch(r"h\d", tag):
                self.title, self.titling = "", True
        elif tag in _ROWS or tag == "caption":
            table.row, table.column = max(table.row + 1, _number(about, "index") - 1), 0
            table.extras.hidden_rows.update([table.row] * hidden)
            if tag == "caption":
                table.begin_cell({}, "")
        elif tag in _CELLS:
            table.begin_cell(about, style)
        elif tag == "column":
            first = max(table.columns, _number(about, "index") - 1)
            table.columns = min(first + _number(about, "span") + 1, 2**14)
            table.extras.hidden_columns.update(range(first, table.columns) if hidden else ())
        elif hidden and tag == "span":  # such as a key to sort by
            self.unseen = self.unseen or tag
        elif tag in _BREAKING and table.cell:
            table.runs[table.cell].append(("\n", False))

    def _add_to_style(self, about: dict[str, str]) -> None:
        css = ";line-through" * (about.get("strikethrough") == "1")
        css += f";background:{about.get('color', 'none')}" * (about.get("pattern") == "Solid")
        self.styles[self.style] = self.styles.get(self.style, "") + css

    def handle_endtag(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        self.unseen *= tag != self.unseen
        self.titling &= not re.fullmatch(r"h\d", tag)
        if tag in self.striking:
            self.striking.remove(tag)
        if tag == "table" and self.open:
            self.open.pop()
        elif tag in _CELLS and self.open:
            self.open[-1].cell = None

    def handle_data(self, data: str) -> None:
        if self.unseen == "style":
            self.styles.update(_RULE.findall(data))
        elif self.open and self.open[-1].cell and not self.unseen:
            text = data if self.in_workbook else re.sub(r"\s+", " ", data)
            self.open[-1].runs[self.open[-1].cell].append((text, bool(self.striking)))
        elif self.titling:
            self.title += data
