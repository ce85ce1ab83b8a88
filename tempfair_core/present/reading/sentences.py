"""A reading in plain words: its doubts, its people and what it rests on."""

from collections import Counter
from collections.abc import Sequence

from tempfair_core.fairness import story
from tempfair_core.intake.options import ReadOptions
from tempfair_core.model.errors import InputError
from tempfair_core.model.instance import Instance
from tempfair_core.present.reading.corrections import corrections
from tempfair_core.project import Doubt, Skipped, Source
from tempfair_core.words import count, plural

_MOST_IN_A_PARAGRAPH = 5
# Projects from the first release hold this even beside a weekend factor. `what_counts` replaces it.
_OUTDATED = "Every duty counts the same."


def skipped_by_reason(skipped: Sequence[Skipped]) -> list[tuple[list[str], str]]:
    """The numbers of the rows that were skipped for each reason, with the rarest reason first.

    A hundred days off would otherwise hide the one row whose date could not be read.
    """
    rows: dict[str, list[str]] = {}
    for entry in skipped:
        rows.setdefault(entry.reason, []).append(str(entry.row))
    return sorted(((found, why) for why, found in rows.items()), key=lambda pair: len(pair[0]))


def hedged(verdict: str, doubts: Sequence[Doubt]) -> str:
    """A verdict as it may be stated while these doubts are open."""
    return f"If the file was read correctly: {verdict}" if doubts else verdict


def doubts_heading(doubts: Sequence[Doubt]) -> str:
    """What stands above a list of open doubts."""
    return f"{count(len(doubts), 'open question')} about the file could change the answer."


def doubts_paragraph(doubts: Sequence[Doubt]) -> str:
    """The open doubts as running text. Empty where there are none."""
    if not doubts:
        return ""
    shown = [doubt.message for doubt in doubts[:_MOST_IN_A_PARAGRAPH]]
    if more := len(doubts) - len(shown):
        shown.append(f"The report lists the other {more:,}.")
    return " ".join([doubts_heading(doubts), *shown])


def people_with_counts(instance: Instance) -> str:
    """Everybody, with how many items each has, for checking against the user's own tally."""
    if instance.assigned is None:
        stem, people = instance.people[0].removesuffix("1"), instance.people
        if len(people) > 3 and all(name == f"{stem}{k}" for k, name in enumerate(people, 1)):
            return f"The people: {people[0]} to {people[-1]}."
        return f"The people: {', '.join(instance.people)}."
    held = Counter(instance.assigned)
    names = ", ".join(f"{name} ({held[who]:,})" for who, name in enumerate(instance.people))
    nobody = f" Nobody has the other {held[None]:,}." if held[None] else ""
    return f"The people and their {plural(instance.item_noun)}: {names}.{nobody}"


def what_counts(instance: Instance) -> str:
    """How items are weighed. It goes by the values as they are now, so no edit makes it false."""
    if not story.in_same_units(instance):
        return "Each person's gaps are measured by that person's own values."
    if story.counts_only(instance):
        return f"Every {instance.item_noun} counts the same."
    return f"Everybody agrees on what each {instance.item_noun} counts for."


def account(source: Source) -> list[str]:
    """For a report: what the reading took for granted, and what the user told it."""
    try:
        told = [one.words for one in corrections(ReadOptions.from_choices(source.choices))]
    except InputError:  # a project file can hold any choices
        told = []
    chosen = [f"Chosen by the user: {'; '.join(dict.fromkeys(told))}."] if told else []
    assumed = [line for line in source.assumptions if line != _OUTDATED]
    return [f"The file is {source.name}.", *assumed, *chosen]
