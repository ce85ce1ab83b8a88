"""The text of a cell: tidied for showing, and reduced for comparing."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import lru_cache, wraps
from typing import TypeVar

from tempfair_core.model.items import Cell

# Joiners stay, since they are part of words in Persian and of many emoji.
_INVISIBLE = re.compile(
    r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1b\x7f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]"
)
_NOT_A_WORD = re.compile(r"[\W_]+")
_RUN_TOGETHER = re.compile(
    r"^(created|updated|assigned|assignee|reporter|story|start|end|due|shift|staff|employee|user)"
    r"(at|on|to|id|name|points|date|time|type)$"
)
_AFTER_INITIAL = re.compile(r"(?<=\b\w)\. ?(?=\w\w)")
_ACCENTS = re.compile(r"[\u0300-\u036f]")
_Result = TypeVar("_Result")


def memoised(function: Callable[[str], _Result]) -> Callable[[str], _Result]:
    """Keep a function's results for short texts, since every rival reading asks about the same."""
    cached = lru_cache(maxsize=4096)(function)

    @wraps(function)
    def call(text: str) -> _Result:
        return cached(text) if len(text) <= 80 else function(text)

    return call


def clean(text: str) -> str:
    """One line, without padding or invisible characters."""
    if text.isascii() and text.isprintable():
        return " ".join(text.split()) if "  " in text else text.strip()
    text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split()) if " " in text or not text.isprintable() else text


def unescaped(text: str) -> str:
    """Less the apostrophe that keeps a spreadsheet from running "=Max" as a formula."""
    return text[1:] if text[:1] == "'" and looks_like_formula(text[1:]) else text


def looks_like_formula(text: str) -> bool:
    """Whether a spreadsheet would run it. A dash, a number or a range of hours is safe."""
    return bool(re.match(r"\s*[=+@-].*[^\d\s.,:-]", text, re.DOTALL))


def fold(text: str) -> str:
    """Equal for texts that differ only in case, padding or character width. Accents count."""
    text = clean(text)
    if text.isascii():
        return text.lower()
    return unicodedata.normalize("NFKC", text).casefold().replace("’", "'")


def name_key(name: str) -> str:
    """Equal for spellings of a name that differ in case, padding or the stops of its initials.

    >>> name_key("D. Ashton") == name_key("d ashton.") == name_key("D.Ashton")
    True
    """
    text = fold(name)
    return (_AFTER_INITIAL.sub(" ", text).rstrip(".") or ".") if "." in text else text or "."


@memoised
def bare(text: str) -> str:
    """Only the words, in lower case and without accents: the form that word lists hold.

    >>> bare(" Durée_(min) ")
    'duree min'
    """
    text = fold(text)
    if not text.isascii():
        text = unicodedata.normalize("NFC", _ACCENTS.sub("", unicodedata.normalize("NFD", text)))
    return _NOT_A_WORD.sub(" ", text).strip()


@memoised
def heading_words(text: str) -> str:
    """`bare`, for a heading that a program may have written.

    >>> heading_words("createdAt")
    'created at'
    """
    words = bare(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:120]))
    return _RUN_TOGETHER.sub(r"\1 \2", words)


def without_remark(text: str) -> str:
    """The text less what follows it in brackets, as in "Ana (from Tuesday)"."""
    return re.sub(r" ?\([^()]*\)$", "", text)


def quoted(text: str) -> str:
    """A cell as a message quotes it."""
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'


def listed(texts: Iterable[object], limit: int = 8) -> str:
    """Cells or row numbers as a message lists them."""
    parts = [quoted(text) if isinstance(text, str) else str(text) for text in texts]
    more = f" and {len(parts) - limit:,} more" if len(parts) > limit else ""
    return ", ".join(parts[:limit]) + more


def place_of(cell: Cell) -> str:
    """A cell's name in a spreadsheet, such as B7."""
    return f"{column_letter(cell.column - 1)}{cell.row}"


def column_number(letters: str) -> int:
    """From 1 for "A"; 0 for no letters."""
    number = 0
    for letter in letters:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number


@lru_cache(maxsize=1024)
def column_letter(position: int) -> str:
    """A column's name in a spreadsheet.

    >>> column_letter(0), column_letter(27)
    ('A', 'AB')
    """
    before, last = divmod(position, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)
