import pytest

from netwright import InputError, read_network

ZOO_GML = """graph [ label "Tiny"
  node [ id 0 label "Twin" Longitude 2.35 Latitude 48.86 ]
  node [ id 1 label "Twin" Longitude -0.13 Latitude 51.51 ]
  node [ id 2 label "Z&#252;rich" ]
  edge [ source 0 target 1 id "e0" ] edge [ source 0 target 1 ] edge [ source 1 target 1 ] edge [ source 1 target 2 ]
]"""
ZOO_GRAPHML = """<?xml version="1.0"?><graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="l" for="node" attr.name="label"/><key id="a" for="node" attr.name="Longitude"/>
<key id="b" for="node" attr.name="Latitude"/><key id="i" for="edge" attr.name="id"/>
<graph edgedefault="undirected">
<node id="0"><data key="l">Twin</data><data key="a">2.35</data><data key="b">48.86</data></node>
<node id="1"><data key="l">Twin</data><data key="a">-0.13</data><data key="b">51.51</data></node>
<node id="2"><data key="l">Zürich</data></node>
<edge source="0" target="1"><data key="i">e0</data></edge><edge source="0" target="1"/>
<edge source="1" target="1"/><edge source="1" target="2"/></graph></graphml>"""


@pytest.mark.parametrize(
    ("name", "content"),
    [("a.gml", ZOO_GML), ("a.graphml", ZOO_GRAPHML), ("a", ZOO_GML), ("a.xml", ZOO_GRAPHML)],
)
def test_zoo_quirks_are_read_and_noted(write, name, content):
    network = read_network(write(content, name))
    assert [node.name for node in network.nodes] == ["Twin", "Twin", "Zürich"]
    assert [(link.id, round(link.cost)) for link in network.links] == [("e0", 343), ("2", 343), ("4", 343)]
    assert network.geographic
    assert "Dropped 1 self-loop." in network.notes
    assert "No coordinates for 1 node: Zürich." in network.notes


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.gml", ZOO_GML[:-30], "line 5"),
        ("a.gml", ZOO_GML.replace("target 2", "target 77"), "link 4, column 'target': '77' is not among"),
        ("a.gml", "graph [ " + "a [ " * 200, "nested"),
        ("a.graphml", ZOO_GRAPHML[:-30], "damaged XML"),
        ("a.graphml", '<!DOCTYPE g [<!ENTITY a "aa">]><graphml>&a;</graphml>', "entities"),
        ("a.graphml", "<graphml>" + "<a>" * 200 + "</a>" * 200 + "</graphml>", "nested"),
        ("a.png", b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x01\x02", "is a picture"),
    ],
)
def test_damage_is_named(write, name, content, words):
    with pytest.raises(InputError, match=words):
        read_network(write(content, name))
