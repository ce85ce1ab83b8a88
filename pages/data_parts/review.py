"""What was read from the visitor's file, the doubts about it, and the means to correct it.

Every control here returns the reading options that it changes, and the file is then read again.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from pages.data_parts import adding, draft, questions, review_details, review_forms, sheet, upload
from pages.data_parts.draft import Draft
from pages.frame import shell, state
from pages.schedule_parts import unfilled
from pages.widgets import text
from tempfair_core.intake import Question, Reading, ReadOptions
from tempfair_core.model.errors import InputError
from tempfair_core.present.reading import sentences
from tempfair_core.present.reading.corrections import corrections
from tempfair_core.present.reading.sheet import cells_of
from tempfair_core.project import Doubt, Source
from tempfair_core.storage.exports import summary_line

Changes = dict[str, Any]
_MOST_CORRECTIONS = 40
_NO_FILE = (
    "The file was too large for this browser to keep, so its reading cannot be shown or "
    "corrected. Open your saved project, or upload the file again."
)


def unread_file(waiting: Draft) -> None:
    """A new file that is not in the project yet: why, and its sheet to point at."""
    st.header(text.plain(waiting.document.name), anchor=False)
    with st.container():
        if waiting.addable:
            adding.choose(*waiting.addable)
    if changes := _correct(waiting, ()):
        waiting.submit(**changes)
        st.rerun()


def review() -> None:
    """The project's own file as it was read, if it has one."""
    project = state.project()
    source = project.source
    if source is None:
        text.say(summary_line(project))
        return
    reading = _reading(source)
    doubts = state.project().doubts
    with st.container():
        st.info(f"**{text.plain(summary_line(project))}**", icon=":material/table_view:")
        text.say(sentences.people_with_counts(project.base))
    if reading is None:
        text.bullets([*(doubt.message for doubt in doubts), *source.assumptions])
        return
    doubts = tuple(replace(one, cells=tuple(cells_of(one, reading))) for one in doubts)
    current = draft.waiting() or Draft(reading.document, reading.options, reading)
    with st.container():
        markable = not reading.document.is_calendar()
        answered = questions.ask(doubts, current.options, markable) or _scoring(reading)
        confirmed = _confirm_button(doubts)
    changes = _correct(current, doubts) or answered
    review_details.show(reading)
    if confirmed:
        _confirm(reading, doubts)
    if changes:
        current.submit(**changes)
        st.rerun()


def _reading(source: Source) -> Reading | None:
    """The source's reading, or None after saying why there is none."""
    try:
        if not source.data:
            text.warning(_NO_FILE)
            return None
        reading = draft.reading_of(source)
    except InputError as error:
        text.error(f"The file cannot be read again. {draft.without_flags(error)}")
        return None
    # A project from an earlier version holds the doubts of that version's reader.
    if [doubt.key for doubt in reading.doubts] != [doubt.key for doubt in source.doubts]:
        source = replace(source, doubts=reading.doubts)
        state.work().show(state.project().changed(source=source))
        draft.keep(source, reading)
    return reading


def _scoring(reading: Reading) -> Changes | None:
    """A PrefLib file has no values, so those that stand in are shown before it is confirmed."""
    if not reading.found.scoring:
        return None
    with st.container(border=True):
        key = f"review-scoring-{state.revision()}"
        return review_forms.scoring_form(reading.found, reading.options, key)


def _confirm_button(doubts: Sequence[Doubt]) -> bool:
    if doubts:
        help = "Leaves everything as it was read. The report will say so."
        return st.button("It is all right as read", icon=":material/done_all:", help=help)
    then = "see the audit" if state.instance().assigned else "make a plan"
    return st.button(f"This is right: {then}", type="primary", icon=":material/check:")


def _confirm(reading: Reading, doubts: Sequence[Doubt]) -> None:
    draft.discard()
    options = reading.options
    for doubt in doubts:
        options = options.after(doubt.choices[-1]) if doubt.choices else options
    if doubts and (
        not Draft(reading.document, options, reading).submit() or state.project().doubts
    ):
        st.rerun()
    st.switch_page(shell.page("audit" if state.instance().assigned else "plan"))


def _correct(current: Draft, doubts: Sequence[Doubt]) -> Changes | None:
    """What stands in the way, the sheet, the corrections so far, and the other settings."""
    document, options = current.document, current.options
    reading = current.addable[0] if current.addable else current.before
    # Each part has a container, so that the sheet keeps its place and with it its scrolling.
    with st.container():
        answers = [_obstacle(current)]
        if lost := draft.not_carried_over():
            lead = "**These changes of yours no longer apply.** Undo brings them back."
            st.warning("\n- ".join([lead, *map(text.plain, lost)]), icon=":material/warning:")
    with st.container(gap="xsmall"):
        try:
            answers.append(sheet.show(document, options, reading, doubts))
        except InputError as error:  # such as an alphabet that does not fit the file
            text.caption(f"The sheet cannot be shown. {draft.without_flags(error)}")
    with st.container(gap="xsmall"):
        answers.append(_corrections_so_far(options))
    panel = st.expander(
        "More about how to read it", key="review-correct", on_change="rerun", icon=":material/tune:"
    )
    if panel.open:
        with panel:
            found = reading.found if reading else current.outline()
            key = f"review-{state.revision()}-{hash(options.model_dump_json())}"
            answers.append(review_forms.settings(found, options, key, read=reading is not None))
    return next(filter(None, answers), None)


def _obstacle(current: Draft) -> Changes | None:
    """The question or the error that keeps a draft from being read, and a way out of it."""
    if current is not draft.waiting() or current.addable:
        return None
    answer = None
    if current.question is not None:
        answer = _ask(current.question)
    elif current.unfilled:
        text.info(
            "Nobody has these duties yet, so there is nothing to audit. Say who is on the team, "
            "and TempFair shares them out."
        )
        unfilled.team_form(current.document, current.options)
    else:
        text.error(f"{current.error} {'Nothing has changed.' if current.before else upload.STAYS}")
        if None in current.outline().words.values():
            answer = review_forms.word_form(current.outline(), current.options, "review-words")
    label = "Go back to the last reading" if current.before else "Give up on this file"
    st.button(label, type="tertiary", icon=":material/close:", on_click=draft.discard)
    return answer


def _ask(question: Question) -> Changes | None:
    text.info(question.text)
    with st.container(horizontal=True):
        chosen = [
            value
            for index, (value, label) in enumerate(question.answers.items())
            if st.button(text.plain(label), key=f"review-{question.option}-{index}")
        ]
    return {question.option: chosen[0]} if chosen else None


def _corrections_so_far(options: ReadOptions) -> Changes | None:
    made = list(corrections(options))
    if not made:
        return None
    st.caption("Your choices, which are saved with the project. Click one to take it back.")
    with st.container(horizontal=True, gap="xsmall"):
        undone = [
            one.undo
            for number, one in enumerate(made[:_MOST_CORRECTIONS])
            if st.button(
                text.plain(one.words[:100]),
                key=f"review-undo-{number}-{hash(one.words)}",
                icon=":material/close:",
            )
        ]
    if len(made) > _MOST_CORRECTIONS:
        st.caption(f"And {len(made) - _MOST_CORRECTIONS:,} more.")
    return undone[0] if undone else None
