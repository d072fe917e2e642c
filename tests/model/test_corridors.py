import pytest

from netwright import InputError, Link, Network, Node, add_candidates
from netwright.model import editing
from netwright.model.corridors import corridors
from tests.oracles import network_of

KM = 1 / 111.195


def valley(geographic):
    """a – c leaves along a – b's road for 6 km; a – d only shares their site, and e – f crosses them."""
    unit = KM if geographic else 1
    places = {"a": (0, 0), "b": (10, 0), "c": (6, 8), "d": (5, -5), "e": (3, -2), "f": (3, 2)}
    links = [Link(pair, *pair, existing=True) for pair in ("ab", "ad", "ef")]
    links.append(Link("ac", "a", "c", route=[(6 * unit, 0.05 * unit)], existing=True))
    return Network(
        [Node(id, x=x * unit, y=y * unit) for id, (x, y) in places.items()], links, geographic=geographic
    )


@pytest.mark.parametrize("geographic", [False, True])
def test_only_links_that_run_together_are_proposed(geographic):
    [found] = corridors(valley(geographic), 0.1, 1)
    assert (found.links, found.length) == (("ab", "ac"), pytest.approx(5.8, abs=0.1))
    assert corridors(valley(geographic), 0.1, 7) == []
    assert corridors(editing.add_group(valley(geographic), "Road", found.links), 0.1, 1) == []


def test_a_new_link_that_follows_a_corridor_joins_its_group():
    network = editing.add_group(valley(True), "Road", ["ab", "ac"])
    assert corridors(editing.add_link(network, "new", "a", "b"), 0.1, 1)[0].joins == "Road"
    network = editing.add_node(
        network.with_rules(corridor_width=0.1, corridor_length=1), Node("g", x=5.5 * KM, y=0)
    )
    grown = add_candidates(network, within=100)
    assert [grown.link_name(id) for id in grown.group_links["Road"]] == ["a – b", "a – c", "a – g"]


def test_corridors_need_positions():
    with pytest.raises(InputError, match="coordinates"):
        corridors(network_of("a-b"), 1, 1)
