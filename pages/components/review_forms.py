"""The forms in which a visitor corrects a reading. Each returns the options that it sets."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from typing import Any

import pandas as pd
import streamlit as st

from pages.components import text
from pages.components.review_pending import without_flags
from tempfair_core.intake import ReadOptions, read_ratings
from tempfair_core.intake.attempt import Found
from tempfair_core.intake.document import VALUE_SHAPES
from tempfair_core.model.errors import InputError

Changes = dict[str, Any]
Fields = Callable[[Found, ReadOptions, str], Changes]

_SHAPES = {
    "log": "Log: a row for each duty",
    "rota": "Rota: names in the cells",
    "roster": "Roster: duties or codes in the cells",
    "values": "Values: a column for each person",
    "transposed": "Values: a row for each person",
    "long": "Values: a row for each item and person",
    "survey": "Survey: words such as Love and Hate",
}
_PURPOSES = {
    "who": "Who did it",
    "when": "When",
    "what": "What",
    "kind": "Kind of duty",
    "effort": "Effort",
}
_FIELD_WIDTH = 260
_MOST_KINDS, _MOST_FILTERS = 200, 8
_DAYS: dict[str, Any] = {"min_value": date(1900, 1, 1), "max_value": date(2200, 1, 1)}


def corrections(found: Found, options: ReadOptions, key: str) -> Changes | None:
    duties = found.shape not in VALUE_SHAPES
    forms: dict[str, Fields] = {"Columns": _layout, "Dates and rows": _rows, "People": _people}
    if duties:
        forms |= {"Days off": _days_off, "Effort": _effort, "Preferences": _preferences}
    else:
        forms["Values"] = _values
    tabs = st.tabs(list(forms), key=f"review-tab-{duties}", on_change="rerun")
    for tab, fields in zip(tabs, forms.values(), strict=True):
        if tab.open:
            with tab:
                return _form([fields], found, options, f"{key}{fields.__name__}")
    return None


def rescue(found: Found, options: ReadOptions, key: str) -> Changes | None:
    """The choices that could make a file readable."""
    if found.shape == "calendar":
        return _form([_layout, _rows], found, options, key)
    parts = [_values, _layout] if found.words else [_layout, _values]
    return _form(parts, found, options, key)


def word_form(found: Found, options: ReadOptions, key: str) -> Changes | None:
    return _form([_words], found, options, key)


def _form(parts: Sequence[Fields], found: Found, options: ReadOptions, key: str) -> Changes | None:
    with st.form(key, border=False):
        changes = {name: v for part in parts for name, v in part(found, options, key).items()}
        if not st.form_submit_button("Apply", type="primary"):
            return None
    if file := changes.pop("ratings_file", None):
        try:
            changes["ratings"] = read_ratings(file.getvalue(), file.name)
        except InputError as error:
            text.error(without_flags(error))
            return None
    return changes


def _choice(label: str, choices: Mapping[Any, str], value: Any, key: str, **extra: Any) -> Any:
    values = list(choices) if value in choices else [*choices, value]
    return st.selectbox(
        label,
        values,
        index=values.index(value),
        format_func=lambda choice: choices.get(choice, str(choice)),
        key=key,
        width=_FIELD_WIDTH,
        **extra,
    )


def _several(
    label: str, choices: Sequence[str], chosen: Sequence[str], key: str, **extra: Any
) -> list[str]:
    every = list(dict.fromkeys([*choices, *chosen]))
    return st.multiselect(label, every, default=list(chosen), key=key, **extra)


def _number(
    label: str, value: str | None, usual: str, key: str, help: str | None = None
) -> str | None:
    typed = st.text_input(
        label, value or "", placeholder=usual, key=key, help=help, width=_FIELD_WIDTH
    )
    return _amount(typed)


def _amount(typed: object) -> str | None:
    return typed.strip() or None if isinstance(typed, str) else None


def _detected(what: object) -> dict[Any, str]:
    return {None: f"Detected: {what}" if what else "Detected: none"}


def _layout(found: Found, options: ReadOptions, key: str) -> Changes:
    changes: Changes = {}
    with st.container(horizontal=True):
        if len(found.sheets) > 1:
            sheets = {name: name for name in found.sheets}
            changes["sheet"] = _choice(
                "Sheet", sheets, found.sheet or found.sheets[0], f"{key}-sheet"
            )
        if found.shape != "calendar":
            shapes = _detected(None if options.shape else found.shape) | _SHAPES
            shapes[None] = shapes[None] if options.shape is None else "Detect it"
            changes["shape"] = _choice("Layout", shapes, options.shape, f"{key}-shape")
            changes["header_row"] = st.number_input(
                "Row of the headings",
                min_value=0,
                value=options.header_row,
                placeholder=f"Detected: {found.header_row or 'none'}",
                help="0 if the table has no headings.",
                key=f"{key}-header",
                width=_FIELD_WIDTH,
            )
    names = {name: name for name in found.columns[:400]}
    with st.container(horizontal=True):
        for purpose, label in _PURPOSES.items():
            given = getattr(options, purpose)
            first = _detected(found.used.get(purpose)) if given is None else {None: "Detect it"}
            none = {"": "Row order" if purpose == "when" else "No column"}
            changes[purpose] = _choice(label, first | none | names, given, f"{key}-{purpose}")
    if found.roles or found.shape == "rota":
        label = "Columns that are people" if found.shape == "roster" else "Columns of names"
        roles = tuple(_several(label, list(names), found.roles, f"{key}-roles"))
        changes["roles"] = options.roles if roles == found.roles else roles or None
    if changes.get("sheet", found.sheet) != found.sheet:  # another sheet has other columns
        return {
            **dict.fromkeys(changes),
            "sheet": changes["sheet"],
            "keep": {},
            "leave_columns": None,
        }
    if changes.get("shape") != options.shape and changes.get("roles") == options.roles:
        changes["roles"] = None
    return changes


def _rows(found: Found, options: ReadOptions, key: str) -> Changes:
    changes: Changes = {}
    with st.container(horizontal=True):
        if found.has_dates:
            periods = {
                None: "Each date",
                "day": "Day",
                "week": "Week, from Monday",
                "month": "Month",
            }
            changes["period"] = _choice("A round is", periods, options.period, f"{key}-period")
        if found.has_dates and found.shape != "calendar":
            orders = {
                None: "Detect it",
                "dmy": "Day first",
                "mdy": "Month first",
                "ymd": "Year first",
            }
            changes["dates"] = _choice("Dates are written", orders, options.dates, f"{key}-dates")
        if not found.has_year or options.year:
            changes["year"] = st.number_input(
                "The first date's year",
                1900,
                2200,
                options.year,
                key=f"{key}-year",
                width=_FIELD_WIDTH,
            )
        if found.shape == "calendar":
            shown = options.until or found.until
            until = st.date_input(
                "Count events up to", shown, key=f"{key}-until", width=_FIELD_WIDTH, **_DAYS
            )
            changes["until"] = options.until if until == shown else until
            changes["time_zone"] = _number(
                "Time zone", options.time_zone, "The calendar's own", f"{key}-zone"
            )
        else:
            blanks = {None: "Detect it", "above": "Belongs to the row above", "skip": "Is skipped"}
            changes["blank_when"] = _choice(
                "A row without a date", blanks, options.blank_when, f"{key}-gap"
            )
    if found.has_dates:
        with st.container(horizontal=True):
            for name, label, end in (("first_day", "Keep from", 0), ("last_day", "Keep up to", 1)):
                changes[name] = st.date_input(
                    label,
                    getattr(options, name),
                    key=f"{key}-{name}",
                    help=found.days
                    and f"The file's {('first', 'last')[end]} date is {found.days[end]}.",
                    width=_FIELD_WIDTH,
                    **_DAYS,
                )
    named = (found.used.get("who"), found.used.get("when"), *found.roles)
    offered = [column for column in found.categories if column not in named][:_MOST_FILTERS]
    kept = {
        column: _several(
            text.plain(f"Keep only rows whose {column} is"),
            found.categories.get(column, ()),
            options.keep.get(column, ()),
            f"{key}-keep-{column}",
            placeholder="Anything",
            format_func=lambda value: value or "(empty)",
        )
        for column in dict.fromkeys([*offered, *options.keep])
    }
    return changes | {"keep": {column: values for column, values in kept.items() if values}}


def _people(found: Found, options: ReadOptions, key: str) -> Changes:
    names = sorted(found.names)
    drop = _several(
        "Leave out", names, options.drop, f"{key}-drop", placeholder="A name that is no person"
    )
    if found.shape in VALUE_SHAPES:
        return {"drop": drop}
    add = _several(
        "Add somebody who did nothing",
        (),
        options.add,
        f"{key}-add",
        accept_new_options=True,
        placeholder="Type a name",
    )
    splits = {None: "Detect it", True: "Two people", False: "One person"}
    split = _choice('A cell like "Diaz, Ana" is', splits, options.split_names, f"{key}-split")
    table = {
        "Name in the file": names,
        "Times": [found.names[name] for name in names],
        "Same person as": pd.Series([options.merge.get(name) for name in names], dtype=object),
    }
    targets = list(dict.fromkeys([*names, *options.merge.values()]))
    edited = st.data_editor(
        pd.DataFrame(table),
        key=f"{key}-merge",
        hide_index=True,
        placeholder="",
        disabled=["Name in the file", "Times"],
        column_config={"Same person as": st.column_config.SelectboxColumn(options=targets)},
    )
    pairs = zip(names, edited["Same person as"], strict=False)
    merge = {name: other for name, other in pairs if other in targets and other != name}
    return {"drop": drop, "add": add, "split_names": split, "merge": merge}


def _days_off(found: Found, options: ReadOptions, key: str) -> Changes:
    st.caption(
        "On a **day off** a person has no duty but is still compared with the others. "
        "On **leave** she is not compared, so she owes nothing for that time."
    )
    changes: Changes = {}
    if found.codes:
        chosen = {
            meaning: _several(
                label,
                list(found.codes),
                [code for code, known in found.codes.items() if known == meaning],
                f"{key}-{meaning}",
                placeholder="None",
            )
            for meaning, label in (("off", "These mean a day off"), ("leave", "These mean leave"))
        }
        meanings = dict.fromkeys(found.codes, "duty")
        meanings |= {code: meaning for meaning, codes in chosen.items() for code in codes}
        new = {
            code: meaning for code, meaning in meanings.items() if meaning != found.codes.get(code)
        }
        changes["codes"] = options.codes | new
    if found.shape == "log" or (found.shape == "rota" and found.roles):
        label = "Columns that name who is on leave"
        columns = _several(
            label, found.columns[:400], found.leave_columns, f"{key}-columns", placeholder="None"
        )
        changes["leave_columns"] = (
            options.leave_columns if tuple(columns) == found.leave_columns else columns
        )
    return changes


def _effort(found: Found, options: ReadOptions, key: str) -> Changes:
    kinds = [kind for kind, _ in found.kinds.most_common(_MOST_KINDS)]
    st.caption("Type an effort for a kind of duty that should not count as it does now.")
    table = {
        "Kind of duty": kinds,
        "Times": [found.kinds[kind] for kind in kinds],
        "Effort": [options.efforts.get(kind, "") for kind in kinds],
        "Wanted": [kind in options.wanted for kind in kinds],
    }
    wanted = st.column_config.CheckboxColumn(help="A perk that people want, not a burden.")
    edited = st.data_editor(
        pd.DataFrame(table),
        key=f"{key}-kinds",
        hide_index=True,
        placeholder="",
        disabled=["Kind of duty", "Times"],
        column_config={"Wanted": wanted},
    )
    typed = zip(kinds, map(_amount, edited["Effort"]), strict=False)
    changes: Changes = {
        "efforts": {kind: effort for kind, effort in typed if effort},
        "wanted": [
            kind for kind, tick in zip(kinds, edited["Wanted"], strict=False) if tick is True
        ],
    }
    night = "A duty that starts from 20:00 to before 05:00, or is called night or N."
    with st.container(horizontal=True):
        changes["weekend"] = _number("Multiply weekends by", options.weekend, "1", f"{key}-weekend")
        changes["night"] = _number("Multiply nights by", options.night, "1", f"{key}-night", night)
        changes["blank"] = _number("An empty effort counts as", options.blank, "1", f"{key}-blank")
    if found.has_durations or options.by_duration:
        label = "Count each duty by its hours"
        changes["by_duration"] = st.checkbox(label, options.by_duration, key=f"{key}-hours")
    changes["goods"] = st.checkbox("Everything here is wanted", options.goods, key=f"{key}-goods")
    return changes


def _words(found: Found, options: ReadOptions, key: str) -> Changes:
    with st.container(horizontal=True):
        typed = {
            word: _number(text.plain(f'"{word[:40]}" counts as'), value, "", f"{key}-word-{word}")
            for word, value in list(found.words.items())[:30]
        }
    return {"words": options.words | {word: value for word, value in typed.items() if value}}


def _values(found: Found, options: ReadOptions, key: str) -> Changes:
    if found.words:
        st.caption("Above 0 is wanted, and below 0 is a burden.")
    changes = _words(found, options, key) if found.words else {}
    marks = {
        None: "Detect it",
        "point": "A point, as in 1,234.5",
        "comma": "A comma, as in 1.234,5",
    }
    with st.container(horizontal=True):
        changes["blank"] = _number("An empty cell counts as", options.blank, "", f"{key}-blank")
        changes["decimal"] = _choice("The decimal mark is", marks, options.decimal, f"{key}-mark")
    return changes


def _preferences(found: Found, options: ReadOptions, key: str) -> Changes:
    st.caption(
        "If people feel differently about the duties, add a survey or a table of values. "
        "A duty is then worth each person's rating times its effort."
    )
    file = st.file_uploader("A survey or a table of values", key=f"{key}-file")
    matches = {None: "Its name, or else its kind", "item": "Its name", "kind": "Its kind"}
    join_by = _choice("Match a duty by", matches, options.join_by, f"{key}-join")
    changes = {"ratings_file": file, "join_by": join_by}
    if found.words:
        changes |= _words(found, options, key)
    if options.ratings and st.checkbox("Remove the ratings", key=f"{key}-remove"):
        changes["ratings"] = {}
    return changes
