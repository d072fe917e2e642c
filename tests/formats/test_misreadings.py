"""Files that can be read in more than one way, each with the right way."""

import io
import json
import re
import shlex

import openpyxl
import pytest

from netwright import InputError, Reliability, read_network, solve
from tests.conftest import FIXTURES

FILES = FIXTURES / "intake"


def pairs(network):
    return sorted(network.link_name(link.id).split(" (")[0] for link in network.links)


@pytest.mark.parametrize(
    ("name", "terminals", "reliability"),
    [
        ("d3names.json", None, 0.729),
        ("both_ways.csv", None, 0.81),
        ("mixed.net", ["Dam", "Farm"], 0.81),
        ("streets.graphml", ["3", "1"], 0),
        ("no_arrows.graphml", None, 0.972),
        ("outage.csv", None, 0.9989734),
        ("prop_source.geojson", None, 0.972),
        ("named_multi.geojson", None, 0.9),
        ("reversed_parts.geojson", None, 0.9),
        ("tee.geojson", None, 0.729),
        ("pass_through.geojson", None, 0.81),
        ("dateline.geojson", None, 0.9),
    ],
)
def test_the_reliability_is_the_one_that_the_file_means(name, terminals, reliability):
    network = read_network(FILES / name).with_probabilities(link_up=0.9)
    assert solve(Reliability(network, terminals=terminals)).reliability == pytest.approx(
        reliability, abs=5e-7
    )


@pytest.mark.parametrize(
    ("name", "columns", "nodes", "links"),
    [
        ("node_lists.dot", {}, 4, 4),
        ("hidden_sheet.xlsx", {}, 3, 3),
        ("gmns_links.csv", {}, 3, 2),
        ("netbox_export.csv", {}, 3, 2),
        ("two_lengths.csv", {}, 2, 1),
        ("campus_ring.geojson", {}, 4, 4),
        ("row_index_ids.geojson", {}, 4, 4),
        ("column_ends.geojson", {"SUB_1": "source", "SUB_2": "target"}, 2, 1),
        ("two_ids.geojson", {}, 2, 1),
        ("tiny.kmz", {}, 2, 1),
    ],
)
def test_the_size_is_the_one_that_the_file_means(name, columns, nodes, links):
    network = read_network(FILES / name, columns=columns)
    assert (len(network.nodes), len(network.links)) == (nodes, links)


def test_steinlibs_root_is_the_source(cli):
    assert cli("survivable", FILES / "rooted.stp", "--paths", 1, "--json")[1]["objective"] == 11


def test_mirrors_are_merged_only_if_every_link_has_one(write):
    assert len(read_network(FILES / "both_ways.csv", keep_mirrored=True).links) == 4
    assert "--keep-mirrored" in " ".join(read_network(FILES / "both_ways.csv").notes)
    assert len(read_network(write("from,to\na,b\nb,a\nb,c\n")).links) == 3
    assert len(read_network(write("from,to,duct\na,b,north\nb,a,south\n")).links) == 2
    assert len(read_network(write("from,to,cost\na,b,1\nb,a,2\n")).links) == 2
    assert len(read_network(write("from,to\na,b\nb,a\n"), directed=True).links) == 2


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("graph { a, b -- c }", ["a – c", "b – c"]),
        ("graph { subgraph s { a; b } subgraph s { c } subgraph s -- d }", ["a – d", "b – d", "c – d"]),
        ("strict graph { a -- b; b -- a; a -- b }", ["a – b"]),
        ("digraph { edge [dir=none]; a -> b -> c }", ["a – b", "b – c"]),
        ("digraph { a -> b [dir=back]; b -> c [dir=both] }", ["b → a", "b → c", "c → b"]),
        ("*Vertices 4 2\n*Matrix\n1 0\n1 1\n", ["1 – 3", "2 – 3", "2 – 4"]),
        ("3 2\n1 2\n2 3\n", ["1 – 2", "2 – 3"]),
        ("1 2\n2 3\n3 4\n", ["1 – 2", "2 – 3", "3 – 4"]),
        ("name,bus0,bus1\nL1,a,b\nL2,b,c\n", ["a – b", "b – c"]),
        ("UID,From Bus,To Bus\nA1,101,102\n", ["101 – 102"]),
        ("from,to,circuits\na,b,2\nb,c,1\n", ["a – b", "a – b", "b – c"]),
    ],
)
def test_grammars_and_usual_tables(write, text, expected):
    assert pairs(read_network(write(text, "file.txt"))) == expected


def test_a_unit_on_each_row(write):
    network = read_network(write("from,to,length,unit\na,b,500,m\nb,c,2,km\n"))
    assert [link.length for link in network.links] == [0.5, 2]


def test_a_row_index_does_not_outrank_the_ids_that_the_links_use(write):
    nodes = write("id,node_id,x,y\n0,10,0,0\n1,20,1,0\n2,30,2,0\n", "nodes.csv")
    network = read_network(write("from_node_id,to_node_id\n10,20\n20,30\n"), node_table=nodes)
    assert [(node.id, node.x) for node in network.nodes] == [("10", 0), ("20", 1), ("30", 2)]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("from,to\na,b\nc,d\n", "2 separate pieces"),
        ("id,x,y\na,0,0\nb,1,1\n", "no links at all"),
        ("from,to\n" + "".join(f"FIBRE,{n}\n" for n in range(9)), "'FIBRE', holds 9 of the 9"),
        ("from,to,circuits\na,b,2\nb,c,0\nc,a,1\n", "no circuits, and were left out: 3"),
        ("from,to\nOslo,Bergen\nOslo.,Bergen\n", "Oslo."),
    ],
)
def test_what_looks_wrong_is_said(write, text, said):
    assert said in " ".join(read_network(write(text)).notes)


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ((FILES / "lab.clab.yml").read_text(), "YAML"),
        ((FILES / "tiny.gr").read_text(), "DIMACS"),
        ((FILES / "tiny.n2p").read_text(), "Net2Plan"),
        ((FILES / "optical.json").read_text(), "GNPy"),
        ("%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n", "Matrix Market"),
        ("function mpc = case3\nmpc.bus = [\n1 3 0;\n];\n", "MATPOWER"),
        ("[TITLE]\n[JUNCTIONS]\n1 10\n[PIPES]\n1 1 2\n", "EPANET"),
        ('<mxfile host="app"><diagram/></mxfile>', "draw.io"),
        ("x = 1\nif x: {\n", "does not look like a network"),
    ],
)
def test_what_is_not_read_is_named_by_its_content(write, content, name):
    with pytest.raises(InputError, match=name) as refusal:
        read_network(write(content, "file.txt"))
    if headers := re.search(r"columns (\w+) and (\w+)", str(refusal.value)):
        assert pairs(read_network(write(f"{headers[1]},{headers[2]}\n7,8\n"))) == ["7 – 8"]


@pytest.mark.parametrize(
    "text",
    [
        "id,name,SUB_1,SUB_2\n1,x,a,b\n2,y,b,c\n",
        "From Site,To Site,Node A,Node B\na,b,p,q\nb,c,q,p\nc,a,p,r\n",
        "from,to,length (km),length (mi)\na,b,1,5\n",
        "from,to,probability\na,b,0.9\n",
    ],
)
def test_the_options_that_a_question_names_settle_it(cli, write, text):
    code, _, message = cli("info", path := write(text))
    options = re.search(r'--column "[^"]+"( --column "[^"]+")?', " ".join(message.split()))
    assert code == 2 and cli("info", path, *shlex.split(options[0]))[0] == 0


def test_a_chosen_column_outranks_every_name(write):
    text = "source,target,p,q\nx,y,a,b\nx,y,b,c\n"
    assert pairs(read_network(write(text), columns={"p": "source", "q": "target"})) == ["a – b", "b – c"]
    document = {"nodes": [{"id": n} for n in "abc"], "links": [{"source": "a", "target": "b", "far": "c"}]}
    assert pairs(read_network(write(json.dumps(document), "a.json"), columns={"far": "target"})) == ["a – c"]


def test_a_workbook_is_read_whatever_it_is_called(write):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in (["from", "to"], ["a", "b"]):
        book.active.append(row)
    book.save(stream)
    assert pairs(read_network(write(stream.getvalue(), "links.xls"))) == ["a – b"]


@pytest.mark.parametrize("unit", ["per million hours", "per 100km per year", "%/yr", "per km/yr", "1e-6/h"])
def test_a_failure_rate_in_an_unknown_unit_is_asked_about(write, unit):
    with pytest.raises(InputError, match="Failure rate"):
        read_network(write(f"from,to,Failure rate ({unit}),MTTR\na,b,5,10\n"))
