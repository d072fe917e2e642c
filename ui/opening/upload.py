"""Opening a file: a preview, the meaning of each column, and what was assumed."""

import hashlib
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from netwright.errors import InputError
from netwright.formats.assembling import columns
from netwright.formats.assembling.assemble import assemble
from netwright.formats.intake import read_draft, read_project
from netwright.formats.parsing.draft import Draft, Source, Table
from netwright.model.project import Project
from netwright.report.views import require_viewable
from ui.editing.own_columns import caption
from ui.opening.arrival import settled
from ui.opening.starters import open_and_go, preview
from ui.showing import text

PREVIEW_ROWS = 5
COLUMNS_PER_ROW = 5
MOST_COLUMNS = 40
_ENCODINGS = ["Detect", "utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gbk"]


def _remembered(name: str, request: Any, make: Any) -> Any:
    """Reading a large file again on every click would make the preview crawl."""
    if st.session_state.get(name, (None,))[0] != request:
        st.session_state[name] = request, make()
    return st.session_state[name][1]


def _assignments(table: Table, stamp: str) -> dict[str, str]:
    """Show the table's first rows and a choice for each column; returns the user's changes."""
    st.markdown(f"**{table.kind.capitalize()}** ({len(table):,})")
    # Kept by the table's headers, so that a corrected file needs no second round of choices.
    chosen = st.session_state.setdefault("upload.choices", {}).setdefault((table.kind, *table.headers), {})
    shown = list(zip(table.headers, table.columns, columns.suggest(table, chosen)))[:MOST_COLUMNS]

    def choose(header: str, key: str) -> None:
        chosen[f"{table.kind}.{header}"] = st.session_state[key]

    for start in range(0, len(shown), COLUMNS_PER_ROW):
        for index, (cell, (header, cells, field)) in enumerate(
            zip(st.columns(COLUMNS_PER_ROW, gap="xsmall"), shown[start:]), start
        ):
            options = [*[columns.UNCLEAR] * (field == columns.UNCLEAR), *columns.fields_of(table.kind)]
            key = f"assign.{stamp}.{index}.{field}"
            cell.selectbox(
                f"Meaning of column {index + 1} of the {table.kind}",
                options,
                options.index(field),
                format_func=caption,
                key=key,
                on_change=choose,
                args=(header, key),
                label_visibility="collapsed",
            )
            values = ["" if value is None else str(value) for value in cells[:PREVIEW_ROWS]]
            cell.dataframe(pd.DataFrame({header: values}), hide_index=True, row_height=26)
    return chosen


def _offer(project: Project, stamp: str = "", says_what_is_built: bool = True) -> None:
    """A project opens as it is; a network, with the answers to what its file leaves open."""
    top = st.container(horizontal=True, vertical_alignment="center")
    network = settled(project.network, stamp, says_what_is_built) if stamp else project.network
    with top:
        text.strong(f"{network.name}: {network.size}")
        if st.button("Open this network", type="primary"):
            open_and_go(replace(project, network=network))
    preview(network, 300)
    text.bullets(network.assumptions)


def _review(draft: Draft, stamp: str, verdict: Any) -> None:
    ways = {None: "As the file says", False: "Two-way", True: "One-way"}
    directed = st.selectbox(
        "Links are",
        list(ways),
        format_func=ways.__getitem__,
        key=f"directed.{stamp}",
        width=160,
        placeholder=ways[None],
    )
    chosen: dict[str, str] = {}
    for number, table in enumerate(draft.tables):
        chosen |= _assignments(table, f"{stamp}.{number}")
    with verdict:
        try:
            network = _remembered(
                "upload.network", (stamp, chosen, directed), lambda: assemble(draft, chosen, directed)
            )
        except columns.UnclearColumn as question:
            text.notice(f"{question.doubt} Choose its meaning above the column.", "warning")
        else:
            stated = draft.facts is not None or (
                draft.links is not None and "existing" in columns.suggest(draft.links, chosen)
            )
            _offer(Project(network), stamp, stated)


def _content(source: Source, node_table: Source | None) -> Project | Draft:
    project = read_project(source)
    return require_viewable(project, source.name) if project else read_draft(source, node_table)


def upload_form() -> None:
    left, verdict = st.columns([3, 2], gap="medium")
    with left:
        with st.container(horizontal=True):
            file = st.file_uploader("A network or a project", key="upload")
            nodes = st.file_uploader("A separate table of its nodes, if any", key="upload-nodes")
        if not (file or nodes):
            text.muted(
                "CSV and Excel tables, edge lists, adjacency lists and matrices, GraphML, GML, GEXF, DOT, Pajek, "
                "node-link and Cytoscape JSON, GeoJSON, SNDlib, SteinLib, TSPLIB, and Netwright projects. "
                "You see a preview first."
            )
            return
        file, nodes = (file, nodes) if file else (nodes, None)
        assert file
        encoding = (
            None if (picked := st.selectbox("Text encoding", _ENCODINGS, width=160)) == "Detect" else picked
        )
        stamp = hashlib.sha256(f"{file.file_id}{nodes and nodes.file_id}{encoding}".encode()).hexdigest()[:12]
        source = Source(file.name, file.getvalue(), encoding)
        table = Source(nodes.name, nodes.getvalue(), encoding) if nodes else None
        try:
            content = _remembered("upload.content", stamp, lambda: _content(source, table))
            if isinstance(content, Draft):
                _review(content, stamp, verdict)
            else:
                with verdict:
                    _offer(content)
        except InputError as error:
            with verdict:
                text.notice(f"{error} The open network is unchanged.", "error")
