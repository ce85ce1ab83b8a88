from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tempfair_core.model.errors import InputError
from tempfair_core.model.numbers import exact, exact_text, json_number, short_text


@pytest.mark.parametrize(
    ("written", "value"),
    [
        ("-1/3", Fraction(-1, 3)),
        (" +2.50 ", Fraction(5, 2)),
        ("\N{MINUS SIGN}4", -4),
        ("1e-3", Fraction(1, 1000)),
        (0.1, Fraction(1, 10)),
        (Decimal("0.333333333333333"), Fraction(333333333333333, 10**15)),
    ],
)
def test_numbers_are_read_exactly(written, value):
    assert exact(written) == value


@pytest.mark.parametrize(
    "written", ["", "ten", "1/0", "nan", "inf", "1e999999999", "1e-999999999", "9" * 5000, "1_0"]
)
def test_anything_else_is_refused(written):
    with pytest.raises(InputError):
        exact(written)


@given(st.fractions(-(10**30), 10**30, max_denominator=10**20))
def test_written_text_reads_back(value):
    assert exact(exact_text(value)) == value


def test_short_text_rounds_for_reading():
    shown = [short_text(Fraction(x)) for x in ("1234567", "-1/3", "12.5", "1e-9", "1e40")]
    assert shown == ["1,234,567", "-0.333", "12.5", "1.00e-9", "1.00e+40"]


def test_json_keeps_whole_numbers_exact():
    assert json_number(Fraction(10**30 + 1)) == 10**30 + 1
    assert json_number(Fraction(3, 2)) == 1.5
