"""Who did what, as every shape without values gives it, and the instance made of that."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np

from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.cells import listed, quoted, without_remark
from tempfair_core.intake.efforts import effort_noun, values_of
from tempfair_core.intake.people.names import Directory, alphabetical
from tempfair_core.intake.roles import Role
from tempfair_core.intake.table.row_filters import out_of_range
from tempfair_core.intake.time.rounds import Moment, Timeline
from tempfair_core.intake.time.timing import on_leave, time_columns, timed
from tempfair_core.model.errors import InputError
from tempfair_core.model.instance import Instance, Mask, group_rounds
from tempfair_core.model.items import Cell, Items
from tempfair_core.model.limits import check_size, max_items


class Duty(NamedTuple):
    row: int
    person: str  # empty for an open shift
    moment: Moment
    label: str
    kind: str
    effort: Fraction | None = None
    hours: Fraction | None = None
    weekday: int | None = None  # where the file names it
    away: tuple[str, ...] = ()
    cannot: tuple[str, ...] = ()
    locked: bool = False
    cell: Cell | None = None  # that names the person, or in a roster holds the code
    part: Fraction = Fraction(1)  # of a shift that cover has cut
    shift_start: datetime | None = None  # of that shift


class NobodyNamed(InputError):
    """The file has duties, but neither it nor the options name anybody to do them."""


@dataclass
class Record:
    timeline: Timeline
    item_noun: str = "shift"
    duties: list[Duty] = field(default_factory=list)
    people: list[str] = field(default_factory=list)  # where the file lists the team
    idle: list[str] = field(default_factory=list)  # on the team, perhaps without any duty
    leave: list[tuple[str, Moment]] = field(default_factory=list)

    def add(self, duty: Duty) -> None:
        self.duties.append(duty)
        if len(self.duties) % 2**18 == 0 and len(self.duties) > max_items():
            raise InputError(f"That is far more items than the limit of {max_items():,}.")


def build(record: Record, attempt: Attempt) -> Instance:
    """The instance of a record. Its people are the file's, and those that the options add."""
    names = (*record.people, *record.idle, *(duty.person for duty in record.duties))
    directory = Directory(filter(None, names), attempt)
    person = cache(directory.person)
    duties, timeline, period, zone = timed(record.duties, record.timeline, attempt)
    duties = _kept(replace(record, duties=duties), directory, attempt)
    recipients = [person(duty.person) or "" for duty in duties]
    others = {*recipients, *filter(None, map(person, record.idle))}
    named = [*map(person, record.people), *sorted(others, key=alphabetical)]
    people = tuple(dict.fromkeys(filter(None, [*named, *map(person, directory.added)])))
    if not people:
        raise NobodyNamed(
            "Nobody is named yet. Say who is on the team (--team, --values or --add)."
        )
    check_size(len(people), len(duties))
    position = {name: index for index, name in enumerate(people)}
    rounds, round_ends = group_rounds([duty.moment.label for duty in duties])
    labels, kinds = tuple(duty.label for duty in duties), tuple(duty.kind for duty in duties)

    def find(name: str) -> int | None:
        found = position.get(person(name) or "", position.get(person(without_remark(name)) or ""))
        if found is None and person(name):
            strangers.add(name)
        return found

    def mask(lists: Sequence[tuple[str, ...]]) -> Mask:
        table = np.zeros((len(duties), len(people)), dtype=bool)
        for item, names in enumerate(lists):
            if names:
                table[item, [found for found in map(find, names) if found is not None]] = True
        return table

    strangers: set[str] = set()
    away, cannot = mask([duty.away for duty in duties]), mask([duty.cannot for duty in duties])
    leave = [(find(name), moment) for name, moment in record.leave]
    gone, touched = on_leave(duties, leave, len(people), period)
    away |= gone
    if strangers:
        attempt.assume(
            f"Named as away or unable, but not on the team: {listed(sorted(strangers))}."
        )
    if away.any():
        absent = listed((people[index] for index in np.flatnonzero(away.any(axis=0))), 6)
        attempt.assume(f"Leave is not a debt: nobody is compared while away ({absent}).")
    values, efforts = values_of(duties, people, attempt)
    table = Items(
        labels,
        kinds,
        effort=efforts,
        part=tuple(None if duty.part == 1 else duty.part for duty in duties),
        row=tuple(duty.row for duty in duties),
        cell=tuple(duty.cell for duty in duties),
        zone=zone,
        **time_columns(duties, timeline.has_year),
    )
    return Instance(
        people=people,
        items=labels,
        values=values,
        rounds=rounds,
        round_ends=round_ends,
        assigned=tuple(position.get(name) for name in recipients),
        away=away,
        partly_away=touched & ~away,
        cannot=cannot,
        locked=np.array([duty.locked for duty in duties]),
        dates=table.day,
        kinds=None if kinds == labels else kinds,
        source_rows=table.row,
        table=table,
        item_noun=record.item_noun,
        round_noun=timeline.noun,
        effort_noun=effort_noun(attempt),
    )


def _kept(record: Record, directory: Directory, attempt: Attempt) -> list[Duty]:
    days = [duty.moment.stamp.day for duty in record.duties if duty.moment.stamp]
    if days and record.timeline.has_year:
        attempt.found.days = min(days), max(days)
    dropped = cache(lambda name: directory.person(name) is None)
    kept, reasons = [], {}
    for duty in record.duties:
        if dropped(duty.person):
            reasons[duty.row] = f"Left out by choice: {quoted(duty.person)} is not a person."
        elif reason := out_of_range(duty.moment, attempt):
            reasons[duty.row] = reason
        else:
            kept.append(duty)
    gone = {d.cell for d in record.duties if dropped(d.person)} if attempt.options.drop else set()
    for cell in filter(None, gone - {duty.cell for duty in kept} if gone else ()):
        attempt.grids[cell.sheet].set(Role.NOTE, cell.row, cell.column)
    used = {duty.row for duty in kept}
    for row, reason in reasons.items():
        if row not in used:
            attempt.skip(row, reason)
        else:
            attempt.assume(f"Part of some rows is not counted. {reason}")
    if not kept:
        first = min(attempt.skipped, default=None)
        example = "" if first is None else f" Row {first}: {attempt.skipped[first]}"
        raise InputError(f"No row gives a duty to anybody.{example}")
    return kept
