"""The people that cells name."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping

from tempfair_core.intake import vocabulary
from tempfair_core.intake.amounts import is_number
from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.cells import clean, fold, listed, name_key, quoted, unescaped
from tempfair_core.intake.doubts import choice, doubt
from tempfair_core.intake.people.given_names import is_given_name
from tempfair_core.intake.people.joined import (
    INITIALS,
    JOINING_WORD,
    completed,
    cut,
    rough_cut,
    separate,
    uses_of,
)
from tempfair_core.intake.people.remarks import note_unwrapping, unwrapped, without_remarks
from tempfair_core.intake.people.second_names import with_second_names
from tempfair_core.intake.time.clock import clock_range
from tempfair_core.intake.time.date_text import is_date

_CLOCK = re.compile(r"\d\d?[:h]\d\d(?::\d\d)?(?: ?[ap]m)?", re.IGNORECASE)
_FIGURE = re.compile(r"\+?\d(?:[ -]?\d){7,14}|\d[\d.,]* [a-z]{1,8}")


def is_figure(text: str) -> bool:
    """Whether this is a number, a telephone number, or a count such as "3 in"."""
    return is_number(text) or _FIGURE.fullmatch(text) is not None


def rough_names(text: str) -> list[str]:
    """The names in a cell, good enough for detecting what a column holds."""
    pieces = () if vocabulary.is_nobody(text) else rough_cut(unwrapped(text))
    names = (name for piece in pieces for name in cut(piece, JOINING_WORD))
    return [one for name in names for one in (name.split() if INITIALS.fullmatch(name) else [name])]


def split_cells(
    cells: Iterable[str],
    attempt: Attempt,
    on_duty: bool = True,
    members: Collection[str] = (),
    spread: Collection[str] = (),
) -> dict[str, tuple[str, ...]]:
    """The names in each distinct cell. A dash, "n/a", a remark or a stray number names nobody.

    Nor does "Ana (sick)" in cells that say who was `on_duty`. `members` are the entries of a list
    of the team: a pair among them takes its turns as one. A text in `spread` only ever fills all
    the roles of one day, as the name of a holiday does.
    """
    counts = Counter(cells)
    texts = {cell: clean(unescaped(cell)) for cell in counts}
    named = {cell: [] if vocabulary.is_nobody(text) else [text] for cell, text in texts.items()}
    if attempt.options.split_names is not False:
        pairs = {} if attempt.options.split_names else _pairs(members, attempt)
        note_unwrapping(counts, attempt)
        loose = {
            cell: cut(unwrapped(unescaped(cell)))
            for cell, text in texts.items()
            if named[cell] and _in_any_order(text) not in pairs
        }
        loose = _replaced(loose, separate(uses_of(loose, counts), attempt))
        loose = _replaced(loose, dict.fromkeys(_false(uses_of(loose, counts), attempt), ()))
        whole = uses_of(loose, counts)
        loose = _replaced(loose, without_remarks(whole, on_duty, spread, attempt))
        if not (left := uses_of(loose, counts)).keys() <= whole.keys():
            loose = _replaced(loose, separate(left, attempt))  # a title may have hidden a name
        if on_duty:
            loose = with_second_names(loose, {cell: unescaped(cell) for cell in loose}, attempt)
        loose = completed(loose, texts, attempt)
        for cell in named.keys() - loose.keys():
            named[cell] = [pairs[_in_any_order(text)] for text in named[cell]]
        named |= loose
    else:
        named = _replaced(named, dict.fromkeys(_false(uses_of(named, counts), attempt), ()))
    uses = uses_of(named, counts)
    words = vocabulary.EVERYONE | (vocabulary.BOTH if len(set(map(name_key, uses))) == 3 else set())
    everyone = {name for name in uses if vocabulary.bare(name) in words}
    everyone -= set(attempt.options.confirmed)
    if everyone and (team := sorted(uses.keys() - everyone, key=alphabetical)):
        team = list({name_key(name): name for name in team}.values())
        word = min(everyone)
        if word.isupper() and 2 * sum(len(n) == len(word) and n.isupper() for n in team) > len(
            team
        ):
            message = f'"{word}" is written like the names. Is it a person, or the whole team?'
            one = choice("A person", confirmed=[word])
            attempt.doubt(doubt("people", message, one, subject=word, as_read="The whole team"))
        attempt.assume(f"{listed(sorted(everyone))} gives one item to each person.")
        named = {cell: team if everyone & set(found) else found for cell, found in named.items()}
    once = {cell: tuple({fold(n): n for n in found}.values()) for cell, found in named.items()}
    if on_duty and (twice := [cell for cell in named if len(named[cell]) > len(once[cell])]):
        if attempt.options.count_repeats:
            return {cell: tuple(found) for cell, found in named.items()}
        [(name, _)] = Counter(named[twice[0]]).most_common(1)
        message = (
            f"{quoted(name)} comes twice in the cell {quoted(texts[twice[0]])}. One duty or two?"
        )
        two = choice("Two duties", count_repeats=True)
        attempt.doubt(
            doubt("names", message, two, subject="twice", as_read="One duty", names=[name])
        )
    return once


def _replaced(
    named: dict[str, list[str]], others: Mapping[str, Iterable[str]]
) -> dict[str, list[str]]:
    return {
        cell: [name for text in found for name in others.get(text, [text])]
        for cell, found in named.items()
    }


def _in_any_order(text: str) -> frozenset[str]:
    return frozenset(map(fold, rough_cut(text)))


def _pairs(members: Collection[str], attempt: Attempt) -> dict[frozenset[str], str]:
    """The members that are several names, unless the list has each of those on its own too."""
    alone = set(map(fold, members))
    pairs = {_in_any_order(member): member for member in sorted(members)}
    pairs = {names: member for names, member in pairs.items() if not names <= alone}
    if pairs:
        attempt.assume(f"As in the list of members, {listed(pairs.values(), 3)} is one member.")
    return pairs


def _false(uses: Counter[str], attempt: Attempt) -> set[str]:
    """The texts that plainly name nobody."""
    false = {
        name
        for name in uses
        if vocabulary.is_nobody(name)
        or vocabulary.bare(name) in vocabulary.LEAVE
        or (name[0].isdigit() and (is_date(name) or clock_range(name) or _CLOCK.fullmatch(name)))
        or (not is_given_name(name) and (vocabulary.is_total(name) or vocabulary.is_closure(name)))
    }
    # Staff numbers, symbols, and X beside Y, are names only where the others are of their kind.
    for kind, marks in (
        (is_figure, is_figure),
        (_is_symbol, _is_symbol),
        (lambda name: len(name) == 1, "xX×".__contains__),
    ):
        alike = [name for name in uses if kind(name)]
        # A formula shows an empty cell as 0.
        if 2 * sum(uses[name] for name in alike if name != "0") <= uses.total() - uses["0"]:
            false.update(filter(marks, alike))
    false -= set(attempt.options.confirmed)
    if words := sorted(name for name in false if not vocabulary.is_missing(name)):
        attempt.assume(f"These cells name nobody: {listed(words)}.")
    return false


def _is_symbol(text: str) -> bool:
    return not any(map(str.isalnum, text))


class Directory:
    """One spelling for each person, after the user's merges and without the names dropped."""

    def __init__(self, names: Iterable[str], attempt: Attempt) -> None:
        counts, options = Counter(names), attempt.options
        self._spelling: dict[str, str] = {}
        for name in sorted(
            counts, key=lambda name: (name.isupper() or name.islower(), -counts[name], len(name))
        ):
            self._spelling.setdefault(name_key(name), name)
        for name, times in counts.items():
            attempt.found.names[self._spelling[name_key(name)]] += times
        self._merges = {name_key(name): clean(target) for name, target in options.merge.items()}
        self._dropped = {name_key(name) for name in options.drop}
        # Whoever rated the duties can be given the open ones.
        raters = (name for row in options.ratings.values() for name in row if options.open_shifts)
        added = dict.fromkeys(filter(None, map(clean, (*options.add, *raters))))
        self.added = [self._spelling.setdefault(name_key(name), name) for name in added]
        for name in attempt.found.names:
            if (person := self.person(name)) not in (name, None):
                attempt.assume(f"{quoted(name)} counts as {person}.")
        merged = [name for name in options.merge if name_key(name) not in attempt.answered_texts]
        if absent := [name for name in (*merged, *options.drop) if not self.knows(name)]:
            attempt.assume(f"These names, to merge or drop, are not in the file: {listed(absent)}.")

    def knows(self, name: str) -> bool:
        return name_key(name) in self._spelling

    def person(self, name: str) -> str | None:
        """Who this name stands for; None if it was dropped."""
        passed = set()
        while (key := name_key(name)) in self._merges and key not in passed and self._merges[key]:
            passed.add(key)
            name = self._merges[key]
        if key in passed and name_key(self._merges[key]) == key:
            return name  # respelled, as from "ana" to "Ana"
        if key in passed:
            key = min(passed)  # merged into each other
        return None if key in self._dropped else self._spelling.get(key, name)


def alphabetical(name: str) -> list[tuple[int, str]]:
    """A sort key that puts "Anon2" before "Anon10" and "Émile" before "Fay"."""
    parts = re.findall(r"\d{1,18}|\D+", vocabulary.bare(name))
    return [*((int(part), "") if part.isdecimal() else (-1, part) for part in parts), (-2, name)]
