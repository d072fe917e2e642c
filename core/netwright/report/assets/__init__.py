"""The browser code that draws a scene, for the studio and for stand-alone reports."""

import functools
import importlib.util
from pathlib import Path

FOLDER = Path(__file__).parent


@functools.cache
def asset(name: str) -> str:
    return (FOLDER / name).read_text(encoding="utf-8")


@functools.cache
def vis_network() -> str:
    """The copy of vis-network that pyvis ships, so nothing is fetched and nothing is built."""
    spec = importlib.util.find_spec("pyvis")  # importing it would import IPython
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("pyvis is not installed; install Netwright again.")
    script = (Path(spec.origin).parent / "lib/vis-9.1.2/vis-network.min.js").read_text(encoding="utf-8")
    return script.partition("//# sourceMappingURL")[0]


def drawing_script(with_map: bool = True) -> str:
    """Defines `NetworkView`."""
    world = asset("world.json") if with_map else '{"rings": []}'
    own = map(asset, ("basemap.js", "links.js", "labels.js", "drawing.js"))
    return "\n".join([vis_network(), f";const WORLD = {world};", *own])
