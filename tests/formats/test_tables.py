import io

import openpyxl
import pytest

from netwright import InputError, read_network

CLEAN = "source,target,cost,reliability,existing\nZürich,NA,1200.5,0.9995,yes\nNA,007,800,0.98,no\n007,7,1500,0.97,no\n"
SAVED_OTHER_WAYS = {
    "a mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-le"),
    "a code page": CLEAN.encode("cp1252"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "European Excel": "sep=;\r\n"
    + CLEAN.replace(",", ";").replace(".", ",").replace("1200", "1.200").replace("1500", "1.500"),
    "thousands": CLEAN.replace("1200.5", '"1,200.5"').replace("1500", '"1,500"'),
    "titles and gaps": "Link plan,,,,\n,,,,\n"
    + CLEAN.replace("\n", "\n\n").replace(",", " , ")
    + "Total,,3500.5,,\n",
    "other headers": CLEAN.replace("source,target,cost,reliability", "NODE A,Node_B,Cost (EUR),Availability"),
    "percent signs": CLEAN.replace("0.9995", "99.95%").replace("0.98", "98 %").replace("0.97", "97%"),
    "plain percentages": CLEAN.replace("0.9995", "99.95").replace("0.98", "98").replace("0.97", "97"),
    "failures": CLEAN.replace("reliability", "Failure probability")
    .replace("0.9995", "5E-4")
    .replace("0.98", ".02")
    .replace("0.97", "0.03"),
    "crosses": CLEAN.replace("yes", "X").replace("no\n", "\n"),
}


@pytest.mark.parametrize("way", SAVED_OTHER_WAYS)
def test_a_file_as_people_save_it_gives_the_same_network(write, way):
    clean = read_network(write(CLEAN, "clean.csv"))
    assert [node.id for node in clean.nodes] == ["Zürich", "NA", "007", "7"]
    assert read_network(write(SAVED_OTHER_WAYS[way])) == clean


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("source,target,probability\na,b,0.1\n", "working or of failure.*--column"),
        (
            "source,target,reliability\na,b,0.9\nb,c,1.2\n",
            r"row 3, column 'reliability': the reliability 1\.2",
        ),
        ("source,target,reliability\na,b,0.9\nb,c,99\n", "reliability%"),
        ("source,target,cost\n\na,b,-4\n", "links.csv, row 3, column 'cost': the cost is -4"),
        ("source,target,cost\na,b,cheap\n", "'cheap' is not a number"),
        ("source;target;cost\na;b;1.200\n", "decimal point or a thousands separator"),
        ("source,target,cost\na,b,1,5\n", "beyond the 3 columns"),
        ("source,target\na,\n", "row 2, column 'target': the cell is empty"),
        ('source,target\na,"b\nb,c\n', "quote is never closed"),
        ("source,target,cost,Cost\na,b,1,2\n", "all give the cost"),
        ("source,target,reliability,failure\na,b,0.9,0.5\n", "keep one"),
        ("origem,destino,custo\na,b,1\n", "no 'source' column"),
        ("source,target\n", "empty"),
        (
            "Dear all, here is the plan for next year.\nPlease comment, and soon.\n",
            "does not look like a network",
        ),
    ],
)
def test_doubt_is_never_settled_silently(write, content, words):
    with pytest.raises(InputError, match=words):
        read_network(write(content))


def test_a_column_can_be_told_what_it_means(cli, write):
    path = write("source,target,probability\na,b,0.1\n")
    assert cli("reliability", path, "--column", "probability=failure", "--json")[1]["reliability"] == 0.9


def test_assumptions_are_listed(write):
    notes = " ".join(
        read_network(write("from,to,availability,colour\na,a,99,red\na,b,98,blue\n")).assumptions
    )
    assert all(word in notes for word in ("self-loop", "Cost taken as 1", "percentages", "colour"))


def test_repair_times_and_units_become_probabilities(write):
    link = read_network(write("source,target,MTBF (days),MTTR (h),Length (m)\na,b,1,6,2500\n")).links[0]
    assert (link.failure, link.length, link.cost) == (0.2, 2.5, 2.5)


def test_a_node_table_alone_is_a_network_and_a_slip_in_a_link_is_caught(write):
    sites = write("Name,Lat,Lon\nGenève,46.2,6.14\nBern,46.95,7.45\n", "sites.csv")
    network = read_network(sites)
    assert (network.size, network.geographic, network.nodes[0].x) == ("2 nodes, 0 links", True, 6.14)
    with pytest.raises(InputError, match=r"row 2, column 'from'.*Did you mean 'Genève'"):
        read_network(write("from,to\nGeneve,Bern\n"), node_table=sites)


def test_a_node_table_adds_to_a_graph_file(write):
    graph = write(
        'graph [ node [ id 0 label "A" x 1 y 2 ] node [ id 1 label "B" ] edge [ source 0 target 1 ] ]',
        "g.gml",
    )
    node = read_network(graph, node_table=write("id,weight\nA,7\n")).nodes[0]
    assert (node.id, node.x, node.weight) == ("0", 1, 7)


def workbook(sheets):
    book, output = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        sheet["C3"].number_format = "0.00%"
    book.save(output)
    return output.getvalue()


def test_a_workbook_gives_links_nodes_and_demands(write):
    sheets = {
        "Read me": [["Made by planning"]],
        "Sites": [["Site", "x", "y"], [1, 0, 0], ["b"]],
        "Sheet1": [["Plan"], ["From", "To", "Availability (%)"], [1, "b", 0.9995]],
        "Demands": [["From", "To", "Routes"], [1, "b", 2]],
    }
    network = read_network(write(workbook(sheets), "plan.xlsx"))
    assert (network.links[0].failure, network.nodes[0].id, network.demands[0].paths) == (0.0005, "1", 2)
    assert "Ignored these sheets: 'Read me'." in network.notes


def test_a_formula_with_no_value_is_not_read_as_blank(write):
    with pytest.raises(InputError, match="never calculated"):
        read_network(write(workbook({"links": [["from", "to", "cost"], ["a", "b", "=1+1"]]}), "plan.xlsx"))


def test_an_error_cell_is_not_read_as_blank(write):
    with pytest.raises(InputError, match="row 2, column 'cost': '#DIV/0!'"):
        read_network(write(workbook({"links": [["from", "to", "cost"], ["a", "b", "#DIV/0!"]]}), "plan.xlsx"))


def test_a_workbook_with_one_far_cell_is_refused_not_laid_out(write):
    book, output = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1000000"] = "far"
    book.save(output)
    with pytest.raises(InputError, match="limit"):
        read_network(write(output.getvalue(), "plan.xlsx"))


def test_one_bad_byte_does_not_garble_the_other_names(write):
    with pytest.raises(InputError, match="line 3"):
        read_network(write("from,to\nZürich,Genève\n".encode() + b"a,b\xe9\n"))


def test_a_status_column_can_say_which_links_exist(write):
    path = write("Circuit ID,A End,B End,Status\nC-1,a,b,Live\nC-2,b,c,Quoted\n")
    network = read_network(path, columns={"Status": "existing"})
    assert [(link.id, link.existing) for link in network.links] == [("C-1", True), ("C-2", False)]


def test_a_comment_that_could_be_a_link_is_noted(write):
    network = read_network(write("source,target\na,b\n# 2,b\n"))
    assert any("comments" in note and "row 3" in note for note in network.notes)


def test_a_remark_below_a_node_table_is_no_node(write):
    assert len(read_network(write("id,x,y\na,1,2\nb,3,4\nSource: survey,,\n")).nodes) == 2


def test_a_spreadsheet_error_is_no_node(write):
    with pytest.raises(InputError, match=r"row 3.*#N/A"):
        read_network(write("source,target\na,b\nb,#N/A\n"))


def test_an_unknown_pair_of_headers_is_no_link(write):
    with pytest.raises(InputError, match="perhaps 'Farm A' and 'Farm B'"):
        read_network(write("Farm A,Farm B\nOslo,Bergen\n"))
    assert len(read_network(write("City A,City B\nOslo,Bergen\n")).links) == 1
    assert len(read_network(write("router1,router2\nrouter3,router4\n")).links) == 2


def test_an_empty_id_column_is_named_as_empty(write):
    with pytest.raises(InputError, match="'id' is empty"):
        read_network(write("id,x,y\n,1,2\n"))


def test_a_parent_column_does_not_make_a_node_table_one_of_links(write):
    assert len(read_network(write("id,parent,x,y\na,,1,2\nb,a,3,4\n")).nodes) == 2
    assert read_network(write("parent,child\na,b\n")).link_name("1") == "a – b"
    with pytest.raises(InputError, match="no 'source' column"):
        read_network(write("owner,child\na,b\n"))
