import networkx as nx
import pytest
from written import arcs_read, both_ways, write

import fixmax


def gexf(edges, graph="", declarations="", nodes='<node id="a" label="Ann"/><node id="b"/><node id="c"/>'):
    return f"<gexf><graph {graph}>{declarations}<nodes>{nodes}</nodes>\n<edges>{edges}</edges></graph></gexf>"


AB, BC = '<edge source="a" target="b" {}>{}</edge>', '<edge source="b" target="c" {}>{}</edge>'
DECLARED = '<attributes class="edge"><attribute id="0" title="Weight">{}</attribute></attributes>'
VALUE = '<attvalues><attvalue for="0" value="4"/>{}</attvalues>'
ONE_WAY = 'defaultedgetype="directed"'


@pytest.mark.parametrize("version", ["1.1draft", "1.2draft", "1.3"])
def test_each_version_of_gexf(tmp_path, version):
    graph = nx.MultiDiGraph([("a", "b", {"weight": 2.0, "trust": 7}), ("a", "b", {"weight": 1.0}), ("b", "a", {})])
    nx.set_node_attributes(graph, {"a": "Ayr", "b": "Bath"}, "town")
    if version == "1.3":  # older releases of networkx cannot write it
        write(tmp_path, "\n".join(nx.generate_gexf(graph)).replace("1.2draft", "1.3"))
    else:
        nx.write_gexf(graph, tmp_path / "graph", version=version)
    assert arcs_read(tmp_path / "graph") == {("a", "b"): 3, ("b", "a"): 1}
    assert arcs_read(tmp_path / "graph", weight="trust", labels="town") == {("Ayr", "Bath"): 8, ("Bath", "Ayr"): 1}


@pytest.mark.parametrize(
    ("text", "arcs"),
    [
        (gexf(AB.format('type="mutual"', "") + BC.format("", ""), ONE_WAY), {"ab": 1, "ba": 1, "bc": 1}),
        (gexf(AB.format('type="directed"', "") + BC.format("", "")), {"ab": 1, "bc": 1, "cb": 1}),
        (gexf(AB.format('weight="2"', ""), 'defaultedgetype="mutual"'), {"ab": 2, "ba": 2}),
        (gexf(AB.format("", VALUE.format("")) + BC.format("", ""), ONE_WAY, DECLARED.format("")), {"ab": 4, "bc": 1}),
        (
            gexf(AB.format("", VALUE.format("")) + BC.format("", ""), ONE_WAY, DECLARED.format("<default>9</default>")),
            {"ab": 4, "bc": 9},
        ),
        (
            gexf(AB.format("", ""), ONE_WAY, nodes='<node id="a"><nodes><node id="b"/></nodes></node>'),
            {"ab": 1},
        ),
    ],
)
def test_directions_and_weights_in_gexf(tmp_path, text, arcs):
    assert arcs_read(write(tmp_path, text)) == {tuple(pair): weight for pair, weight in arcs.items()}


def test_gexf_that_gives_no_direction_leaves_it_to_the_user(tmp_path, said):
    path = write(tmp_path, gexf(AB.format("", "")))
    assert arcs_read(path) == both_ways({("a", "b"): 1})
    assert "--directed" in said.text
    assert "--labels label" in said.text
    assert arcs_read(path, directed=True, labels="label") == {("Ann", "b"): 1}


def test_a_weight_that_changes_over_time_is_refused(tmp_path, said):
    later = VALUE.format('<attvalue for="0" value="5" start="2"/>')
    path = write(tmp_path, gexf(AB.format('start="1"', later), ONE_WAY, DECLARED.format("")))
    with pytest.raises(fixmax.InputError, match=r"Line 2.*changes over time.*--unweighted"):
        arcs_read(path)
    assert arcs_read(path, weight=None) == {("a", "b"): 1}
    assert "times were ignored" in said.text


def test_each_nested_graph_has_its_own_default_direction(tmp_path):
    text = """<graphml><key id="w" for="edge" attr.name="weight"/><graph edgedefault="undirected">
    <node id="a"><graph edgedefault="directed">
      <node id="b"><graph><node id="c"/><edge source="c" target="b"/></graph></node>
      <edge source="b" target="a"/>
    </graph></node>
    <edge source="a" target="c"><graph edgedefault="directed"><edge source="b" target="b"/></graph>
      <data key="w">5</data></edge>
    </graph></graphml>"""
    assert arcs_read(write(tmp_path, text)) == {("c", "b"): 1, ("b", "a"): 1, ("b", "b"): 1} | both_ways(
        {("a", "c"): 5}
    )


def test_labels_that_yed_draws(tmp_path, said):
    drawn = '<data key="d"><y:ShapeNode><y:NodeLabel>{}<y:LabelModel/>\n</y:NodeLabel></y:ShapeNode></data>'
    text = f"""<graphml xmlns:y="y"><key id="d" for="node" yfiles.type="nodegraphics"/>
    <key id="e" for="edge" yfiles.type="edgegraphics"/><graph edgedefault="directed">
    <node id="n0">{drawn.format("Ann")}</node><node id="n1">{drawn.format("Bo")}</node>
    <edge source="n0" target="n1"><data key="e"><y:PolyLineEdge/></data></edge></graph></graphml>"""
    assert arcs_read(write(tmp_path, text)) == {("n0", "n1"): 1}
    assert len(said.messages) == 1
    assert "--labels label" in said.text
    assert arcs_read(tmp_path / "graph", labels="label") == {("Ann", "Bo"): 1}


def test_names_that_igraph_writes_to_graphml(tmp_path):
    igraph = pytest.importorskip("igraph")
    igraph.Graph([(1, 0)], directed=True, vertex_attrs={"name": ["Ann", "Bo"]}).write_graphml(str(tmp_path / "graph"))
    assert arcs_read(tmp_path / "graph") == arcs_read(tmp_path / "graph", labels="id") == {("n1", "n0"): 1}
    assert arcs_read(tmp_path / "graph", labels="name") == {("Bo", "Ann"): 1}
