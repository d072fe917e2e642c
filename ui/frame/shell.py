"""The frame round every page: navigation, the heading, and the open network's name."""

from html import escape
from pathlib import Path
from typing import Any

import streamlit as st

from ui import canvas
from ui.frame import routes
from ui.showing import text
from ui.work import jobs, refresh, session
from ui.work.workspace import Workspace

_FOLDER = Path(__file__).parent
_LOGO = (_FOLDER / "logo.svg").read_text(encoding="utf-8")
_STYLE = f"<style>{(_FOLDER / 'studio.css').read_text(encoding='utf-8')}</style>"


def navigation() -> Any:
    st.set_page_config(
        layout="wide", page_icon=_LOGO.replace('0 0 150 32" width="150', '0 0 32 32" width="32')
    )
    st.session_state.navigated = True
    pages = {
        group: [
            st.Page(routes.script(name), title=title, icon=f":material/{icon}:", default=name == routes.HOME)
            for name, (title, icon) in members.items()
        ]
        for group, members in routes.GROUPS.items()
    }
    return st.navigation(pages, position="top")


def begin(question: str, subtitle: str, formula: str = "") -> Workspace:
    """Start a page. `formula` is Markdown that defines the problem."""
    if not st.session_state.get("navigated"):
        # On a fresh server, Streamlit runs a deep link's page without app.py.
        navigation()
        st.rerun()
    st.session_state.definition = formula  # shown in place of a picture, where there is none yet
    session.visit(question)
    jobs.workers()
    space = session.workspace()
    space.collect()
    session.show_in_address()
    st.set_page_config(page_title=f"{question} · Netwright")
    st.logo(_LOGO, size="large")
    st.html(_STYLE)
    with st.container(key="plumbing"):
        canvas.load_library()
        canvas.set_cookie(session.COOKIE, session.visitor())
        refresh.begin(question)
    with st.container(key="header"):
        _heading(space, question, subtitle, formula)
        for problem in filter(None, (space.complaint, space.save_error)):
            text.notice(problem, "error")
        space.complaint = None
    return space


def _heading(space: Workspace, question: str, subtitle: str, formula: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.html(f'<div class="nw-title"><h1>{escape(question)}</h1><p>{escape(subtitle)}</p></div>')
        network = space.network
        name = escape(network.name or "Untitled")
        st.html(
            f'<div class="nw-open"><b>{name}</b><span class="nw-muted">{network.size}</span></div>',
            width="content",
        )
        if st.button("Open", icon=":material/folder_open:", key="go-open"):
            go("open")
        st.button(
            "Undo", icon=":material/undo:", on_click=space.undo, disabled=not space.can_undo, key="go-undo"
        )
        if formula:
            with st.popover("Definition", icon=":material/function:"):
                st.markdown(formula)


def go(page: str) -> None:
    st.switch_page(routes.script(page))


def split() -> tuple[Any, Any]:
    """A narrow column for the form, and the rest for the network."""
    form, main = st.columns([1, 3.5], gap="medium")
    return form.container(key="form"), main
