"""One rota that is kept on several sheets."""

from collections.abc import Sequence
from dataclasses import replace

from tempfair_core.intake.attempt import Attempt, NeedsChoice
from tempfair_core.intake.candidates.candidate import Candidate
from tempfair_core.intake.cells import listed, name_key, quoted
from tempfair_core.intake.doubts import choice
from tempfair_core.intake.duties import Record
from tempfair_core.intake.evidence.case import Case, Finding
from tempfair_core.intake.evidence.people import check_people
from tempfair_core.intake.options import ReadOptions
from tempfair_core.intake.time.date_text import is_date
from tempfair_core.intake.time.rounds import Moment, Timeline, read_timeline
from tempfair_core.model.errors import InputError
from tempfair_core.project import Doubt

Group = list[Candidate]


def name_of(one: Candidate) -> str:
    """The name of the sheet that was read."""
    return one.attempt.found.sheet or ""


def names_of(group: Group) -> tuple[str, ...]:
    """The names of these sheets."""
    return tuple(map(name_of, group))


def joined(parts: Group, options: ReadOptions) -> Candidate:
    """One reading of the duties on all these sheets."""
    if len(parts) == 1:
        return parts[0]
    for part in parts:
        if isinstance(part.error, NeedsChoice):
            return part
        if part.error or part.case is None:
            cause = part.error or "It holds values, and only duties can be read together."
            part.error = InputError(f"Sheet {quoted(name_of(part))}: {cause}")
            return part
    cases = [part.case for part in parts if part.case]
    attempt = Attempt(options, replace(parts[0].attempt.found))
    attempt.found.read_sheets = names_of(parts)
    whole = Candidate(attempt)
    for part in parts:
        attempt.grids |= part.attempt.grids
        attempt.questions += part.attempt.questions
        attempt.skipped_on[name_of(part)] = part.attempt.skipped
        attempt.found.codes = part.attempt.found.codes | attempt.found.codes
        attempt.answered_texts |= part.attempt.answered_texts
        for note in part.attempt.notes:
            # What holds for some sheets only is said of them, or two notes could contradict.
            on = [name_of(other) for other in parts if note in other.attempt.notes]
            attempt.assume(note if len(on) == len(parts) else f"In {listed(on, 3)}: {note}")
        for raised in part.attempt.doubts:
            attempt.doubt(raised)
        whole.on_sheet += [
            Finding(0, _of_a_part(asked, name_of(part), names_of(parts)))
            for _, asked in part.on_sheet
            if asked and asked.about != "team"
        ]
    try:
        record = _one_record([case.record for case in cases], names_of(parts), attempt)
    except InputError as error:
        whole.error = error
        return whole
    whole.case = Case(record, attempt, listed=set().union(*(case.listed for case in cases)))
    whole.on_people = list(check_people(whole.case))
    return whole


def _of_a_part(asked: Doubt, sheet: str, every: Sequence[str]) -> Doubt:
    """A doubt about one of several sheets. If it has no other answer, the sheet can be left out."""
    without = choice("Leave this sheet out", sheet=[name for name in every if name != sheet])
    answered = len(asked.choices) > 1 or asked.about == "skipped"  # a row is no cause to drop it
    choices = asked.choices if answered else (without, *asked.choices)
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
        labels = (", ".join(dict.fromkeys((name, moment.label))) for moment in own)
        moments += [Moment(first + m.round, text) for m, text in zip(own, labels, strict=True)]
        first += max(moment.round for moment in own) + 1
    return Timeline(moments, records[0].timeline.noun)
