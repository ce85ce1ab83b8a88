"""Which sheets of a workbook are read."""

from collections.abc import Sequence
from datetime import date

import numpy as np

from tempfair_core.intake.attempt import NeedsChoice, Question
from tempfair_core.intake.candidates.candidate import Candidate
from tempfair_core.intake.candidates.joining import Group, joined, name_of, names_of
from tempfair_core.intake.candidates.rivals import CLEAR_LEAD, best_reading
from tempfair_core.intake.cells import bare, listed, name_key, quoted
from tempfair_core.intake.doubts import choice, doubt
from tempfair_core.intake.duties import Record
from tempfair_core.intake.evidence.case import Finding
from tempfair_core.intake.evidence.no_duties import NoDuties
from tempfair_core.intake.options import ReadOptions
from tempfair_core.intake.people.given_names import name_evidence
from tempfair_core.intake.sheet import Sheet
from tempfair_core.intake.time.date_text import is_when, language_of, period_noun
from tempfair_core.intake.time.month_bands import month_in
from tempfair_core.intake.time.rounds import Timeline
from tempfair_core.intake.vocabulary import LEAVE_WORDS


def read_sheets(sheets: Sequence[Sheet], options: ReadOptions) -> Candidate:
    """These sheets as one reading."""
    return joined(_each(sheets, options), options)


def choose_sheets(sheets: Sequence[Sheet], options: ReadOptions) -> Candidate:
    """The sheet with the duties, or the sheets that continue each other.

    A sheet with times beats the tallies and lists beside it. Of several that are equally sound
    the user is asked which, and where one that is left out could hold duties she is told.
    """
    read = _each(sheets, options)
    sheet_of = {sheet.name: sheet for sheet in sheets}
    timed = [one for one in read if _has_times(one) and not isinstance(one.error, NoDuties)]
    usable = [one for one in timed if not one.error] or timed or [r for r in read if not r.error]
    if not usable:
        read = [one for one in read if isinstance(one.error, NeedsChoice)] or read
        return max(read, key=lambda one: np.count_nonzero(sheet_of[name_of(one)].codes))
    groups = _groups(usable)
    if marked := {mark.sheet for mark in options.marks}.intersection(map(name_of, usable)):
        groups = [[one for group in groups if marked & set(map(name_of, group)) for one in group]]
    groups.sort(key=_penalty)
    level = [g for g in groups if _penalty(g) <= max(0, _penalty(groups[0])) + CLEAR_LEAD]
    longest = max(level, key=_length)
    if _length(longest) > 4:
        level = [group for group in level if not _is_summary(group, longest)]
    level.sort(key=_size, reverse=True)
    rivals = [g for g in level[1:] if 4 * _size(g) > _size(level[0]) and not _is_view(g, level[0])]
    if rivals:
        offered = [g for g in level if g is level[0] or not _is_view(g, level[0])]
        raise NeedsChoice(_which([group for group in _groups(usable) if group in offered]))
    best = joined(level[0], options)
    chosen = list(names_of(level[0]))
    left = [
        name_of(one)
        for one in read
        if name_of(one) not in chosen
        and _could_hold_duties(one, sheet_of[name_of(one)], best, level[0])
    ]
    if left:
        best.on_sheet.append(_left_out(left, chosen, read))
    elif best.doubted > CLEAR_LEAD and len(groups) > 1:
        others = [
            choice(f"Read {name_of(g[0])}", sheet=list(names_of(g)))
            for g in groups[:4]
            if g != level[0]
        ]
        message = f"The duties were taken from {listed(chosen, 3)}. Is that the right sheet?"
        best.on_sheet.append(Finding(0, doubt("sheets", message, *others, as_read="Yes")))
    return best


def _each(sheets: Sequence[Sheet], options: ReadOptions) -> list[Candidate]:
    """A reading of each sheet. One that shows the order of day and month settles it for all."""
    read = [best_reading(sheet, options) for sheet in sheets]
    unsure = [any(asked.option == "dates" for asked in one.attempt.questions) for one in read]
    orders = {
        one.attempt.found.date_order
        for one, open_ in zip(read, unsure, strict=True)
        if not open_ and not one.error
    } - {None}
    if any(unsure) and len(orders) == 1:
        for index in np.flatnonzero(unsure).tolist():
            again = best_reading(sheets[index], options.changed(dates=min(map(str, orders))))
            read[index] = read[index] if again.error else again
    return read


def _has_times(one: Candidate) -> bool:
    found, moments = one.attempt.found, one.case.record.timeline.moments if one.case else []
    labelled = any(moment and not moment.label.isdecimal() for moment in moments[:50])
    return bool(found.has_dates or found.used.get("when") or labelled)


def _size(group: Group) -> int:
    sizes = (one.case.counts.total() if one.case else 1 for one in group)
    return sum(sizes) if all(one.case for one in group) else 10**6


def _penalty(group: Group) -> float:
    sizes = [_size([one]) or 1 for one in group]
    return sum(one.penalty * size for one, size in zip(group, sizes, strict=True)) / sum(sizes)


def _days(one: Candidate) -> set[date]:
    """The days with duties. Without a year, they are all put in one leap year."""
    record = one.case.record if one.case else Record(Timeline([]))
    days = {duty.moment.stamp.day for duty in record.duties if duty.moment.stamp}
    return days if record.timeline.has_year else {day.replace(year=2000) for day in days}


def _people(group: Group) -> set[str]:
    return {name_key(name) for one in group if one.case for name in one.case.counts}


def _groups(read: list[Candidate]) -> list[Group]:
    """Sheets continue each other if they have the same people at other times."""
    groups: list[Group] = []
    for one in read:
        group = next((group for group in groups if _continues(one, group)), None)
        if group is None:
            groups.append([one])
        else:
            group.append(one)
    return groups


def _continues(one: Candidate, group: Group) -> bool:
    if one.error or group[0].error or not (one.case and group[0].case):
        return False
    people, others = _people([one]), _people(group)
    periods = all(_is_period(name_of(sheet)) for sheet in (one, *group))
    if len(people & others) < max(1, min(len(people), len(others)) / (4 if periods else 2)):
        return False
    days, before = _days(one), set().union(*map(_days, group))
    if not days or not before:
        return periods and not days and not before
    if _is_view([one], group):
        return False
    dated = one.case.record.timeline.has_year == group[0].case.record.timeline.has_year
    # A month's sheet may show a few days of the months around it.
    apart = 3 * len(days & before) <= min(len(days), len(before))
    return apart and (
        periods or (dated and one.attempt.found.shape == group[0].attempt.found.shape)
    )


def _is_period(name: str) -> bool:
    months = language_of([name]).months
    words = "".join(letter if letter.isalpha() else " " for letter in name.lower()).split()
    return is_when(name) or any(map(str.isdigit, name)) or any(word in months for word in words)


def _length(group: Group) -> int:
    """How many rounds of duties it has, where the sheets say when they are."""
    timed = (one.case.record for one in group if one.case and _has_times(one))
    return sum(len({duty.moment.round for duty in record.duties}) for record in timed)


def _is_summary(group: Group, rota: Group) -> bool:
    """Whether some sheets only say more about a rota: a tally, ratings or settings."""
    if (values := group[0].values) is not None:
        return values.assigned is None
    people, case = _people(group), group[0].case
    if case is None or not _days(rota[0]):
        return False
    if _days(group[0]) and case.record.timeline.noun != "month":
        return False
    same = 2 * len(people & _people(rota)) > len(people)
    return 2 * _length(group) < _length(rota) and (same or name_evidence(case.counts) <= 0)


def _is_view(part: Group, whole: Group) -> bool:
    """Whether nearly all the duties of some sheets are on others too, as in a view of one week."""

    def held(group: Group) -> set[tuple[str, int, int]]:
        duties = (duty for one in group if one.case for duty in one.case.record.duties)
        days = ((duty.person, duty.moment.stamp.day) for duty in duties if duty.moment.stamp)
        return {(name_key(person), day.month, day.day) for person, day in days}

    own, other = held(part), held(whole)
    years = [{day.year for one in group for day in _days(one)} - {2000} for group in (part, whole)]
    if all(years) and years[0].isdisjoint(years[1]):
        return False
    # Two rotas of a team that works every day are alike by chance.
    smaller = 2 * len(own) < len(other) or 10 * len(own & other) > 9 * len(other) > 0
    return _same(part, whole) or (smaller and 10 * len(own & other) > 9 * len(own))


def _same(left: Group, right: Group) -> bool:
    """Whether two groups give the same duties, as a copy or another view of a sheet does."""

    def duties(group: Group) -> object:
        if any(one.error for one in group):
            return object()
        if (values := group[0].values) is not None:
            return values.people, values.round_ends, values.assigned, values.values
        return sorted(
            (
                name_key(duty.person),
                str(duty.moment.stamp and duty.moment.stamp.day),
                duty.effort or 1,
            )
            for one in group
            if one.case
            for duty in one.case.record.duties
        )

    return duties(left) == duties(right)


def _which(groups: list[Group]) -> Question:
    answers: dict[str | tuple[str, ...], str] = {
        names_of(group) if len(group) > 1 else name_of(group[0]): " + ".join(names_of(group))
        for group in groups
    }
    names = tuple(name for group in groups for name in names_of(group))
    if all(one.case for group in groups for one in group):
        answers[names] = "All of them together"
    return Question(
        "sheet", f"This workbook has several sheets with a table: {listed(names)}.", answers
    )


def _could_hold_duties(one: Candidate, sheet: Sheet, best: Candidate, group: Group) -> bool:
    """Whether a sheet that is left out has further days or the same people, and is no copy."""
    if best.case is None or isinstance(one.error, NoDuties) or _is_view([one], group):
        return False
    worded = not one.error and not all(map(str.isdecimal, _people([one])))
    further = worded and not _days(one) <= set().union(*map(_days, group))
    if further and _are_in_a_series(sheet.name, group):
        return True
    known = [c for c, text in enumerate(sheet.texts[:5000]) if name_key(text) in best.case.by_key]
    named, people = int(np.isin(sheet.codes, known).sum()), len(best.case.counts)
    if 3 * len(known) < people:
        return False
    alike = _is_period(sheet.name) and all(map(_is_period, names_of(group)))
    summary = not one.error and _is_summary([one], group) and named <= 2 * len(known)
    if (summary and month_in(sheet.name) is None) or LEAVE_WORDS.search(bare(sheet.name)):
        return False
    if one.case and not one.error and (days := _days(one)):
        return bool(days - set().union(*map(_days, group))) or named > 2 * len(known)
    return alike or (named > 3 * len(known) and _has_times(one))


def _are_in_a_series(name: str, group: Group) -> bool:
    """Like "Week 1" and "Week 2", or "March" and "April"."""
    names = (name, *names_of(group))
    return all(map(period_noun, names)) or all(month_in(one) is not None for one in names)


def _left_out(left: list[str], chosen: list[str], read: list[Candidate]) -> Finding:
    readable = [name_of(one) for one in read if one.case and not one.error]
    choices = []
    if more := [name for name in left if name in readable]:
        together = [name for name in readable if name in (*chosen, *more)]
        choices = [choice("Read them together", sheet=together)]
        choices.append(choice(f"Read {more[0]} instead", sheet=more[0]))
    message = f"The sheet {quoted(left[0])} was not read. Does it hold duties too?"
    if len(left) > 1:
        message = f"The sheets {listed(left, 4)} were not read. Do they hold duties too?"
    return Finding(0, doubt("sheets", message, *choices, as_read="No"))
