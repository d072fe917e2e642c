"""How reliable is the network?"""

from netwright import Reliability
from ui.asking.answers import Question
from ui.asking.assuming import ask_probabilities, links_in_use
from ui.frame import shell
from ui.work.forms import Form

space = shell.begin(
    "How reliable is this network?",
    "All-terminal, K-terminal and two-terminal reliability",
    r"""Links and nodes fail independently. The reliability is the probability that all terminals are up and
joined by what still works:

$$R = \sum_{S \text{ joins the terminals}} \; \prod_{e \in S} p_e \prod_{e \notin S} (1 - p_e)$$

A link's **importance** is $\partial R / \partial p_e$: the chance that the rest of the network depends on it.
With one-way links, the first terminal must reach the others. A year has 8,760 hours.""",
)
form = Form("reliability")
left, main = shell.split()
with left:
    terminals = form.terminals()
    network = links_in_use(form, space.network)
    rated = ask_probabilities(network)
    hops = form.whole("max_hops", "Longest route, in hops", None, least=1, placeholder="No limit")

Question(
    form,
    lambda: Reliability(rated(network), terminals=terminals, max_hops=hops, diagnose=True),
    "Compute reliability",
    "How often is this network down, and where is it weakest?",
).ask(left, main)
