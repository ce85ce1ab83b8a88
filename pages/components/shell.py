"""The frame around every page: navigation, the sidebar, and the last stop for errors."""

import logging
import traceback
from pathlib import Path

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from pages.components import state, text
from tempfair_core.model.errors import InputError

_FOLDER = Path(__file__).resolve().parent.parent
_FRAMED = "framed"

# A page's key is its file's stem and its address.
SECTIONS = {
    "": {"start": ("Start", "home")},
    "Your team": {
        "data": ("Data", "table"),
        "audit": ("Audit", "fact_check"),
        "repair": ("Repair", "build"),
        "next": ("Who is next", "person_add"),
        "plan": ("Plan", "event_available"),
        "shares": ("Fair shares", "pie_chart"),
    },
    "Explore": {
        "gallery": ("Gallery", "collections_bookmark"),
        "try": ("Try it yourself", "touch_app"),
        "new": ("Start from nothing", "edit_note"),
        "simulate": ("Simulate", "play_circle"),
    },
}
PAGES = {key: entry for section in SECTIONS.values() for key, entry in section.items()}


def page(key: str) -> StreamlitPage:
    title, icon = PAGES[key]
    return st.Page(
        _FOLDER / f"{key}.py", title=title, icon=f":material/{icon}:", default=key == "start"
    )


def link(key: str, label: str | None = None) -> None:
    """A link to another page that keeps the visitor's work."""
    st.page_link(page(key), label=label)


def _to_start() -> None:
    st.switch_page(page("start"))


def _navigation() -> StreamlitPage:
    sections = {
        name: [page(key) for key in section if (_FOLDER / f"{key}.py").exists()]
        for name, section in SECTIONS.items()
    }
    # The default page answers only at "/", but its file makes "/start" look like an address.
    sections[""].append(st.Page(_to_start, url_path="start", visibility="hidden"))
    return st.navigation(sections, expanded=True)


def begin(title: str, lead: str = "") -> None:
    """The first call of every page.

    On a freshly started server, Streamlit answers a deep link by running the file under
    `pages/` without `app.py`. Declaring the navigation ends that, and the rerun enters properly.
    """
    if not st.session_state.get(_FRAMED):
        _navigation()
        st.rerun()
    st.title(title, anchor=False)
    if lead:
        st.markdown(lead)


def run() -> None:
    st.set_page_config(page_icon="⚖️", layout="wide")
    st.session_state[_FRAMED] = True
    current = _navigation()
    try:
        state.open_linked_example()
        current.run()
    except InputError as error:
        text.error(str(error))
    except Exception as error:
        # The message could quote a visitor's data, so the log gets only the type and the place.
        place = "".join(traceback.format_tb(error.__traceback__))
        logging.getLogger("tempfair").error("%s in\n%s", type(error).__name__, place)
        st.error(text.UNEXPECTED)
