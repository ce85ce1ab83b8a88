"""Tables of an audit, for pages and reports.

Names are only ever cells or the headings of a tally, so no name can clash with a column.
"""

from collections.abc import Sequence

import pandas as pd

from tempfair_core.fairness import story
from tempfair_core.fairness.audit import Audit
from tempfair_core.model.instance import Allocation, Instance
from tempfair_core.model.numbers import short_text
from tempfair_core.present.words import plural, sentence_case

MAX_KINDS = 15


def people_table(audit: Audit) -> pd.DataFrame:
    instance = audit.instance
    columns: dict[str, Sequence[object]] = {
        "Person": instance.people,
        sentence_case(plural(instance.item_noun)): [len(bundle) for bundle in audit.bundles],
    }
    if not story.counts_only(instance):
        sign, heading = (-1, "Effort") if instance.values.all_chores else (1, "Worth to them")
        columns[heading] = [short_text(sign * total) for total in audit.totals.values()]
    if instance.shares:
        columns["Share"] = [f"{short_text(100 * share)}%" for share in instance.shares]
    rounds = sentence_case(plural(instance.round_noun))
    columns[f"{rounds} unfairly worse off"] = story.rounds_behind(audit)
    return pd.DataFrame(columns)


def kinds_table(audit: Audit) -> pd.DataFrame | None:
    """People by kinds of duty. None where there is one kind, or every item is its own."""
    kinds, people = story.tallies(audit), range(len(audit.instance.people))
    if len(kinds) < 2 or all(tally.total() == 1 for tally in kinds.values()):
        return None
    headings = [kind or "(no kind)" for kind in kinds]
    columns = [[tally[person] for person in people] for tally in kinds.values()]
    if len(kinds) > MAX_KINDS:
        headings[MAX_KINDS - 1 :] = [f"{len(kinds) - MAX_KINDS + 1:,} other kinds"]
        columns[MAX_KINDS - 1 :] = [list(map(sum, zip(*columns[MAX_KINDS - 1 :], strict=True)))]
    table = pd.DataFrame(dict(zip(headings, columns, strict=True)))
    heading = "Person"
    while heading in table:
        heading += " "
    table.insert(0, heading, list(audit.instance.people))
    return table


def items_table(
    instance: Instance, allocation: Allocation, items: Sequence[int], judge: int | None = None
) -> pd.DataFrame:
    """These items with their recipients, valued by `judge`, or else each by its recipient."""
    recipients = [allocation[item] for item in items]
    columns: dict[str, Sequence[object]] = {
        sentence_case(instance.round_noun): [instance.rounds[instance.round_of[k]] for k in items]
    }
    if instance.dates:
        columns["Date"] = [str(instance.dates[item] or "") for item in items]
        if columns["Date"] == next(iter(columns.values())):
            del columns["Date"]
    columns[sentence_case(instance.item_noun)] = [instance.items[item] for item in items]
    columns["Given to"] = ["" if who is None else instance.people[who] for who in recipients]
    if not story.counts_only(instance):
        judges = recipients if judge is None else [judge] * len(items)
        columns["Value"] = [
            "" if who is None else short_text(instance.values.at(item, who))
            for item, who in zip(items, judges, strict=True)
        ]
    if instance.source_rows:
        columns["Row in the file"] = [str(instance.source_rows[item] or "") for item in items]
    return pd.DataFrame(columns)
