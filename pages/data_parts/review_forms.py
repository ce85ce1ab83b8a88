"""Forms for the choices that no cell can be pointed at for. Each returns the options it sets."""

from collections.abc import Callable, Sequence
from datetime import date
from typing import Any

import pandas as pd
import streamlit as st

from pages.data_parts.draft import without_flags
from pages.data_parts.review_fields import WIDTH, detected, one_of, several_of, typed_text
from pages.data_parts.scoring import scoring_fields
from pages.frame import shell
from pages.widgets import text
from tempfair_core.intake import ReadOptions, read_ratings
from tempfair_core.intake.attempt import Found
from tempfair_core.intake.codes import BLANK
from tempfair_core.intake.document import VALUE_SHAPES
from tempfair_core.model.errors import InputError
from tempfair_core.model.limits import max_file_bytes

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
_ENCODINGS = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "mac_roman": "Old Mac",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "big5": "Traditional Chinese",
    "cp949": "Korean",
}
_MOST_KINDS, _MOST_FILTERS = 200, 8
_DAYS: dict[str, Any] = {"min_value": date(1900, 1, 1), "max_value": date(2200, 1, 1)}


def settings(found: Found, options: ReadOptions, key: str, read: bool) -> Changes | None:
    """A tab for each topic. Until the file is `read`, only what could make it readable."""
    if not read:
        return _form(
            [_layout, _rows if found.shape == "calendar" else _numbers], found, options, key
        )
    duties = found.shape not in VALUE_SHAPES
    forms: dict[str, Fields] = {"Dates and rows": _rows, "People": _people}
    if duties:
        forms |= {"Days off": _days_off} if found.codes else {}
        forms |= {"Perks": _perks, "Preferences": _preferences}
    elif not found.scoring:
        forms["Values"] = _values
    forms["Layout"] = _layout
    tabs = st.tabs(list(forms), key=f"review-tab-{duties}", on_change="rerun")
    for tab, fields in zip(tabs, forms.values(), strict=True):
        if tab.open:
            with tab:
                return _form([fields], found, options, f"{key}{fields.__name__}")
    return None


def word_form(found: Found, options: ReadOptions, key: str) -> Changes | None:
    return _form([_words], found, options, key)


def scoring_form(found: Found, options: ReadOptions, key: str) -> Changes | None:
    return _form([scoring_fields], found, options, key)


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


def _layout(found: Found, options: ReadOptions, key: str) -> Changes:
    changes: Changes = {}
    # A calendar has no sheet to point at, so its fields are chosen here.
    purposes = {"who": "Who did it", "what": "What"} if found.shape == "calendar" else {}
    if found.shape in ("log", "calendar"):
        purposes["kind"] = "Kind of duty"
    with st.container(horizontal=True):
        if found.shape != "calendar":
            first = {None: "Detect it"} if options.shape else detected(found.shape)
            changes["shape"] = one_of("Layout", first | _SHAPES, options.shape, f"{key}-shape")
        if found.guessed_encoding or options.encoding:
            guess = _ENCODINGS.get(found.guessed_encoding or "", found.guessed_encoding)
            scripts = (detected(guess) if guess else {None: "Detect it"}) | _ENCODINGS
            changes["encoding"] = one_of("Alphabet", scripts, options.encoding, f"{key}-letters")
        columns = {"": "None"} | {name: name for name in found.columns[:400]}
        for purpose, label in purposes.items():
            given = getattr(options, purpose)
            first = detected(found.used.get(purpose)) if given is None else {None: "Detect it"}
            changes[purpose] = one_of(label, first | columns, given, f"{key}-{purpose}")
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
            changes["period"] = one_of("A round is", periods, options.period, f"{key}-period")
        if found.has_dates and found.shape != "calendar":
            orders = {
                None: "Detect it",
                "dmy": "Day first",
                "mdy": "Month first",
                "ymd": "Year first",
            }
            changes["dates"] = one_of("Dates are written", orders, options.dates, f"{key}-dates")
        if not found.has_year or options.year:
            changes["year"] = st.number_input(
                "The first date's year",
                1900,
                2200,
                options.year,
                key=f"{key}-year",
                width=WIDTH,
            )
        if found.shape == "calendar":
            shown = options.until or found.until
            until = st.date_input(
                "Count events up to", shown, key=f"{key}-until", width=WIDTH, **_DAYS
            )
            changes["until"] = options.until if until == shown else until
            changes["time_zone"] = typed_text(
                "Time zone", options.time_zone, "The calendar's own", f"{key}-zone"
            )
        else:
            blanks = {None: "Detect it", "above": "Belongs to the row above", "skip": "Is skipped"}
            changes["blank_when"] = one_of(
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
                    width=WIDTH,
                    **_DAYS,
                )
    named = (found.used.get("who"), found.used.get("when"), *found.roles)
    offered = [column for column in found.categories if column not in named][:_MOST_FILTERS]
    kept = {
        column: several_of(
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
    drop = several_of(
        "Leave out", names, options.drop, f"{key}-drop", placeholder="A name that is no person"
    )
    if found.shape in VALUE_SHAPES:
        return {"drop": drop}
    add = several_of(
        "Add somebody who did nothing",
        (),
        options.add,
        f"{key}-add",
        accept_new_options=True,
        placeholder="Type a name",
    )
    splits = {None: "Detect it", True: "Two people", False: "One person"}
    split = one_of('A cell like "Diaz, Ana" is', splits, options.split_names, f"{key}-split")
    table = {
        "Name in the file": names,
        "Times": [found.names[name] for name in names],
        "Same person as": pd.Series([options.merge.get(name) for name in names], dtype=object),
    }
    # An answer about a cell such as "Ana or Ben" has no row in the table.
    apart = {text: who for text, who in options.merge.items() if text not in found.names}
    targets = list(dict.fromkeys([*names, *filter(None, map(options.merge.get, names))]))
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
    return {"drop": drop, "add": add, "split_names": split, "merge": apart | merge}


def _days_off(found: Found, options: ReadOptions, key: str) -> Changes:
    st.caption(
        "On a **day off** a person has no duty but is still compared with the others. "
        "Somebody on **leave** is not compared, and so owes nothing for that time."
    )
    chosen = {
        meaning: several_of(
            label,
            list(found.codes),
            [code for code, known in found.codes.items() if known == meaning],
            f"{key}-{meaning}",
            placeholder="None",
            format_func=lambda code: "(an empty cell)" if code == BLANK else code,
        )
        for meaning, label in (("off", "These mean a day off"), ("leave", "These mean leave"))
    }
    meanings = dict.fromkeys(found.codes, "duty")
    meanings |= {code: meaning for meaning, codes in chosen.items() for code in codes}
    new = {code: meaning for code, meaning in meanings.items() if meaning != found.codes.get(code)}
    return {"codes": options.codes | new}


def _perks(found: Found, options: ReadOptions, key: str) -> Changes:
    kinds = [kind for kind, _ in found.kinds.most_common(_MOST_KINDS)]
    kinds = list(dict.fromkeys((*kinds, *options.wanted)))
    label = "Perks that people want, not burdens"
    changes: Changes = {
        "wanted": st.multiselect(label, kinds, options.wanted, key=f"{key}-wanted"),
        "goods": st.checkbox("Everything here is wanted", options.goods, key=f"{key}-goods"),
        "blank": typed_text("An empty effort counts as", options.blank, "1", f"{key}-blank"),
    }
    shell.link("team", "Efforts are on the Team page")
    return changes


def _words(found: Found, options: ReadOptions, key: str) -> Changes:
    if found.shape in VALUE_SHAPES or options.ratings:
        st.caption("Above 0 is wanted, and below 0 is a burden.")
    with st.container(horizontal=True):
        typed = {
            word: typed_text(
                text.plain(f'"{word[:40]}" counts as'), value, "", f"{key}-word-{word}"
            )
            for word, value in list(found.words.items())[:30]
        }
    return {"words": options.words | {word: value for word, value in typed.items() if value}}


def _values(found: Found, options: ReadOptions, key: str) -> Changes:
    return (_words(found, options, key) if found.words else {}) | _numbers(found, options, key)


def _numbers(found: Found, options: ReadOptions, key: str) -> Changes:
    marks = {None: "Detect it", "point": "A point: 1,234.5", "comma": "A comma: 1.234,5"}
    with st.container(horizontal=True):
        return {
            "blank": typed_text("An empty cell counts as", options.blank, "", f"{key}-blank"),
            "decimal": one_of("The decimal mark is", marks, options.decimal, f"{key}-mark"),
        }


def _preferences(found: Found, options: ReadOptions, key: str) -> Changes:
    st.caption(
        "If people feel differently about the duties, add a survey or a table of values. "
        "A duty is then worth each person's rating times its effort."
    )
    shell.link("team", "Or ask the team, on the Team page")
    file = st.file_uploader(
        "A survey or a table of values", key=f"{key}-file", max_upload_size=max_file_bytes() >> 20
    )
    matches = {None: "Its name, or else its kind", "item": "Its name", "kind": "Its kind"}
    join_by = one_of("Match a duty by", matches, options.join_by, f"{key}-join")
    changes = {"ratings_file": file, "join_by": join_by}
    if found.words:
        changes |= _words(found, options, key)
    if options.ratings and st.checkbox("Remove the ratings", key=f"{key}-remove"):
        changes["ratings"] = {}
    return changes
