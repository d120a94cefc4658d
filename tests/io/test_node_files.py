"""Files of nodes and of their values, as users save them."""

import networkx as nx
import openpyxl
import pytest

import fixmax
from fixmax.io.nodes.files import read_nodes
from fixmax.io.nodes.values import node_values

NAMES = fixmax.load(nx.path_graph(["Ann Lee", "Bo", "Zoë", "#cy", "Di, Jr"]))
NUMBERS = fixmax.load(nx.path_graph(6))


@pytest.fixture
def saved(tmp_path):
    def save(content, encoding="utf-8"):
        (path := tmp_path / "nodes.txt").write_bytes(content.encode(encoding))
        return path

    return save


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "content",
    [
        "Ann Lee,2.5\nZoë,0\n",
        "node,cost\r\nAnn Lee,2.5\r\nZoë,0",
        "Person;Preis\nAnn Lee;2,5\nZoë;0\n",
        "Ann Lee\t2.5\nZoë\t0\n",
        "Ann Lee 2.5\nZoë 0\n",
        '# prices\n"Ann Lee", 2.5\n\n"Zoë", 0\n',
        ",0\nAnn Lee,2.5\nZoë,0\n",
        ",node,cost\n0,Ann Lee,2.5\n1,Zoë,0\n",
        "cost,name\n2.5,Ann Lee\n0,Zoë\n",
        "sep=;\nAnn Lee;2,5;\nZoë;0;\n",
        "name,age,cost\nAnn Lee,40,2.5\nZoë,30,0\n",
        "Prices for May\n\nnode,cost\nAnn Lee,2.5\nZoë,0\n",
        "Ann Lee|2.5\nZoë|0\n",
    ],
)
def test_values(saved, content, encoding):
    assert node_values(NAMES, saved(content, encoding), "cost", 1).tolist() == [2.5, 1, 0, 1, 1]


@pytest.mark.parametrize(
    ("content", "nodes"),
    [
        ("Ann Lee\nDi, Jr\n#cy\n", [0, 4, 3]),
        ('Node\r\n"Di, Jr"\r\nBo\r\n', [4, 1]),
        ("# open\nBo\nZoë", [1, 2]),
        ("candidates\nAnn Lee\n", [0]),
        ("Ann Lee,Bo,Zoë", [0, 1, 2]),
        (",node\n0,Bo\n1,Zoë\n", [1, 2]),
        ("node,eligible\nBo,yes\nZoë,no\n#cy,yes\n", [1, 3]),
        ("Bo;2,5\nZoë;7\n", [1, 2]),
        ("Bo 1\nZoë 0\n", [1]),
    ],
)
def test_nodes(saved, content, nodes):
    assert read_nodes(saved(content), NAMES).tolist() == nodes


def test_labels_that_are_numbers_are_not_taken_for_row_numbers_or_values(saved):
    assert node_values(NUMBERS, saved("3,2\n1,4\n"), "cost", 1).tolist() == [1, 4, 1, 2, 1, 1]
    assert read_nodes(saved(",node\n0,4\n1,5\n"), NUMBERS).tolist() == [4, 5]
    assert read_nodes(saved('"","x"\n"1",4\n"2",5\n'), NUMBERS).tolist() == [4, 5]  # R's write.csv of a vector
    assert read_nodes(saved("4\n5\n"), NUMBERS).tolist() == [4, 5]


def test_a_sheet(tmp_path):
    book = openpyxl.Workbook()
    for row in [], [None, "node", "bias"], [None, 2, 1.5], [None, 4.0, 3]:
        book.active.append(row)
    book.save(path := tmp_path / "biases.xlsx")
    assert node_values(NUMBERS, path, "bias", 1.1).tolist() == [1.1, 1.1, 1.5, 1.1, 3, 1.1]
    assert read_nodes(path, NUMBERS).tolist() == [2, 4]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Bo,1\nZoe,2\n", "Line 2: The graph has no node 'Zoe'. Did you mean"),
        ("Bob,1\nZoë,2\n", "Line 1: The graph has no node 'Bob'"),
        ("node,cost\nBo,1\n\nBo,2\n", "Line 4: 'Bo' is listed again, after line 2"),
        ("Bo,1\nZoë,-2\n", "Line 2: the cost '-2' is negative"),
        ("Bo,free\nZoë,2\n", "Line 1: the cost 'free' is not a finite number"),
        ("Bo,1\nZoë,\n", "Line 2: the cost is missing"),
        ('Bo,"1,000"\nZoë,2\n', "Line 1: .*thousands separator"),
        ("Bo,1,5\nZoë,2,5\n", "Line 1 has more than two cells"),
        ("Bo\nZoë\n", "one column"),
        ("", "lists no node"),
        ("node,cost\n", "lists no node"),
    ],
)
def test_bad_values_are_refused_with_their_line(saved, content, message):
    with pytest.raises(fixmax.InputError, match=f"nodes.txt: .*{message}"):
        node_values(NAMES, saved(content), "cost", 1)


@pytest.mark.parametrize(
    ("content", "message"), [("Bob\nBo\n", "Line 1.*no node 'Bob'"), ("Bo\nZoë\nBo\n", "Line 3.*again")]
)
def test_bad_nodes_are_refused_with_their_line(saved, content, message):
    with pytest.raises(fixmax.InputError, match=message):
        read_nodes(saved(content), NAMES)


@pytest.mark.parametrize(
    "content",
    [
        "patch,site_cost\n4,2\n5,3",
        "cost per node,deme\n2,4\n3,5",
        "node_cost,node\n2,4\n3,5",
        ",patch,cost\n0,4,2\n1,5,3",
        '"","patch","cost"\n"1",4,2\n"2",5,3',
        "id,node,cost\n0,4,2\n1,5,3",
        ",cost,age\n4,2,0\n5,3,1",
        "a,b\n4,2\n5,3",
    ],
)
def test_where_labels_are_numbers_the_header_says_which_column_they_are_in(saved, content):
    assert node_values(NUMBERS, saved(content), "cost", 1).tolist() == [1, 1, 1, 1, 2, 3]


@pytest.mark.parametrize(
    "content",
    [
        "patch,is_candidate\n4,1\n3,0\n5,1",
        ",patch\n2,4\n3,5",
        "use,node\nT,4\nF,3\nT,5",
        ",0\n3,False\n4,True\n5,True",
    ],
)
def test_the_same_in_a_list_of_nodes(saved, content):
    assert read_nodes(saved(content), NUMBERS).tolist() == [4, 5]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("node,cost\nBo,1,200\nZoë,900", "Line 2 has more cells than the header"),
        ("site_9,4\nBo,2", "Line 1: The graph has no node 'site_9'"),
        ("Site 9\nBo\nZoë", "Line 1.*no node 'Site 9'"),
        ("Bo,Zoë,Cyy", "no node 'Cyy'"),
        ("node,eligible\nBo,yes\nZoë,NA\nAnn Lee,no", "Line 3: 'NA' is neither yes nor no"),
    ],
)
def test_nothing_is_dropped_in_silence(saved, content, message):
    with pytest.raises(fixmax.InputError, match=message):
        node_values(NAMES, saved(content), "cost", 1) if content[-1].isdigit() else read_nodes(saved(content), NAMES)


@pytest.mark.parametrize(
    ("text", "what", "cause"),
    [
        ("node,cost\n4,2", "bias", "call them 'bias'"),
        ("node,s\n4,0.05", "bias", r"1 \+ s"),
        ("0,1\n4,3.0\n5,1.1", "bias", "default header"),
        ("OBJECTID,PatchID,population\n1,2,5\n2,1,6", "size", "could be in 'PatchID'"),
        ('{"4": 3}', "size", "JSON"),
    ],
)
def test_values_that_may_be_something_else_are_refused(saved, text, what, cause):
    with pytest.raises(fixmax.InputError, match=cause):
        node_values(NUMBERS, saved(text), what, 1)


def test_ids_that_were_saved_as_floats_beside_lists(saved):
    found = node_values(NUMBERS, saved("node,size,ages\n4.0,3,0;1;2\n5.0,2,0;1;2"), "size", 1)
    assert found[[4, 5]].tolist() == [3, 2]


def test_marks_of_unknown_meaning_are_refused(saved):
    with pytest.raises(fixmax.InputError, match=r"'excluded'.*the header 'candidate'"):
        read_nodes(saved("node,excluded\n4,0\n5,1"), NUMBERS)
