"""Finding the person in an event's title."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import takewhile

from tempfair_core.intake import vocabulary
from tempfair_core.intake.cells import bare, fold
from tempfair_core.intake.people.given_names import is_given_name, name_evidence
from tempfair_core.intake.people.second_names import COVERED_BY, NAME, finder
from tempfair_core.intake.time.overrides import COVER_WORDS

_BETWEEN = re.compile(r" [-–—|] |[:\uff1a] ?(?!\d\d)|[()\[\]【】\uff08\uff09]")
# A plain "cover" or "swap" is a duty's own word, unless it says for whom.
_COVER = re.compile(
    rf"[(\[]?\b((?:(?:{COVER_WORDS}) (?:for|with|für|de)|covering|covers|vertritt|remplace)"
    r" [^\W\d][\w'’.]*(?:[ -][^\W\d][\w'’.]*){0,3}|overr?ide|vertretung|covering)\b[)\]]?",
    re.IGNORECASE,
)
_COVERED_BY = re.compile(rf"({NAME}),? \(?(?:{COVERED_BY}) ({NAME})\)?")
_INSTEAD = re.compile(rf"(?:(?<=\()(?:for|für)|\b(?:instead of|in place of|statt))(?= {NAME})")
_FOR = re.compile(rf"({NAME}) (?:for|für) ({NAME})")
_PERIOD = re.compile(r"(?i)\b(?:kw|cw|wk|week|woche|sprint) ?#?\d+\b")
_GLUED = re.compile(
    r"值班|值日|値班|当番|当直|당직|당번|(?i:\bon-?call(?=[-_/]\w)|(?<=[-_/])on-?call\b)"
)
_SECOND = r"(?:backup|secondary|shadow|standby|2nd|l2)\b"
_TWO_ROLES = [
    re.compile(rf"(?i)(.{{2,200}}?)[ ,;/|(\[–-]+({_SECOND}[: –-]+[^()\[\]]{{2,60}})[)\]]?"),
    re.compile(rf"(?i)(.{{2,200}}) ?[,;/|] (.{{2,60}}\b{_SECOND}\)?)"),
]
_REMARK_IN_LIST = re.compile(r"(?<=\w) ?[(\uff08][^()\uff08\uff09]*[)\uff09](?= ?[,、&+;]| and )")
# Offices and schedules that are also first names.
_PLACES = frozenset(
    "adelaide alberta austin charlotte dallas denver florence georgia houston india jordan lincoln "
    "london madison orlando paris phoenix regina savannah sofia sydney victoria virginia".split()
)
_LINKS = frozenset("on is for by with of".split())
_NOT_NAMES = (
    vocabulary.DUTY_WORDS
    | _LINKS
    | {"on call", "schedule", "week", "holiday", "turn", "user"}
    | {"handover", "handoff"}
)


def split_titles(
    titles: list[str], guests: Sequence[tuple[str, ...]] = ()
) -> dict[str, tuple[str, str]]:
    """Each title's name and its other words, as in "On call - Ana" or "Ana (backup)".

    A title comes once for each event, and `guests` has any attendees of each.
    """
    covers = {title: _cover_apart(title) for title in dict.fromkeys(titles)}
    split = _split([covers[title][0] for title in titles], guests)
    return {
        title: (split[rest][0], f"{split[rest][1]} ({cover})" if cover else split[rest][1])
        for title, (rest, cover) in covers.items()
    }


def two_roles(titles: list[str]) -> dict[str, list[str]]:
    """Titles like "Ana - on call (backup: Ben)", in two, where both halves draw on one team."""
    for pattern in _TWO_ROLES:
        halves = {
            title: list(two.groups()) for title in titles if (two := pattern.fullmatch(title))
        }
        firsts = [halves.get(title, [title])[0] for title in titles]
        team = {name for name, _ in split_titles(firsts).values()} if halves else set()
        seconds = {name for name, _ in split_titles([two[1] for two in halves.values()]).values()}
        known = [name for name in seconds - {""} if name in team or name_evidence([name]) > 0.5]
        # In "Database backup - Ana" the first half names a thing.
        own = {name for name, _ in split_titles([two[0] for two in halves.values()]).values()}
        own.discard("")
        people = own & seconds or (len(own) > 1 and name_evidence(own) > 0)
        if people and 2 * len(known) > len(seconds) and seconds.isdisjoint(map(str.title, _PLACES)):
            return halves
    return {}


def other_names(split: dict[str, tuple[str, str]]) -> dict[str, str]:
    """The titles that name a second of the people, and do not say that it is cover."""
    named = finder(name for name, _ in split.values())
    return {
        title: other[0]
        for title, (name, rest) in split.items()
        if name and (other := named.search(rest)) and other[0] not in name
        if not re.search(COVER_WORDS, rest.lower())
    }


def _cover_apart(title: str) -> tuple[str, str]:
    """ "Ben covering for Ana" as "Ben" and "covering for Ana", since Ana does not do this duty."""
    if len(title) <= 200:
        title = _INSTEAD.sub("covering for", _COVERED_BY.sub(_covered, title))
        title = _FOR.sub(_covering, title)
    match = _COVER.search(title[:200])
    rest = match and f"{title[: match.start()]} {title[match.end() :]}".strip(" -–—:|,")
    return (" ".join(rest.split()), match[1]) if match and rest else (title, "")


def _covered(match: re.Match[str]) -> str:
    """ "Ana covered by Ben" is cover, unlike "Support covered by Ben"."""
    return f"{match[2]} covering for {match[1]}" if name_evidence([match[1]]) >= 0 else match[0]


def _covering(match: re.Match[str]) -> str:
    """ "Ben for Ana" is cover, unlike "Support for Ana" or "Ben for Sydney"."""
    named = is_given_name(match[2]) and bare(match[2]) not in _PLACES
    person = name_evidence([match[1]]) >= 0 and not re.search(COVER_WORDS, match[1].lower())
    return f"{match[1]} covering for {match[2]}" if named and person else match[0]


def _parts(title: str) -> list[str]:
    """The title cut at dashes, colons and brackets. A remark within a list of names is no part."""
    plain = title if len(title) > 500 else _REMARK_IN_LIST.sub("", title)
    plain = _GLUED.sub(r"(\g<0>)", _PERIOD.sub("()", plain))
    return [part for part in (one.strip(" -_/") for one in _BETWEEN.split(plain)) if part]


def _split(events: list[str], guests: Sequence[tuple[str, ...]]) -> dict[str, tuple[str, str]]:
    counts = Counter(events)
    titles = list(counts)
    parts = {title: _parts(title) for title in titles}
    everywhere = _shared_words(titles)
    variety: dict[int, set[str]] = {}
    for pieces in parts.values():
        for position, piece in enumerate(pieces):
            variety.setdefault(position, set()).add(piece)
    alone = {fold(pieces[0]) for pieces in parts.values() if len(pieces) == 1}
    fit = {
        position: (round(name_evidence(pieces), 1), len(pieces))
        for position, pieces in variety.items()
    }
    pairs = zip(events, guests, strict=False)
    usual = _usual_position(variety, {(*parts[title],): who for title, who in pairs if who})
    split = {}
    for title, pieces in parts.items():
        names = {i: name for i, piece in enumerate(pieces) if (name := _trimmed(piece, everywhere))}
        best = max(
            names,
            key=lambda i: (
                i == usual,
                name_evidence([names[i]]) > 0.5,
                fold(names[i]) in alone,
                fit[i],
            ),
            default=None,
        )
        if best is None:
            split[title] = "", title
        else:
            pieces[best] = pieces[best].replace(names[best], " ", 1)
            rest = " ".join(" ".join(pieces).split()).removeprefix("is ").removesuffix(" for")
            name = re.sub(r"['’]s$", "", names[best])
            split[title] = name, rest[:1].upper() + rest[1:] or "Shift"
    return _without_other_events(split, counts)


def _usual_position(
    variety: dict[int, set[str]], guests: dict[tuple[str, ...], tuple[str, ...]]
) -> int | None:
    """The part of the titles that names the person, where that shows without knowing any name.

    A schedule may be called Sydney, and a person anything. The person's part changes with the
    attendee, or else is the most varied and holds full names.
    """
    possible = {
        position: pieces
        for position, pieces in variety.items()
        if len(pieces) > 1 and name_evidence(pieces) >= 0
    }
    places = [position for position, pieces in variety.items() if set(map(bare, pieces)) <= _PLACES]
    if places and len(others := possible.keys() - places) == 1 and len(variety) > 2:
        return others.pop()
    attending = len(set(guests.values()))
    if attending > 1:
        matching = [
            position
            for position, pieces in possible.items()
            if len({(parts[position : position + 1], who) for parts, who in guests.items()})
            == attending
            == len(pieces)
        ]
        if len(matching) == 1:
            return matching[0]
    ranked = sorted(possible, key=lambda position: -len(possible[position]))
    if not ranked or len(possible[ranked[0]]) < 3:
        return None
    most, rivals = possible[ranked[0]], [possible[position] for position in ranked[1:]]
    full = all(" " in name and name[0].isupper() and name.split()[-1][0].isupper() for name in most)
    if ranked[0] == 1 and len(variety) > 2 and set(map(bare, variety[0])) == {"on call"}:
        full = full or all(
            len(other) < len(most) for other in rivals
        )  # PagerDuty's "On Call - person - schedule"
    fewer = all(len(other) <= len(most) and not any(" " in n for n in other) for other in rivals)
    return ranked[0] if full and fewer else None


def _without_other_events(
    split: dict[str, tuple[str, str]], counts: Counter[str]
) -> dict[str, tuple[str, str]]:
    """Among names with capitals, "Ana compost" is Ana's, and "Team offsite" is nobody's."""

    def capitals(name: str) -> str:
        words = name.split()
        return (
            name
            if not words or not words[-1].islower()
            else " ".join(takewhile(str.istitle, words))
        )

    names = {name for name, _ in split.values() if name and capitals(name) == name}
    proper = sum(counts[title] for title, (name, _) in split.items() if name in names)
    for title, (name, _) in split.items():
        start = capitals(name)
        holiday = counts[title] == 1 and title == f"{name} Day" and name.count(" ") > 1
        if vocabulary.is_nobody(title) or holiday or bare(title).endswith(" s birthday"):
            split[title] = "", title
        elif start and start != name and (start in names or is_given_name(start)):
            split[title] = start, name.removeprefix(start).strip().capitalize()
        elif start and start != name and 2 * proper > counts.total():
            split[title] = "", title
    return split


def _shared_words(titles: list[str]) -> set[str]:
    """The words in nearly every title, which cannot be the person's name."""
    counts = Counter(word for title in titles for word in set(map(bare, title.split())))
    shared = {word for word, times in counts.items() if times > 1 and times > 0.8 * len(titles)}
    return {word for word in shared if word and name_evidence([word]) < 1}


def _trimmed(piece: str, everywhere: set[str]) -> str:
    """The piece without the words for duties and leave at its ends."""
    words = piece.split()

    def droppable(some: list[str]) -> bool:
        text = bare(" ".join(some))
        return (
            not text
            or _GLUED.fullmatch(text) is not None
            or text in _NOT_NAMES
            or text in everywhere
            or text in vocabulary.LEAVE
        )

    for size in (3, 2, 1, 1, 1, 1):
        if len(words) >= size and droppable(words[:size]) and (size == 1 or bare(words[0])):
            words = words[size:]
        if len(words) >= size and droppable(words[-size:]):
            words = words[:-size]
    return " ".join(words)
