"""Each limit is lowered, so that a small file can lie on either side of it."""

import gzip
import io
import json
import tracemalloc
import zipfile

import openpyxl
import pytest
from written import arcs_read, write

import fixmax
from fixmax.io.raw import limits
from fixmax.io.tables import workbook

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


def test_a_stream_is_measured_before_it_is_kept(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_LINE_BYTES", 1000)
    monkeypatch.setattr(limits, "MAX_BYTES", 10**7)
    assert arcs_read(write(tmp_path, gzip.compress(b"1 2\n" * 999)))
    bomb = write(tmp_path, gzip.compress(b"a b\n" * 10**7))
    tracemalloc.start()
    with pytest.raises(fixmax.InputError, match="unpacks to more than"):
        fixmax.load(bomb)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 3e6


def test_a_row_of_a_workbook_is_measured_whatever_its_tags_are_called(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MOST_ROW_BYTES", 1000)
    assert fixmax.load(write(tmp_path, workbook_with(b"<c/>" * 20))).n == 2
    with pytest.raises(fixmax.InputError, match="A row unpacks to more"):
        fixmax.load(write(tmp_path, workbook_with(b"<c/>" * 2000)))
