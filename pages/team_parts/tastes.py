"""Tastes and wishes: the form to send round, the replies, and what the team has said."""

from datetime import date
from functools import partial

import streamlit as st

from pages.frame import state
from pages.team_parts.checks import removable
from pages.team_parts.fields import guarded, save
from pages.team_parts.items import paged
from pages.widgets import text
from tempfair_core.constraints.answers import can_take_answers
from tempfair_core.constraints.form import MOST_KINDS, Form
from tempfair_core.editing.team import answers
from tempfair_core.intake.replies.codes import read_chat
from tempfair_core.intake.replies.exports import read_export
from tempfair_core.intake.replies.reply import Replies
from tempfair_core.model.errors import InputError
from tempfair_core.present.rota.windows import day_text
from tempfair_core.present.tastes.form import html_form
from tempfair_core.present.team.sentences import rule_sentence
from tempfair_core.words import count, join

_REPORT = "team-replies-report"
_NOTICES_SHOWN = 8


def section() -> None:
    """Ask, read the replies, and list the answers."""
    project = state.project()
    if not can_take_answers(project.base):
        text.info("This table holds everyone's own values already. Change them on the Data page.")
        return
    st.caption(
        "Answers decide who gets which duties, never how much anybody does. "
        '"Cannot" is kept, but it is not leave: that person works on other days.'
    )
    st.subheader("1. Send the form round", anchor=False)
    form = answers.form_for(project, _days())
    if len(project.base.table.kinds) > MOST_KINDS:
        st.caption(f"There are over {MOST_KINDS} kinds of duty, so the form does not rate them.")
    st.download_button(
        "Download the form",
        # Made now: the click reruns the page, which drops a file that is still to be made.
        state.remember(("form", form, project.title), partial(html_form, form, project.title)),
        file_name="what-would-you-like.html",
        mime="text/html",
        icon=":material/download:",
        on_click=partial(_keep, form),
        disabled=not (form.kinds or form.weekdays),
    )
    st.caption(
        "One file that opens in a browser, with no account or network. Each person gets a short "
        "code to send back. Codes are neither secret nor signed: anybody with the form can read "
        "one, or make one in another's name."
        if form.kinds or form.weekdays
        else "There is nothing to ask: the data has no days, and no kinds of duty to choose from."
    )
    st.subheader("2. Add the replies", anchor=False)
    with st.container():
        guarded(partial(_collect, form))
    with st.container():
        _report(form)
    _answers()


def _days() -> tuple[date, date] | None:
    usual = answers.coming_days(state.project())
    if usual is None:
        return None
    first, last = (
        column.date_input(label, day, date.min, date.max, key=f"team-ask-{label}-{usual}")
        for column, label, day in zip(st.columns(2), ("Ask from", "Ask until"), usual, strict=True)
    )
    return first or usual[0], last or usual[1]


def _keep(form: Form) -> None:
    """Remember what was asked, so that the codes can be read after the team has changed."""
    rules = answers.with_form(state.project().rules, form)
    if rules != state.project().rules:
        state.update("send the form", rules=rules)


def _collect(form: Form) -> None:
    project = state.project()
    start = answers.ratings_start(project, form)
    judge_past = start is not None and st.checkbox(
        f"Also judge the rota before {day_text(start)} by the new ratings",
        help="It was shared out without them, so it may then look uneven, and the next rota "
        "makes up for that.",
        key="team-judge-past",
    )
    with st.form("team-replies", border=False):
        pasted = st.text_area(
            "Paste the codes, with any chat around them",
            height=140,
            max_chars=500_000,
            key=f"team-codes-{state.revision()}",
        )
        pressed = st.form_submit_button("Add these replies", type="primary")
    # The key changes with the project, which empties the box once its file is in.
    file = st.file_uploader(
        "Or open the export of a Google or Microsoft form",
        key=f"team-export-{state.revision()}",
        max_upload_size=5,
    )
    if pressed:
        replies = read_chat(pasted, [form, *project.rules.policy.forms])
        if not replies.latest and not replies.notices:
            raise InputError('There is no reply code in this text. A code starts with "TF1-".')
        _add(replies, form, judge_past)
    elif file is not None:
        team = project.rules.scope(project.base).instance
        _add(read_export(file.getvalue(), file.name, team, form.first), form, judge_past)


def _add(replies: Replies, form: Form, judge_past: bool) -> None:
    before = state.project()
    awaited = answers.missing(before, form)
    project, unfit = answers.with_replies(before, form, replies.latest.values(), judge_past)
    added = [who for who in replies.latest if who in before.base.people]
    notes = [one.message for one in replies.notices if one.about == "assumed"]
    faults = [one.message for one in replies.notices if one.about != "assumed"] + unfit
    if again := [who for who in added if awaited is not None and who not in awaited]:
        notes.append(f"{join(again, 12)} had replied before. The new answers replace the old.")
    if added:
        state.revise(project, "add replies")
    st.session_state[_REPORT] = state.revision(), added, faults, notes
    if added:
        st.rerun()


def _report(form: Form) -> None:
    revision, added, faults, notes = st.session_state.get(_REPORT, (None, [], [], []))
    if revision == state.revision():
        if added:
            words = f"Added {count(len(added), 'reply')}: {join(added, 12)}."
            st.success(text.plain(words), icon=":material/check_circle:")
        for fault in faults[:_NOTICES_SHOWN]:
            text.warning(fault)
        for note in notes[:_NOTICES_SHOWN]:
            text.caption(note)
        if rest := faults[_NOTICES_SHOWN:] + notes[_NOTICES_SHOWN:]:
            with st.expander(f"{len(rest):,} more"):
                text.bullets(rest[:200])
    missing = answers.missing(state.project(), form)
    if missing == []:
        text.say("Everyone has replied.")
    elif missing:
        text.say(f"Still missing: {join(missing, 30)}.")
        st.caption("Whoever does not reply gets the same amount of work as anybody else.")


def _answers() -> None:
    project = state.project()
    rules = [rule for rule in project.rules.stated if rule.is_answer]
    if not rules:
        return
    with st.expander("See or remove somebody's answers"):
        names = dict.fromkeys(getattr(rule, "who", None) or "Everyone" for rule in rules)
        who = st.selectbox("Answers of", list(names), key="team-answers-who")
        hers = [rule for rule in rules if (getattr(rule, "who", None) or "Everyone") == who]
        scope = project.rules.scope(project.base)
        for number in paged(range(len(hers)), "team-page-answers", 15)[0]:
            if removable(rule_sentence(hers[number], scope), f"answer-{number}"):
                save("remove an answer", project.rules.without(hers[number]))
        if who in project.base.people and st.button("Remove all these answers"):
            save("remove answers", answers.without_answers(project.rules, who))
