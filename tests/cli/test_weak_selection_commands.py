"""``fixmax cooperation`` and ``fixmax slope --by-node``."""

import json
import math
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import fixmax
from fixmax.cli.cooperation import _cells
from fixmax.cli.output import solved_text

MANY = [nx.cycle_graph(10), nx.Graph([(0, 1), (2, 3)]), nx.complete_graph(5), nx.star_graph(6)]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("many.g6").write_bytes(b"".join(nx.to_graph6_bytes(graph, header=False) for graph in MANY))
    Path("star.g6").write_bytes(nx.to_graph6_bytes(nx.star_graph(6)))
    nx.write_graphml(nx.Graph(nx.karate_club_graph().edges), "club.graphml")
    Path("seeds.txt").write_text("0\n33\n")


def facts_of(result):
    return json.loads(result.out, parse_constant=pytest.fail)


def test_cooperation_in_json_and_in_words(command):
    facts = facts_of(command("cooperation", "club.graphml", "--payoffs", "accumulated", "--json"))
    assert {"benefit", "cost", "structure_coefficient", "method", "nodes", "rule"} <= set(facts)
    assert facts["critical_ratio"] == pytest.approx(7.6387043)
    assert facts["verdict"] == "cooperation"
    text = command("cooperation", "club.graphml").out
    assert "7.76786" in text
    assert "weak selection" in text.lower()


def test_the_seeds_the_placement_and_the_rule_reach_the_answer(command):
    club = fixmax.load("club.graphml")
    for flags, options in [
        ("--seeds 0,33", {"seeds": ["0", "33"]}),
        ("--seeds-file seeds.txt", {"seeds": ["0", "33"]}),
        ("--placement temperature --rule Bd", {"placement": "temperature", "rule": "Bd"}),
    ]:
        facts = facts_of(command("cooperation", "club.graphml", "--json", *flags.split()))
        assert facts["benefit"] == pytest.approx(fixmax.cooperation(club, **options).benefit)
        assert facts["structure_coefficient"] is None
        rows = facts_of(command("slope", "club.graphml", "--by-node", "--json", *flags.split()))
        assert sum(row["slope"] for row in rows) == pytest.approx(fixmax.fixation_slope(club, **options).slope)


def test_a_star_has_no_ratio(command):
    facts = facts_of(command("cooperation", "star.g6", "--json"))
    assert (facts["critical_ratio"], facts["verdict"]) == (None, "neither")
    assert (facts["critical_ratio_low"], facts["critical_ratio_high"]) == (None, None)
    assert "e+1" not in command("cooperation", "star.g6").out


def test_many_graphs_get_a_row_each_without_noise(command):
    rows = facts_of(command("cooperation", "many.g6", "--json"))
    assert [row["verdict"] for row in rows] == ["cooperation", None, "spite", "neither"]
    text = command("cooperation", "many.g6").out
    ring, broken, complete, star = (line.split() for line in text.splitlines()[1:5])
    assert ring[4:7] == ["2.66667", "2.2", "cooperation"]
    assert "connected" in " ".join(broken)
    assert complete[4:7] == ["-4", "0.6", "spite"]
    assert (star[2], star[4]) == ("0", "inf")
    assert "weak selection only" in text


def test_a_rough_benefit_gives_a_rough_structure_coefficient_in_the_table():
    row = {"graph": 0, "verdict": "cooperation", "nodes": 9, "reason": None, "structure_coefficient": 1.3456 / 0.6544}
    for key, value, error in ("benefit", 0.3456, 1e-3), ("cost", 1.0, 0.0), ("critical_ratio", 2.8935, 1e-2):
        row |= {key: value, f"{key}_low": value - error, f"{key}_high": value + error}
    assert _cells(row)["structure_coefficient"] == "2.1"


@pytest.mark.parametrize(
    ("numbers", "text"),
    [
        ((1e-17, -1e-12, 1e-12), "0"),
        ((-2 / 3, -2 / 3 - 1e-12, -2 / 3 + 1e-12), "-0.666667"),
        ((1234.5678, 1230.0, 1240.0), "1200"),
        ((5e11, 3e11, 2e12), "3e+11 to 2e+12"),
        ((math.inf, -math.inf, math.inf), "inf"),
        ((math.nan, math.nan, math.nan), ""),
    ],
)
def test_a_solved_number_has_only_the_digits_that_its_bounds_support(numbers, text):
    assert solved_text(*numbers) == text


def test_the_nodes_slopes_are_printed_written_and_drawn(command):
    rows = facts_of(command("slope", "club.graphml", "--by-node", "--json", "-o", "slopes.graphml"))
    assert list(rows[0]) == ["node", "slope", "low", "high", "rule"]
    best = rows[0]
    written = nx.read_graphml("slopes.graphml").nodes[best["node"]]
    assert written == {"label": best["node"], "slope": best["slope"], "low": best["low"], "high": best["high"]}
    result = command("slope", "club.graphml", "--by-node", "-o", "slopes.csv", "--plot", "slopes.png")
    lines = result.out.splitlines()
    assert len(lines) == 11
    assert lines[1].split() == [best["node"], f"{best['slope']:.6g}"]
    assert list(pd.read_csv("slopes.csv")["slope"]) == pytest.approx([row["slope"] for row in rows], rel=1e-5)
    assert Path("slopes.png").read_bytes().startswith(b"\x89PNG")
    assert command("slope", "star.g6", "--by-node").out.splitlines()[-1].split() == ["6", "0"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("club.graphml -o a.csv", "are for many graphs"),
        ("club.graphml --plot a.png", "Add --by-node, or leave out --plot"),
        ("many.g6 --by-node -o a.csv", "this file holds 4"),
        ("club.graphml --by-node --method dual", "never sampled"),
        ("club.graphml --by-node -o a.txt", ".csv, .graphml"),
        ("club.graphml --by-node -o club.graphml", "would be lost"),
    ],
)
def test_options_that_do_not_go_together_are_refused(command, arguments, message):
    result = command("slope", *arguments.split())
    assert (result.code, result.out) == (2, "")
    assert message in result.err
    assert list(Path().glob("a.*")) == []
