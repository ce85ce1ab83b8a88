"""The options by which every command reads its file, and writing a value table."""

import argparse
import shlex
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from pathlib import Path
from typing import Any, get_args

from tempfair_core import intake
from tempfair_core.cli.team import (
    add_team_options,
    for_history,
    pair,
    read_for,
    team_of,
    under_team,
)
from tempfair_core.editing.team.team_file import with_carried
from tempfair_core.editing.team.unfilled import is_unfilled
from tempfair_core.intake.marks import MEANINGS, Mark
from tempfair_core.intake.options import DateOrder, Numbers, Period, ReadOptions, ScoringName, Shape
from tempfair_core.model.errors import InputError
from tempfair_core.present.reading.sentences import skipped_by_reason, what_counts
from tempfair_core.project import Doubt, Project
from tempfair_core.storage import project_file
from tempfair_core.storage.exports import summary_line
from tempfair_core.storage.team_file import TeamFile
from tempfair_core.words import join

_MOST_REASONS = 5


def iso_day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f'"{text}" is not a date like 2026-01-31') from None


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        help="CSV, TSV, xlsx, xls, ods, Parquet, .ics, PrefLib or a project file",
    )
    add = parser.add_argument_group("reading (each is detected when omitted)").add_argument
    add("--shape", choices=get_args(Shape), help="how the table is laid out")
    add("--who", metavar="COL", help="the column that names who did it")
    add("--when", metavar="COL", help='the column that says when; "none" for row order')
    add("--what", metavar="COL", help="the column that names the duty")
    add("--effort", metavar="COL", help='the column of effort; "none" to count all alike')
    add("--kind", metavar="COL", help="the column with the kind of duty")
    add("--period", choices=get_args(Period), help="group dates into rounds")
    add("--dates", choices=get_args(DateOrder), help="the order of day, month and year")
    add("--strict", action="store_true", help="exit with status 2 if the reading has a doubt")
    add("--goods", action="store_true", help="the items are wanted, not burdens")
    add("--sheet", action="append", metavar="NAME", help="a sheet to read; can be repeated")
    add("--header-row", type=int, metavar="N", help="the row of the headings; 0 for none")
    add("--encoding", metavar="NAME", help="the encoding of a text file, such as cp1250")
    add("--decimal", choices=("point", "comma"), help="the decimal mark")
    add("--year", type=int, help="the year in which dates without one start")
    add("--blank-when", choices=("above", "skip"), help="what a row without a date does")
    add("--until", type=iso_day, metavar="DATE", help="where a calendar's endless events stop")
    add("--time-zone", metavar="ZONE", help="in which a calendar's days are counted")

    group = parser.add_argument_group("corrections (* can be repeated)")

    def several(flag: str, metavar: str, help: str, dest: str | None = None) -> None:
        kind = pair if "=" in metavar else str
        group.add_argument(
            flag, action="append", type=kind, metavar=metavar, dest=dest, help=f"* {help}"
        )

    add = group.add_argument
    add(
        "--mark",
        action="append",
        dest="marks",
        metavar="WHAT=CELLS",
        help=f"* what some cells hold, as in people=B2:H40; WHAT is {', '.join(MEANINGS)}",
    )
    several("--role", "COL", "a rota's column of names", "roles")
    several("--leave-column", "COL", "a column that names who is on leave", "leave_columns")
    several("--keep", "COL=VALUE", "keep only the rows with one of these values")
    add("--from", dest="first_day", type=iso_day, metavar="DATE", help="leave out earlier dates")
    add("--to", dest="last_day", type=iso_day, metavar="DATE", help="leave out later dates")
    several("--merge", "NAME=PERSON", 'another spelling of a person, or who did "Ana or Ben"')
    several("--drop", "NAME", "a name that is no person")
    several("--confirm", "NAME", "a name that is a person, however it looks", "confirmed")
    several("--accept", "DOUBT", "a doubt, or a topic of doubts, that needs no change", "accepted")
    several("--add", "NAME", "a person who did nothing")
    add("--split-names", action=argparse.BooleanOptionalAction, help='"Ana, Ben" is two people')
    several("--code", "CODE=MEANING", "what a code means: duty, off or leave", "codes")
    add("--numbers", choices=get_args(Numbers), help="what numbers in a roster's cells are")
    add("--blank", metavar="NUMBER", help="what an empty effort or value counts as")
    several("--kind-effort", "KIND=NUMBER", "the effort of a kind of duty", "efforts")
    add("--weekend", metavar="FACTOR", help="multiply the effort at weekends")
    add("--night", metavar="FACTOR", help="multiply the effort at night")
    add("--by-duration", action="store_true", help="the effort is the length in hours")
    add("--whole-shifts", action="store_true", help="short shifts are not pieces left by cover")
    add("--count-repeats", action="store_true", help="a name twice in a cell has two duties")
    several("--wanted", "KIND", "a kind of duty that people want")
    several("--word", "WORD=NUMBER", "the value of an answer such as Love", "words")
    add("--scoring", choices=get_args(ScoringName), help="values for PrefLib ranks or categories")
    add("--voters", type=int, metavar="N", help="take so many of a PrefLib file's voters")
    add("--values", metavar="FILE", help="a value table or survey to join to the duties")
    add("--join-by", choices=("item", "kind"), help="what the joined values are matched by")

    add_team_options(parser)


def _choices(arguments: argparse.Namespace) -> dict[str, Any]:
    given = {name: getattr(arguments, name, None) for name in ReadOptions.model_fields}
    choices = {name: value for name, value in given.items() if value is not None}
    for name in ("goods", "by_duration", "whole_shifts", "count_repeats"):
        if not choices[name]:
            del choices[name]
    for name in choices.keys() & {"merge", "codes", "efforts", "words"}:
        choices[name] = dict(choices[name])
    if "marks" in choices:
        choices["marks"] = list(map(Mark.parse, choices["marks"]))
    if len(choices.get("sheet", ())) == 1:
        choices["sheet"] = choices["sheet"][0]
    if pairs := choices.get("keep"):
        choices["keep"] = {name: [v for n, v in pairs if n == name] for name, _ in pairs}
    if arguments.values:
        data, options = intake.file_bytes(arguments.values), ReadOptions(decimal=arguments.decimal)
        choices["ratings"] = intake.read_ratings(data, Path(arguments.values).name, options)
    return choices


def _read(
    team: TeamFile | None, document: intake.Document, path: str, choices: dict[str, Any]
) -> Project:
    """A refusal of duties that nobody has yet points to the command that shares them out."""
    try:
        return read_for(team, document, choices)
    except InputError as error:
        if not is_unfilled(document, ReadOptions(**choices)):
            raise
        raise InputError(
            f"{error} Nobody has these duties yet. To share them out, run "
            f"tempfair schedule {shlex.quote(path)} and say who is on the team "
            "(--team, --values or --add)."
        ) from None


def load(
    arguments: argparse.Namespace,
    open_shifts: bool = False,
    extend: Callable[[Project, TeamFile | None], Project] | None = None,
) -> Project:
    """The file as a project, under the team options.

    `extend` adds items before those options are checked, so that they may refer to the new ones.
    Its doubts are left in `arguments.doubts`, from where `main` adds them to every answer.
    """
    data = intake.file_bytes(arguments.file, project_file.max_project_bytes())
    choices = _choices(arguments)
    name = Path(arguments.file).name
    document = None if project_file.is_project(data) else intake.Document(data, name)
    team = team_of(arguments, choices, document)
    if document is not None:
        choices |= {"open_shifts": True} if open_shifts else {}
        project = _read(team, document, arguments.file, choices)
    elif choices.keys() - ({"time_zone"} if "calendars" in arguments else set()):
        raise InputError("A project file has been read already, so reading options do not apply.")
    else:
        project = project_file.loads(data)
    arguments.doubts = project.doubts
    if project.doubts and arguments.strict:
        raise InputError("\n".join(["The reading is in doubt.", *_doubt_lines(project.doubts)]))
    project = extend(project, team) if extend else project
    if arguments.team is None:
        return under_team(with_carried(project, team), None, arguments)
    return under_team(project, team and for_history(project, team), arguments)


def reading_note(project: Project) -> str:
    """What was read, the rows that were skipped, and what was assumed or is in doubt."""
    lines = [f"Read {summary_line(project)}."]
    if project.source is not None:
        skipped = skipped_by_reason(project.source.skipped)
        for rows, reason in skipped[:_MOST_REASONS]:
            lines.append(f"  {'Rows' if rows[1:] else 'Row'} {join(rows)}: {reason}")
        if more := sum(len(rows) for rows, _ in skipped[_MOST_REASONS:]):
            lines.append(f"  ... and {more:,} more; audit --json lists all.")
        lines += [f"  {assumption}" for assumption in project.source.assumptions]
        lines.append(f"  {what_counts(project.instance)}")
    return "\n".join([*lines, *_doubt_lines(project.doubts)])


def _doubt_lines(doubts: Iterable[Doubt]) -> Iterator[str]:
    for doubt in doubts:
        yield f"  Check: {doubt.message}"
        yield from (f"    {choice.label}: {choice.flag}" for choice in doubt.choices)
