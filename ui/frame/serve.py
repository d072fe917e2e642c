"""Starting the studio's server, for the `netwright` command."""

from pathlib import Path
from typing import Any

from streamlit import net_util
from streamlit.web.cli import main as streamlit

from ui.work import hosting


def serve(host: str, port: int, shown_host: str, *, open_browser: bool, **hosted: Any) -> None:
    hosting.options = hosting.Options(**hosted)
    options = {
        "server.address": host,
        "server.port": port,
        "browser.serverAddress": shown_host,
        "logger.hideWelcomeMessage": "true",
    }
    if not open_browser:
        options["server.headless"] = "true"
    # Streamlit would ask a public service for this machine's address.
    net_util.get_external_ip = lambda: None  # type: ignore[assignment]
    script = Path(__file__).parents[2] / "app.py"
    streamlit(["run", str(script), *(f"--{key}={value}" for key, value in options.items())])
