"""Whether the codes that a roster counts as duties behave like duties."""

import re
from collections import Counter
from collections.abc import Iterator

from tempfair_core.intake import vocabulary
from tempfair_core.intake.cells import fold, listed, quoted
from tempfair_core.intake.doubts import choice, doubt
from tempfair_core.intake.duties import Duty
from tempfair_core.intake.evidence.case import Case, Finding
from tempfair_core.intake.time.clock import clock_range
from tempfair_core.intake.time.date_text import is_date

_FEWEST_DAYS = 10
_LONGEST_RUN = 20
_NIGHT = re.compile(r"n\d?$|night|nacht|noche|noite|notte|nuit|natt|ночь|[大深]?夜|야")
_SHIFT_LETTERS = frozenset("adelmnpst")
_USUAL = _SHIFT_LETTERS - {"s"} | set("bcf")  # which follow each other in a fixed rotation


def check_codes(case: Case) -> Iterator[Finding]:
    """Nobody works every day for weeks, and only leave comes in one person's long, rare runs."""
    record, options = case.record, case.attempt.options
    if case.attempt.found.shape != "roster" or record.timeline.noun in ("week", "month", "term"):
        return
    kinds = Counter(duty.kind for duty in record.duties)
    # A column of whole dates shows that each row is one duty, and its cells are details.
    dates = [k for k in list(kinds)[:500] if len(k) > 7 and is_date(k) and not clock_range(k)]
    if 2 * sum(kinds[text] for text in dates) >= len(case.written) > 0:
        message = f"Dates such as {quoted(dates[0])} were counted as duties. Is each row one duty?"
        log = choice("Yes, each row is one duty", shape="log")
        yield Finding(0.6, doubt("layout", message, log, subject="dated", as_read="No"))
    said = set(map(fold, options.codes))
    unknown = [
        kind
        for kind, _ in kinds.most_common(40)
        if fold(kind) not in said
        and not vocabulary.is_duty(kind)
        and not any(map(str.isdigit, kind))
    ]
    if not unknown:
        return
    moments = {duty.moment.round: duty.moment for duty in record.duties}
    worked = {(duty.person, duty.moment.round) for duty in record.duties}
    days = sorted(moment.stamp.day for moment in moments.values() if moment.stamp)
    unbroken = not days or (days[-1] - days[0]).days < len(days) + 2
    asked_about = " ".join(one.message for one in case.attempt.doubts if one.about == "codes")
    said |= {key for key in options.accepted if key.startswith("codes")}
    busy = len(worked) / (len(moments) * len(case.written))
    tireless = _without_rest(worked)
    restless = busy > 0.88 or 3 * len(tireless) > max(3, len(case.written))
    if len(moments) >= _FEWEST_DAYS and unbroken and restless and not said and not asked_about:
        who = "hardly anybody has a day off"
        if busy <= 0.88:
            who = f"{listed(tireless, 3)} work for {_LONGEST_RUN} days or more on end"
        message = (
            f"With {listed(unknown, 6)} all counted as duties, {who}. "
            "Does one of them mean a day off?"
        )
        answers = [choice(f"{code} is a day off", codes={code: "off"}) for code in unknown[:5]]
        yield Finding(0.05, doubt("codes", message, *answers, as_read="No, all are duties"))
        return
    for kind in _after_nights(record.duties, [k for k in unknown if fold(k) not in _USUAL]):
        if quoted(kind) not in asked_about:
            message = f"{quoted(kind)} nearly always follows a night. Is it the rest after one?"
            rest = choice("Yes, a day off", codes={kind: "off"})
            yield Finding(0, doubt("codes", message, rest, subject=kind, as_read="No, a duty"))
    rare = [k for k in unknown if 6 * kinds[k] < kinds.total() and quoted(k) not in asked_about]
    for kind in [kind for kind in rare if fold(kind) not in _SHIFT_LETTERS][:8]:
        held = {(d.person, d.moment.round) for d in record.duties if d.kind == kind}
        runs = sum((person, step - 1) not in held for person, step in held)
        if (
            len(held) >= 4 * runs
            and 2 * len({step for _, step in held}) < len(moments) + len(held) / 2
        ):
            message = f"{quoted(kind)} comes in long runs, as leave does. Is it a duty?"
            cells = [duty.cell for duty in record.duties if duty.kind == kind and duty.cell]
            answers = [
                choice("It is leave", codes={kind: "leave"}),
                choice("It is a day off", codes={kind: "off"}),
            ]
            asked = doubt("codes", message, *answers, subject=kind, as_read="A duty", cells=cells)
            yield Finding(0, asked)


def _after_nights(duties: list[Duty], kinds: list[str]) -> Iterator[str]:
    """Those of these kinds that people have nearly only on the day after a night shift."""
    held: dict[str, set[tuple[str, int]]] = {}
    for duty in duties[:20_000]:
        held.setdefault(duty.kind, set()).add((duty.person, duty.moment.round))
    nights = [kind for kind in held if _NIGHT.match(fold(kind))]
    after = {(person, step + 1) for night in nights for person, step in held[night]}
    for kind in kinds:
        later = {place for place in held.get(kind, ()) if place[1]}
        if kind not in nights and len(later) > 5 and 10 * len(later & after) > 9 * len(later):
            yield kind


def _without_rest(worked: set[tuple[str, int]]) -> list[str]:
    """The people who have a duty in each of many rounds in a row."""
    starts = ((person, step) for person, step in worked if (person, step - 1) not in worked)
    return sorted(
        {
            person
            for person, step in starts
            if all((person, step + later) in worked for later in range(_LONGEST_RUN))
        }
    )
