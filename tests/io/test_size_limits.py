"""Each limit is lowered, so that a small file can lie on either side of it."""

import gzip
import io
import json
import zipfile

import openpyxl
import pytest
from written import arcs_read, write

import fixmax
from fixmax.io.raw import limits, workbook_shape

MTX = "%%MatrixMarket matrix {} general\n"


def dense(n, separator):
    return (separator.join(["1.5"] * n) + "\n") * n


def star_as_json(edges):
    return json.dumps({"links": [{"source": 0, "target": leaf + 1} for leaf in range(edges)]})


def zipped(parts):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return data.getvalue()


def workbook_with(markup, before=b"</row>"):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["a", "b"])
    book.save(data)
    with zipfile.ZipFile(data) as archive:
        return zipped({name: archive.read(name).replace(before, markup + before) for name in archive.namelist()})


@pytest.mark.parametrize(
    ("limit", "most", "content", "options"),
    [
        ("MAX_UNMENTIONED_NODES", 10, lambda n: f"*Vertices {n}\n*Edges\n1 2\n", {}),
        ("MAX_UNMENTIONED_NODES", 10, lambda n: MTX.format("coordinate pattern") + f"{n} {n} 1\n1 2\n", {}),
        ("MAX_UNMENTIONED_NODES", 10, lambda n: f">>sparse6<<:{chr(63 + n)}_", {}),
        ("MAX_LINE_BYTES", 20, lambda n: gzip.compress(b"a " + b"b" * n), {}),
        ("MAX_LINE_BYTES", 20, lambda n: zipped({"edges.txt": "a " + "b" * n}), {}),
        ("MAX_ROW_CHARACTERS", 20, lambda n: "a b\n" * 9 + "a " + "b" * n + "\na b" * 9, {}),
        ("MAX_ROW_CHARACTERS", 20, lambda n: f"*Vertices 2\n1 {'a' * n}\n*Edges\n1 2\n", {}),
        ("MAX_MATRIX_SIDE", 5, lambda n: dense(n, ","), {"format": "matrix"}),
        ("MAX_MATRIX_SIDE", 5, lambda n: dense(n, "   "), {"format": "matrix"}),
        ("MAX_MATRIX_SIDE", 5, lambda n: f"*Vertices {n}\n*Matrix\n" + dense(n, " "), {}),
        ("MAX_MATRIX_SIDE", 5, lambda n: MTX.format("array real") + f"{n} {n}\n" + dense(n, "\n"), {}),
        ("MAX_JSON_CHARACTERS", 200, star_as_json, {}),
        ("MAX_JSON_CONTAINERS", 10, star_as_json, {}),
        ("MAX_JSON_VALUES", 10, star_as_json, {}),
    ],
)
def test_a_file_is_read_below_a_limit_and_refused_above_it(tmp_path, monkeypatch, limit, most, content, options):
    monkeypatch.setattr(limits, limit, most)
    assert arcs_read(write(tmp_path, content(5)), **options)
    with pytest.raises(fixmax.InputError, match="which is the limit"):
        arcs_read(write(tmp_path, content(30)), **options)


def test_nodes_that_are_mentioned_do_not_count_as_unused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNMENTIONED_NODES", 3)
    path = "*Vertices 30\n*Edges\n" + "".join(f"{node} {node + 1}\n" for node in range(1, 30))
    assert fixmax.load(write(tmp_path, path)).n == 30


def test_a_line_is_measured_across_chunks(monkeypatch):
    monkeypatch.setattr(limits, "MAX_LINE_BYTES", 5)
    assert len(list(limits.within_line_limit([b"abc", b"d\rab", b"c\nab"]))) == 3
    with pytest.raises(fixmax.InputError, match="has a line of more"):
        list(limits.within_line_limit([b"\nabc", b"def"]))


@pytest.mark.parametrize(
    ("markup", "before", "cause"),
    [
        (b"<c/>" * 2000, b"</row>", "A row has more cells"),
        (b"<a>" * 1500 + b"</a>" * 1500, b"</styleSheet>", "nested more deeply"),
    ],
    ids=["long", "deep"],
)
def test_a_workbook_is_measured_whatever_its_tags_are_called(tmp_path, monkeypatch, markup, before, cause):
    monkeypatch.setattr(workbook_shape, "MOST_TAGS_IN_A_ROW", 1000)
    monkeypatch.setattr(workbook_shape, "_SCAN_BYTES", 101)
    with pytest.raises(fixmax.InputError, match=cause):
        fixmax.load(write(tmp_path, workbook_with(markup, before)))


def test_a_tag_cut_between_chunks_adds_no_depth(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook_shape, "_SCAN_BYTES", 5)
    assert fixmax.load(write(tmp_path, workbook_with(b"<a></a><a/>" * 3000, b"</styleSheet>"))).n == 2
