"""Files that can be read in more than one way, each with the right way."""

import io
import json
import re
import shlex
import zipfile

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


@pytest.mark.parametrize(
    ("text", "field", "value"),
    [
        ("from,to,Length,UoM\na,b,500,m.\n", "length", 0.5),
        ("from,to,Length,Unit of length\na,b,2,kilometer\n", "length", 2),
        ("from,to,Miles\na,b,10\n", "length", 16.09344),
        ("from,to,lengthM\na,b,500\n", "length", 0.5),
        ("from,to,Length (100km)\na,b,2\n", "length", 200),
        ("from,to,length_m,length_km\na,b,1240,1.2\n", "length", 1.24),
        ('from,to,length,geometry\na,b,111200,"LINESTRING (11 50, 11 51)"\n', "length", 111.2),
        ("from,to,length,geometry\na,b,111200,'LINESTRING (11 50, 11 51)'\n", "length", 111.2),
        ("from,to,Cost (EUR/km),Length (m)\na,b,5,2000\n", "cost", 10),
        ("from,to,Price (per m),km\na,b,5,2\n", "cost", 10_000),
        ("from,to,Failures per year,Repair time,Unit\na,b,1,2,days\n", "mttr", 48),
        ("from,to,Annual failures,Mean repair time\na,b,1,8:30:00\n", "mttr", 8.5),
        ("from,to,lambda (f/yr),r (h)\na,b,0.5,8\n", "mtbf", 17_520),
        ("from,to,Failure rate per year,Repair hrs\na,b,2,8\n", "mtbf", 4380),
        ("from,to,built\na,b,2009\n", "existing", False),
        ("*Vertices 2\n*Edges\n1 2 3 c Red failure 0.2\n", "failure", 0.2),
    ],
)
def test_a_value_is_read_in_the_unit_that_the_file_means(write, text, field, value):
    assert getattr(read_network(write(text, "file.txt")).links[0], field) == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "columns", "links"),
    [
        ("ID,Name,Site A Name,Site B Name\n1,x,p,q\n", {}, ["p – q"]),
        ("init_node,term_node\n1,2\n", {}, ["1 – 2"]),
        ("Start,End,A Site,Z Site\n2020,2021,a,b\n2021,2022,b,c\n", {}, ["a – b", "b – c"]),
        ("5 4 2\n1 2 9\n2 3 9\n3 4 9\n4 5 9\n", {}, ["1 – 2", "2 – 3", "3 – 4", "4 – 5"]),
        ("3 2\n1 2\n2 1\n2 3\n3 2\n", {}, ["1 – 2", "2 – 3"]),
        ("1,2,10,5\n2,3,10,5\n3,4,12,7\n4,1,11,8\n", {}, ["1 – 2", "2 – 3", "3 – 4", "4 – 1"]),
        ("from,to,oneway\na,b,-1\n", {}, ["b → a"]),
        ("from,to,bidirectional\na,b,no\n", {"bidirectional": "directed"}, ["a → b"]),
        ('[{"from": "a", "to": "b"}]', {}, ["a – b"]),
        ("digraph { a -> x°1 [dir=none] # b\n a -> c [style=invis] }", {}, ["a – x°1"]),
        ("*Vertices 3\n*Matrix\n0 1\n0 0\n0 1 0\n0 0\n", {}, ["1 → 2", "2 → 3"]),
        (
            'Creator "yFiles"\ngraph [ directed 1 node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 graphics [ ] ] ]',
            {},
            ["0 – 1"],
        ),
        (
            '<graphml><graph edgedefault="directed"><node id="a"/><node id="b"/><edge source="a" target="b">'
            '<data key="d"><PolylineEdgeStyle/></data></edge></graph></graphml>',
            {},
            ["a – b"],
        ),
    ],
)
def test_the_links_are_the_ones_that_the_file_means(write, text, columns, links):
    assert pairs(read_network(write(text, "file.txt"), columns=columns)) == links


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("from,to,Length,Unit\na,b,1,km\nb,c,1,furlongs\n", "'furlongs' is unknown"),
        ("6 5\n1 2 3\n2 3 4\n3 4 5\n", "cut short"),
        ("10.75,59.91\n5.32,60.39\n10.39,63.43\n", "does not look like a network"),
        ("- from: a\n  to: b\n", "YAML"),
        ("1 A\n2 B\n#\n1 2\n", "Trivial Graph Format"),
        ('{"geometryType": "esriGeometryPolyline", "features": []}', "Esri"),
    ],
)
def test_what_cannot_be_read_rightly_is_refused(write, text, said):
    with pytest.raises(InputError, match=said):
        read_network(write(text, "file.txt"))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("from,to,direction\na,b,one-way\n", '--column "direction=directed"'),
        ("from,to\na,b\nb,a\nb,c\nc,b\nc,d\n", "4 of the 5 links are also listed from their other end"),
        ("from,to,in_service\na,b,False\n", "out of service"),
        ("from,to,Length (poles)\na,b,4\n", "no known unit"),
    ],
)
def test_a_doubt_that_does_not_stop_the_reading_is_flagged(write, text, said):
    assert any(note.startswith("Check") and said in note for note in read_network(write(text)).notes)


def test_numbers_that_could_be_names_or_positions_are_asked_about(write):
    nodes = [{"name": name} for name in "123"]
    path = write(json.dumps({"nodes": nodes, "links": [{"source": 1, "target": 2}]}), "a.json")
    with pytest.raises(InputError, match="'name' or to 'position'"):
        read_network(path)
    assert pairs(read_network(path, columns={"nodes.name": "id"})) == ["1 – 2"]
    assert pairs(read_network(path, columns={"nodes.position": "id"})) == ["2 – 3"]


def test_a_chosen_rate_column_needs_no_usual_name(write):
    path = write("from,to,Perm OutRate,Duration\na,b,0.5,16\n")
    link = read_network(path, columns={"Perm OutRate": "rate", "Duration": "mttr"}).links[0]
    assert (link.mtbf, link.mttr) == (17_520, 16)


def test_sheets_are_known_by_a_planners_titles_and_further_links_are_flagged(write):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for title, row in {"Traffic": ["a", "c"], "Fibre": ["a", "b"]}.items():
        sheet = book.create_sheet(title)
        sheet.append(["from", "to"])
        sheet.append(row)
    book.save(stream)
    network = read_network(write(stream.getvalue(), "a.xlsx"))
    assert pairs(network) == ["a – b"] and "'Traffic' may list more" in " ".join(network.notes)


def test_a_cell_that_an_open_document_shows_in_percent_is_a_percentage(write):
    def row(*cells):
        return (
            f"<table:table-row>{''.join(f'<table:table-cell {cell}/>' for cell in cells)}</table:table-row>"
        )

    text = 'office:value-type="string" office:string-value="{}"'.format
    rows = row(*map(text, ["from", "to", "Unavailability (%)"]))
    rows += row(text("a"), text("b"), 'office:value-type="percentage" office:value="0.005"')
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml", f'<content><table:table table:name="links">{rows}</table:table></content>'
        )
    assert read_network(write(stream.getvalue(), "a.ods")).links[0].failure == 0.005
