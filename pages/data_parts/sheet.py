"""The visitor's own sheet, coloured by how it was read, on which she points at what is wrong."""

import secrets
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import streamlit as st

from pages.widgets import text
from tempfair_core.intake import Document, Reading, ReadOptions
from tempfair_core.intake.cells import column_letter
from tempfair_core.intake.marks import MEANINGS, Mark
from tempfair_core.intake.roles import Role, SheetRoles
from tempfair_core.model.errors import InputError
from tempfair_core.model.items import Cell
from tempfair_core.present.reading import questions, sentences
from tempfair_core.present.reading.sheet import ColouredSheet, with_empty_duties
from tempfair_core.project import Doubt

KEY = "review-sheet"
_FOCUS, _FILE, _ASKED = "review-focus", "review-file", "review-asked"
_CODE_MEANINGS = {"duty": "a duty", "off": "a day off", "leave": "leave"}
_FOR_ALL = "What I select holds for every sheet that is read"
_FILES = {
    part: Path(__file__).with_suffix(f".{part}").read_text(encoding="utf-8")
    for part in ("html", "css", "js")
}


def go_to(cell: Cell) -> None:
    """Have the sheet scroll to this cell and select it."""
    st.session_state[_FOCUS] = secrets.token_hex(4), cell


def put_right(doubt: Doubt) -> None:
    """Bring the sheet into view, with what to do there about this doubt."""
    st.session_state[_FOCUS] = secrets.token_hex(4), next(iter(doubt.cells), None)
    st.session_state[_ASKED] = doubt.key


def _focus() -> tuple[str, Cell | None]:
    """The cell that was last asked for, with a token that is new each time."""
    return st.session_state.get(_FOCUS, ("", None))


def show(
    document: Document, options: ReadOptions, reading: Reading | None, doubts: Sequence[Doubt]
) -> dict[str, Any] | None:
    """Draw the file's sheets, coloured if there is a reading. Returns a change of options."""
    read, codes = (reading.roles, reading.found.codes) if reading else ((), {})
    calendar = document.is_calendar()  # its sheet is made from its events, so it takes no marks
    every = [one.sheet for one in read] if calendar else document.sheets(options)
    sheets = {sheet.name: sheet for sheet in every if sheet.codes.any()}
    if not sheets:
        return None
    roles = {one.name: one for one in read}
    if st.session_state.get(_FILE) != id(document):  # a cell of the last file means nothing here
        st.session_state[_FILE], st.session_state[_FOCUS] = id(document), ("", None)
        st.session_state.pop(_ASKED, None)
    serial, focus = _focus()
    key = f"{KEY}-{id(document)}-{serial}"
    changes: dict[str, Any] | None = None
    with st.container(horizontal=True, vertical_alignment="center"):
        wanted = [focus and focus.sheet, *roles, *_chosen(options)]
        name = _pick(
            "Sheet",
            list(sheets),
            next((name for name in wanted if name in sheets), None),
            lambda name: f"{name}{'' if name in roles or not roles else ' (not read)'}",
            key,
        )
        cells = roles.get(name) or SheetRoles(sheets[name])
        if reading and name in roles:
            cells = with_empty_duties(cells, reading)
        sheet = ColouredSheet(cells, read=name in roles, gaps=not calendar)
        focus = focus if focus and focus.sheet == name else None
        rows, columns = _window(sheet, focus, f"{key}-{name}")
        if len(sheets) > 1:
            changes = _which_sheets(name, list(sheets), list(roles))
        together = roles or _chosen(options)
        for_all = len(together) > 1 and name in together and st.toggle(_FOR_ALL, key=f"{KEY}-all")
        if Role.UNEXPLAINED in sheet.counts:
            st.button(
                "Next cell not understood",
                icon=":material/search:",
                on_click=lambda: go_to(sheet.next_unexplained(focus)),
            )
    if calendar:
        st.caption("Each event has a row, numbered by its line in the file.")
    component = st.components.v2.component(
        "tempfair_sheet", html=_FILES["html"], css=_FILES["css"], js=_FILES["js"]
    )
    doubted = [cell for doubt in doubts for cell in doubt.cells]
    asked = [doubt for doubt in doubts if doubt.key == st.session_state.get(_ASKED)]
    data = sheet.window(rows, columns, options.marks, doubted) | {
        "advice": " ".join(map(questions.advice, asked)),
        "sheet": f"{id(document)}-{name}",
        "meanings": MEANINGS,
        "markable": not calendar,
        "codes": list(codes.items()),
        "codeMeanings": _CODE_MEANINGS,
        "focus": serial and [serial, *(focus[1:] if focus else ())],
    }
    sent = component(key=KEY, data=data, on_marked_change=lambda: None, on_code_change=lambda: None)
    if reading and (options.marks or options.codes):  # the counts above are out of sight
        text.caption(sentences.people_with_counts(reading.instance))
    match sent.get("code"):
        case [str(code), str(meaning)]:
            return {"codes": {**options.codes, code: meaning}}
    marked = sent.get("marked")
    if not isinstance(marked, str):
        return changes
    try:
        mark = Mark.parse(marked)
    except InputError as error:
        text.error(str(error))
        return None
    if len(sheets) == 1 or for_all:
        return _with_mark(options, mark)
    # Pointing at a sheet that is not read says that this is the one to read.
    chosen = {} if name in roles or name in _chosen(options) else {"sheet": name}
    return _with_mark(options, mark.model_copy(update={"sheet": name})) | chosen


def _chosen(options: ReadOptions) -> Sequence[str | None]:
    return options.sheet if isinstance(options.sheet, tuple) else [options.sheet]


def _with_mark(options: ReadOptions, mark: Mark) -> dict[str, Any]:
    others = [old for old in options.marks if (old.cells, old.sheet) != (mark.cells, mark.sheet)]
    return {"marks": [*others, mark]}


def _which_sheets(name: str, every: Sequence[str], read: Sequence[str]) -> dict[str, Any] | None:
    """Buttons that bring the sheet on view into the reading, or take it out."""
    if name in read:
        rest = [other for other in read if other != name]
        return {"sheet": rest} if rest and st.button("Leave this sheet out") else None
    if read and st.button("Read this sheet too"):
        return {"sheet": [other for other in every if other in (*read, name)]}
    return {"sheet": name} if st.button("Read only this sheet") else None


def _window(sheet: ColouredSheet, focus: Cell | None, key: str) -> tuple[range, range]:
    down, across = sheet.row_windows, sheet.column_windows
    rows = _pick(
        "Rows",
        down,
        next((rows for rows in down if focus and focus.row in rows), None),
        lambda rows: f"Rows {rows[0]:,} to {rows[-1]:,}",
        key,
    )
    columns = _pick(
        "Columns",
        across,
        next((columns for columns in across if focus and focus.column in columns), None),
        lambda span: f"Columns {column_letter(span[0] - 1)} to {column_letter(span[-1] - 1)}",
        key,
    )
    return rows, columns


def _pick(label: str, every: list[Any], first: Any, words: Callable[[Any], str], key: str) -> Any:
    """A drop-down list, unless there is nothing to choose."""
    if len(every) == 1:
        return every[0]
    index = every.index(first) if first in every else 0
    return st.selectbox(
        label, every, index, words, key=f"{key}-{label}", label_visibility="collapsed", width=240
    )
