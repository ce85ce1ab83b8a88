"""Numbers as people and spreadsheets write them, with one reading for all the cells."""

import re
from collections.abc import Callable, Sequence
from fractions import Fraction

from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.cells import fold, quoted
from tempfair_core.model.errors import InputError
from tempfair_core.model.numbers import MAX_LENGTH, exact

_PLAIN = re.compile(r"(-?\d{1,18})(?:\.(\d{1,18}))?", re.ASCII)
_SIGNED = re.compile(r"(\()?([+-])? ?[$€£¥]? ?(-)?(.*?) ?[$€£¥]?(-)?(?(1)\))")
_DIGITS = re.compile(r"[.,]?\d[\d.,' ]*(?:e[+-]?\d+|/\d+|%)?")
_EITHER = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = {
    "point": re.compile(r"[1-9]\d{0,2}(?:(?:[, ']\d{3})+|(?:,\d\d)+,\d{3})(?:\.\d*)?"),
    "comma": re.compile(r"[1-9]\d{0,2}(?:[. ']\d{3})+(?:,\d*)?"),
}
_DECIMAL = {
    "point": re.compile(r"\d*\.?\d*(?:e[+-]?\d+)?|\d+/\d+"),
    "comma": re.compile(r"\d*,?\d*(?:e[+-]?\d+)?|\d+/\d+"),
}
_MIXED = re.compile(r"(\d{1,9}) (\d{1,9})/([1-9]\d{0,8})")
_CLOCK = re.compile(r"(\d{1,5}):([0-5]\d)(?::([0-5]\d))?")
_WITH_UNIT = re.compile(r"(\d[\d.,]*) ?([a-z]+)\.? ?")
_HOURS = {
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours", "std", "horas"), Fraction(1)),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), Fraction(1, 60)),
    **dict.fromkeys(("d", "day", "days"), Fraction(8)),  # working days and weeks, as in Jira
    **dict.fromkeys(("w", "week", "weeks"), Fraction(40)),
}
_COUNTS = ("pt", "pts", "point", "points", "sp")


def _unsigned(text: str) -> tuple[int, str]:
    """The sign and the digits."""
    text = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", text)  # folding would make 2¼ into 21/4
    text = fold(text).replace("−", "-").replace("–", "-").replace("\u2044", "/").removeprefix("'")
    match = _SIGNED.fullmatch(text) if len(text) <= MAX_LENGTH else None
    if match is None:
        return 1, ""
    minuses = bool(match[1]) + (match[2] == "-") + bool(match[3]) + bool(match[5])
    digits = match[4] if minuses < 2 else ""
    if mixed := _MIXED.fullmatch(digits):
        whole, above, below = map(int, mixed.groups())
        digits = f"{whole * below + above}/{below}"
    return (-1 if minuses else 1), digits


def is_number(text: str) -> bool:
    if _PLAIN.fullmatch(text):
        return True
    digits = _unsigned(text)[1]
    return bool(
        _DIGITS.fullmatch(digits) and (_spelled(digits, "point") or _spelled(digits, "comma"))
    )


def is_effort(text: str) -> bool:
    return is_number(text) or bool(_CLOCK.fullmatch(text) or _with_units(text))


def _spelled(digits: str, mark: str) -> str | None:
    """The digits with a decimal point and no grouping, if they can be read with this mark."""
    digits = digits.removesuffix("%")
    if _GROUPED[mark].fullmatch(digits):
        digits = re.sub(r"[, ']" if mark == "point" else r"[. ']", "", digits)
    return digits.replace(",", ".") if digits and _DECIMAL[mark].fullmatch(digits) else None


def number(text: str, mark: str = "point") -> Fraction:
    """One number. `mark` is the decimal mark, where the text leaves that open.

    >>> [str(number(text)) for text in ("1,234", "7,5", "(2)", "−1 200,5", "1/3")]
    ['1234', '15/2', '-2', '-2401/2', '1/3']
    """
    if (plain := _PLAIN.fullmatch(text)) and (mark == "point" or not plain[2]):
        decimals = plain[2] or ""
        return Fraction(int(plain[1] + decimals), 10 ** len(decimals))
    sign, digits = _unsigned(text)
    spelled = _spelled(digits, mark) or _spelled(digits, "comma" if mark == "point" else "point")
    if spelled is None or not _DIGITS.fullmatch(digits):
        raise InputError(f"{quoted(text)} is not a number. Write it like 3, -1.5 or 1/3.")
    return sign * exact(spelled) / (100 if digits.endswith("%") else 1)


def decimal_mark(
    texts: Sequence[str], separator: str, attempt: Attempt, place: Callable[[str], str]
) -> str:
    """Whether 1,234 and 1.234 have a decimal comma or point, going by the other cells."""
    if attempt.options.decimal is not None:
        return attempt.options.decimal
    if separator != ";" and not any("," in text for text in texts):
        return "point"
    open_cells: dict[str, str] = {}
    evidence = set()
    for text in texts:
        if "," in text or "." in text:
            digits = _unsigned(text)[1].rstrip("abcdefghijklmnopqrstuvwxyz %")
            if _EITHER.fullmatch(digits):
                open_cells[text] = digits
            elif len(marks := [mark for mark in _DECIMAL if _spelled(digits, mark)]) == 1:
                evidence.update(marks)
    if len(evidence) == 1 or not open_cells:
        return min(evidence, default="point")
    text, digits = next(iter(open_cells.items()))
    if not evidence and separator == "," and all("," in cell for cell in open_cells):
        hundreds = any(re.fullmatch(r"-?\d{3}", other) for other in texts)
        if hundreds or all(cell.endswith("00") for cell in open_cells.values()):
            attempt.assume(f"The comma in numbers such as {text} separates thousands.")
            return "point"
    whole, part = re.split("[.,]", digits)
    small, large = f"A little over {whole}, with decimals", f"{whole}{part}, in thousands"
    return attempt.choose(
        "decimal",
        f"{place(text)}: {quoted(text)} could have decimals or thousands.",
        {"point": large, "comma": small} if "," in digits else {"point": small, "comma": large},
    )


def _with_units(text: str) -> list[tuple[str, str]]:
    text = fold(text[:40])
    if short := re.fullmatch(r"(\d+) ?h ?(\d\d)", text):
        return [(short[1], "h"), (short[2], "m")]
    parts = _WITH_UNIT.findall(text) if not _WITH_UNIT.sub("", text) else []
    timed = all(unit in _HOURS for _, unit in parts)
    return parts if timed or (len(parts) == 1 and parts[0][1] in _COUNTS) else []


def effort_reader(texts: Sequence[str], mark: str, attempt: Attempt) -> Callable[[str], Fraction]:
    """Reads efforts such as 2, "3 pts", "1:30" and "1h 30m". Mixed times become hours."""
    units = {unit for text in texts for _, unit in _with_units(text)}
    scales = {_HOURS.get(unit) for unit in units}
    if any(_CLOCK.fullmatch(text) for text in texts):
        scales.add(Fraction(1))
    if len(scales) > 1 and scales & {8, 40}:
        attempt.assume("Efforts are in hours, with 8 to a day and 40 to a week.")

    def read(text: str) -> Fraction:
        if clock := _CLOCK.fullmatch(text):
            return int(clock[1]) + Fraction(int(clock[2]), 60) + Fraction(int(clock[3] or 0), 3600)
        parts = _with_units(text)
        if len(scales) == 1 or not parts:
            return number(parts[0][0] if parts else text, mark)
        if parts[0][1] not in _HOURS:
            raise InputError(
                f"{quoted(text)} is in another unit than the hours or minutes near it."
            )
        return sum((number(amount, mark) * _HOURS[unit] for amount, unit in parts), Fraction(0))

    return read
