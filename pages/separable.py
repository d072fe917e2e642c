"""Is this system a weighted vote?"""

from netwright import Separable
from netwright.model import generators
from netwright.problems.separable.problem import MOST_COMPONENTS, parse_paths
from ui.asking.answers import Question
from ui.asking.who import Who
from ui.frame import shell
from ui.showing import text
from ui.work.forms import Form

space = shell.begin(
    "Is this system a weighted vote?",
    "Stochastic binary systems, and the separable systems nearest to them",
    r"""A structure $\phi$ says which states $x \in \{0, 1\}^N$ work. It is **separable** if, for weights $w_i \ge 0$,

$$\phi(x) = 1 \iff \sum_i w_i x_i \ge t$$

The distance between two structures is the number of states on which they differ. In the **survivors** model the
nodes fail, and the system works when at least two survive and all survivors are connected.""",
)
form, network = Form("separable"), space.network.present
left, main = shell.split()
with left:
    sources = {
        "cycle": "Survivors on a cycle",
        "survivors": "Survivors on my network",
        "terminals": "My network's links",
    }
    source = form.select(
        "source", "The system", sources | {"paths": "Minimal paths", "table": "A truth table"}
    )
    size = form.whole("size", "Nodes on the cycle", 6, least=3) if source == "cycle" else 0
    terminals = Who(form, as_one=True).terminals if source == "terminals" else None
    if source == "paths":
        paths = form.text("paths", "Paths, separated by semicolons", "a b; c d; a e d; c e b")
    if source == "table":
        table = form.text(
            "table", "0 or 1 for each state", "00010111", help="Counting in binary from 000 to 111."
        )
    up = form.probability(
        "up", "Probability that a component works", 0.9, help="For those with none of their own."
    )
    text.muted(f"Up to {MOST_COMPONENTS} components. Beyond about 8, expect good bounds rather than a proof.")


def pose() -> Separable:
    if source == "paths":
        return Separable.from_paths(parse_paths(paths), up)
    if source == "table":
        return Separable(truth_table=table, up=up)
    if source == "terminals":
        return Separable.from_network(network.with_probabilities(link_up=up), terminals=terminals)
    nodes = generators.ring(size) if source == "cycle" else network
    return Separable.from_network(nodes.with_probabilities(node_up=up), "survivors")


Question(form, pose, "Analyse the system", "Can weights and a threshold tell when this system works?").ask(
    left, main
)
