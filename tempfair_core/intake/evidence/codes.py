"""Whether the codes that a roster counts as duties behave like duties."""

from collections import Counter
from collections.abc import Iterator

from tempfair_core.intake import vocabulary
from tempfair_core.intake.cells import fold, listed, quoted
from tempfair_core.intake.doubts import choice, doubt
from tempfair_core.intake.evidence.case import Case, Finding
from tempfair_core.intake.time.clock import clock_range
from tempfair_core.intake.time.date_text import is_date

_FEWEST_DAYS = 10
_SHIFT_LETTERS = frozenset("adelmnpst")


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
    if len(moments) >= _FEWEST_DAYS and unbroken and busy > 0.88 and not said and not asked_about:
        message = (
            f"With {listed(unknown, 6)} all counted as duties, hardly anybody has a day off. "
            "Does one of them mean a day off?"
        )
        answers = [choice(f"{code} is a day off", codes={code: "off"}) for code in unknown[:5]]
        yield Finding(0.05, doubt("codes", message, *answers, as_read="No, all are duties"))
        return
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
