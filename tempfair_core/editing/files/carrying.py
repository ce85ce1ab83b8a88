"""What a project passes on to the next file that is added to it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from tempfair_core.editing.files.hand_edits import Change, Edit, HandEdits, as_read, hand_edits
from tempfair_core.editing.files.overlap import entries
from tempfair_core.intake import Reading, ReadOptions
from tempfair_core.model.errors import InputError
from tempfair_core.model.instance import Instance
from tempfair_core.project import Filed, Project

# Reading options that say how the team counts, and those that say how its exports are laid out.
_OF_THE_TEAM = (
    "merge drop confirmed split_names codes numbers blank efforts weekend night by_duration goods "
    "wanted words ratings join_by period time_zone open_shifts whole_shifts count_repeats"
).split()
_OF_THE_LAYOUT = "shape who when what kind effort roles leave_columns keep dates decimal".split()


def read_like(project: Project, reading: Reading) -> Reading:
    """The new file, read with the choices and the names that the project has settled."""
    before = dict(project.source.choices) if project.source else {}
    if renames := _renames(project):
        merged = {name: renames.get(now, now) for name, now in before.get("merge", {}).items()}
        before["merge"] = merged | renames
    if project.base.table.zone and reading.instance.table.zone:
        before["time_zone"] = project.base.table.zone
    own = reading.options.choices()
    for names in ((*_OF_THE_TEAM, *_OF_THE_LAYOUT), _OF_THE_TEAM, ("merge", "drop")):
        carried = {name: before[name] for name in names if name in before}
        options = ReadOptions(**carried).added_to(own)
        with suppress(InputError):
            same = options == reading.options
            return _in_its_year(project.base, reading if same else reading.document.read(options))
    return reading


def _in_its_year(base: Instance, reading: Reading) -> Reading:
    """Dates without a year take the one that puts them nearest to the project's last day."""
    last = max(filter(None, base.table.day), default=None)
    if last is None or reading.found.has_year or not reading.found.has_dates:
        return reading

    def readings() -> Iterator[tuple[Any, Reading]]:
        for year in range(last.year - 1, last.year + 2):
            with suppress(InputError):
                dated = reading.document.read(reading.options.changed(year=year))
                yield abs(max(filter(None, dated.instance.table.day)) - last), dated

    return min(readings(), key=lambda pair: pair[0], default=(0, reading))[1]


def _as_read(project: Project) -> Instance | None:
    with suppress(InputError):
        if project.source and (project.source.data or project.source.as_read):
            return as_read(project.source)
    return None


def _renames(project: Project) -> dict[str, str]:
    if (read := _as_read(project)) is None or read.people == project.base.people:
        return {}
    renamed = hand_edits(read, project.base).of(Change.RENAMED)
    return {read.people[edit.read]: project.base.people[edit.own] for edit in renamed}


def own_edits(edits: HandEdits, earlier: Sequence[Filed]) -> HandEdits:
    """The edits, less the items and the people that only came from earlier files."""
    if not earlier:
        return edits
    filed, own = Counter(one[1:] for one in earlier), entries(edits.own)
    people = {one.holder for one in earlier}

    def is_filed(edit: Edit) -> bool:
        if edit.change is not Change.ITEM_ADDED:
            return edit.change is Change.PERSON_ADDED and edits.own.people[edit.own] in people
        entry = own[edit.own]
        filed[key := (entry.when, entry.label, entry.holder)] -= 1
        return filed[key] >= 0

    return replace(edits, edits=tuple(edit for edit in edits.edits if not is_filed(edit)))


def what_was_filed(project: Project) -> list[Filed]:
    """Every item as the project's files gave it, under people's present names.

    Where its file is not at hand, those items that came from one stand in for it.
    """
    source, read, renames = project.source, _as_read(project), _renames(project)
    if source is None:
        return []
    instance = read or project.base
    pairs = zip(entries(instance), instance.table.row, strict=True)
    latest = [Filed(source.name, e.when, e.label, e.holder) for e, row in pairs if read or row]
    return [
        one._replace(holder=renames.get(one.holder or "", one.holder))
        for one in (*source.earlier, *latest)
    ]
