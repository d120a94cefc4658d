import bz2
import csv
import gzip
import io
import lzma

import pytest
import zstandard
from graphs import arcs_of
from hypothesis import given, settings
from hypothesis import strategies as st

import fixmax
from fixmax.io.raw import limits
from fixmax.io.tables import text as text_tables
from fixmax.io.tables.bulk import cut_in_bulk
from fixmax.io.tables.dialect import Dialect

CLEAN = "source,target,weight\nZoë,New York,1.5\nNew York,007,2\n007,NA,0.25\nNA,C#,4\nC#,Zoë,3\n"
ARCS = {
    ("Zoë", "New York"): 1.5,
    ("New York", "007"): 2,
    ("007", "NA"): 0.25,
    ("NA", "C#"): 4,
    ("C#", "Zoë"): 3,
}
BODY = CLEAN.partition("\n")[2]


RESAVED = {
    "clean": CLEAN,
    "headerless": BODY,
    **{encoding: CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-32", "cp1252")},
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "blank rows": "\n" + CLEAN.replace("\n", "\n\n,,\n"),
    "tabs": CLEAN.replace(",", "\t"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": CLEAN.replace("1.5", '"1,5"').replace("0.25", '"0,25"'),
    "spaces": CLEAN.replace("New York", '"New York"').replace(",", "  "),
    "spaces and decimal commas": BODY.replace("New York", '"New York"').replace(",", " ").replace(".", ","),
    "Markdown fence": f"```csv\n{CLEAN}```\n",
    "full-width digits": BODY.replace("1.5", "\uff11\uff0e\uff15"),
    "padding": CLEAN.replace(",", " , "),
    "title": "Who copies whom, 2024\n\n" + CLEAN,
    "title in cells": "My network,,\n" + CLEAN,
    "title and no header": "My network\n" + BODY,
    "separator line": "sep=;\n" + CLEAN.replace(",", ";"),
    "other names": CLEAN.replace("source,target,weight", "FROM,To,Weight"),
    "unknown names": CLEAN.replace("source,target", "person_a,person_b"),
    "commented header": "# " + CLEAN,
    "column order": "".join(",".join(line.split(",")[::-1]) + "\n" for line in CLEAN.splitlines()),
    "index column": "".join(f"{number or ''},{line}\n" for number, line in enumerate(CLEAN.splitlines())),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "repeated header": CLEAN.replace("007,NA", "source,target,weight\n007,NA"),
    "two Unicode spellings": CLEAN.replace("C#,Zoë", "C#,Zoe\u0308"),
    "gzip": gzip.compress(CLEAN.encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "zstd in two frames": zstandard.compress(CLEAN[:30].encode()) + zstandard.compress(CLEAN[30:].encode()),
}


@pytest.mark.parametrize("form", RESAVED)
def test_a_resaved_file_gives_the_clean_result(read, form):
    assert arcs_of(read(RESAVED[form], directed=True)) == ARCS


labels = st.text(st.sampled_from('ab7é ,;"#=<$-.'), min_size=1, max_size=5).filter(lambda text: text == text.strip())


@given(st.lists(labels, min_size=2, max_size=6, unique=True), st.sampled_from(",;\t"))
def test_quoted_labels_survive_as_typed(tmp_path_factory, names, delimiter):
    text, path = io.StringIO(), tmp_path_factory.mktemp("labels") / "ring.csv"
    ring = list(zip(names, names[1:] + names[:1], strict=True))
    csv.writer(text, delimiter=delimiter, quoting=csv.QUOTE_ALL).writerows([("source", "target"), *ring])
    path.write_text(text.getvalue(), "utf-8", newline="")
    assert set(arcs_of(fixmax.load(path, directed=True, labels="id"))) == set(ring)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (CLEAN.replace("0.25", "-1"), "Line 4: the weight '-1' is negative"),
        (CLEAN.replace("0.25", "NaN"), "Line 4: the weight 'NaN'"),
        (CLEAN.replace("0.25", ""), "Line 4: the weight is missing"),
        (BODY.replace(",0.25", ""), "Line 3: the weight is missing"),
        (CLEAN.replace("0.25", "0,25"), "Line 4 has 4 fields"),
        ("a;b;1,500\nb;c;2\n", "Line 1.*thousands"),
        ("a;b;1.500\nb;c;2\n", "Line 1.*thousands"),
        ("a;b;1,5\nb;c;2.5\n", "mix commas"),
        ("a b\nNew York b\nb c\n", "Line 2 has 3 fields"),
        ("a,b\nb,\nb,c\n", "Line 2 lacks"),
        (CLEAN + "Total,,10.75\n", "Line 7 lacks .* totals"),
        ('a,b\n"b,c\nc,a\n', "Line 2: a quote"),
        ("source,weight\na,1\nb,2\n", "which columns"),
        (CLEAN.replace("New York", "New\xa0York", 1), "look like one"),
        ("", "no edges"),
        ("source,target\n", "no edges"),
        ("digraph G {\na -> b\n}", "Line 3 lacks a source"),
        ("<!DOCTYPE html><html></html>", "<html> markup"),
        (gzip.compress(CLEAN.encode())[:-9], "cut short"),
        (zstandard.compress(CLEAN.encode())[:-3], "cut short"),
        ("a b\nb c\nd e\n", "sizes 3, 2.*--largest-component"),
    ],
)
def test_a_faulty_file_is_refused_by_its_cause(read, content, cause):
    with pytest.raises(fixmax.InputError, match=cause):
        read(content)


@pytest.mark.parametrize(
    ("content", "directed"),
    [
        ("# Directed graph: x\n# FromNodeId\tToNodeId\n10\t30\n30\t10\n", True),
        ("# Undirected graph: x\n10\t30\n", False),
        ("% asym unweighted\n% 2 2 2\n10 30\n30 10\n", True),
        ("% directed unweighted\n10 30\n30 10\n", True),
        ("2,2,d,graph,2,Int64,simplegraph\n10,30\n30,10\n", True),
        ("% sym unweighted\n10 30 \n", False),
        ("Source,Target,Type\n10,30,Directed\n30,10,Directed\n", True),
        ("Source,Target,Type\n10,30,Undirected\n", False),
    ],
)
def test_a_stated_direction_needs_no_notice_and_gaps_make_no_nodes(read, caplog, content, directed):
    network = read(content)
    assert (network.directed, network.labels, network.weighted, caplog.text) == (
        directed,
        ("10", "30"),
        False,
        "",
    )


def test_an_unstated_direction_is_both_ways_with_one_notice(read, said):
    assert arcs_of(read("a b\n")) == {("a", "b"): 1, ("b", "a"): 1}
    assert len(said.messages) == 1
    assert "--directed" in said.text


def test_other_columns_are_named_and_used_only_on_request(read, said):
    text = "source,target,year,cost\na,b,1999,5\n"
    assert not read(text).weighted
    assert "'year', 'cost'" in said.text
    assert arcs_of(read(text, weight="cost"))["a", "b"] == 5
    assert arcs_of(read("a b 2 1999\nb c 1 7\n", weight="4"))["a", "b"] == 1999
    assert not read(CLEAN.replace("0.25", "NaN"), weight=None).weighted
    with pytest.raises(fixmax.InputError, match=r"no column 'price'.*'cost'"):
        read(text, weight="price")


def test_special_forms(read, said):
    assert read("% bip unweighted\n1 1\n1 2\n").labels == ("L1", "R1", "R2")
    assert read("#python,#rust\n#rust,go\ngo,#python\n").edges == 3
    assert arcs_of(read("a b {'weight': 2.5, 'kind': 'x'}\nb c {'weight': 1}\n"))["a", "b"] == 2.5
    assert not read("a b {}\nb c {}\n").weighted
    assert read("1 2 # first\n#2 4\n2 3\n").labels == ("1", "2", "3")
    assert "line 2 is a comment" in said.text


@pytest.mark.parametrize("space", [" ", "\xa0", "\u202f"])
def test_a_space_may_separate_thousands(read, space):
    assert arcs_of(read(f"a;b;2\na;c;3\nb;c;1{space}200,5\n"))["b", "c"] == 1200.5
    with pytest.raises(fixmax.InputError, match="not a finite number"):
        read(f"a;b;2\na;c;3\nb;c;1{space}20\n")


def test_the_limits(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ITEMS", 3)
    with pytest.raises(fixmax.InputError, match="more than 3 edges"):
        read(CLEAN)
    monkeypatch.setattr(limits, "MAX_BYTES", 10**4)
    for compress in gzip.compress, bz2.compress, zstandard.compress:
        with pytest.raises(fixmax.InputError, match="unpacks to more"):
            read(compress(b"a b\n" * 10**4))


@pytest.mark.parametrize("twin", ["ann", "ANN", "Ann.0", "Ann.", "<b>Ann</b>", "**Ann**", "\uff21\uff4e\uff4e"])
def test_labels_that_nearly_match_are_two_nodes_only_on_request(read, twin):
    with pytest.raises(fixmax.InputError, match=r"look like one node.*--labels id"):
        read(f"Ann,Bo\nBo,{twin}\n")
    assert read(f"Ann,Bo\nBo,{twin}\n", labels="id").n == 3


@pytest.mark.parametrize("text", ["a: b\nb: c\nc: a\n", "a (b\nb (c\nc a\n", "a ->\nb ->\n"])
def test_syntax_that_stays_behind_in_the_labels_is_refused(read, text):
    with pytest.raises(fixmax.InputError, match=r"--labels id|--format adjlist"):
        read(text)


def test_a_column_of_numbers_is_a_weight_or_is_said_not_to_be(read):
    text = "from,to,{}\na,b,1\nb,c,2\n"
    with pytest.raises(fixmax.InputError, match=r"--weight 'rate'.*--unweighted"):
        read(text.format("rate"))
    with pytest.raises(fixmax.InputError, match="strength") as refusal:
        read(text.format("distance"))
    assert "--weight" not in str(refusal.value)
    assert not any(read(text.format(name)).weighted for name in ("Id", "timestamp", "start_year"))
    assert arcs_of(read("a,b,90%\nb,c,-2e-17\na,c,0.1\n")) == arcs_of(read("a,b,0.9\na,c,0.1\n"))


@pytest.mark.parametrize(
    "text",
    [
        *(f"Ann,Bo\nBo,{blank}\n" for blank in ("n/a", "N/A", "#DIV/0!", "#NUM!", "#REF!", "NaN")),
        '"from","to"\n"Ann","Bo"\n"Bo",NA\n',
        "1,2\n2,NA\n",
    ],
)
def test_a_missing_value_is_a_node_only_on_request(read, text):
    with pytest.raises(fixmax.InputError, match=r"looks like a missing value.*--labels id"):
        read(text)
    assert read(text, labels="id").n == 3


def test_a_whole_number_finds_the_one_label_that_spells_it_as_a_float(read):
    assert list(read("1.000e+00 2.000e+00\n2.000e+00 1.000e+01\n").indices_of(["10", "1"])) == [0, 2]
    for text in "1.0 2\n2 1.00\n", "01 2\n2 1.5\n":
        with pytest.raises(fixmax.InputError, match="no node '1'"):
            read(text, labels="id", format="edgelist").indices_of(["1"])


def test_an_extra_field_is_not_lost_where_pandas_would_begin_a_chunk():
    lines = [" ".join("a" * 512)] * 1025  # a chunk of this width has 1,024 rows
    lines[-1] += " b"
    assert cut_in_bulk("\n".join(lines), " ") is None


def test_a_seed_may_be_typed_in_either_unicode_spelling(read):
    for in_file, typed in ("Zoë", "Zoe\u0308"), ("Zoe\u0308", "Zoë"):
        network = read(f"Bo,{in_file}\n")
        assert (network.labels[1], list(network.indices_of([typed]))) == (in_file, [1])


cells = st.text(st.sampled_from("aaaab7é \t\xa0#%(),"), max_size=3) | st.sampled_from(["x" * 8, "x" * 9, "é" * 20])


@settings(max_examples=300)
@given(st.data(), st.sampled_from(",;\t "), st.integers(2, 3))
def test_cutting_in_bulk_agrees_with_cutting_by_line(data, delimiter, width):
    rows = data.draw(st.lists(st.lists(cells | st.just("n"), min_size=width, max_size=width), min_size=1, max_size=4))
    lines, dialect = [delimiter.join(row) for row in rows], Dialect(delimiter, False)
    if found := cut_in_bulk("\n".join(lines), delimiter):
        texts, grid = found
        assert [[texts[place] for place in row] for row in grid] == list(map(dialect.cut, lines))
        assert not any(dialect.is_comment(line.strip()) for line in lines)


@pytest.mark.parametrize("separator", [",", "\t", "  "])
def test_a_long_file_is_read_whole_and_its_lines_are_counted(read, monkeypatch, separator):
    monkeypatch.setattr(text_tables, "TOP_CHARACTERS", 100)
    monkeypatch.setattr(text_tables, "BLOCK_CHARACTERS", 20_000)
    cut, in_bulk = [], text_tables.cut_in_bulk
    monkeypatch.setattr(text_tables, "cut_in_bulk", lambda *block: cut.append(in_bulk(*block)) or cut[-1])
    names = [f"{node:03}" + "é" * 40 * (node % 1500 == 1499) for node in range(6000)]
    ring = {(names[node - 1], name): node % 7 + 1 for node, name in enumerate(names)}
    lines = [separator.join([*pair, str(weight)]) for pair, weight in ring.items()]
    lines[3000:3000] = ["# a remark", ""]
    assert arcs_of(read("\n".join(lines), directed=True)) == ring
    assert {found is None for found in cut} == {True, False}
    with pytest.raises(fixmax.InputError, match="Line 6003: the weight '-1'"):
        read("\n".join([*lines, separator.join(["001", "002", "-1"])]))


@pytest.mark.parametrize("label", ["\u2212", "é", "Ω", "東"])
def test_valid_utf8_is_never_taken_for_another_encoding(read, label):
    assert read(f"a,b{label}\n".encode()).labels == ("a", f"b{label}")
