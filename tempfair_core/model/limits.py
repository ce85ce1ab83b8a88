"""How large an input may be. An operator changes a limit by environment variable."""

import os

from tempfair_core.model.errors import InputError


def setting(name: str, default: int) -> int:
    """The positive whole number in the environment variable `TEMPFAIR_<name>`, or the default."""
    text = os.environ.get(f"TEMPFAIR_{name}", "").strip()
    if not text:
        return default
    if not text.isdecimal() or int(text) < 1:
        raise InputError(f"TEMPFAIR_{name} must be a whole number above 0, not {text!r}.")
    return int(text)


def max_people() -> int:
    return setting("MAX_PEOPLE", 250)


def max_items() -> int:
    return setting("MAX_ITEMS", 100_000)


def max_values() -> int:
    return setting("MAX_VALUES", 5_000_000)


def max_file_bytes() -> int:
    return setting("MAX_FILE_MB", 25) * 2**20


def max_project_bytes() -> int:
    """Room for a source file at its limit, and for what was read from it."""
    return 3 * max_file_bytes()


def check_size(people: int, items: int) -> None:
    """Refuse an instance past the limits. Call it before building anything of that size."""
    for count, limit, what in (
        (people, max_people(), "people"),
        (items, max_items(), "items"),
        (people * items, max_values(), "values (people times items)"),
    ):
        if count > limit:
            raise InputError(f"That is {count:,} {what}, and the limit is {limit:,}.")
