"""Small pieces of English."""

from collections.abc import Sequence
from fractions import Fraction

from tempfair_core.model.numbers import short_text


def plural(noun: str) -> str:
    if noun == "person":
        return "people"
    if noun.endswith("y") and noun[-2:-1] not in "aeiou":
        return f"{noun[:-1]}ies"
    return f"{noun}es" if noun.endswith(("s", "x", "ch", "sh")) else f"{noun}s"


def count(number: int | Fraction, noun: str) -> str:
    """
    >>> count(1, "duty"), count(1200, "duty"), count(2, "day")
    ('1 duty', '1,200 duties', '2 days')
    """
    return f"{short_text(Fraction(number))} {noun if number == 1 else plural(noun)}"


def join(names: Sequence[str], limit: int = 5) -> str:
    """
    >>> join(["A", "B", "C"]), join(["A", "B", "C", "D"], limit=2)
    ('A, B and C', 'A, B and 2 others')
    """
    shown = list(names)
    if len(shown) > limit + 1:
        shown[limit:] = [count(len(shown) - limit, "other")]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]
