"""Spelling labels in a value table so that spreadsheets and TempFair both read them unchanged.

An apostrophe in front marks text that would otherwise be a formula, a keyword or tidied away.
"""

import re
from collections import Counter
from collections.abc import Sequence

from tempfair_core.intake import vocabulary
from tempfair_core.intake.cells import bare, clean, fold

_NEGATIVE_NUMBER = re.compile(r"-\d+(?:\.\d+)?")
_SEPARATOR = re.compile(r"(?:\\.|[^;])+", re.DOTALL)


def _needs_mark(text: str, heading: bool) -> bool:
    text = text.lstrip("'")
    if text != clean(text) or (
        text.startswith(("=", "+", "-", "@")) and not _NEGATIVE_NUMBER.fullmatch(text)
    ):
        return True
    keyword = heading and (bare(text) in vocabulary.RESERVED or vocabulary.is_missing(text))
    return bool(text) and (keyword or vocabulary.is_total(text))


def spell(text: str) -> str:
    """
    >>> spell("=SUM(A1)"), spell("Night shift")
    ("'=SUM(A1)", 'Night shift')
    """
    return f"'{text}" if _needs_mark(text, False) else text


def unspell(raw: str) -> str:
    return raw[1:] if raw.startswith("'") and _needs_mark(raw, False) else clean(raw)


def _with_twins(names: Sequence[str]) -> list[bool]:
    keys = [fold(name.lstrip("'")) for name in names]
    counts = Counter(keys)
    return [
        _needs_mark(name, True) or counts[key] > 1 for name, key in zip(names, keys, strict=True)
    ]


def spell_people(names: Sequence[str]) -> list[str]:
    """Also marks a person called "item", and people whose names differ only in case."""
    return [
        f"'{name}" if mark else name for name, mark in zip(names, _with_twins(names), strict=True)
    ]


def unspell_people(raw: Sequence[str]) -> list[str]:
    marks = zip(raw, _with_twins(raw), strict=True)
    return [text[1:] if mark and text.startswith("'") else clean(text) for text, mark in marks]


def join_names(spelled: Sequence[str]) -> str:
    return ";".join(re.sub(r"[\\;]", r"\\\g<0>", name) for name in spelled)


def split_names(cell: str) -> list[str]:
    r"""
    >>> split_names(r"Ana;R\;D")
    ['Ana', 'R;D']
    """
    return [re.sub(r"\\([\\;])", r"\1", part) for part in _SEPARATOR.findall(cell) if part.strip()]
