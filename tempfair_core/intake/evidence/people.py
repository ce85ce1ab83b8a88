"""Whether the people of a reading look like people."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from tempfair_core.intake import vocabulary
from tempfair_core.intake.amounts import is_number
from tempfair_core.intake.cells import listed, name_key, quoted, without_remark
from tempfair_core.intake.doubts import choice, doubt
from tempfair_core.intake.evidence.case import Case, Finding
from tempfair_core.intake.people.given_names import is_given_name, is_like_a_name, name_evidence
from tempfair_core.intake.people.suspects import Suspect, suspect_doubt, suspects
from tempfair_core.intake.roles import Role
from tempfair_core.intake.time.clock import clock_range
from tempfair_core.model.items import Cell
from tempfair_core.project import Doubt

_CODE = re.compile(r"\w|[^\W\d]\d")
_FEWEST_PAIRS = 2  # second spellings that are asked about together


def check_people(case: Case) -> Iterator[Finding]:
    """Names that are no people, second spellings, and counts that no team has."""
    counts, options = case.counts, case.attempt.options
    total = counts.total()
    if not total:
        return
    vouched = [*options.confirmed, *options.add, *options.merge.values(), *case.listed]
    if case.attempt.found.shape == "roster":  # there, a line of its own is a person's however empty
        vouched += [name for name in counts if is_given_name(name) and name.istitle()]
    who = case.attempt.found.used.get("who") or ""
    headed = case.attempt.found.shape != "rota" and vocabulary.rank(who, vocabulary.WHO) is not None
    found = [one for one in suspects(counts, vouched, headed) if not _side_by_side(case, one)]
    false = [suspect for suspect in found if suspect.same_as is None]
    share = sum(counts[suspect.name] for suspect in false) / total
    if len(false) > 1 or 2 * share > 1:
        weight = max(share, len(false) / len(counts) / 2) if len(false) > 3 else share
        yield Finding(weight, _about_several(case, [suspect.name for suspect in false]))
        found = [suspect for suspect in found if suspect.same_as]
    pairs = {suspect.name: suspect.same_as for suspect in found if suspect.same_as}
    if len(pairs) >= _FEWEST_PAIRS:
        yield _about_pairs(case, dict(islice(pairs.items(), 12)))
    for suspect in found[:12]:
        yield _about_one(case, suspect, total)
    yield from _counts(case, {suspect.name for suspect in false}, set(map(name_key, vouched)))
    yield from _letters(case)
    yield from _against_kinds(case)
    if case.attempt.found.shape == "rota":
        yield from _roles_apart(case, set(map(name_key, (*vouched, *(one.name for one in false)))))
    # Numbers among names are more likely times, hours or tickets than staff numbers.
    numbered = sum(times for name, times in counts.items() if name[0].isdigit())
    yield Finding(min(numbered, total - numbered) / total)
    yield Finding(
        0.3 * sum(n for name, n in counts.items() if len(name) < 3 and name.isdigit()) / total
    )
    if case.attempt.found.shape == "roster":
        yield from _doubled(case)
        yield from _lines_apart(case, set(map(name_key, (*vouched, *(one.name for one in false)))))


def _side_by_side(case: Case, suspect: Suspect) -> bool:
    """Two names that a rota has on duty at one time are two people."""
    if suspect.same_as is None or case.attempt.found.shape == "log":
        return False
    short, long = sorted((suspect.name, suspect.same_as), key=len)
    if without_remark(long) == short and case.attempt.found.shape == "roster":
        return long[-2:-1].isdigit()  # namesakes, who have a question of their own
    if short.isdecimal():
        return False  # a letter before a staff number says what she does there
    duties = case.record.duties[:5000]
    # Where people often have two duties in a round, only sharing a cell tells them apart.
    busy = 10 * len({(duty.person, duty.moment.round) for duty in duties}) < 9 * len(duties)
    places = {name: set[object]() for name in (suspect.name, suspect.same_as)}
    for duty in duties:
        if duty.person in places:
            places[duty.person].add(duty.cell if busy else duty.moment.round)
    return len(set.intersection(*places.values())) > 1


def _about_one(case: Case, suspect: Suspect, total: int) -> Finding:
    weight = 0 if suspect.same_as else case.counts[suspect.name] / total
    return Finding(weight, suspect_doubt(suspect, case.cells_of(suspect.name)))


def _about_several(case: Case, names: list[str], subject: str = "") -> Doubt:
    """One answer for several that may be no people, and one for each of the first."""
    message = f"These may not be people: {listed(names, 6)}. Are they people?"
    answers = [choice("Leave them out", drop=names)] * (len(names) < len(case.counts))
    if answers and 1 < len(names) <= 4:
        answers += [choice(f"Leave out {quoted(name)}", drop=[name]) for name in names]
    asked = doubt("people", message, *answers, subject=subject, as_read="They are people")
    few = names if len(names) < 4 and answers else ()
    return replace(asked, cells=tuple(case.cells_of(*names)[:200]), names=tuple(few))


def _about_pairs(case: Case, pairs: dict[str, str]) -> Finding:
    """One answer for many second spellings. It shows each pair that it would merge."""
    shown = "; ".join(f"{quoted(rare)} and {quoted(usual)}" for rare, usual in pairs.items())
    message = f"{len(pairs)} names seem to be written in two ways: {shown}. Is each one person?"
    merge, cells = choice("Merge them all", merge=pairs), case.cells_of(*pairs)
    asked = doubt("people", message, merge, subject="pairs", as_read="Ask one by one", cells=cells)
    return Finding(0, asked)


def _counts(case: Case, false: set[str], vouched: set[str]) -> Iterator[Finding]:
    counts, total = case.counts, case.counts.total()
    (top, most), *others = (+counts).most_common()
    if not others and not case.attempt.options.add and name_evidence(counts.keys() - {top}) <= 0:
        message = f"Only one person was found: {quoted(top)}. Is that the whole team?"
        yield Finding(
            0.7 * (len(case.written) == 1 and not is_given_name(top)),
            doubt("people", message, subject="one", cells=case.cells_of(top)),
        )
    elif len(others) > 2 and 3 * most >= total and most > 2 * others[0][1] + 2:
        if not (is_like_a_name(top) or top in false or name_key(top) in vouched):
            message = f"{quoted(top)} has {most:,} of the {total:,} duties. Is that a person?"
            yield _about_one(case, Suspect(top, None, message), total)
    once = sum(times == 1 for times in counts.values())
    said = case.pointed or vocabulary.heads_ids(case.attempt.found.used.get("who") or "")
    if once > 7 and 4 * once > 3 * total and name_evidence(counts) < 0.2 and not said:
        message = f"Nearly every name comes only once: {listed(counts, 4)}. Are these the people?"
        yield Finding(0.5, doubt("people", message, subject="once", cells=case.cells_of(*counts)))


def _letters(case: Case) -> Iterator[Finding]:
    """Letters that often come twice at one time, or beside days off, are a roster's codes."""
    if (
        case.attempt.found.shape != "rota"
        or case.pointed
        or not all(map(_CODE.fullmatch, case.counts))
    ):
        return
    held = Counter((duty.person, duty.moment, duty.kind) for duty in case.record.duties[:5000])
    lines = len({duty.kind for duty in case.record.duties[:5000]})
    resting = case.roles is not None and 5 * (case.roles.grid == Role.CODE).sum() > len(held)
    twice = sum(times > 1 for times in held.values()) > max(1, len(held) / 20)
    if twice or (resting and lines > len(case.counts)):
        message = f"{listed(case.counts, 4)} look like codes of shifts. Are they people?"
        cells = case.cells_of(*case.counts)
        yield Finding(0.5, doubt("people", message, subject="letters", as_read="Yes", cells=cells))


def _doubled(case: Case) -> Iterator[Finding]:
    """In a roster, one who often has a shift twice on one day is a team, or several people."""
    cells: dict[tuple[object, ...], set[Cell | None]] = {}
    for duty in case.record.duties[:20_000]:
        cells.setdefault((duty.person, duty.moment, duty.weekday, duty.kind), set()).add(duty.cell)
    twice = {key: places for key, places in cells.items() if len(places) > 1}
    dated = case.record.timeline.noun == "day"
    if dated and len(twice) > 2 and 20 * len(twice) > len(cells):
        (person, *_, kind), places = next(iter(twice.items()))
        message = (
            f"{quoted(str(person))} has {quoted(str(kind))} more than once on one day, and that "
            f"happens {len(twice):,} times. Should they all count for one person?"
        )
        shown = sorted(filter(None, places))
        asked = doubt("layout", message, subject="twice", as_read="Count them all", cells=shown)
        yield Finding(len(twice) / len(cells) / 2, asked)


def _lines_apart(case: Case, settled: set[str]) -> Iterator[Finding]:
    """In a roster whose people share their codes, a line with codes of its own is no person."""
    codes: dict[str, Counter[str]] = {}
    for duty in case.record.duties[:20_000]:
        codes.setdefault(case.directory.person(duty.person) or "", Counter())[duty.kind] += 1
    users = Counter(code for own in codes.values() for code in own)
    alone = {code for code in users if users[code] == 1 and not _is_hours(code)}
    apart = [
        name
        for name, own in codes.items()
        if name and 5 * sum(own[code] for code in alone & own.keys()) > 4 * own.total()
    ]
    for name in apart if 4 * len(apart) < len(codes) else ():
        if not is_like_a_name(name) and name_key(name) not in settled:
            held = listed(sorted(alone & codes[name].keys()), 2)
            message = f"{quoted(name)} has {held}, which nobody else has. Is that a person?"
            yield _about_one(case, Suspect(name, None, message), case.counts.total())


def _is_hours(code: str) -> bool:
    timed = clock_range(code) is not None and not is_like_a_name(code.partition(":")[0])
    return timed or is_number(code)


def _roles_apart(case: Case, settled: set[str]) -> Iterator[Finding]:
    """In a rota of known names, a row or column with texts of its own, and no names, is no role."""
    if name_evidence(case.counts) < 0.15:
        return
    for side in (2, 1):
        lines: dict[object, set[str]] = {}
        for duty in case.record.duties[:5000]:
            if duty.cell and (person := case.directory.person(duty.person)):
                lines.setdefault(duty.cell[side], set()).add(person)
        users = Counter(name for names in lines.values() for name in names)
        odd = [
            names
            for names in lines.values()
            if name_evidence(names) <= 0
            and all(users[name] == 1 for name in names)
            and sum(case.counts[name] for name in names) > 3
        ]
        apart = sorted(name for names in odd for name in names if name_key(name) not in settled)
        if apart and name_evidence(case.counts.keys() - set(apart)) > 0.3:
            share = sum(case.counts[name] for name in apart) / case.counts.total()
            yield Finding(share, _about_several(case, apart, "apart"))
            return


def _against_kinds(case: Case) -> Iterator[Finding]:
    """Known names speak for a reading, and against it where they are its duties."""
    people = name_evidence(case.counts)
    kinds = Counter(duty.kind for duty in case.record.duties[:5000])
    common = [kind for kind, _ in kinds.most_common(50)]
    names = [kind for kind in common if is_like_a_name(kind)]
    names = names if len(names) > 2 else list(filter(is_given_name, names))
    named = sum(kinds[kind] for kind in names) / (kinds.total() or 1)
    yield Finding(-0.3 * people)
    # A roster has few codes for many people.
    many = case.attempt.found.shape == "roster" and len(kinds) > max(7, 4 * len(case.counts))
    swapped = len(common) > 1 and named > 0.25 and name_evidence(common) - people > 0.25
    if case.roles is None:
        return
    if swapped or (many and people <= 0 <= name_evidence(common) + 0.6):
        message = (
            f"{listed(common, 3)} were read as duties, and {listed(case.counts, 3)} as people. "
            "Is it the other way round?"
        )
        yield Finding(0.6, None if case.pointed else doubt("layout", message, subject="swapped"))
