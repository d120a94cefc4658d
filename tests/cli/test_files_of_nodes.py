"""Every option that takes a file of nodes reads it alike, and says what it made of it."""

import json
from pathlib import Path

import pytest

SEEDS = "estimate path.csv --undirected -r 1 --json --seeds-file nodes.txt"
CANDIDATES = "select path.csv --undirected -r 1 -k 2 --strategy degree --json --candidates nodes.txt"
BIASES = "estimate path.csv --undirected -r 1.5 --seeds 2 --json --node-bias nodes.txt"
FP_OF_2_AND_5 = 3 / 10  # at r = 1, their share of all degrees


@pytest.fixture
def given(command, tmp_path, monkeypatch):
    """Run a command on a path of the nodes 0 to 5, with this content in its file of nodes."""
    monkeypatch.chdir(tmp_path)
    Path("path.csv").write_text("from,to\n0,1\n1,2\n2,3\n3,4\n4,5\n")

    def run(arguments, content):
        Path("nodes.txt").write_text(content)
        return command(*arguments.split())

    return run


@pytest.mark.parametrize(
    "content",
    [
        "2\n5\n",
        "node\n2\n5\n",
        "# chosen\n# in May\n// by lot\n2\n5\n",
        "2 5\n",
        ",node\n0,2\n1,5\n",
        "node,use\n2,yes\n3,no\n5,yes\n",
        "node,use\n2,1.00\n3,0.00\n5,1.0E+00\n",
        "node,fp,low,high\n2,0.01,0.0,0.02\n5,0.01,0.0,0.02\n",
        "network,r,strategy,rank,node,name,budget\npath,1.5,degree,1,2,,2\npath,1.5,degree,2,5,,2\n",
    ],
)
def test_seeds_and_candidates_are_read_alike_and_counted(given, content):
    as_seeds = given(SEEDS, content)
    assert "Read 2 seeds from nodes.txt" in as_seeds.err
    assert json.loads(as_seeds.out)["fp"] == pytest.approx(FP_OF_2_AND_5)
    as_candidates = given(CANDIDATES, content)
    assert "Read 2 candidates from nodes.txt" in as_candidates.err
    assert json.loads(as_candidates.out)["seeds"] == ["2", "5"]


def test_the_top_of_our_own_ranking_is_a_file_of_seeds(given):
    assert given("nodes path.csv --undirected -r 1 -o ranking.csv", "").code == 0
    result = given(SEEDS, "\n".join(Path("ranking.csv").read_text().splitlines()[:4]))
    assert json.loads(result.out)["fp"] == pytest.approx(6 / 10)
    assert "not used: column 'fp', 'low', 'high'" in result.err


def test_a_plain_list_may_repeat_a_seed_but_a_table_may_not(given):
    assert json.loads(given(SEEDS, "2\n5\n2\n").out)["fp"] == pytest.approx(FP_OF_2_AND_5)
    assert "Line 3: '2' is listed again" in given(SEEDS, "node,plan\n2,first\n2,second\n").err


def test_a_seed_outside_the_largest_component_is_refused(given):
    Path("path.csv").write_text("from,to\n0,1\n1,2\n4,5\n")
    result = given(SEEDS + " --largest-component", "2\n5\n")
    assert result.code == 2
    assert "Line 2: '5' lies outside the largest component" in result.err


@pytest.mark.parametrize("arguments", [SEEDS, CANDIDATES])
@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("node,seed\n2,1\n3,0\n5,1\n", "as marked in column 'seed'"),
        ("2,1\n3,0\n5,1\n", "as marked in column 2"),
        ("node,area\n2,40\n5,12\n", "not used: column 'area'"),
    ],
)
def test_a_column_that_filters_or_is_left_unused_is_named(given, arguments, content, words):
    result = given(arguments, content)
    assert words in result.err
    assert json.loads(result.out)["fp"] == pytest.approx(FP_OF_2_AND_5)


@pytest.mark.parametrize("arguments", [SEEDS, CANDIDATES])
@pytest.mark.parametrize("content", ["0 2 3\n4 5 1\n", "2,3,4,\n5,0\n"])
def test_a_list_that_is_wrapped_over_lines_is_refused(given, arguments, content):
    result = given(arguments, content)
    assert result.code == 2
    assert "Put one on each line" in result.err


def test_values_are_counted_and_other_columns_named(given):
    result = given(BIASES, "node,area,bias\n2,40,1.2\n5,12,2\n")
    assert "Read the bias of 2 nodes" in result.err
    assert "not used: column 'area'" in result.err


@pytest.mark.parametrize(
    "content",
    ["node,s\n2,0.8\n", "node,selection_coefficient\n2,-0.1\n3,0.7\n", "node,advantage\n2,1\n", "2,0.02\n3,0.1\n"],
)
def test_selection_coefficients_are_not_taken_for_biases_in_silence(given, content):
    assert "Write 1 + s" in given(BIASES, content).err


def test_small_biases_that_are_called_so_get_no_notice(given):
    result = given(BIASES, "node,bias\n2,0.02\n3,0.1\n")
    assert result.code == 0
    assert "1 + s" not in result.err


@pytest.mark.parametrize("arguments", [SEEDS, CANDIDATES])
@pytest.mark.parametrize("content", ["node,banned\n2,1\n3,0\n5,1\n", "node,open,wet\n2,1,0\n5,0,1\n"])
def test_marks_that_could_mean_the_opposite_are_refused(given, arguments, content):
    result = given(arguments, content)
    assert result.code == 2
    assert "holds yes and no" in result.err
