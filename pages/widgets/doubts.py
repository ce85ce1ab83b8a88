"""The open doubts about the project's file, as every page shows them above its verdict."""

import streamlit as st

from pages.frame import shell, state
from pages.widgets import text
from tempfair_core.present.reading.questions import without_repeats
from tempfair_core.present.reading.sentences import doubts_heading

_MOST = 3


def notice() -> None:
    """The doubts and a link to settle them. It draws nothing where the reading is sound."""
    doubts = without_repeats(state.project().doubts)
    if not doubts:
        return
    lines = [text.plain(doubt.message) for doubt in doubts[:_MOST]]
    if len(doubts) > _MOST:
        lines.append(f"And {len(doubts) - _MOST:,} more.")
    with st.container(gap="xxsmall"):
        st.warning("\n- ".join([f"**{doubts_heading(doubts)}**", *lines]), icon=":material/help:")
        shell.link("data", "Answer on the Data page")
