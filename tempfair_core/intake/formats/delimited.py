"""Text files and pasted text: the encoding, the separator and the quoting."""

import codecs
import csv
import html
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from tempfair_core.intake.formats.east_asian import east_asian_encoding
from tempfair_core.intake.formats.markup import has_markup_table
from tempfair_core.intake.people.lexicon import is_spelled_as_name
from tempfair_core.intake.sheet import Sheet
from tempfair_core.intake.time.date_text import is_when
from tempfair_core.model.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LATIN = ("cp1252", "mac_roman", "cp1254", "cp1250", "cp850", "iso8859_2", "cp1257")
_OTHER_SCRIPTS = "cp1251 cp932 gb18030 euc_kr big5 cp1253 cp1255 cp1256 koi8_r".split()
# Encodings that a few names show by the range of their bytes, where statistics need more text.
_SPELLINGS = {
    "cp866": rb"(?=.*[\xa0-\xaf].*[\xa0-\xaf])(?:[\x80-\x9f]?[\xa0-\xaf\xe0-\xf1]+ )+",
    "cp1255": rb"(?:[\xe0-\xfa]+ )+",
    "cp874": rb"(?=.*[\xa1-\xbe].*[\xa1-\xbe])(?=(?:\S+ )*\S(?:\S\S)* )(?=.*[\xd2\xe0-\xe9])"
    rb"(?:[\xa1-\xda\xe0-\xec]+ )+",
}
# UTF-8 that was read as Western text, such as "JosÃ©".
_GARBLED = re.compile("(?<=[a-z])[ÃÄÅ][^\x00-\x7f\xa0]|(?<![A-Z]{2})[ÃÄÅ][^\x00-\x7f\xa0](?=[a-z])")
_SEPARATORS = "\t;,|"
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_FENCE = re.compile(r"^```\w*[ \t]*(?=\r|$)", re.MULTILINE)
_LISTINGS = [
    re.compile(rf"^(?:[-*•] )?({time})(?:{gap})", re.MULTILINE)
    for time, gap in ((r".{1,40}?", ": "), (r".{1,40}", " [-–—] "), (r"\S{1,40}", " +"))
]
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19\x1c-\x1f\x7f]")
_SIGNATURE = re.compile(
    r"(?s).?P?NG\r\n\x1a|GIF8[79]a|.{2,6}(?:JFIF|Exif)\x00|RIFF.{1,4}(?:WEBP|WAVE|AVI )|\x1f.\x08|"
    r"SQLite format 3\x00|\x00{3}.ftyp|\x7fELF|Rar!\x1a|BZh\d1AY|\{\\rtf|(?:II\*\x00|MM\x00\*)"
)
_SAMPLE = 200_000
EMBEDDED = "tempfair-rota"  # the element in which a month view carries its shifts as CSV


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """The text, and the name of its encoding if that had to be guessed."""
    if encoding is not None:
        try:
            if codecs.lookup(encoding).name in ("punycode", "idna") or "escape" in encoding.lower():
                raise LookupError
            return data.decode(encoding).encode(errors="replace").decode("utf-8-sig"), None
        except (LookupError, ValueError):
            raise InputError(f'The file cannot be read in the encoding "{encoding}".') from None
    for mark, name in _MARKS:
        if data.startswith(mark):
            return data.decode(name, errors="replace"), None
    start = data[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if even + odd > len(start) / 5 and max(even, odd) > 8 * min(even, odd):
        name = "utf-16-le" if odd > even else "utf-16-be"
        return data.decode(name, errors="replace"), None
    try:
        # Not final: a file that was cut off may end inside a character.
        decoder = codecs.getincrementaldecoder("utf-8-sig")()
        text = decoder.decode(data)
        if not (text.isascii() and decoder.getstate()[0]):
            return _mended(text), None
    except UnicodeDecodeError:
        pass
    name = _guess_encoding(data)
    if name in ("utf-8", *_LATIN) and re.search(rb"[\xc3-\xc5][\x80-\xbf]", data):
        # Two files that were joined may spell one name in two encodings.
        return "".join(_line(line, name) for line in data.splitlines(keepends=True)), name
    return data.decode(name, errors="replace"), name


def _line(line: bytes, otherwise: str) -> str:
    try:
        return line.decode("utf-8-sig")
    except UnicodeDecodeError:
        return line.decode(otherwise.replace("utf-8", "cp1252"), errors="replace")


def _mended(text: str) -> str:
    def letter(match: re.Match[str]) -> str:
        with suppress(UnicodeError):
            return match[0].encode("cp1252").decode()
        return match[0]

    return _GARBLED.sub(letter, text) if "Ã" in text else text


def _guess_encoding(data: bytes) -> str:
    """Statistics misjudge a few accented names, so Latin text is judged by its spelling."""
    words = re.findall(rb"[A-Za-z\x80-\xff]+", data[:_SAMPLE])
    unusual = list(dict.fromkeys(word for word in words if not word.isascii()))[:500]
    letters = b"".join(unusual)
    as_utf8 = letters.decode(errors="ignore")
    if sum(not letter.isascii() for letter in as_utf8) > 2 * (len(letters) - len(as_utf8.encode())):
        return "utf-8"
    if east_asian := east_asian_encoding(data[:_SAMPLE]):
        return east_asian
    foreign = [word for word in unusual if re.search(rb"[\x80-\xff]{3}", word)]
    if 2 * len(foreign) > len(unusual):
        for name, spelling in _SPELLINGS.items():
            if re.fullmatch(spelling, b"".join(word[:40] + b" " for word in foreign[:40])):
                return name
        from charset_normalizer import from_bytes

        lines = [line for line in data[:_SAMPLE].splitlines() if not line.isascii()]
        fields = (part for line in lines for part in re.split(rb"[,;\t]", line))
        sample = b" ".join(part for part in fields if not part.isascii())
        if (best := from_bytes(sample, cp_isolation=_OTHER_SCRIPTS).best()) is not None:
            return best.encoding.replace("euc_kr", "cp949")
    legacy = [word for word in unusual if word.decode(errors="ignore").encode() != word]

    def badness(name: str) -> int:
        # Most bytes are a letter in each of these, so known names tell them apart.
        known = sum(is_spelled_as_name(word.decode(name, errors="replace")) for word in legacy)
        return sum(_oddness(word, name) for word in legacy) - known

    return min(_LATIN, key=badness)


def _oddness(encoded: bytes, encoding: str) -> int:
    word = encoded.decode(encoding, errors="replace")
    odd = len(re.findall("[þðÞÐ]|ì.|øí", word))  # Turkish or Czech, taken for Western
    for position, letter in enumerate(word):
        if letter.isascii() or letter in "–—’“”€£\xa0":
            continue
        if unicodedata.category(letter) not in ("Ll", "Lu") or letter in "ƒµ":
            odd += 2
        elif letter.isupper() and position and not word.isupper():
            odd += 1
    return odd


def _is_binary(start: str) -> bool:
    """A few control characters can be pasted into a table, but they are never a fair part of it."""
    controls = len(_CONTROL.findall(start))
    if controls:
        controls += start.rstrip("\0").count("\0")
    return bool(_SIGNATURE.match(start)) or (controls > 2 and 25 * controls > min(len(start), 1000))


def rows_in(text: str) -> Iterator[list[str]]:
    """The rows of a long text, one at a time, with the separator that its start shows."""
    start = text[:_SAMPLE]
    if has_markup_table(start):
        return
    with suppress(csv.Error):  # reading it whole says where
        yield from _rows(text, max(_SEPARATORS, key=lambda mark: _regularity(start, mark)))


def read_text(text: str) -> Sheet:
    """The cells of a text file or of pasted text."""
    if _is_binary(text[:2000]):
        raise InputError(
            "This file is not a table. TempFair reads CSV, TSV, xlsx, xls, ods, Parquet, .ics and "
            "PrefLib's files."
        )
    if text.startswith("<!doctype") and (opening := f'<template id="{EMBEDDED}">') in text:
        text = html.unescape(text.rpartition(opening)[2].partition("</template>")[0])
    if re.match(
        r"\s*(?:%PDF|MIME-Version:|<!doctype|<html|<\?xml|\{\s*\"|\[\s*\{)",
        text[:200],
        re.IGNORECASE,
    ):
        raise InputError(
            "This file is a PDF, a web page, XML or JSON, not a table. "
            "Export it as CSV or xlsx, or copy the table and paste it."
        )
    if "```" in text:
        text = _FENCE.sub("", text)
    if stated := _SEPARATOR_LINE.match(text):
        separator, text = stated[1], text[stated.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda mark: _regularity(text[:_SAMPLE], mark))
    if separator not in _SEPARATORS + ":^~":
        raise InputError("The first line names a separator that TempFair does not read.")
    if separator not in text and re.search(r"\S {2,}\S", text[:_SAMPLE]):
        separator, text = "\t", re.sub(" {2,}", "\t", text)  # columns lined up with spaces
    elif (listing := _as_listing(text, separator)) is not None:
        separator, text = "\t", listing
    elif separator in ",;" and "[" in text and '"' not in text:
        text = _with_lists_whole(text, separator)
    sheet = Sheet.of(_checked_rows(text, separator))
    sheet.separator = separator
    sheet.unfinished_row = len(sheet.codes) if text[-1:].isalpha() else None
    if sheet.codes.shape[1] == 1 and _is_wrapped(sheet):
        return read_text("\n".join(sheet.raw[code] for code in sheet.codes[:, 0].tolist()))
    return sheet


def _is_wrapped(sheet: Sheet) -> bool:
    """Whether each row is one quoted cell, as after a CSV file was opened wrongly and saved."""
    lines = [sheet.raw[code] for code in sheet.codes[:50, 0].tolist() if code]
    return (
        len(lines) > 1
        and all(sheet.separator in line for line in lines)
        and not any('"' in line[:1] for line in lines[:1])
    )


def _as_listing(text: str, separator: str) -> str | None:
    """Lines typed like "5 Jan - Ana" or "Week 2: Ana, Ben", with a tab after the time."""
    lines = [line for line in text[:5000].splitlines() if line.strip()][:20]
    if 5 * sum(separator in line for line in lines) >= 4 * len(lines):
        return None
    for pattern in _LISTINGS:
        matches = [match for line in lines if (match := pattern.match(line))]
        if len(matches) > 1 and 3 * sum(is_when(match[1]) for match in matches) >= 2 * len(lines):
            return pattern.sub("\\1\t", text)
    return None


def _with_lists_whole(text: str, separator: str) -> str:
    """A list in square brackets is one cell, as in "Late -> [Ana, Ben]", though it is unquoted."""
    before = rf"(?:^|(?<={separator})|( ?(?:->|=>|→|:))) ?"
    listing = re.compile(rf"(?m){before}\[([^\[\]\r\n]{{0,2000}})\](?={separator}|\r|$)")
    if not any(separator in match[2] for match in listing.finditer(text[:_SAMPLE])):
        return text

    def whole(match: re.Match[str]) -> str:
        entries = (entry.strip(" '") for entry in match[2].split(separator))
        return f'{separator if match[1] else ""}"{"; ".join(entries)}"'

    return listing.sub(whole, text)


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)


def _checked_rows(text: str, separator: str) -> Iterator[list[str]]:
    """A quotation mark that is never closed would swallow the rows after it without a word."""
    number, last = 0, None
    try:
        for number, row in enumerate(_rows(text + "\n\x1e", separator)):  # noqa: B007
            if last is not None:
                yield last
            last = row
    except csv.Error:
        raise InputError(
            f"Row {number + 2} has a cell that is too long, or a quotation mark that is not closed."
        ) from None
    if last != ["\x1e"]:
        raise InputError(f"Row {number + 1} has a quotation mark that is never closed.")


def _regularity(sample: str, separator: str) -> tuple[float, bool]:
    """How many rows this separator splits into equally many fields."""
    try:
        rows = [row for row in islice(_rows(sample, separator), 300) if any(row)]
    except csv.Error:
        return 0, False
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return 0, separator == ","
    width, same = max(widths.items(), key=lambda entry: (entry[1], entry[0]))
    # Under the wrong separator, fields keep their quotation marks and the right separator.
    fields = [part for row in rows for part in row]
    stray = sum('"' in part or "\t" in part for part in fields) / len(fields)
    if separator == "," and all(re.match(r"[\d./-]+;", row[0]) for row in rows[1:]):
        stray = 1  # a spreadsheet has padded the lists of names in a file with semicolons
    return (same + widths.total()) * (1 - stray / 2) * (1 + min(width, 10) / 1000), False
