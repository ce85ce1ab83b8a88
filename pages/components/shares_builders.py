"""Forms that build the paper's constructions, at a size or from numbers that the visitor gives."""

from collections.abc import Callable

import streamlit as st

from pages.components import state, text
from tempfair_core.model import limits
from tempfair_core.model.errors import InputError
from tempfair_core.model.instance import Instance
from tempfair_core.model.project import Project
from tempfair_core.shares import constructions


def _submit(label: str, title: str, build: Callable[[], Instance]) -> None:
    if st.form_submit_button(label):
        try:
            state.open_project(Project(title, build()), "build a hard case")
        except InputError as error:
            text.error(str(error))
        else:
            st.rerun()


def _people(key: str) -> int:
    most = max(2, limits.max_people())
    return st.number_input("People", 2, most, min(4, most), key=key, width=160)


def _partition() -> None:
    st.markdown(
        "Type some whole numbers. They become items for two people, who can both have their fair "
        "share after every round only if the numbers split into two groups with equal sums."
    )
    typed = st.text_input(
        "Numbers",
        "3, 1, 4, 2",
        help="Separate them with commas or spaces. This is the reduction from Partition, which "
        "shows that deciding TMMS is NP-hard.",
        key="shares-numbers",
    )
    chores = st.radio("The items are", ["Wanted", "Burdens"], horizontal=True) == "Burdens"
    _submit(
        "Build from these numbers",
        "A fair share hides a puzzle",
        lambda: constructions.partition(constructions.typed_numbers(typed), chores),
    )


def _one_nth() -> None:
    st.markdown(
        "First comes a small prize each, and then one big prize too few. With *n* people, every "
        "plan leaves somebody at some point with at most 1/*n* of their share."
    )
    people = _people("shares-one-nth")
    title = f"Only 1/{people} of a fair share"
    _submit("Build the two rounds", title, lambda: constructions.one_nth(people))


def _nothing() -> None:
    st.markdown(
        "There is one prize a head, but somebody gets two. That is within two items of even "
        "(TEF2), and it leaves somebody else with none of their share."
    )
    people = _people("shares-nothing")
    title = "Within two items, yet nothing"
    _submit("Build the allocation", title, lambda: constructions.tef2_leaves_nothing(people))


def section() -> None:
    forms = {"Your numbers": _partition, "Only 1/n": _one_nth, "Nothing at all": _nothing}
    with st.expander("Build one of the paper's hard cases", icon=":material/science:"):
        for tab, (name, form) in zip(st.tabs(list(forms)), forms.items(), strict=True):
            with tab, st.form(f"shares-{name}", border=False):
                form()
        st.caption("Building one puts your data aside. Undo, in the sidebar, brings it back.")
