"""Whether a code means a duty, a plain day off, or leave.

A day off gives no item, and the person is still compared. On leave, she is not compared.
"""

import re
from collections import Counter
from collections.abc import Callable

from tempfair_core.intake import vocabulary
from tempfair_core.intake.amounts import is_number
from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.cells import bare, fold, listed, without_remark

_MOST_LISTED = 60
_TICKS = "✓✔✅☑●•"


_WORK = frozenset("cover shift duty call site kick drop hand sign send request form".split())


def _time_off(code: str) -> str | None:
    """ "leave" for "AL 2" or "Sick leave - late", and "off" for "D/O" or "off (part time)"."""
    words = bare(without_remark(code[:80]))
    start = bare(re.split(r" [-–:] |: | ?\d", without_remark(code[:80]))[0])
    if vocabulary.LEAVE_CODES.intersection((words, start)):
        return "leave"
    if words in vocabulary.DAY_OFF:
        return "off"
    parts = words.split()
    if not parts or len(parts) > 3 or _WORK.intersection(parts):
        return None
    return "leave" if parts[-1] == "leave" else "off" if "off" in (parts[0], parts[-1]) else None


def is_mark(text: str) -> bool:
    """Whether this only says that somebody is on or off: a tick, "yes", "OFF"."""
    return text in _TICKS or bare(text) in vocabulary.YES | vocabulary.NO or bool(_time_off(text))


def code_meanings(codes: Counter[str], attempt: Attempt) -> dict[str, str]:
    """The meaning of each code in a roster's cells."""

    def usual(code: str) -> str:
        words = bare(code)
        if meaning := _time_off(code):
            return meaning
        unmarked = not words and not any(tick in code for tick in _TICKS) and code.isascii()
        off = vocabulary.is_missing(code) or code in "✗✘❌☐"
        return "off" if off or (unmarked and code != "+") else "duty"

    meanings = {code: usual(code) for code in codes}
    if {"y", "n"} == {bare(code) for code in codes if meanings[code] == "duty"}:
        meanings |= {code: "off" for code in codes if bare(code) == "n"}
    if {"f", "s"} <= set(map(fold, codes)):  # Früh and Spät, so U is Urlaub and K is krank
        meanings |= {code: "leave" for code in codes if fold(code) in ("u", "k")}
    # X crosses a day out where other codes name the duties, and marks the duty where none do.
    crosses = [code for code in codes if fold(code) in ("x", "×", "xx")]
    marks = [code for code in codes if meanings[code] == "duty" and code not in crosses]
    if 4 * sum(codes[code] for code in marks) > sum(codes[code] for code in crosses):
        meanings |= dict.fromkeys(crosses, "off")
    meanings = _as_chosen(codes, meanings.__getitem__, attempt)
    for meaning, words in (("duty", "a duty"), ("off", "a day off"), ("leave", "leave")):
        if chosen := [code for code, found in attempt.found.codes.items() if found == meaning]:
            attempt.assume(f"Read as {words}: {listed(chosen, 12)}.")
    numbers = {re.sub(r"\.0+$", "", code) for code in codes if is_number(code)} - {"0"}
    if len(numbers) > 1 and not attempt.options.efforts:
        attempt.assume("Numbers in the cells are codes. If they are hours, set each one's effort.")
    return meanings


def kind_meanings(kinds: Counter[str], shifts: bool, attempt: Attempt) -> dict[str, str]:
    """The meaning of each kind of row in a log. Unless they are shifts, few words are no duty."""

    def usual(kind: str) -> str:
        words = bare(kind[:80])
        # In a log, "Holiday" is as likely to be a shift on one, and "0" or "O" a kind of shift.
        if shifts and len(words) > 1 and not words.startswith("hol"):
            return _time_off(kind) or "duty"
        if words in vocabulary.LEAVE:
            return "leave"
        return "off" if words in ("off", "day off", "rest day") else "duty"

    return _as_chosen(kinds, usual, attempt)


def _as_chosen(
    codes: Counter[str], usual: Callable[[str], str], attempt: Attempt
) -> dict[str, str]:
    given = {fold(code): meaning for code, meaning in attempt.options.codes.items()}
    meanings = {code: given.get(fold(code)) or usual(code) for code in codes}
    shown: set[str] = set()
    for code, _ in codes.most_common():
        if fold(code) not in shown and (len(shown) < _MOST_LISTED or meanings[code] != "duty"):
            shown.add(fold(code))
            attempt.found.codes[code] = meanings[code]
    return meanings
