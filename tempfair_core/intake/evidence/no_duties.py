"""Files that can be read as who did what, and are something else."""

import re
from collections import Counter

from tempfair_core.intake import vocabulary
from tempfair_core.intake.cells import bare, quoted
from tempfair_core.intake.codes import is_mark
from tempfair_core.intake.evidence.case import Case
from tempfair_core.intake.people.given_names import name_evidence
from tempfair_core.intake.table.columns import Columns
from tempfair_core.intake.time.whens import time_of_sheet
from tempfair_core.model.errors import InputError

_OFFER = re.compile(
    r"availab|disponi|verfugbar|beschikbaar|tillganglig|dostepn|\b(?:could|can|would) you\b|"
    r"\b(?:can ?(?:not|t)|unable to|able to|willing to|prefer(?:red|ence|ences)?)\b|"
    r"可能|希望|有空|가능"
)
_ASKS_WHEN = re.compile(r"\b(?:kannst|konnen|puedes?|pouvez|peux|podes?|puoi|kun je|kan du)\b")
_PERHAPS = frozenset(("maybe", "if need be", "if needed", "vielleicht", "peut etre", "quizas"))
_PERSONAL = re.compile(r"birth|geburt|naissance|nacimiento|\bdob\b|salary|hire date|生日|入职")
_TRADE = re.compile(r"\b(?:price|quantity|revenue|sales|temperature|preis|precio|prix)\b")
_PLANNER = re.compile(r"(?:urlaubs|abwesenheits|(?:leave|vacation|holiday|pto) )(?:plan|track)")
_ROTA = re.compile(r"rota|roster|schedule|plan|on call")
_STAMPS = frozenset(
    "timestamp,completion time,submitted at,zeitstempel,marca temporal,horodateur,"
    "carimbo de data hora,タイムスタンプ,时间戳记".split(",")
)
_LEAVE = re.compile(rf"\b(?:{'|'.join(sorted(vocabulary.LEAVE))}|absences?|holidays)\b")
_REPLIES = "Open the rota first, and add these replies on the Team page, under Tastes and wishes."
_ADVICE = "If it does say who did what, say where the people are (--who or --mark)."


class NoDuties(InputError):
    """The file was understood, and it does not say who did what."""


def refuse_other_files(columns: Columns, case: Case | None) -> None:
    """Raise `NoDuties` if the table is a form, or a list of people or of their leave.

    `case` is its best reading, if it has one.
    """
    table, options = columns.table, columns.attempt.options
    if options.shape or options.who or options.roles or options.marks:
        return
    if (
        seems := _form(columns)
        or _leave(columns)
        or _people(columns, case)
        or _figures(columns, case)
    ):
        what = f"The sheet {quoted(table.sheet.name)}" if table.sheet.name else "This file"
        advice = f"{_REPLIES} {_ADVICE}" if seems.startswith("a form") else _ADVICE
        raise NoDuties(f"{what} seems to be {seems}, and gives nobody a duty. {advice}")


def _form(columns: Columns) -> str | None:
    table = columns.table
    asked = [heading for heading in table.headings[:60] if _OFFER.search(bare(heading[:200]))]
    cells = Counter(text for column in columns.holding("text") for text in table.sample(column))
    offers = sum(times for text, times in cells.items() if _OFFER.search(bare(text[:100])))
    stamped = columns.headed(_STAMPS) is not None
    # In a roster, "unavailable" is one code among others.
    answers = cells.total() - len(table.sample(next(iter(columns.who_candidates()), 0)))
    if (stamped and asked) or 2 * len(asked) > len(table.columns) or 4 * offers > 3 * answers > 0:
        return "a form that asks when people can or cannot work"
    title = bare(table.context())
    if _OFFER.search(title) and len(title.split()) < 8 and not _ROTA.search(title):
        return "a table of when people can or cannot work"
    if table.times and 10 * sum(n for t, n in cells.items() if bare(t) in _PERHAPS) > answers > 0:
        return "a poll on when people can work"
    who = columns.who_candidates()
    wishes = any(_ASKS_WHEN.search(bare(text[:200])) for text in table.headings[:60] if "?" in text)
    questions = sum("?" in heading for heading in table.headings)
    once = bool(who) and 10 * len(set(table.sample(who[0]))) > 9 * len(table.rows) > 18
    return "the answers to a form" if stamped and once and (questions > 1 or wishes) else None


def _leave(columns: Columns) -> str | None:
    table = columns.table
    if table.times and _PLANNER.search(bare(table.context())):
        if all(table.share(column, is_mark) == 1 for column in table.times if table.sample(column)):
            return "a planner of leave"
    dated = [column for column in columns.holding("date") if column not in table.times]
    titled = _LEAVE.search(bare(" ".join([table.context(), *table.headings[:8]])))
    duties = vocabulary.is_duty(table.context()) or columns.headed(vocabulary.WHAT[:8]) is not None
    named = [column for column in columns.holding("text") if not columns.is_aside(column)]
    about = _LEAVE.search(bare(table.context())) or any(
        _LEAVE.search(table.words[c]) for c in dated
    )
    return (
        "a list of leave" if titled and about and dated and len(named) == 1 and not duties else None
    )


def _people(columns: Columns, case: Case | None) -> str | None:
    """One row for each person, with no time and no duty."""
    table = columns.table
    if case is None or case.attempt.found.shape != "log":
        return None
    if len(case.counts) < 2 or 10 * len(case.counts) < 9 * case.counts.total():
        return None
    if any(map(_PERSONAL.search, table.words)):
        return "a list of people"
    if case.attempt.found.used.get("when") or time_of_sheet(table.sheet):
        return None
    if any(vocabulary.CONTACT.intersection(words.split()) for words in table.words):
        return None if columns.headed(vocabulary.WHAT[:9]) is not None else "a list of contacts"
    said = columns.headed((*vocabulary.WHAT, *vocabulary.EFFORT)) is not None
    return None if said or len(case.counts) < 4 else "a list of people"


def _figures(columns: Columns, case: Case | None) -> str | None:
    """Prices or measurements, beside words that nothing shows to be people."""
    if case is None or case.attempt.found.shape != "log":
        return None
    if columns.who_candidates() or name_evidence(case.counts) > 0:
        return None
    if vocabulary.is_role(case.attempt.found.used.get("who", "")):
        return None
    measured = any(_TRADE.search(columns.table.words[c]) for c in columns.holding("number"))
    return "a table of prices or measurements" if measured else None
