"""Whether a code means a duty, a plain day off, or leave.

A day off gives no item, and the person is still compared. On leave, she is not compared.
"""

import re
from collections import Counter
from collections.abc import Callable, Collection, Mapping
from itertools import combinations
from string import digits

from tempfair_core.intake import vocabulary
from tempfair_core.intake.attempt import Attempt
from tempfair_core.intake.cells import bare, fold, listed, quoted, without_remark
from tempfair_core.intake.doubts import choice, doubt
from tempfair_core.intake.time.clock import clock_range

_MOST_LISTED = 60
_MANY_CELLS = 60
_MOST_TRIED = 7  # codes, of which every choice is compared with a tally
BLANK = "blank"  # the code of an empty cell, for a roster that shows only the days off
_LABELS = {"duty": "A duty", "off": "A day off", "leave": "Leave"}
TICKS = "✓✔✅☑●•√"


_WORK = frozenset("cover shift duty call site kick drop hand sign send request form".split())
# Letters that are a day of rest or leave in some countries, and a shift in others.
_REST = ("r", "rp", "rh", "w", "\u0432", "d", "l", "f")
_UNCLEAR = frozenset("r rp rh rtt v u k h ph cp ca z cl el ml w bh \u0432".split())
_SHIFTS = frozenset(
    "a b c d e f i j l m n p s t x y ld ln oc os ot we mn mt tn dn en nd fd sd td rb bd".split()
)
_SIGNS = frozenset(f"{TICKS}早遅夜日白中晚值班出勤全주야○◎")
_STARTS_AT = re.compile(r"\d\d?[:.h][0-5]\d\b")
_ODD_SIGNS = frozenset("$#%@&!^")  # unlike a dash, these may be a team's own marks for a shift
_ALSO_ABSENCES = frozenset("a b c f l p s t".split())
_WORDS = {
    "duty": vocabulary.DUTY_WORDS - {"rest", "off"} | {"reception", "library", "compound"},
    "off": vocabulary.words_in("rest_words"),
    "leave": vocabulary.words_in("leave_words"),
}
_CYRILLIC = {"\u043e": "leave", "\u0431": "leave"}  # отпуск and больничный, on Russian timesheets
# The letters of a country's shifts show what its other letters most likely mean.
_FAMILIES = {
    ("m", "t"): dict.fromkeys("ldfs", "off"),  # mañana and tarde: libre, descanso, folga, saliente
    ("m", "p", "n"): {"r": "off", "s": "off", "f": "leave"},  # mattina, pomeriggio: riposo, ferie
    ("a", "b", "c"): {"w": "off", "v": "leave", "h": "off"},  # week off, vacation, holiday
    ("wo",): {"l": "leave", "h": "off", "co": "off"},  # week off, holiday, compensatory off
    ("p", "s"): {"l": "off", "c": "leave"},  # pagi and siang: libur, cuti
    ("\u0434", "\u043d"): {"\u0432": "off"},  # день and ночь: выходной
}


def _time_off(code: str) -> str | None:
    """ "leave" for "AL 2" or "Sick leave - late", and "off" for "D/O" or "off (part time)"."""
    words = bare(without_remark(code[:80]))
    start = bare(re.split(r" [-–:] |: | ?\d", without_remark(code[:80]))[0])
    if vocabulary.LEAVE_CODES.intersection((words, start)):
        return "leave"
    if re.fullmatch("[A-Z]{1,3}/[LO]", code):  # "P/L" is privilege leave, "C/O" compensatory off
        return "leave" if code[-1] == "L" else "off"
    if words in vocabulary.DAY_OFF:
        return "off"
    parts = words.split()
    if not parts or len(parts) > 3 or _WORK.intersection(parts) or re.search(r"\d", words):
        return None
    if parts[-1] == "leave":
        return "leave"
    if "off" not in parts and vocabulary.DUTY_WORDS.intersection(parts) - {"day", "days", "rest"}:
        return None  # "Feiertag Dienst", "Rest room"
    if vocabulary.LEAVE_WORDS.search(words):
        return "leave"
    return "off" if "off" in (parts[0], parts[-1]) or vocabulary.REST_WORDS.search(words) else None


def is_time_off(text: str) -> bool:
    """Whether a cell says that somebody does not work: "OFF", "leave", "-"."""
    return vocabulary.is_missing(text) or _time_off(text) is not None


def is_leave(text: str) -> bool:
    """Whether a cell says that somebody is on leave or ill."""
    return _time_off(text) == "leave"


def _explained(meaning: str) -> str | None:
    """What a key's words for a code mean, if they are understood."""
    words = bare(meaning)
    if clock_range(meaning) and not vocabulary.REST_WORDS.search(words):
        return "duty"
    if found := _time_off(meaning):
        return found
    if vocabulary.LEAVE_WORDS.search(words) or vocabulary.REST_WORDS.search(words):
        working = _WORK.intersection(words.split())
        return None if working else "leave" if vocabulary.LEAVE_WORDS.search(words) else "off"
    return "duty" if vocabulary.is_duty(meaning) else None


def is_mark(text: str) -> bool:
    """Whether this only says that somebody is on or off: a tick, "yes", "OFF"."""
    return text in TICKS or bare(text) in vocabulary.YES | vocabulary.NO or bool(_time_off(text))


def blank_code(attempt: Attempt) -> str:
    """What an empty cell of a roster holds: nothing, unless the user said that it is a duty."""
    return BLANK if attempt.options.codes.get(BLANK) == "duty" else ""


def _usual(code: str) -> str:
    """What a code means by its own words or sign."""
    if meaning := _time_off(code):
        return meaning
    unmarked = not bare(code) and not any(tick in code for tick in TICKS) and code.isascii()
    off = vocabulary.is_missing(code) or code in "✗✘❌☐"
    return "off" if off or (unmarked and code != "+") else "duty"


def _abbreviated(code: str) -> str | None:
    """ "off" for "LIB" or "вих.", which begin a word for a day off and none for a duty."""
    start = bare(code)
    if not (start.isalpha() and 2 < len(start) < 6 and (code.isupper() or code.endswith("."))):
        return None
    found = {
        meaning for meaning, words in _WORDS.items() if any(w.startswith(start) for w in words)
    }
    return found.pop() if len(found) == 1 and "duty" not in found else None


def code_meanings(
    codes: Counter[str],
    attempt: Attempt,
    key: Mapping[str, str] | None = None,
    full: bool = False,
    agrees: Callable[[Collection[str]], bool] | None = None,
) -> dict[str, str]:
    """The meaning of each code in a roster's cells.

    `key` is the sheet's own words for them. In a roster that is `full`, no day is left blank.
    `agrees` says whether the sheet's own tally comes out if just these codes are duties.
    """
    meanings = {code: _usual(code) for code in codes}
    if {"y", "n"} == {bare(code) for code in codes if meanings[code] == "duty"}:
        meanings |= {code: "off" for code in codes if bare(code) == "n"}
    if {"f", "s"} <= {
        fold(code).rstrip(digits) for code in codes
    }:  # Früh and Spät, so U is Urlaub and K is krank
        meanings |= {code: "leave" for code in codes if bare(code) in ("u", "k")}
    # X crosses a day out where other codes name the duties, and marks the duty where none do.
    crosses = [code for code in codes if fold(code) in ("x", "×", "xx")]
    marks = [code for code in codes if meanings[code] == "duty" and code not in crosses]
    if 4 * sum(codes[code] for code in marks) > sum(codes[code] for code in crosses):
        meanings |= dict.fromkeys(crosses, "off")
    # What stands beside a whole word such as "OFF" is more likely a tally's next heading.
    key = {c: words for c, words in (key or {}).items() if len(c) < 3 or not _time_off(c)}
    said = {fold(code): _explained(words) for code, words in key.items()}
    meanings |= {code: found for code in codes if (found := said.get(fold(code)))}
    settled = {*(code for code in said if said[code]), *map(fold, attempt.options.codes)}
    open_ = [c for c in codes if meanings[c] == "duty" and fold(c).rstrip("!*") not in settled]
    nobody_rests = full and "off" not in meanings.values()
    unanswered = "off" not in attempt.options.codes.values()
    guessed = _guesses(open_, codes, nobody_rests)
    if marks == ["1"] and not full:  # beside empty cells, both may be ticks
        guessed |= {c: "off" for c in crosses if meanings[c] == "off" and fold(c) not in settled}
    guessed |= {code: "off" for code in codes if code in _ODD_SIGNS and code not in settled}
    meanings = _as_chosen(codes, (meanings | guessed).__getitem__, attempt)
    duties = Counter({code: times for code, times in codes.items() if meanings[code] == "duty"})
    restless = nobody_rests and unanswered and not guessed
    unclear = _unclear([code for code in open_ if code in duties], duties, restless)
    # With a code on every day, somebody has to rest, and one guess at how is no guess.
    resting = {fold(code).rstrip("!*") for code, meaning in guessed.items() if meaning == "off"}
    only = resting if nobody_rests and unanswered and codes.total() >= _MANY_CELLS else set()
    only -= {"s"}  # as often a shift
    guessed = {
        code: meaning
        for code, meaning in guessed.items()
        if not code.endswith(".") and only != {fold(code).rstrip("!*")}
    }
    if agrees and (counted := _by_tally(duties, [*guessed, *unclear], agrees)) is not None:
        meanings |= {code: "off" for code in unclear if code not in counted}
        meanings = _as_chosen(
            codes, (meanings | dict.fromkeys(counted, "duty")).__getitem__, attempt
        )
        attempt.assume("The sheet's own tally shows which codes are duties.")
    else:
        _doubt_codes(unclear, key, attempt)
        for code in {fold(code): code for code in reversed(guessed)}.values():
            _doubt_code(code, guessed[code], attempt)
    if BLANK in duties:
        attempt.assume("An empty cell is a day of work.")
    for meaning, words in _LABELS.items():
        if chosen := [
            code
            for code, found in attempt.found.codes.items()
            if found == meaning and code != BLANK
        ]:
            attempt.assume(f"Read as {words.lower()}: {listed(chosen, 12)}.")
    return meanings


def _guesses(open_: list[str], codes: Counter[str], nobody_rests: bool) -> dict[str, str]:
    """Those of the open codes that more likely than not mean time off."""
    guessed = {code: found for code in open_ if (found := _abbreviated(code))}
    if nobody_rests and len(codes) > 1:
        letters = [letter for letter in _REST if letter in map(fold, open_)]
        usual = letters[:1] if letters[:1] and letters[0] not in _SHIFTS else []
        guessed |= {code: "off" for code in open_ if fold(code).rstrip("!*") in usual}
    guessed |= {code: _CYRILLIC[fold(code)] for code in open_ if fold(code) in _CYRILLIC}
    used = {fold(code).partition("_")[0] for code in codes}
    for shifts, others in _FAMILIES.items():
        if used >= set(shifts) and "e" not in used:
            guessed |= {code: others[fold(code)] for code in open_ if fold(code) in others}
    return guessed | {c: guessed[c[0]] for c in _varieties(open_, codes) if c[0] in guessed}


def _varieties(some: list[str], codes: Collection[str]) -> list[str]:
    """Those like "Ap" beside "A", if there are several."""
    found = [code for code in some if re.fullmatch("[A-Z][a-z]", code) and code[0] in codes]
    return found if len(found) > 1 else []


def _is_shift(code: str) -> bool:
    """Whether a code shows that it is work, by its times or its words."""
    timed = clock_range(code) is not None or _STARTS_AT.match(code) is not None
    return vocabulary.is_duty(code) or timed or code in _SIGNS


def _unclear(open_: list[str], duties: Counter[str], nobody_rests: bool) -> list[str]:
    """Those of the open codes, all read as duties, that could as well be time off.

    A shift has to be staffed, so its code is common. An absence is rare, or is a letter in a
    roster whose shifts are hours or ticks.
    """
    total, most = duties.total(), max(duties.values(), default=0)

    def share(test: Callable[[str], object]) -> float:
        return sum(times for code, times in duties.items() if test(code)) / (total or 1)

    def is_usual(code: str) -> bool:
        return re.split(r"[ :(_]|(?<=\D)\d", fold(code))[0] in _SHIFTS or _is_shift(code)

    unlettered = share(lambda code: code[0].isdigit() or code in TICKS) > 0.2
    # Among known shifts any other word stands out, and among unknown ones only an abbreviation.
    known = share(lambda code: is_usual(code) or code[0].isdigit()) > 0.6
    # What a known shift names, as "Early: theatre" does, is a post when it stands alone too.
    posts = {word for code in duties if is_usual(code) for word in bare(code).split()[1:]}
    varieties = _varieties(open_, duties)
    stems = Counter(code.rstrip(digits) for code in duties if code[-1].isdigit())

    def is_unclear(code: str) -> bool:
        stem, times = code.rstrip(f"{digits}!*"), duties[code]  # as in "SZ8", for 8 hours
        words = bare(stem).split()
        numbered = re.search(r"\d", stem) and not re.search(r"[^\W\d]{4}|[^\x00-\u2e7f]{2}", stem)
        if not words or numbered or (words[0].isdecimal() and stem[1:2] == " ") or len(duties) < 2:
            return False
        if _is_shift(stem):  # 주 is a day shift beside 야, and the weekly day off beside D, E and N
            return (
                stem.isalpha()
                and stem in _SIGNS
                and share(lambda c: c.isascii() and c.isalpha()) > 0.6
            )
        if stem.startswith("WE") and stem[2:] in duties:
            return False  # the same shift at a weekend
        if fold(stem) == "l" and not {"e", "d", "m"} & set(map(fold, duties)):
            return True  # late, or leave
        if fold(code) == "f" and "s" not in {fold(other)[0] for other in duties}:
            return share(lambda other: len(other) > 1) > 0.5  # Früh comes with Spät
        if stems[stem] > 1 and (stem.endswith(("_", "-", " ")) or f"{stem}1" in duties):
            return False  # "TEL1" beside "TEL2" is a numbered post
        if (len(stem) == 1 and code[-1].isdigit()) or code in varieties:
            return False
        if fold(stem) in _UNCLEAR or (nobody_rests and fold(stem) in _REST):
            return True
        if len(stem) < 4 and unlettered and fold(stem) not in ("n", "x"):
            return True
        if is_usual(stem):
            return 8 * times < most and fold(stem) in _ALSO_ABSENCES
        short = len(stem) <= 4 and stem == stem.upper()
        return (known or short) and 4 * times < total and not (len(stem) > 1 and words[0] in posts)

    unclear = sorted(filter(is_unclear, open_), key=duties.__getitem__, reverse=True)
    # Where most codes are unknown, they are the team's own posts or places.
    if not unlettered and share(unclear.__contains__) > 0.5:
        return [code for code in unclear if fold(code) in _UNCLEAR or fold(code) in _REST]
    return unclear


def _by_tally(
    duties: Counter[str], unsure: list[str], agrees: Callable[[Collection[str]], bool]
) -> set[str] | None:
    """Which of the unsure codes the tally counts, if it fits exactly one choice of them."""
    sure = duties.keys() - set(unsure)
    if not sure or not 0 < len(unsure) <= _MOST_TRIED:
        return None
    choices = (set(some) for size in range(len(unsure) + 1) for some in combinations(unsure, size))
    fitting = [some for some in choices if agrees(sure | some)]
    return fitting[0] if len(fitting) == 1 else None


def _doubt_codes(unclear: list[str], key: Mapping[str, str], attempt: Attempt) -> None:
    """One question about all the codes that were read as duties for want of anything better."""
    codes = list({fold(code).rstrip("!*"): code for code in reversed(unclear)}.values())[::-1]
    if len(codes) == 1:
        _doubt_code(codes[0], "duty", attempt, key.get(codes[0]))
    if len(codes) < 2:
        return
    off = dict.fromkeys(codes, "off")
    answers = [choice("They are all days off", codes=off)]
    answers.append(choice("They are all leave", codes=dict.fromkeys(codes, "leave")))
    for code in codes[:3]:
        answers.append(choice(f"{code} is a duty", codes={code: "duty"}))
        answers.append(choice(f"{code} is a day off", codes={code: "off"}))
    message = f"The codes {listed(codes, 6)} could be time off. Are they all duties?"
    attempt.doubt(
        doubt("codes", message, *answers, subject="unexplained", as_read="They are all duties")
    )


def _doubt_code(code: str, meaning: str, attempt: Attempt, said: str | None = None) -> None:
    others = [choice(_LABELS[other], codes={code: other}) for other in _LABELS if other != meaning]
    name = f"{quoted(code)} ({said})" if said else quoted(code)
    message = f"The code {name} is read as {_LABELS[meaning].lower()}. What does it mean?"
    attempt.doubt(doubt("codes", message, *others, subject=code, as_read=_LABELS[meaning]))


def kind_meanings(
    kinds: Counter[str], shifts: bool, attempt: Attempt, key: Mapping[str, str]
) -> dict[str, str]:
    """The meaning of each kind of row in a log. Unless they are shifts, few words are no duty."""

    guessed: set[str] = set()

    def usual(kind: str) -> str:
        if key.get(kind) and (meaning := _time_off(key[kind])):
            return meaning
        words = bare(kind[:80])
        # In a log, "Holiday" is as likely to be a shift on one, and "0" or "O" a kind of shift.
        if shifts and len(words) > 1 and not words.startswith("hol"):
            return _time_off(kind) or "duty"
        if words in vocabulary.LEAVE:
            return "leave"
        absent = len(words) > 3 and vocabulary.is_absence(words)
        if absent and not (vocabulary.is_duty(words) or vocabulary.is_closure(words)):
            guessed.add(kind)
            return _time_off(kind) or "duty"
        return "off" if words in ("off", "day off", "rest day") else "duty"

    meanings = _as_chosen(kinds, usual, attempt)
    for kind in sorted(guessed - set(attempt.options.codes)):
        _doubt_code(kind, meanings[kind], attempt)
    return meanings


def _as_chosen(
    codes: Counter[str], usual: Callable[[str], str], attempt: Attempt
) -> dict[str, str]:
    given = {fold(code): meaning for code, meaning in attempt.options.codes.items()}
    # An answer about "w" holds for "w!" and "w*" too, unless they have their own.
    meanings = {
        code: given.get(fold(code)) or given.get(fold(code).rstrip("!*")) or usual(code)
        for code in codes
    }
    shown: set[str] = set()
    for code, _ in codes.most_common():
        if fold(code) not in shown and (len(shown) < _MOST_LISTED or meanings[code] != "duty"):
            shown.add(fold(code))
            attempt.found.codes[code] = meanings[code]
    return meanings
