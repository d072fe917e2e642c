"""Starting the studio's server."""

import gc
import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit import net_util
from streamlit.web.cli import main as streamlit
from streamlit.web.server.server_util import get_url

from ui.work import hosting, jobs

# Streamlit would ask a public service for this machine's address.
net_util.get_external_ip = lambda: None  # type: ignore[assignment]


@asynccontextmanager
async def lifespan(_: Any) -> AsyncIterator[None]:
    """The solvers start with the server, so that they are warm by the time that a page is."""
    queue = jobs.queue()
    gc.set_threshold(
        30_000
    )  # each page makes many short-lived objects, and frequent collections slow them all
    if not st.get_option("server.headless"):
        threading.Thread(
            target=webbrowser.open, args=(get_url(st.get_option("browser.serverAddress")),), daemon=True
        ).start()
    yield
    queue.close()


def serve(host: str, port: int, shown_host: str, path: str, *, open_browser: bool, **hosted: Any) -> None:
    hosting.options = hosting.Options(**hosted)
    options = {
        "server.address": host,
        "server.port": port,
        "server.baseUrlPath": path,
        "browser.serverAddress": shown_host,
        "logger.hideWelcomeMessage": "true",
    }
    if not open_browser:
        options["server.headless"] = "true"
    script = Path(__file__).parents[2] / "app.py"
    streamlit(["run", str(script), *(f"--{key}={value}" for key, value in options.items())])
