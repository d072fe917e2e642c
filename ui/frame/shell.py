"""The frame round every page: navigation, the heading, and the open network's name."""

from html import escape
from pathlib import Path
from typing import Any

import streamlit as st

from ui import canvas
from ui.frame import routes
from ui.frame.sharing import share_button
from ui.showing import text
from ui.work import jobs, refresh, session
from ui.work.workspace import Workspace

_FOLDER = Path(__file__).parent
_LOGO = (_FOLDER / "logo.svg").read_text(encoding="utf-8")
_STYLE = f"<style>{(_FOLDER / 'studio.css').read_text(encoding='utf-8')}</style>"


def _go_home() -> None:
    session.workspace()  # while the address still names it
    go(routes.HOME)


def navigation() -> Any:
    st.set_page_config(
        layout="wide", page_icon=_LOGO.replace('0 0 150 32" width="150', '0 0 32 32" width="32')
    )
    st.session_state.navigated = True
    pages = {
        group: [
            st.Page(
                routes.script(name),
                title=title,
                icon=f":material/{icon}:",
                default=name == routes.HOME,
                url_path="home" if name == routes.HOME else name,
            )
            for name, (title, icon) in members.items()
        ]
        for group, members in routes.GROUPS.items()
    }
    # The default page has no route of its own, so a hidden twin answers to its name.
    twin = st.Page(_go_home, title="Draw", url_path=routes.HOME, visibility="hidden")
    pages["Network"].append(twin)
    page = st.navigation(pages, position="top")
    st.session_state.page = page.url_path or routes.HOME
    return page


def begin(question: str, subtitle: str, formula: str = "") -> Workspace:
    """Start a page. `formula` is Markdown that defines the problem."""
    if not st.session_state.get("navigated"):
        # On a fresh server, Streamlit runs a deep link's page without app.py.
        navigation()
        st.rerun()
    st.session_state.definition = formula  # shown in place of a picture, where there is none yet
    visit = session.visit(question)
    space, page = session.workspace(), st.session_state.page
    destination, space.destination = space.destination, None
    if destination in routes.TITLES and destination != page:
        go(destination)
    space.collect()
    session.show_in_address()
    st.set_page_config(page_title=f"{question} · Netwright")
    st.logo(_LOGO, size="large")
    st.html(_STYLE)
    with st.container(key="plumbing"):
        canvas.load_library()
        if not space.store.private:
            canvas.set_cookie(session.COOKIE, session.visitor())
        refresh.begin(question, jobs.queue().load)
    with st.container(key="header"):
        _heading(space, question, subtitle, formula)
        for problem in filter(None, (space.complaint, space.save_error)):
            text.notice(problem, "error")
        space.complaint = None
        if space.notice and st.session_state.setdefault("noticed", {}).setdefault(space.id, visit) == visit:
            text.notice(space.notice)
        if space.project.is_exercise and (asked := space.project.question) and asked[0] == page and asked[1]:
            text.notice(f"Exercise: {asked[1]}")
        _solves_elsewhere(space, page)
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
        share_button(space, st.session_state.page)
        if formula:
            with st.popover("Definition", icon=":material/function:"):
                st.markdown(formula)


def _solves_elsewhere(space: Workspace, here: str) -> None:
    tasks = {**space.solves, **{page: task for page, task in space.extras.items() if page in routes.TITLES}}
    if busy := [
        page for page, task in tasks.items() if page != here and refresh.running(task.job, news=False)
    ]:
        with st.container(horizontal=True, key="elsewhere"):
            for page in busy:
                st.page_link(
                    routes.script(page), label=f"Still solving: {routes.TITLES[page]}", icon="spinner"
                )


def go(page: str) -> None:
    st.switch_page(routes.script(page))


def split() -> tuple[Any, Any]:
    """A narrow column for the form, and the rest for the network."""
    form, main = st.columns([1, 3.5], gap="medium")
    return form.container(key="form"), main
