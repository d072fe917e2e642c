"""An editable table over part of the network."""

import secrets
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

from netwright.errors import InputError
from netwright.model.network import Network
from ui.showing import text
from ui.work.workspace import Workspace

Row = dict[str, Any]


@dataclass(frozen=True)
class Changes:
    """All that was done to a table since it was filled: cells by row index, new rows, removed rows."""

    edited: dict[int, Row]
    added: list[Row]
    deleted: list[int]


@dataclass
class _Sitting:
    key: str
    base: Network
    frame: pd.DataFrame
    produced: Network
    applied: Changes | None = None
    fault: str = ""


def editable(
    space: Workspace,
    name: str,
    rows: Callable[[Network], pd.DataFrame],
    columns: dict[str, Any],
    apply: Callable[[Network, Changes], Network],
    tallest: int = 420,
    can_add: bool = True,
) -> None:
    """Show `rows` of the network, and keep the network in step with what is typed or pasted.

    Streamlit's editor drops edits if fed its own output. So it keeps the rows it started with for as long
    as it is the only source of change, and its whole list of changes is applied to that starting network.
    """
    sitting: _Sitting | None = st.session_state.get(f"{name}.sitting")
    if sitting is None or sitting.produced is not space.network or sitting.key not in st.session_state:
        sitting = _Sitting(
            f"{name}.{secrets.token_hex(4)}", space.network, rows(space.network), space.network
        )
        st.session_state[f"{name}.sitting"] = sitting

    def changed(sitting: _Sitting = sitting) -> None:
        _apply(space, sitting, apply)

    st.data_editor(
        sitting.frame,
        key=sitting.key,
        on_change=changed,
        num_rows="dynamic" if can_add else "delete",
        hide_index=True,
        column_config=columns,
        placeholder="",
        height=min(tallest, 35 * (len(sitting.frame) + (5 if can_add else 1)) + 3),
    )
    if _apply(space, sitting, apply):  # a quick second edit can cut the callback short
        st.rerun()
    if sitting.fault:
        text.notice(sitting.fault, "error")


def _apply(space: Workspace, sitting: _Sitting, apply: Callable[[Network, Changes], Network]) -> bool:
    """Bring the network in step with the table; returns whether there was anything new."""
    state = st.session_state[sitting.key]
    edited = {int(index): dict(cells) for index, cells in state["edited_rows"].items()}
    changes = Changes(edited, [dict(row) for row in state["added_rows"]], list(state["deleted_rows"]))
    if changes == (sitting.applied or Changes({}, [], [])) or sitting.produced is not space.network:
        return False
    sitting.applied = changes
    try:
        space.edit(apply(sitting.base, changes))
    except InputError as error:
        sitting.fault = f"{error} The network stays as it was until this is corrected."
    else:
        sitting.produced, sitting.fault = space.network, ""
    return True
