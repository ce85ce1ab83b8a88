"""Tables in Markdown, with whatever is written round them."""

import html
import re
from itertools import pairwise

from tempfair_core.intake.formats.extras import Extras, with_extras
from tempfair_core.intake.sheet import Sheet, check_cells

_RULE = re.compile(r"(?=.{0,2000}[|+])(?=.{0,2000}-)[-|+:> \t]{3,2000}")
_HEADING = re.compile(r" {0,3}#{1,6} +(.*)")
_BAR = re.compile(r"(?<!\\)\|")
_LINK = re.compile(r"!?\[([^\[\]]{0,200})\](?:\([^()]{0,500}\)|\[[^\[\]]{0,99}\])|\[\^\w{1,20}\]")
_STYLE = re.compile(r"(?<![\w\\])(\*{1,3}|_{1,3}|`)(?=\S)(.{1,200}?)(?<=\S)\1(?!\w)")
_TAG = re.compile(r"</?(?:a|b|i|u|em|strong|span|sup|sub|code|small|img)\b[^<>]{0,500}>")
_STRIKE = re.compile(r"~~|</?(?:s|del|strike)>")


def read_markdown(text: str) -> list[Sheet]:
    """A sheet for the tables with like headings, whose rows are the file's lines.

    There is none unless a line of dashes and bars stands under a row.
    """
    dashes = (match.start() for match in re.finditer(r"\n[|+:> \t]{0,9}-", text))
    first = next((at for at in dashes if "|" in text[text.rfind("\n", 0, at) + 1 : at]), None)
    if first is None:
        return []
    before = text[:first]
    if before.count('"') % 2 and re.search(r'[,;\t]"', before):
        return []  # it is within one cell of a CSV file, such as a ticket's description
    lines = re.split(r"\r\n?|\n", _without_comments(text))
    groups: dict[str, tuple[str, dict[int, list[str]]]] = {}
    rows, titles = dict[int, list[str]](), dict[int, list[str]]()
    in_table, bars, prose = False, 0, dict[int, str]()
    for number, (line, following) in enumerate(pairwise([*lines, ""])):
        if not in_table and "|" in line and _is_rule(following, line):
            title = next(reversed(titles.values()), [""])[0]
            shape = re.sub(r"[\d\s]", "", line).strip("|").lower()
            # A later table may have a column more, or one fewer.
            alike = (
                one
                for one in groups
                if f"{one}|".startswith(f"{shape}|") or shape.startswith(f"{one}|")
            )
            rows = groups.setdefault(next(alike, shape), (title, {}))[1]
            check_cells(len(lines), len(groups))
            bars = line.count("|")
            if not rows:  # a line of dashes may stand anywhere in a file with bars as separators
                earlier = [at for at, other in prose.items() if other.count("|") == bars]
                rows |= {at: _cells(prose.pop(at)) for at in earlier}
            rows |= titles | {number: _cells(line)}
            in_table, titles = True, {}
        elif _RULE.fullmatch(line):
            continue
        elif "|" in line and rows and (in_table or line[0] == "|" or line.count("|") == bars):
            rows |= titles | {number: _cells(line)}  # a table may go on after an empty line
            in_table, titles = True, {}
        elif heading := _HEADING.match(line):
            in_table, titles[number] = False, [_plain(heading[1])]
        else:
            in_table = False
            if any(map(str.isalpha, line)):
                prose[number] = line
    sheets = [_sheet(rows) for _, rows in groups.values()]
    names = [title for title, _ in groups.values()]
    for number, (sheet, name) in enumerate(zip(sheets, names, strict=True), 1):
        if len(sheets) > 1:
            sheet.name = name if name and names.count(name) == 1 else f"Table {number}"
        sheet.looks.notes = ["The text round the table is not read."] * bool(prose)
    return sheets


def _without_comments(text: str) -> str:
    """With the same lines."""
    start, *rest = text.split("<!--")
    parts = (part.partition("-->") for part in rest)
    return start + "".join(
        "\n" * comment.count("\n") + after if end else comment for comment, end, after in parts
    )


def _is_rule(line: str, above: str) -> bool:
    """Single dashes are a rule only under headings. In a roster they are days off."""
    return bool(_RULE.fullmatch(line)) and ("--" in line or line.count("|") == above.count("|"))


def _cells(line: str) -> list[str]:
    line = line.strip().lstrip("> ")
    return [_plain(cell) for cell in _BAR.split(line.removeprefix("|"))]


def _plain(text: str) -> str:
    if not re.search(r"[*_`\[<&\\]", text):
        return text.strip()
    text = _TAG.sub("", re.sub(r"<br ?/?>", "\n", _LINK.sub(lambda m: m[1] or "", text)))
    text = _STYLE.sub(r"\2", _STYLE.sub(r"\2", text))
    return html.unescape(re.sub(r"\\([^\w\s])", r"\1", text)).strip()


def _sheet(rows: dict[int, list[str]]) -> Sheet:
    extras = Extras()
    for number, cells in rows.items():
        for column, cell in enumerate(cells):
            if len(parts := _STRIKE.split(cell)) > 2:
                extras.add_runs((number, column), [(t, k % 2 > 0) for k, t in enumerate(parts)])
                cells[column] = "".join(parts)
    width = max(map(len, rows.values()))
    padded = ((rows.get(row, []) + [""] * width)[:width] for row in range(max(rows) + 1))
    sheet = Sheet.of(padded)
    sheet.separator = "|"
    return with_extras(sheet, extras)
