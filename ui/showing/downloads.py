"""Download buttons. Files are made when clicked, not on every run."""

import re
from collections.abc import Callable

import streamlit as st


def file_stem(name: str) -> str:
    return re.sub(r"[\W_]+", "-", name).strip("-").lower()[:60] or "network"


def button(label: str, name: str, make: Callable[[], bytes], key: str | None = None) -> None:
    st.download_button(
        label, make, name, on_click="ignore", icon=":material/download:", key=key, type="tertiary"
    )
