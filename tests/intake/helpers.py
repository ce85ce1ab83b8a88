"""Reading a table written in a test, and a short notation for what came of it."""

import io
from contextlib import redirect_stderr, redirect_stdout
from textwrap import dedent

import pytest

from tempfair_core import intake
from tempfair_core.cli import main
from tempfair_core.model.errors import InputError
from tempfair_core.model.numbers import exact_text


def read(text, **options):
    data = text if isinstance(text, bytes) else dedent(text).lstrip("\n").encode()
    return intake.read(data, "made-up.csv", intake.ReadOptions(**options))


def story(reading):
    """Who got each item, round by round: "Ana Ben:2 | Cy". An effort other than 1 follows ":"."""
    instance = reading.instance

    def entry(item):
        who = instance.assigned[item]
        effort = -instance.values.at(item, who)
        return instance.people[who] + ("" if effort == 1 else f":{exact_text(effort)}")

    rounds = map(instance.round_items, range(len(instance.rounds)))
    return " | ".join(" ".join(map(entry, items)) for items in rounds)


def rows_of(reading):
    instance = reading.instance
    return [list(map(exact_text, instance.values.row(k))) for k in range(len(instance.items))]


def away(reading):
    instance = reading.instance
    if instance.away is None:
        return None
    return [
        " ".join(name for name, gone in zip(instance.people, row, strict=True) if gone)
        for row in instance.away
    ]


def skipped(reading):
    return [entry.row for entry in reading.skipped]


def refusal(text, **options):
    with pytest.raises(InputError) as caught:
        read(text, **options)
    return str(caught.value)


def cases(table):
    """Parametrise a test by a dict of name -> arguments."""
    return pytest.mark.parametrize("case", table.values(), ids=table.keys())


def command(*words):
    """The exit status, the output and the complaints of `tempfair`."""
    output, complaints = io.StringIO(), io.StringIO()
    with redirect_stdout(output), redirect_stderr(complaints):
        try:
            status = main(list(map(str, words)))
        except SystemExit as stop:
            status = stop.code
    return status, output.getvalue(), complaints.getvalue()
