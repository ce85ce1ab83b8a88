"""Exact numbers: reading one from text, and writing one for files, people and JSON."""

import re
from decimal import Decimal, localcontext
from fractions import Fraction
from numbers import Integral, Rational

from tempfair_core.model.errors import InputError

Number = int | float | str | Fraction | Decimal

# Checked before any arithmetic: 1e999999999 is short to type and takes gigabytes to hold.
MAX_EXPONENT = 300
MAX_LENGTH = 700
_NUMBER = re.compile(r"[+-]?(?:\d+/\d+|(?:\d+\.?\d*|\.\d+)(?:[eE](?P<exponent>[+-]?\d+))?)")


def exact(number: Number) -> Fraction:
    """An integer, decimal or fraction as an exact value. The float 0.1 means one tenth."""
    if isinstance(number, Integral):
        return Fraction(int(number))
    if isinstance(number, Rational):
        return Fraction(number)
    text = str(number).strip().replace("\N{MINUS SIGN}", "-")
    shown = text if len(text) <= 40 else f"{text[:37]}..."
    match = _NUMBER.fullmatch(text) if len(text) <= MAX_LENGTH else None
    if match is None:
        raise InputError(f'"{shown}" is not a number. Write it like 3, -1.5 or 1/3.')
    try:
        in_range = abs(int(match["exponent"] or 0)) <= MAX_LENGTH
        value = Fraction(text) if in_range else None
    except ZeroDivisionError:
        raise InputError(f'"{shown}" divides by zero.') from None
    bound = 10**MAX_EXPONENT
    if value is None or abs(value.numerator) > bound * value.denominator:
        raise _out_of_range(shown)
    if value and abs(value.numerator) * bound < value.denominator:
        raise _out_of_range(shown)
    return value


def _out_of_range(shown: str) -> InputError:
    return InputError(
        f'"{shown}" is too large or too small. '
        f"The limit is 1e{MAX_EXPONENT}, and 1e-{MAX_EXPONENT} for values near zero."
    )


def exact_text(value: Fraction) -> str:
    """Text that `exact` reads back unchanged: a decimal where one ends, otherwise a fraction."""
    if value.denominator == 1:
        return str(value.numerator)
    places = value.denominator.bit_length()
    digits, rest = divmod(abs(value.numerator) * 10**places, value.denominator)
    if rest:
        return f"{value.numerator}/{value.denominator}"
    padded = str(digits).rjust(places + 1, "0")
    return f"{'-' if value < 0 else ''}{padded[:-places]}.{padded[-places:].rstrip('0')}"


def short_text(value: Fraction | int) -> str:
    """A value rounded for reading, with thousands separators."""
    if value.denominator == 1 and abs(value.numerator) < 10**15:
        return f"{value.numerator:,}"
    with localcontext(prec=30):
        number = Decimal(value.numerator) / Decimal(value.denominator)
    if not Decimal("0.001") <= abs(number) < 10**15:
        return f"{number:.2e}"
    return f"{number:,.{2 if abs(number) >= 10 else 3}f}".rstrip("0").rstrip(".")


def json_number(value: Fraction | int) -> int | float:
    """A whole number exactly; anything else as the nearest float, where there is one."""
    if value.denominator == 1 or abs(value.numerator) > 10**308 * value.denominator:
        return round(value)
    return float(value)
