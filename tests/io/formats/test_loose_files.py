"""Files that bend their format, or lack the suffix that tells it."""

import networkx as nx
import pytest
from graphs import arcs_of

import fixmax

GEXF = """<gexf><graph><attributes class="edge"><attribute id="0" title="weight"/></attributes>
<nodes><node id="a"/><node id="b"/><node id="c"/></nodes><edges>
<edge source="a" target="b"><attvalues><attvalue for="0" value="2"/></attvalues></edge>
<edge source="b" target="c"><attvalues><attvalue for="0" {}/></attvalues></edge></edges></graph></gexf>"""


@pytest.mark.parametrize(
    ("value", "weight", "notice"),
    [
        ("", 1, "give no weight"),
        ('value=""', 1, "give no weight"),
        ('value="3" start="1" end="2"', 3, "times were ignored"),
    ],
)
def test_a_gexf_weight_that_is_absent_or_timed(read, said, value, weight, notice):
    assert arcs_of(read(GEXF.format(value)))["b", "c"] == weight
    assert notice in said.text


@pytest.mark.parametrize(
    ("content", "name", "edges"),
    [
        (nx.to_graph6_bytes(nx.petersen_graph(), header=False), "graph6", 15),
        (nx.to_sparse6_bytes(nx.petersen_graph(), header=False), "graph6", 15),
        (nx.to_graph6_bytes(nx.wheel_graph(6), header=False), "graph6", 10),  # it holds a "|"
        ("a pp b c d\nb pp c\nc pp d\nd pp e\n", "sif", 6),
    ],
)
def test_a_refusal_names_the_format_that_the_file_resembles(read, content, name, edges):
    with pytest.raises(fixmax.InputError, match=f"--format {name}"):
        read(content)
    assert read(content, format=name).edges == edges


def test_the_first_line_of_a_sif_file_is_a_header_only_if_it_is_no_link(read):
    below = "node2 pp node3\nnode3 pp node4\n"
    assert read("node1 pp node2\n" + below, format="sif").n == 4
    assert read("source interaction target\n" + below, format="sif").n == 3
