"""Showing users' text as typed. Streamlit reads labels and messages as Markdown, so names never go there."""

from collections.abc import Iterable, Sequence
from html import escape

import streamlit as st

from netwright.report.view import Figure


def notice(text: str, tone: str = "info") -> None:
    """`tone` is info, good, warning or error."""
    role = "alert" if tone == "error" else "status"
    st.html(f'<div class="nw-notice nw-{tone}" role="{role}">{escape(text)}</div>')


def muted(text: str) -> None:
    st.html(f'<p class="nw-muted">{escape(text)}</p>')


def strong(text: str) -> None:
    st.html(f'<b class="nw-list">{escape(text)}</b>')


def bullets(lines: Iterable[str]) -> None:
    st.html(f'<ul class="nw-list">{"".join(f"<li>{escape(line)}</li>" for line in lines)}</ul>')


def banner(
    sentence: str, tone: str = "", figures: Sequence[Figure] = (), status: str = "", aside: str = ""
) -> None:
    """The answer in a sentence, with its figures beneath."""
    cells = "".join(
        f'<span title="{escape(f.help or "")}"><small>{escape(f.label)}</small><b>{escape(f.value)}</b></span>'
        for f in figures
    )
    cells += f'<span class="nw-muted">{escape(aside)}</span>' if aside else ""
    cells += f'<span class="nw-status">{escape(status)}</span>' if status else ""
    st.html(
        f'<div class="nw-answer nw-{tone}" role="status"><div class="nw-sentence">{escape(sentence)}</div>'
        f'<div class="nw-figures">{cells}</div></div>'
    )
