"""Tables of flows keep their direction, or the user is told what to give."""

import io

import pandas as pd
import pytest

import fixmax
from fixmax.io.tables import text

FLOWS = {("a", "b"): 5, ("b", "a"): 1, ("b", "c"): 2, ("c", "b"): 7, ("c", "a"): 3}
FORWARD = "".join(f"{source},{target},{weight}\n" for (source, target), weight in FLOWS.items())
BACKWARD = "".join(f"{target},{source},{weight}\n" for (source, target), weight in FLOWS.items())
ROWS_ARE_TARGETS = ",a,b,c\na,0,1,3\nb,5,0,7\nc,0,2,0\n"


def arcs(network):
    entries = network.in_weights.tocoo()
    ends = zip(network.labels_of(entries.col), network.labels_of(entries.row), strict=True)
    return dict(zip(ends, entries.data, strict=True))


@pytest.mark.parametrize("content", [FORWARD, "from,to,weight\n" + FORWARD, "a,b,4\nb,a,0\nb,c,0\nc,b,2\n"])
def test_flows_that_differ_by_direction_are_not_added_up_unasked(read, content):
    with pytest.raises(fixmax.InputError, match=r"different weights in 2 of . pairs.*--directed.*--undirected"):
        read(content)


def test_either_option_settles_it(read, caplog):
    assert arcs(read(FORWARD, directed=True)) == FLOWS
    assert arcs(read(FORWARD, directed=False))["a", "b"] == 6
    assert not caplog.text


def test_one_such_pair_is_refused_and_a_log_is_added_up(read, said):
    with pytest.raises(fixmax.InputError, match="different weights in 1 of"):
        read("a,b,5\nb,a,1\nb,c,2\nc,d,1\nd,e,1\n")
    assert arcs(read("a,b,2\nb,a,1\na,b,3\n"))["a", "b"] == 6
    assert "added up" in said.text


def test_equal_weights_both_ways_are_no_flows(read, caplog):
    assert not read("a,b,0.3\nb,a,0.30000000000000004\nb,c,2\nc,b,2\nc,c,1\n").directed
    assert "different weights" not in caplog.text


@pytest.mark.parametrize(
    "header",
    [
        "dest,source,weight",
        "to_deme,from_deme,weight",
        "SinkPop,SourcePop,weight",
        "Recipient site,Donor site,Weight",
        "patch.to,patch.from,weight",
        "# dst,origin,rate",
        "// to, from, rate",
    ],
)
@pytest.mark.parametrize("layout", [None, "edgelist"])
def test_a_target_that_comes_first_is_still_the_target(read, header, layout):
    assert arcs(read(f"{header}\n{BACKWARD}", directed=True, format=layout)) == FLOWS


def test_such_words_never_choose_the_columns(read):
    network = read("i,j,to_year,from_year\na,b,2001,1999\nb,c,2002,1998\nc,a,2003,1997\n", directed=True)
    assert set(arcs(network)) == {("a", "b"), ("b", "c"), ("c", "a")}


@pytest.mark.parametrize("names", ["dest,patch", "child,parent", "follower,followee", "Schüler,Lehrer"])
def test_ends_with_roles_of_unknown_direction_are_refused(read, names):
    text = f"{names},weight\n{BACKWARD}"
    with pytest.raises(fixmax.InputError, match=r"--no-reverse.*--reverse"):
        read(text, directed=True)
    assert arcs(read(text, directed=True, reverse=True)) == arcs(read(text, directed=True, columns="2,1")) == FLOWS
    assert not read(text, directed=False).directed


@pytest.mark.parametrize("names", ["u,v", "node_a,node_b", "Gene1,Gene2", "V1,V2", "origin,patch", "gene,target"])
def test_ends_that_are_named_by_their_place_run_forward(read, names):
    found = arcs(read(f"{names},weight\n{BACKWARD}", directed=True))
    assert found == {pair[::-1]: flow for pair, flow in FLOWS.items()}


@pytest.mark.parametrize("top", ["// gene flow\n// from, to, m\n", "//gene flow, by year\n", "// from,to,weight\n"])
@pytest.mark.parametrize("characters_cut_by_line", [1, 2**16])
def test_lines_that_begin_with_two_slashes_are_comments(read, monkeypatch, top, characters_cut_by_line):
    monkeypatch.setattr(text, "TOP_CHARACTERS", characters_cut_by_line)
    assert arcs(read(top + FORWARD + "// a,c,9\n", directed=True)) == FLOWS


def test_labels_may_still_begin_with_two_slashes(read):
    assert read("//a.org,//b.org\n//b.org,//c.org\n").labels == ("//a.org", "//b.org", "//c.org")


@pytest.mark.parametrize(
    "corner",
    ["to\\from", "To / From", "dest\\source", "sink (row) by origin (column)", "dest", "onto/from", "prey|predator"],
)
def test_a_matrix_whose_rows_are_targets_needs_reverse(read, corner):
    with pytest.raises(fixmax.InputError, match="--reverse"):
        read(corner + ROWS_ARE_TARGETS)
    assert arcs(read(corner + ROWS_ARE_TARGETS, reverse=True)) == FLOWS
    assert arcs(read(corner + ROWS_ARE_TARGETS, no_reverse=True)) == {pair[::-1]: flow for pair, flow in FLOWS.items()}


def test_so_does_such_a_frame():
    frame = pd.read_csv(io.StringIO(ROWS_ARE_TARGETS), index_col=0).rename_axis(index="to", columns="from")
    with pytest.raises(fixmax.InputError, match="--reverse"):
        fixmax.load(frame)
    assert arcs(fixmax.load(frame, reverse=True)) == FLOWS
    assert arcs(fixmax.load(frame.T)) == FLOWS


def test_a_corner_is_no_matter_where_it_agrees_or_the_matrix_is_symmetric(read, caplog):
    assert arcs(read("from\\to" + ROWS_ARE_TARGETS))["b", "a"] == 5
    assert not read("to\\from,a,b,c\na,0,1,3\nb,1,0,7\nc,3,7,0\n").directed
    assert not caplog.text


@pytest.mark.parametrize(
    "content",
    [
        "0 3 7 8\n3 0 1.5 2\n7 1.5 0 4\n8 2 4 0\n",
        "0 8 3 7\n8 0 1 2\n3 5 0 4\n7 2 4 0\n",
        "0.0 3.0 7.0 8.0\n3.0 0 1 2\n7.0 1 0 4\n8.0 2 4 0\n",
    ],
)
def test_ids_around_a_matrix_are_not_taken_for_weights_in_silence(read, content):
    assert read(content, header=True).n == 3
    assert read(content, header=False).n == 4
    with pytest.raises(fixmax.InputError, match="give --header"):
        read(content)


@pytest.mark.parametrize("padding", ["NA", "NaN", "-", "#N/A"])
@pytest.mark.parametrize("rows", ["a,?,1,2\nb,?,?,3\nc,?,?,?\n", "a,?,?,?\nb,1,?,?\nc,2,3,?\n"])
def test_a_padded_triangle_is_refused_as_a_matrix(read, padding, rows):
    with pytest.raises(fixmax.InputError, match=f"matrix holds '{padding}'.*0 for no edge.*--undirected"):
        read(",a,b,c\n" + rows.replace("?", padding))
    assert arcs(read(",a,b,c\n" + rows.replace("?", "0"), directed=False))["c", "b"] == 3


@pytest.mark.parametrize(
    "content", ["0.9 0.1\n0.4 0.6\n", "x,y\n0.9,0.1\n0.4,0.6\n", "x,0.9,0.1\ny,0.4,0.6\n", "90 10\n40 60\n"]
)
def test_a_matrix_of_two_nodes_is_offered_its_format(read, content):
    with pytest.raises(fixmax.InputError, match="--format matrix"):
        read(content)
    assert read(content, format="matrix").transition[0, 1] == pytest.approx(4 / 13)
