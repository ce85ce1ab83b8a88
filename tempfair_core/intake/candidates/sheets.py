"""Which sheets of a workbook are read, and one rota that is kept on several."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from tempfair_core.intake.attempt import Attempt, NeedsChoice, Question
from tempfair_core.intake.candidates.candidate import Candidate
from tempfair_core.intake.candidates.rivals import CLEAR_LEAD, best_reading
from tempfair_core.intake.cells import bare, listed, name_key, quoted
from tempfair_core.intake.doubts import choice, doubt
from tempfair_core.intake.duties import Record
from tempfair_core.intake.evidence.case import Case, Finding
from tempfair_core.intake.evidence.no_duties import NoDuties
from tempfair_core.intake.evidence.people import check_people
from tempfair_core.intake.options import ReadOptions
from tempfair_core.intake.people.given_names import name_evidence
from tempfair_core.intake.sheet import Sheet
from tempfair_core.intake.time.date_text import is_date, is_when, language_of
from tempfair_core.intake.time.month_bands import month_in
from tempfair_core.intake.time.rounds import Moment, Timeline, read_timeline
from tempfair_core.intake.vocabulary import LEAVE_WORDS
from tempfair_core.model.errors import InputError
from tempfair_core.project import Doubt

Group = list[Candidate]


def read_sheets(sheets: Sequence[Sheet], options: ReadOptions) -> Candidate:
    """These sheets as one reading."""
    return _joined(_each(sheets, options), options)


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
        return max(read, key=lambda one: np.count_nonzero(sheet_of[_name(one)].codes))
    groups = _groups(usable)
    if marked := {mark.sheet for mark in options.marks}.intersection(map(_name, usable)):
        groups = [[one for group in groups if marked & set(map(_name, group)) for one in group]]
    groups.sort(key=_penalty)
    level = [g for g in groups if _penalty(g) <= max(0, _penalty(groups[0])) + CLEAR_LEAD]
    longest = max(level, key=_length)
    if _length(longest) > 4:
        level = [group for group in level if not _is_summary(group, longest)]
    level.sort(key=_size, reverse=True)
    rivals = [g for g in level[1:] if 4 * _size(g) > _size(level[0]) and not _is_view(g, level[0])]
    if rivals:
        raise NeedsChoice(
            _which([group for group in _groups(usable) if group in (level[0], *rivals)])
        )
    best = _joined(level[0], options)
    chosen = list(_names(level[0]))
    left = [
        _name(one)
        for one in read
        if _name(one) not in chosen
        and _could_hold_duties(one, sheet_of[_name(one)], best, level[0])
    ]
    if left:
        best.on_sheet.append(_left_out(left, chosen, read))
    elif best.doubted > CLEAR_LEAD and len(groups) > 1:
        others = [
            choice(f"Read {_name(g[0])}", sheet=list(_names(g)))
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


def _name(one: Candidate) -> str:
    return one.attempt.found.sheet or ""


def _names(group: Group) -> tuple[str, ...]:
    return tuple(map(_name, group))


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
    periods = all(_is_period(_name(sheet)) for sheet in (one, *group))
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
        _names(group) if len(group) > 1 else _name(group[0]): " + ".join(_names(group))
        for group in groups
    }
    names = tuple(name for group in groups for name in _names(group))
    if all(one.case for group in groups for one in group):
        answers[names] = "All of them together"
    return Question(
        "sheet", f"This workbook has several sheets with a table: {listed(names)}.", answers
    )


def _could_hold_duties(one: Candidate, sheet: Sheet, best: Candidate, group: Group) -> bool:
    """Whether a sheet that is left out names the same people often, and is no copy or list."""
    if best.case is None or isinstance(one.error, NoDuties) or _is_view([one], group):
        return False
    known = [c for c, text in enumerate(sheet.texts[:5000]) if name_key(text) in best.case.by_key]
    named, people = int(np.isin(sheet.codes, known).sum()), len(best.case.counts)
    if 3 * len(known) < people:
        return False
    alike = _is_period(sheet.name) and all(map(_is_period, _names(group)))
    summary = not one.error and _is_summary([one], group) and named <= 2 * len(known)
    if (summary and month_in(sheet.name) is None) or LEAVE_WORDS.search(bare(sheet.name)):
        return False
    if one.case and not one.error and (days := _days(one)):
        return bool(days - set().union(*map(_days, group))) or named > 2 * len(known)
    return alike or (named > 3 * len(known) and _has_times(one))


def _left_out(left: list[str], chosen: list[str], read: list[Candidate]) -> Finding:
    readable = [_name(one) for one in read if one.case and not one.error]
    choices = []
    if more := [name for name in left if name in readable]:
        together = [name for name in readable if name in (*chosen, *more)]
        choices = [choice("Read them together", sheet=together)]
        choices.append(choice(f"Read {more[0]} instead", sheet=more[0]))
    names = f"sheet {quoted(left[0])} names" if len(left) == 1 else f"sheets {listed(left, 4)} name"
    message = f"The {names} the same people and was not read. Does it hold duties too?"
    if len(left) > 1:
        message = message.replace("was not read. Does it", "were not read. Do they")
    return Finding(0, doubt("sheets", message, *choices, as_read="No"))


def _joined(parts: Group, options: ReadOptions) -> Candidate:
    """One reading of the duties on all these sheets."""
    if len(parts) == 1:
        return parts[0]
    for part in parts:
        if isinstance(part.error, NeedsChoice):
            return part
        if part.error or part.case is None:
            cause = part.error or "It holds values, and only duties can be read together."
            part.error = InputError(f"Sheet {quoted(_name(part))}: {cause}")
            return part
    cases = [part.case for part in parts if part.case]
    attempt = Attempt(options, replace(parts[0].attempt.found))
    attempt.found.read_sheets = _names(parts)
    whole = Candidate(attempt)
    for part in parts:
        attempt.grids |= part.attempt.grids
        attempt.questions += part.attempt.questions
        attempt.skipped_on[_name(part)] = part.attempt.skipped
        attempt.found.codes = part.attempt.found.codes | attempt.found.codes
        for note in part.attempt.notes:
            # What holds for some sheets only is said of them, or two notes could contradict.
            on = [_name(other) for other in parts if note in other.attempt.notes]
            attempt.assume(note if len(on) == len(parts) else f"In {listed(on, 3)}: {note}")
        for raised in part.attempt.doubts:
            attempt.doubt(raised)
        whole.on_sheet += [
            Finding(0, _of_a_part(asked, _name(part), _names(parts)))
            for _, asked in part.on_sheet
            if asked and asked.about != "team"
        ]
    try:
        record = _one_record([case.record for case in cases], _names(parts), attempt)
    except InputError as error:
        whole.error = error
        return whole
    whole.case = Case(record, attempt, listed=set().union(*(case.listed for case in cases)))
    whole.on_people = list(check_people(whole.case))
    return whole


def _of_a_part(asked: Doubt, sheet: str, every: Sequence[str]) -> Doubt:
    """A doubt about one of several sheets. If it has no other answer, the sheet can be left out."""
    without = choice("Leave this sheet out", sheet=[name for name in every if name != sheet])
    choices = asked.choices if len(asked.choices) > 1 else (without, *asked.choices)
    message = f"Sheet {quoted(sheet)}: {asked.message}"
    return replace(asked, message=message, choices=choices, option=choices[0].flag)


def _one_record(records: list[Record], names: Sequence[str], attempt: Attempt) -> Record:
    used = [
        list(dict.fromkeys([*(d.moment for d in r.duties), *(moment for _, moment in r.leave)]))
        for r in records
    ]
    if all(moment.stamp for moments in used for moment in moments):
        timeline = _by_date(records, used, attempt)
    elif all(map(is_date, names)) and all(map(_is_one_day, records)):
        days = [name for name, moments in zip(names, used, strict=True) for _ in moments]
        timeline = read_timeline(days, "", attempt)
    else:
        timeline = _by_sheet(records, used, names)
    whole, placed = Record(timeline, records[0].item_noun), iter(timeline.moments)
    seen: set[tuple[object, ...]] = set()
    repeats = 0
    for record, moments in zip(records, used, strict=True):
        new = {moment: next(placed) or moment for moment in moments}
        duties = [duty._replace(moment=new[duty.moment]) for duty in record.duties]
        keys = [(name_key(duty.person), duty.moment, duty.label) for duty in duties]
        whole.duties += [duty for duty, key in zip(duties, keys, strict=True) if key not in seen]
        repeats += sum(key in seen for key in keys)
        seen.update(keys)
        whole.leave += [(name, new[moment]) for name, moment in record.leave]
        whole.people += record.people
        whole.idle += record.idle
    if repeats:
        attempt.assume(f"A duty that is on two sheets counts once ({repeats:,} of them).")
    return whole


def _is_one_day(record: Record) -> bool:
    """Whether a sheet's times could all lie within the day that names it."""
    dated = any(moment and moment.stamp for moment in record.timeline.moments)
    return not dated and record.timeline.noun not in ("day", "week")


def _by_date(records: list[Record], used: list[list[Moment]], attempt: Attempt) -> Timeline:
    stamps = [moment.stamp for moments in used for moment in moments if moment.stamp]
    dated = [r.timeline.has_year for r, moments in zip(records, used, strict=True) for _ in moments]
    texts = [
        stamp.day.isoformat() if has_year else f"{stamp.day.day} {stamp.day:%b}"
        for stamp, has_year in zip(stamps, dated, strict=True)
    ]
    timeline = read_timeline(texts, "", attempt)
    moments: list[Moment | None] = []
    for old, moment in zip(stamps, timeline.moments, strict=True):
        if moment and moment.stamp:
            last = old.last_day and moment.stamp.day + (old.last_day - old.day)
            moment = moment._replace(stamp=old._replace(day=moment.stamp.day, last_day=last))
        moments.append(moment)
    return timeline._replace(moments=moments)


def _by_sheet(records: list[Record], used: list[list[Moment]], names: Sequence[str]) -> Timeline:
    """Without dates, each sheet's rounds follow those of the sheet before."""
    moments: list[Moment | None] = []
    first = 0
    for name, own in zip(names, used, strict=True):
        moments += [Moment(first + moment.round, f"{name}, {moment.label}") for moment in own]
        first += max(moment.round for moment in own) + 1
    return Timeline(moments, records[0].timeline.noun)
