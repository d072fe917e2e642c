import io
import json
import zipfile

import pytest

from netwright import InputError, read_network

LINE = {"type": "Feature", "properties": {}}
# Each is the path A - B - C with costs 2 and 3.
PATHS = {
    "edge list": "# made by hand\nA B 2\nB C 3\n",
    "networkx edge list": "A B {'weight': 2}\nB C {'weight': 3.0}\n",
    "matrix": ",A,B,C\nA,0,2,0\nB,2,0,3\nC,0,3,0\n",
    "half a matrix": "x;A;B;C\nA;;2,0;\nB;;;3\nC;;;\n",
    "dot": 'graph "G" { /* hi */ edge [weight=2]; a [label="A"]; a:n -- B // there\n subgraph { B -- {"C"} [weight=3] } }',
    "pajek": '% hi\n*Vertices 3\n1 "A" 0.1 0.2\n2 "B"\n3 "C"\n*Edges\n1 2 2\n2 3 3 c Red\n',
    "gexf": '<gexf><graph><attributes class="edge"><attribute id="0" title="cost"/></attributes><nodes><node id="a" label="A"/>'
    '<node id="B"/><node id="C"/></nodes><edges><edge source="a" target="B" weight="2"/><edge source="B" target="C">'
    '<attvalues><attvalue for="0" value="3"/></attvalues></edge></edges></graph></gexf>',
    "yed": '<graphml xmlns:y="y"><key id="g" yfiles.type="nodegraphics"/><graph><node id="n0"><data key="g"><y:ShapeNode>'
    '<y:Geometry x="0" y="0" width="2" height="2"/><y:NodeLabel>A</y:NodeLabel></y:ShapeNode></data></node><node id="B"/>'
    '<node id="C"/><edge source="n0" target="B"><data key="cost">2</data></edge>'
    '<edge source="B" target="C"><data key="cost">3</data></edge></graph></graphml>',
    "d3": json.dumps(
        {
            "nodes": [{"name": n} for n in "ABC"],
            "links": [{"source": i, "target": i + 1, "weight": i + 2} for i in (0, 1)],
        }
    ),
    "cytoscape": json.dumps(
        {
            "elements": {
                "nodes": [{"data": {"id": n}} for n in "ABC"],
                "edges": [{"data": {"source": u, "target": v, "cost": c}} for u, v, c in ["AB2", "BC3"]],
            }
        }
    ),
    "geojson": json.dumps(
        {
            "type": "FeatureCollection",
            "features": [
                {"geometry": {"type": "Point", "coordinates": [x, 0]}, "properties": {"name": n}}
                for x, n in enumerate("ABC")
            ]
            + [
                {
                    "geometry": {"type": "LineString", "coordinates": [[x, 0.0001], [x + 1, 0]]},
                    "properties": {"cost": x + 2},
                }
                for x in (0, 1)
            ],
        }
    ),
    "sndlib": "?SNDlib native format\nNODES (\n A ( 1.5 2 )\n B ( 3 4 )\n C\n)\nLINKS (\n L1 ( A B ) 0 0 0 2 ( )\n L2 ( B C ) 0 0 0 3 ( 1 9 )\n)\n",
    "sndlib xml": '<network><networkStructure><nodes><node id="A"/><node id="B"/><node id="C"/></nodes><links>'
    + "".join(
        f'<link id="{u}"><source>{u}</source><target>{v}</target><setupCost>{c}</setupCost></link>'
        for u, v, c in ["AB2", "BC3"]
    )
    + "</links></networkStructure></network>",
}
STEINLIB = "33D32945 STP\nSECTION Graph\nNodes 3\nEdges 2\nE 1 2 2\nE 2 3 3\nEND\nSECTION Terminals\nT 1\nT 3\nEND\nEOF\n"
TSPLIB = "NAME: t\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: {}\nEOF\n"


@pytest.mark.parametrize("kind", PATHS)
def test_each_format_is_recognised_by_its_content(write, kind):
    network = read_network(write(PATHS[kind], "file.txt"))
    assert [(network.link_name(link.id), link.cost) for link in network.links] == [("A – B", 2), ("B – C", 3)]


def test_adjacency_lists_count_a_link_once_unless_directed(write):
    path = write("3\n0: 1 2\n1: 0\n2: 0\n", "graph.txt")
    assert (len(read_network(path).links), len(read_network(path, directed=True).links)) == (2, 4)


def test_a_lopsided_matrix_is_directed(write):
    network = read_network(write("0 1 0 0\n0 0 1 0\n0 0 0 1\n1 0 0 0\n"))
    assert (network.directed, network.size) == (True, "4 nodes, 4 links")


def test_steinlib_terminals_come_along(write):
    assert read_network(write(STEINLIB, "a.stp")).terminals() == ("1", "3")


@pytest.mark.parametrize(
    ("body", "costs"),
    [
        ("EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 1.5 2\n3 0 10", [3, 10, 8]),
        ("ATT\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 0 10", [2, 4, 3]),
        ("GEO\nNODE_COORD_SECTION\n1 0 0\n2 0.30 0\n3 1.00 0", [56, 112, 56]),
        ("EXPLICIT\nEDGE_WEIGHT_FORMAT: LOWER_DIAG_ROW\nEDGE_WEIGHT_SECTION\n0 5 0 6 7 0", [5, 6, 7]),
        ("EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n5 6\n7", [5, 6, 7]),
    ],
)
def test_tsplib_distances_follow_its_rounding(write, body, costs):
    assert [link.cost for link in read_network(write(TSPLIB.format(body), "a.tsp")).links] == costs


def packed(size):
    output = io.BytesIO()
    with (
        zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/a.xml", "w") as member,
    ):
        for _ in range(size):
            member.write(bytes(2**20))
    return output.getvalue()


@pytest.mark.parametrize(
    "make",
    [
        lambda: STEINLIB.replace("Nodes 3", "Nodes 3000000000"),
        lambda: TSPLIB.format("EUC_2D").replace("3", "90000"),
        lambda: "*Vertices 999999999\n",
        lambda: "999999999\n0: 1\n",
        lambda: "graph { {NODES} -- {NODES} }".replace("NODES", " ".join(map(str, range(1000)))),
        lambda: "graph " + "{" * 5000,
        lambda: "[" * 101 + "]" * 101,
        lambda: "[" * 100_000,
        lambda: packed(201),
        lambda: b"a,b\n" * 14_000_000,
    ],
)
def test_what_is_or_claims_to_be_too_large_is_refused(write, make):
    with pytest.raises(InputError, match="limit"):
        read_network(write(make(), "file"))


def test_every_public_network_opens(public_data):
    folders = ("cnp", "exports", "sndlib", "steinlib", "tsplib", "zoo")
    paths = [
        path for name in folders for path in (public_data / name).iterdir() if "LICENSE" not in path.name
    ]
    assert all(read_network(path).nodes for path in paths)
