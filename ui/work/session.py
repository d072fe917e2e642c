"""Which workspace this browser tab owns.

A secret in a cookie names the visitor, and `?work=` in the address names one of their projects.
"""

import re
import secrets
import threading
import weakref

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from netwright.errors import InputError
from netwright.model.project import Project
from ui.work import hosting, samples
from ui.work.store import Store
from ui.work.workspace import Workspace

COOKIE = "netwright_visitor"
PARAMETER = "work"
_SECRET = re.compile(r"[0-9a-f]{48}")
_live: "weakref.WeakSet[Workspace]" = weakref.WeakSet()
_lock = threading.RLock()


def visitor() -> str:
    if "visitor" not in st.session_state:
        cookie = str(st.context.cookies.get(COOKIE, ""))
        st.session_state.visitor = cookie if _SECRET.fullmatch(cookie) else secrets.token_hex(24)
    return st.session_state.visitor


def _session_id() -> str:
    context = get_script_run_ctx()
    return context.session_id if context else ""


def _holder(store: Store, id: str) -> Workspace | None:
    with _lock:
        holders = [space for space in _live if space.id == id and space.store.folder == store.folder]
    return max(holders, key=_connected, default=None)


def _connected(space: Workspace) -> bool:
    return runtime.exists() and runtime.get_instance().is_active_session(space.owner)


def _copy(store: Store, project: Project) -> Workspace:
    space = Workspace(store, project)
    space.save()
    return space


def _resume(store: Store) -> Workspace:
    id = st.query_params.get(PARAMETER, "")
    holder = _holder(store, id)
    if not holder and store.revision(id) is None:
        if first := hosting.options.first_project:
            return Workspace(store, first)
        id = next((id for id, _ in store.recent()), "")
        holder = _holder(store, id)
    if holder:
        # After a refresh the old tab is gone, and its undo history and running solves carry on here.
        return _copy(store, holder.project) if _connected(holder) else holder
    try:
        return Workspace(store, store.load(id), id) if id else Workspace(store, samples.first())
    except InputError as error:
        space = Workspace(store, samples.first())
        space.complaint = f"{error} The file was left as it is, and a sample opened instead."
        return space


def workspace() -> Workspace:
    space: Workspace | None = st.session_state.get("workspace")
    if space is None or space.owner != _session_id():
        with _lock:
            space = _resume(Store(visitor())) if space is None else _copy(space.store, space.project)
            space.owner = _session_id()
            _live.add(space)
        st.session_state.workspace = space
    return space


def reopen(id: str) -> None:
    """Open an autosaved project, as a copy if another tab is working on it."""
    space = workspace()
    holder = _holder(space.store, id)
    space.open(space.store.load(id), None if holder and _connected(holder) else id)


def visit(page: str | None = None) -> int:
    """How many page changes this tab has made. Each page gives its name as it begins."""
    last, count = st.session_state.get("visit", (None, 0))
    if page and page != last:
        count += 1
        st.session_state.visit = page, count
    return count


def show_in_address() -> None:
    if st.query_params.get(PARAMETER) != workspace().id:
        st.query_params[PARAMETER] = workspace().id
