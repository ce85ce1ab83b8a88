"""The open doubts about a reading, each with its answers."""

from collections.abc import Sequence
from functools import reduce
from typing import Any

import streamlit as st

from pages.data_parts import sheet
from pages.frame import state
from pages.widgets import text
from tempfair_core.intake import ReadOptions
from tempfair_core.present.reading import questions, sentences
from tempfair_core.project import Choice, Doubt

_MOST_DOUBTS, _MOST_PARTS = 5, 30


def ask(doubts: Sequence[Doubt], options: ReadOptions, markable: bool) -> dict[str, Any] | None:
    """Draw the doubts. Returns the options with an answer, if one was just given."""
    if not (doubts := questions.without_repeats(doubts)):
        return None
    st.markdown(f"**{sentences.doubts_heading(doubts)}**")
    chosen: list[Choice] = []
    for number, doubt in enumerate(doubts[:_MOST_DOUBTS]):
        key = f"review-{state.revision()}-{number}"
        with st.container(border=True, gap="xsmall"):
            st.markdown(f":orange[:material/help:] {text.plain(doubt.message)}")
            chosen += _buttons(doubt, key, markable)
            chosen += _one_by_one(questions.parts(doubt)[:_MOST_PARTS], key)
    if len(doubts) > _MOST_DOUBTS:
        with st.expander(f"The other {len(doubts) - _MOST_DOUBTS:,}, which come up in turn"):
            text.bullets([doubt.message for doubt in doubts[_MOST_DOUBTS:]])
    return reduce(ReadOptions.after, chosen, options).choices() if chosen else None


def _buttons(doubt: Doubt, key: str, markable: bool) -> list[Choice]:
    answers = questions.whole_answers(doubt)
    on_sheet = questions.is_put_right_on_sheet(doubt)
    with st.container(horizontal=True, gap="xsmall"):
        chosen = [
            answer
            for index, answer in enumerate(answers)
            if st.button(text.plain(answer.label), key=f"{key}-{index}")
        ]
        if on_sheet and markable:
            no = answers and answers[-1].label == "Yes"
            label = "No, correct it on the sheet" if no else "Correct it on the sheet"
            st.button(label, key=f"{key}-correct", on_click=sheet.put_right, args=(doubt,))
        if doubt.cells:
            st.button(
                "Show me",
                key=f"{key}-show",
                type="tertiary",
                icon=":material/search:",
                on_click=sheet.go_to,
                args=doubt.cells[:1],
            )
    if len(answers) == 1 and not (on_sheet and markable):
        below = "see “More about how to read it” below, or " * on_sheet
        st.caption(f"If that is not your answer, {below}correct your file and upload it again.")
    return chosen


def _one_by_one(parts: Sequence[questions.Part], key: str) -> list[Choice]:
    """A form with a line for each code or name, so that mixed answers take one reading."""
    if not parts:
        return []
    with st.expander("Answer for each"), st.form(f"{key}-parts", border=False):
        chosen = []
        for index, part in enumerate(parts):
            answers = {answer.label: answer for answer in part.answers}
            subject = f"**{text.plain(part.subject)}**"
            label = st.radio(subject, list(answers), key=f"{key}-part-{index}", horizontal=True)
            chosen.append(answers[label])
        return chosen if st.form_submit_button("Use these answers") else []
