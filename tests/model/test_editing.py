import networkx as nx
import pytest

from netwright import InputError
from netwright.model import editing, generators, library
from netwright.reliability.exact.evaluation import reduced
from netwright.reliability.system import System
from tests.oracles import network_of


def test_links_follow_a_renamed_node_and_go_with_a_removed_one():
    renamed = editing.update(network_of("a-b b-c"), "nodes", {"b": {"id": "z"}})
    assert [(link.source, link.target) for link in renamed.links] == [("a", "z"), ("z", "c")]
    assert [link.id for link in editing.remove(renamed, nodes=["a"]).links] == ["2"]


def test_availability_from_length_follows_the_cut_rate():
    long_haul = editing.set_field(network_of("a-b"), "links", ["1"], "length", 500)
    failure = editing.failures_from_length(long_haul, ["1"], cuts=4, repair_hours=12).links[0].failure
    assert failure == pytest.approx(24 / (8760 + 24), rel=1e-3)
    assert editing.costs_from_length(long_haul, ["1"], rate=2, fixed=50).links[0].cost == 1050


def test_length_actions_say_which_links_lack_one():
    with pytest.raises(InputError, match="a – b"):
        editing.costs_from_length(network_of("a-b"), ["1"], rate=1)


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
