"""The lines of an iCalendar file (RFC 5545, section 3.1), made ready for the library."""

import re
from datetime import date, timedelta
from itertools import takewhile

from tempfair_core.intake.cells import clean
from tempfair_core.intake.formats.delimited import decode
from tempfair_core.model.errors import InputError

LINE, DURATION = "X-TEMPFAIR-LINE", "X-TEMPFAIR-DURATION"
_SHOWN = ("SUMMARY", "DTSTART", "RRULE", "ATTENDEE", "STATUS")
_TERMINAL_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
_END_OF_DAY = re.compile(r"(?<=:)(20\d\d[01]\d[0-3]\d)T240000")  # not allowed, but written
_EXTENSION = re.compile(r"X-|RSCALE=GREGORIAN$|SKIP=OMIT$|[A-Z]*=?$", re.IGNORECASE)


def calendar_lines(data: bytes, encoding: str | None) -> list[str]:
    """The file's lines, unfolded. A line that continued another is empty, so numbers hold.

    A fold may fall between the bytes of one letter, so it is undone before decoding.
    """
    if b"\0" in data[:8]:  # UTF-16 or UTF-32, which is folded as text
        data, encoding = decode(data, encoding)[0].encode(errors="replace"), None
    lines: list[list[bytes]] = []
    begun: list[bytes] = []
    for line in data.splitlines():
        if begun and line[:1] in (b" ", b"\t"):
            begun.append(line[1:])
            lines.append([])
        else:
            lines.append([line])
            begun = lines[-1] if line else begun
    text = decode(b"\n".join(map(b"".join, lines)), encoding)[0]
    return _TERMINAL_COLOUR.sub("", text).split("\n")


def event_lines(lines: list[str], first: int) -> list[str]:
    """What matters of the event that begins at this line."""
    event = takewhile(
        lambda line: not line.upper().startswith("END:VEVENT"), lines[first : first + 200]
    )
    return [clean(line) for line in event if line.upper().startswith(_SHOWN)]


def _next_midnight(match: re.Match[str]) -> str:
    try:
        return f"{date.fromisoformat(match[1]) + timedelta(1):%Y%m%d}T000000"
    except ValueError:
        return match[0]


def numbered(lines: list[str]) -> str:
    """The text with each event's line number as a property, and an identity where it has none."""
    kept: list[str] = []
    begun, identified, in_alarm = 0, False, False
    for number, line in enumerate(map(str.strip, lines), 1):
        word = line[:40].upper()
        if word == "BEGIN:VEVENT":
            begun, identified = number, False
            kept += [word, f"{LINE}:{number}"]
        elif word == "END:VEVENT" and not identified:
            kept += [f"UID:line-{begun}", word]
        elif word.startswith("RRULE"):
            name, _, rule = line.partition(":")
            if parts := [part for part in rule.split(";") if not _EXTENSION.match(part)]:
                kept.append(f"{name}:{';'.join(parts)}")
        elif word and not word.startswith(("```", LINE, DURATION)):
            in_alarm = word == "BEGIN:VALARM" or (in_alarm and word != "END:VALARM")
            identified |= word.startswith("UID") and not in_alarm
            kept.append(_END_OF_DAY.sub(_next_midnight, line) if "T24" in line else line)
            if word.startswith("DURATION"):  # the library cannot tell P1D from PT24H
                kept.append(f"{DURATION}:{line.rpartition(':')[2].upper()}")
    if not kept or kept[-1].upper() != "END:VCALENDAR":
        raise InputError(
            f"This calendar is cut off: it ends at line {len(lines)} without END:VCALENDAR."
        )
    return "\r\n".join(kept) + "\r\n"
