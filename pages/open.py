"""Open or start a network."""

import streamlit as st

from netwright.model.project import Project
from ui.frame import shell
from ui.opening import earlier, starters, upload
from ui.showing.display import lazy_tabs

shell.begin("Open or start a network", "The network you have open stays saved, and Undo returns to it.")


def samples_and_blank() -> None:
    if st.button("Start with a blank canvas", icon=":material/add:"):
        starters.open_and_go(Project())
    starters.sample_cards()


lazy_tabs(
    "open",
    {
        "Samples": samples_and_blank,
        "Upload a file": upload.upload_form,
        "Real networks": starters.library_search,
        "Generate": starters.generator_form,
        "Your earlier work": earlier.earlier_work,
    },
)
