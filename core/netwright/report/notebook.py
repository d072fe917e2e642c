"""How a network and a result draw themselves in a notebook."""

import base64
from contextlib import suppress
from html import escape
from typing import Any

from netwright.errors import InputError
from netwright.model.network import Network
from netwright.report import picture
from netwright.report.scene import Scene
from netwright.report.view import View
from netwright.report.views import view_of
from netwright.solving.result import Result


def _html(sentence: str, view: View) -> str:
    figures = " · ".join(f"{escape(figure.label)}: <b>{escape(figure.value)}</b>" for figure in view.figures)
    parts = [f"<p><b>{escape(sentence)}</b></p>", f"<p>{figures}</p>" * bool(figures)]
    with suppress(InputError):  # no network, or too large a one
        source = base64.b64encode(picture.svg(view)).decode()
        parts.append(f'<img alt="The network" width="760" src="data:image/svg+xml;base64,{source}">')
    return "".join(parts)


def network_html(network: Network) -> str:
    return _html(f"{network.name or 'Network'}: {network.size}", View(Scene.of(network).with_risk_groups()))


def result_html(problem: Any, result: Result) -> str:
    return _html(result.message, View() if problem is None else view_of(problem, result))
