"""Which words are names and which are ordinary words, by the lists that Faker has for each country.

The lists are wide and not clean, so one word proves nothing. They are evidence about a column.
"""

import pkgutil
import re
from collections.abc import Iterator
from functools import cache
from importlib import import_module
from types import ModuleType

from tempfair_core.intake import vocabulary
from tempfair_core.intake.cells import bare, fold

_WORD = re.compile(r"[^\s.,:;/()\[\]_'\"!?*+&-]+")
_NAME_LIST = re.compile(r"(?:first|middle|last)\w*_names\w*")
_MADE_UP_WORDS = ("la", "en_PH")  # lorem ipsum, and a copy of the English list


def _entries(package: ModuleType, lists: re.Pattern[str]) -> Iterator[str]:
    for locale in pkgutil.iter_modules(package.__path__):
        if locale.name not in _MADE_UP_WORDS:
            source = import_module(f"{package.__name__}.{locale.name}").Provider
            for name, entries in vars(source).items():
                if lists.fullmatch(name) and isinstance(entries, tuple | list | dict):
                    yield from (entry.casefold() for entry in entries if isinstance(entry, str))


@cache
def _ordinary() -> frozenset[str]:
    from faker.providers import lorem  # slow, so it waits until it is needed

    return frozenset(_entries(lorem, re.compile("word_list"))) | vocabulary.KNOWN


@cache
def _names() -> frozenset[str]:
    from faker.providers import person

    return frozenset(_entries(person, _NAME_LIST))


def load() -> None:
    """Load the lists now, rather than when a word is first looked up."""
    _names()
    _ordinary()


def words_of(text: str) -> list[str]:
    """The words of a cell, less initials and short words such as "de"."""
    words = _WORD.findall(fold(text[:120]).replace("i̇", "i"))
    words = [word for word in words if not any(map(str.isdigit, word))]
    return [word for word in words if len(word) > 2 or (len(word) == 2 and word[0] > "\u0590")]


def is_name_word(word: str) -> bool:
    """Whether one of `words_of` is a given name or a surname somewhere, and no ordinary word."""
    return (word in _names() or bare(word) in _names()) and not is_ordinary_word(word)


def is_speech(text: str) -> bool:
    """Whether at least half of a text's words are ordinary ones."""
    words = words_of(text)
    return 2 * sum(map(is_ordinary_word, words)) >= len(words)


def is_spelled_as_name(word: str) -> bool:
    """Whether this is a listed name to the last accent."""
    return word.casefold() in _names()


def is_ordinary_word(word: str) -> bool:
    """Whether one of `words_of` is a common word in some language."""
    return word in _ordinary() or bare(word) in vocabulary.KNOWN


def holds_name(text: str) -> bool:
    """Whether any word of a cell is a name."""
    return any(map(is_name_word, words_of(text)))
