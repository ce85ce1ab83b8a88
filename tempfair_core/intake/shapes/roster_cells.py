"""What a roster's cells say: one duty spread over several cells, several in one, or a number."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from fractions import Fraction

from tempfair_core.intake.amounts import is_number
from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.cells import bare, clean, fold
from tempfair_core.intake.codes import is_leave, is_time_off
from tempfair_core.intake.doubts import choice, doubt
from tempfair_core.intake.roles import Role, SheetRoles
from tempfair_core.intake.shapes.across import Body, Entry
from tempfair_core.intake.table.content import is_clock
from tempfair_core.intake.time.clock import clock_range
from tempfair_core.intake.time.time_row import months_in

_AMOUNT = re.compile(r"(\d{1,4})(?:[.,](\d{1,4}))?( ?h)?")
_MOST_TALLIED = 20_000
_MOST_DUTIES = {"week": 14, "month": 31}  # more than this in one cell is likelier hours
_HOURS = re.compile(
    r"\b(?:hours?|hrs|stunden|std|horas|heures|ore|uren|timmar|godzin\w*|час\w+)\b|時間|工时|시간"
)
_MEANINGS = {"counts": "Numbers of duties", "hours": "Hours", "codes": "Codes of shifts"}


def amount_in(text: str) -> Fraction | None:
    """The number that a cell holds, if it could be hours or a count."""
    match = _AMOUNT.fullmatch(text)
    return match and Fraction(f"{match[1]}.{match[2] or 0}")


def whole_entries(entries: Sequence[Entry], roles: SheetRoles) -> list[Entry]:
    """The entries that are duties or codes, where a person has several cells for one time.

    A second cell may end the shift that the first starts, be a duty of its own, or only add a
    detail such as the hours or the place. All the cells at one offset are read in the same way.
    """
    places: dict[tuple[int, int], dict[tuple[int, int], Entry]] = {}
    for entry in entries:
        (down, right), cell = entry.offset, entry.source
        places.setdefault(entry.offset, {})[cell.row - down, cell.column - right] = entry
    if len(places) < 2:
        return list(entries)
    first, *others = (places[offset] for offset in sorted(places))
    if timed := _are_ends(first, others[0]):
        for place, end in others.pop(0).items():
            worked = _is_time(end.text) and end.text.strip("0")
            roles.set(Role.DUTY if worked else Role.CODE, *end.source[1:])
            if place in first and _is_time(first[place].text) and _is_time(end.text):
                start = first[place]
                first[place] = start._replace(text=f"{_as_time(start.text)}-{_as_time(end.text)}")
        first = {place: e for place, e in first.items() if not re.fullmatch(r"0+-0+", e.text)}
    kept: list[Entry] = []
    for other in others:
        # Beside a start and an end, leave says that the planned shift was not worked.
        absent = {place for place, entry in other.items() if timed and is_leave(entry.text)}
        for place in absent & first.keys():
            roles.set(Role.NOTE, *first.pop(place).source[1:])
        if _are_duties(first, other):
            kept += other.values()
        else:
            for place, entry in other.items():
                roles.set(Role.NOTE, *entry.source[1:])
                if place not in first and is_time_off(entry.text):
                    kept.append(entry)
    return sorted([*first.values(), *kept], key=lambda entry: entry.source[1:])


def _as_time(text: str) -> str:
    """9:30 for 930, and any other text as it is."""
    return re.sub(r"^([01]?\d|2[0-4])([0-5][05])$", r"\1:\2", clean(text))


def _is_time(text: str) -> bool:
    text = _as_time(text)
    hour = amount_in(text)
    return hour <= 24 if hour is not None else is_clock(text) and not clock_range(text)


def _are_ends(
    first: Mapping[tuple[int, int], Entry], second: Mapping[tuple[int, int], Entry]
) -> bool:
    starts = [place for place, entry in first.items() if _is_time(entry.text)]
    pairs = [(first[p].text, second[p].text) for p in starts if p in second]
    timed = [pair for pair in pairs if _is_time(pair[1]) and pair[0] != pair[1]]
    marks = {text for pair in timed for text in pair} <= {"0", "1", "2"}
    return not marks and 2 * len(timed) > sum(bool(bare(first[p].text).strip("0 ")) for p in starts)


def _are_duties(
    first: Mapping[tuple[int, int], Entry], other: Mapping[tuple[int, int], Entry]
) -> bool:
    """Whether further cells use the first ones' codes, or often stand in place of them."""
    known = {fold(entry.text) for entry in first.values()}
    texts = [fold(entry.text) for entry in other.values()]
    if 2 * sum(map(is_number, texts)) > len(texts):
        return {*texts, *known} <= {"0", "1"}
    alone = sum(place not in first or is_time_off(first[place].text) for place in other)
    timed = all(map(clock_range, texts))
    return (
        timed or 2 * sum(text in known for text in texts) >= len(texts) or 4 * alone >= len(texts)
    )


def codes_in(cells: Collection[str]) -> dict[str, list[str]]:
    """The duties in each cell: one to a line, or else parted by marks."""
    alone, by_line = set(map(fold, cells)), {}
    for cell in cells:
        lines = [line for line in map(clean, cell[:2000].splitlines()) if line]
        if len(lines) > 1 and any(fold(line) in alone for line in lines):
            # Times over a place or a role are one shift.
            if sum(bool(clock_range(line) or line[0] == "(") for line in lines) in (0, len(lines)):
                by_line[cell] = lines
    whole = {line: [line] for lines in by_line.values() for line in lines}
    return {cell: by_line.get(cell) or whole.get(cell) or _parts(cell, alone) for cell in cells}


def _parts(cell: str, alone: Collection[str]) -> list[str]:
    """ "Trash & recycling" is one duty, unless a part is `alone` in another cell."""
    cell = clean(cell[:2000])
    if is_number(cell):
        return [re.sub(r"\.0+$", "", cell)]
    for marks in (r"[;,+&/]| and ", r"[;,]| \+ |(?<=\w)\+(?=\w)"):
        parts = [part.strip() for part in re.split(rf"(?:{marks})(?![^()]*\))", cell)]
        joined = "/" in cell and " / " not in cell  # a code such as D/O
        if not joined and any(fold(part) in alone for part in parts):
            break
    # "Early: desk + orders" lists the tasks of one shift.
    titled = re.match(r"[^:]*[^\W\d] ?: ", cell) and not any(":" in part for part in parts[1:])
    return [cell] if titled else [part for part in parts if part]


def meaning_of_numbers(body: Body, codes: Counter[str], context: str, attempt: Attempt) -> str:
    """ "counts", "hours" or "codes". `codes` are those of the duties, and `context` the titles."""
    options = attempt.options
    amounts = {code: amount for code in codes if (amount := amount_in(code))}
    if options.numbers or options.by_duration or options.efforts or set(amounts.values()) <= {1}:
        return options.numbers or "codes"
    sums, filled = Counter[str](), Counter[str]()
    for entry in body.entries:
        if amount := amount_in(clean(entry.text)):
            sums[entry.label] += amount  # type: ignore[assignment]
            filled[entry.label] += 1
    summed, tallied = (_stated(totals, body.beside) for totals in (sums, filled))
    labels = list(dict.fromkeys(moment.label for moment in body.timeline.moments if moment))
    noun = "month" if months_in(labels) else body.timeline.noun
    most = _MOST_DUTIES.get(noun, 3 if noun == "day" else 31)
    said = bool(_HOURS.search(bare(context))) or any(code.endswith("h") for code in amounts)
    hourly = said or any(amount.denominator > 1 or amount > most for amount in amounts.values())
    likely = "hours" if hourly else "counts"
    if summed or said:
        return likely
    if tallied or 2 * sum(codes[code] for code in amounts) <= codes.total():
        return "codes"
    by_period = noun not in ("day", "round")
    if by_period or (hourly and len(set(amounts.values())) > 1):
        read = likely if by_period else "codes"
        others = [choice(text, numbers=name) for name, text in _MEANINGS.items() if name != read]
        others.sort(key=lambda other: other.changes["numbers"] != likely)
        message = f"The numbers in the cells are read as {_MEANINGS[read].lower()}. What are they?"
        attempt.doubt(doubt("numbers", message, *others, as_read=_MEANINGS[read]))
    return likely if by_period else "codes"


def tally(body: Body, parts: Mapping[str, list[str]]) -> Callable[[Collection[str]], bool]:
    """A test of whether everybody's number of days with some codes stands beside her cells."""
    held: dict[str, Counter[tuple[str, ...]]] = {}
    for entry in body.entries[:_MOST_TALLIED]:
        held.setdefault(entry.label, Counter())[tuple(parts[entry.text])] += 1
    stated = {name: set(map(amount_in, body.beside.get(name, ()))) for name in held}

    def agrees(duties: Collection[str]) -> bool:
        counts = {
            name: sum(times for codes, times in cells.items() if any(c in duties for c in codes))
            for name, cells in held.items()
        }
        varied = len(set(counts.values())) > 1 and len(counts) > 2
        return varied and all(count in stated[name] for name, count in counts.items() if count)

    return agrees


def _stated(totals: Counter[str], beside: Mapping[str, list[str]]) -> bool:
    """Whether most people's totals are written beside their cells."""
    found = sum(
        any(amount_in(text) == total for text in beside.get(name, ()))
        for name, total in totals.items()
    )
    return 2 * found > len(totals)
