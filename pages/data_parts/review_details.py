"""The account of a reading: what it assumed, what it skipped and what was changed by hand."""

import pandas as pd
import streamlit as st

from pages.frame import state
from pages.widgets import text
from tempfair_core.editing.files.carrying import own_edits
from tempfair_core.editing.files.hand_edits import hand_edits
from tempfair_core.intake import Reading
from tempfair_core.intake.document import skipped_cells
from tempfair_core.intake.vocabulary import RULES_SHEET
from tempfair_core.present.reading import corrections, edits, sentences
from tempfair_core.words import count, join

_MOST_SKIPPED = 5000


def show(reading: Reading) -> None:
    """The assumptions, and under them a panel for each of the longer lists."""
    source = state.project().source
    carried = [line for line in source.assumptions if RULES_SHEET in line] if source else []
    lines = [*reading.assumptions, *carried, sentences.what_counts(state.instance())]
    st.caption("\n".join(f"- {text.plain(line)}" for line in lines))
    with st.container(gap="xsmall"):
        if reading.skipped:
            _skipped_rows(reading)
        _changed_by_hand(reading)
        with st.expander("The same on the command line", icon=":material/terminal:"):
            command = corrections.command(reading.document.name, reading.options)
            st.code(command, language=None, wrap_lines=True)
            st.caption("This reads the file alike. Changes by hand and team rules are not in it.")


def _skipped_rows(reading: Reading) -> None:
    skipped = reading.skipped
    label = f"See the {count(len(skipped), 'skipped row')}"
    panel = st.expander(label, key="review-skipped", on_change="rerun", icon=":material/rule:")
    if not panel.open:
        return
    shown = skipped[:_MOST_SKIPPED]
    rows = skipped_cells(reading, _MOST_SKIPPED)
    table = {
        "Row": [one.row for one in shown],
        "Why": [one.reason for one in shown],
        "In the file": [" | ".join(filter(None, cells))[:150] for cells in rows],
    }
    with panel:
        narrow = {"Row": st.column_config.NumberColumn(width=55, format="%d")}
        st.dataframe(pd.DataFrame(table), hide_index=True, column_config=narrow)
        if len(shown) < len(skipped):
            st.download_button(
                f"Download all {len(skipped):,}",
                lambda: "\n".join(f"Row {one.row}: {one.reason}" for one in skipped),
                file_name="skipped-rows.txt",
                on_click="ignore",
            )


def _changed_by_hand(reading: Reading) -> None:
    project = state.project()
    made = state.remember(
        ("hand edits", id(reading.instance)), lambda: hand_edits(reading.instance, project.base)
    )
    earlier = project.source.earlier if project.source else ()
    if earlier:
        files = join(list(dict.fromkeys(one.file for one in earlier)))
        text.caption(f"This is the latest file. The project also holds what {files} gave.")
    if not (made := own_edits(made, earlier)).edits:
        return
    with st.expander(f"See the {count(len(made.edits), 'change')} by hand", icon=":material/edit:"):
        text.bullets(edits.lines(made))
        st.caption(
            "These are the differences from the file as it is read now. In a project from an "
            "earlier TempFair, some may come from how that version read it."
        )
        if not earlier and st.button("Go back to what the file says", help="You can undo this."):
            rules, dropped = project.rules.fitted(reading.instance)
            state.update("drop the changes by hand", base=reading.instance, rules=rules)
            for sentence in dropped:
                st.toast(text.plain(sentence), duration="long")
            st.rerun()
