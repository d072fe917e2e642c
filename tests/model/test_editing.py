import networkx as nx

from netwright.model import editing, generators, library
from netwright.reliability.exact.evaluation import reduced
from netwright.reliability.system import System
from tests.oracles import network_of


def test_links_follow_a_renamed_node_and_go_with_a_removed_one():
    renamed = editing.update(network_of("a-b b-c"), "nodes", {"b": {"id": "z"}})
    assert [(link.source, link.target) for link in renamed.links] == [("a", "z"), ("z", "c")]
    assert [link.id for link in editing.remove(renamed, nodes=["a"]).links] == ["2"]


def test_generators_make_what_they_promise():
    assert generators.grid(3, 4).size == "12 nodes, 17 links"
    assert nx.is_isomorphic(nx.Graph(generators.ring(7).to_networkx()), nx.cycle_graph(7))
    assert nx.is_connected(generators.geometric(60, 2, seed=3).to_networkx())
    network = generators.series_parallel(80, seed=1)
    assert len(reduced(System.of(network, network.terminals())).core) == 0


def test_every_library_network_opens_with_its_credit():
    for entry in library.entries():
        network = library.open_entry(entry.key)
        assert len(network.nodes) == entry.nodes
        assert entry.collection in network.notes[0]
        assert "simplified" in network.notes[1]
        assert all(link.cost > 0 for link in network.links)
