import networkx as nx
import pytest

from netwright import InputError, Link, Network, Node, add_candidates
from netwright import quantities as say
from netwright.model import generators
from tests.oracles import network_of, random_network


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Link("1", "a", "b", failure=1.2), "link '1' is 1.2"),
        (lambda: Link("1", "a", "b", cost=-4), "cost of link '1' is -4"),
        (lambda: Link("1", "a", "b", cost=float("nan")), "nan"),
        (lambda: Link("1", "a", "a"), "itself"),
        (lambda: Node("a", x=1), "one coordinate"),
        (lambda: Network([Node("a"), Node("a")]), "More than one node"),
        (lambda: Network([Node("Oslo"), Node("b")], [Link("1", "Olso", "b")]), "Did you mean 'Oslo'"),
        (lambda: Network([Node("a", x=50, y=120)], geographic=True), "swapped"),
    ],
)
def test_faults_are_named(make, words):
    with pytest.raises(InputError, match=words):
        make()


def test_a_label_names_a_node_only_when_it_is_unique():
    network = Network([Node("1", label="Rome"), Node("2", label="Twin"), Node("3", label="Twin")])
    assert network.find("Rome") == "1"
    assert network.node_name("2") == "Twin (2)"
    with pytest.raises(InputError, match="by id: 2 and 3"):
        network.find("Twin")


@pytest.mark.parametrize("seed", range(5))
def test_networkx_round_trip_keeps_every_link(seed):
    network = random_network(seed, directed=True, failing_nodes=True, existing=0.3)
    back = Network.from_networkx(network.to_networkx())
    assert (back.nodes, set(back.links)) == (network.nodes, set(network.links))


def test_default_probabilities_fill_only_the_blanks():
    network = Network.from_networkx(nx.Graph([("a", "b", {"reliability": 0.5}), ("b", "c")]))
    assert [link.failure for link in network.with_probabilities(link_up=0.999999).links] == [0.5, 1e-6]


def test_candidates_join_unlinked_neighbours_and_keep_what_is_built():
    grid = generators.grid(2, 2)
    for grown in (add_candidates(grid, nearest=1, rate=1), add_candidates(grid, within=150, rate=1)):
        assert [(e.source, e.target, e.cost) for e in grown.links if not e.existing] == [
            ("1", "4", 141),
            ("2", "3", 141),
        ]


def test_candidates_on_a_map_are_costed_in_kilometres():
    cities = Network([Node("Paris", x=2.35, y=48.86), Node("London", x=-0.13, y=51.51)], geographic=True)
    assert add_candidates(cities, within=345).links[0].cost == 343
    with pytest.raises(InputError, match="raise the distance"):
        add_candidates(cities, within=340)
    with pytest.raises(InputError, match="positions"):
        add_candidates(network_of("a-b b-c"), nearest=1)


def test_many_nines_are_never_shown_as_one():
    assert say.availability(3e-7) == "99.99997%"
    assert say.chance(0.9999997) == "0.9999997"
    assert (say.nines(1.001e-4), say.nines(1e-4)) == ("3.99 nines", "4.00 nines")
    assert say.downtime(1e-5) == "5.26 min"


def test_candidates_on_a_sketch_are_costed_on_the_scale_of_the_stated_lengths():
    nodes = [Node("a", x=0, y=0), Node("b", x=300, y=0), Node("c", x=300, y=400)]
    sketch = Network(nodes, [Link("1", "a", "b", cost=6, length=3), Link("2", "b", "c", cost=8, length=4)])
    assert add_candidates(sketch, within=5.5).links[-1].cost == 10
