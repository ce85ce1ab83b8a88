"""The key that a sheet gives to its codes, as in "R = rest"."""

import re
from collections.abc import Collection

import numpy as np

from tempfair_core.intake.cells import fold
from tempfair_core.intake.roles import Role, SheetRoles

_MOST_CELLS = 3000
_LONGEST_CODE = 8
_SAYS = (
    r"""["”»」]? ?(?:[=:\uff1a\uff1d→]|->|[-–—] |[-–—](?=[^\W\d]{3})|表示|代表|は|means|is|\() ?"""
)
_END = r"(?=[,;|·•)\uff0c\uff1b、。]| / |$| \S{1,4} ?[=:\uff1a\uff1d])"
_TITLE = re.compile(
    r"(?i)(?:key|legend\w?|légende|leyenda|codes?|zeichenerklärung|凡例|图例|범례):?"
)


def read_key(roles: SheetRoles, codes: Collection[str]) -> dict[str, str]:
    """What each code means, by the cells that have no part in the table, or by another sheet."""
    key: dict[str, str] = {}
    for other in roles.sheet.beside:
        # A key gives each code once or twice, whereas another month repeats them.
        used = [code for code, text in enumerate(other.texts) if text in codes]
        if np.isin(other.codes, used).sum() <= 2 * len(used):
            key |= _key_on(SheetRoles(other), codes)
    return key | _key_on(roles, codes)


def _key_on(roles: SheetRoles, codes: Collection[str]) -> dict[str, str]:
    """The key among a sheet's spare cells, which become notes."""
    short = {fold(code): code for code in codes if len(code) <= _LONGEST_CODE}
    spare = np.isin(roles.grid, (Role.UNEXPLAINED, Role.NOTE))
    places = (np.argwhere(spare)[-_MOST_CELLS:] + 1).tolist() if short else []
    cells = {(row, column): roles.text(row, column) for row, column in places}
    either = "|".join(map(re.escape, sorted(short.values(), key=len, reverse=True)[:200]))
    patterns = [
        re.compile(pattern)
        for pattern in (
            rf"(?<![\w/])(?P<code>{either}){_SAYS}(?P<meaning>.{{2,60}}?){_END}",
            rf"(?P<meaning>[^\W\d][\w ]{{2,40}}) ?[(=:] ?(?P<code>{either})(?![\w/])",
            rf"(?:^|[,;] )(?P<code>{either}) (?P<meaning>[^\W\d]{{3}}[^,;]{{0,40}})(?=[,;]|$)",
        )
    ]
    key: dict[str, str] = {}
    for (row, column), text in cells.items():
        said = [(m["code"], m["meaning"]) for p in patterns for m in p.finditer(text[:1000])]
        named = [short[part] for part in re.split(", ?", fold(text)) if part in short]
        if named or _TITLE.fullmatch(text):
            roles.set(Role.NOTE, row, column)
        heading = (roles.grid[row - 1] == Role.DATE).sum() > 4  # of the tallies after the dates
        for down, right in ((0, 1), (0, 2), (1, 0), (0, -1)) if named and not heading else ():
            meaning = cells.get((row + down, column + right), "")
            if (
                len(meaning) > 1
                and fold(meaning) not in short
                and re.search(r"[^\W\d]|\d:", meaning)
            ):
                said += [(code, meaning) for code in named]
                roles.set(Role.NOTE, row + down, column + right)
                break
        for code, meaning in said:
            key.setdefault(code, meaning.strip(" -–=:"))
            roles.set(Role.NOTE, row, column)
    return key
