"""The audit as one HTML file that opens offline and prints."""

import base64
import hashlib
from collections.abc import Iterator
from importlib.resources import files
from typing import NamedTuple

import jinja2
import pandas as pd
from plotly.offline import get_plotlyjs

from tempfair_core.fairness import story
from tempfair_core.fairness.audit import Audit
from tempfair_core.fairness.verdict import all_clear, by_period, judged_breaches
from tempfair_core.model.instance import Instance
from tempfair_core.present import style
from tempfair_core.present.audit import (
    balance_words,
    glance,
    pattern_words,
    sentences,
    tables,
    timelines,
)
from tempfair_core.present.audit.statements import Statements
from tempfair_core.present.reading import edits
from tempfair_core.present.reading import sentences as reading
from tempfair_core.present.rota.figure import rota_picture
from tempfair_core.present.rota.windows import day_text, windows
from tempfair_core.present.tastes import sentences as tastes
from tempfair_core.present.team.sentences import item_rules, team_sentences
from tempfair_core.project import Project
from tempfair_core.words import count
from tempfair_core.workflows.tastes import has_answers, outcomes

_MOST_STRETCHES = 13
_MOST_ROTA_BYTES = 1_500_000
_MOST_TIMELINES = 16
_MOST_LISTED = 200
_MOST_RUNS = 10
_DRAW = """
for (const holder of document.querySelectorAll("[data-figure]")) {
  const figure = JSON.parse(holder.dataset.figure);
  Plotly.newPlot(holder, figure.data, figure.layout, {displayModeBar: false, responsive: true});
}
"""


def assumptions(project: Project) -> list[str]:
    """What the verdict rests on, beyond the reading of the file."""
    instance = project.instance
    lines = [reading.what_counts(project.instance)]
    lines.append(f"Fairness is judged at the end of each {instance.round_noun}, on all so far.")
    lines += team_sentences(project.rules, project.base)
    return lines + item_rules(project.base)


def _extent(instance: Instance) -> str:
    """How much the report covers and, with dates, from when to when."""
    days, size = list(filter(None, instance.table.day)), sentences.size(instance)
    return f"{size}, from {day_text(min(days))} to {day_text(max(days))}" if days else size


class _Figure(NamedTuple):
    heading: str
    json: str
    caption: str = ""


def _rota_figures(audit: Audit) -> Iterator[_Figure]:
    stretches = windows(audit.instance, audit.patterns.scale)
    drawn = 0
    latest = []
    for window in reversed(stretches[-_MOST_STRETCHES:]):
        picture = rota_picture(audit, window)
        heading = f"The rota: {window.label}" if len(stretches) > 1 else "The rota"
        latest.append(_Figure(heading, picture.figure.to_json(), picture.note))
        drawn += len(latest[-1].json)
        if drawn > _MOST_ROTA_BYTES:
            break
    if earlier := len(stretches) - len(latest):
        note = f"Left out of this report: {count(earlier, 'earlier stretch')} of the rota."
        latest[-1] = latest[-1]._replace(caption=f"{note} {latest[-1].caption}")
    return reversed(latest)


def _overview(statements: Statements) -> Iterator[_Figure]:
    audit, instance = statements.audit, statements.instance
    if statements.balances:
        caption = f"{glance.grid_caption(statements)} {balance_words.MEANING}"
        yield _Figure("Who had what", glance.balance_grid(statements).to_json(), caption)
    if len(periods := by_period(audit)) > 1:
        yield _Figure("By day, week and month", glance.period_strips(instance, periods).to_json())
    yield from _rota_figures(audit)


def _timelines(statements: Statements) -> Iterator[_Figure]:
    audit, instance = statements.audit, statements.instance
    levels = timelines.level_timeline({"": audit})
    yield _Figure("How far from even", levels.to_json(), sentences.when_it_counts(instance))
    yield _Figure("Each person against their part", timelines.load_timeline(audit).to_json())
    if widest := story.widest_gap(audit):
        person, other = widest.pair.person, widest.pair.other
        title = f"The widest gap: {instance.people[person]} and {instance.people[other]}"
        yield _Figure(title, timelines.gap_timeline(audit, person, other).to_json())
    for result in statements.balances[:_MOST_TIMELINES]:
        figure = timelines.load_timeline(audit, balance=result)
        heading = f"{balance_words.title(result)}: each person against their part"
        yield _Figure(heading, figure.to_json(), balance_words.summary(result))


def _lists(audit: Audit) -> Iterator[tuple[str, list[str]]]:
    """Every breach, and the first of the double bookings and of the runs."""
    if summary := sentences.breach_summary(audit):
        yield summary, [breach.message for breach in judged_breaches(audit)]
    if clashes := audit.patterns.double_bookings:
        lines = [pattern_words.double_booking(audit, clash) for clash in clashes[:_MOST_LISTED]]
        yield count(len(clashes), "double booking"), lines + _others(len(clashes) - len(lines))
    if len(runs := audit.patterns.back_to_back) > 1:
        lines = [pattern_words.back_to_back(audit, run) for run in runs[:_MOST_RUNS]]
        yield "The longest runs with no day off", lines + _others(len(runs) - len(lines))


def _others(number: int) -> list[str]:
    return [f"And {number:,} more."] if number else []


def _rows(table: pd.DataFrame | None) -> list[list[object]]:
    return [] if table is None else [list(table.columns), *table.to_numpy(dtype=object).tolist()]


def _script_hash(script: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'"


def html_report(project: Project, audit: Audit) -> str:
    """The verdict, the rota, each person's statement, the timelines and what all that rests on."""
    instance = audit.instance
    template = files(__package__).joinpath("report.html.j2").read_text("utf-8")
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    scripts = [get_plotlyjs(), _DRAW]
    statements = Statements(audit)
    by_taste = outcomes(audit) if has_answers(instance) else []
    return environment.from_string(template).render(
        title=project.title,
        size=_extent(instance),
        tone="open" if project.doubts else "fair" if all_clear(audit) else "uneven",
        verdict=reading.hedged(sentences.verdict(audit), project.doubts),
        doubts_heading=reading.doubts_heading(project.doubts),
        doubts=[doubt.message for doubt in project.doubts],
        findings=[*sentences.findings(audit), *pattern_words.questions(audit)],
        meaning=f"{sentences.meaning_of_fair(instance)} {sentences.FORMAL_NAME}",
        overview=list(_overview(statements)),
        timelines=list(_timelines(statements)),
        people=[
            (name, style.person_color(person), statements.of(person))
            for person, name in enumerate(instance.people)
        ],
        tastes=tastes.summary(audit, by_taste, for_team=True) if by_taste else "",
        side_by_side=_rows(tastes.side_by_side(audit, by_taste) if by_taste else None),
        kinds=_rows(tables.kinds_table(audit)),
        lists=list(_lists(audit)),
        assumptions=assumptions(project),
        reading=reading.account(project.source) if project.source else (),
        by_hand=edits.of_project(project),
        skipped=reading.skipped_by_reason(project.source.skipped if project.source else ()),
        scripts=scripts,
        allowed_scripts=" ".join(map(_script_hash, scripts)),
    )
