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
        ("node,open\nBo,yes\nZoë,no\n#cy,yes\n", [1, 3]),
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
