import datetime
import io
import zipfile

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from graphs import arcs_of

import fixmax
from fixmax.io.raw import limits
from fixmax.io.tables import workbook

RING = [(1, 2, 1.5), (2, "007", 2), ("007", 1, 0.25)]
ARCS = {(str(u), str(v)): w for u, v, w in RING}
HEADED = [("From", "To", "Weight"), *RING]


def book(**sheets):
    made, data = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = made.create_sheet(name)
        for row in rows:
            sheet.append(row)
    made.save(data)
    return data.getvalue()


def with_sheet_xml(data, old, new):
    changed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(changed, "w", zipfile.ZIP_DEFLATED) as target:
        assert old in source.read("xl/worksheets/sheet2.xml")
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new) if "sheet2" in name else source.read(name))
    return changed.getvalue()


@pytest.mark.parametrize(
    "rows",
    [
        RING,
        HEADED,
        [("Survey",), (), *RING],
        [(), (None, "Survey"), *((None, *row) for row in HEADED)],
        [(None, "Survey"), (None, "u", "v", "weight"), *((None, *row) for row in RING)],
        [("day", "u", "v", "weight"), *((datetime.date(2024, 5, 1), *row) for row in RING)],
        [(None, 1, 2, "007"), (1, 0, 1.5, 0), (2.0, 0, 0, 2), ("007", 0.25, 0, 0)],
    ],
)
def test_a_sheet_is_a_table_like_any_other(read, rows):
    assert arcs_of(read(book(data=rows), directed=True)) == ARCS


def test_a_sheet_is_not_cut_to_the_size_that_it_states(read):
    assert arcs_of(read(with_sheet_xml(book(data=RING), b"A1:C3", b"A1:B2"), directed=True)) == ARCS


def test_one_of_several_sheets(read, said):
    other = [("a", "b")]
    with pytest.raises(fixmax.InputError, match=r"'May', 'June'.*--sheet"):
        read(book(May=other, June=RING))
    for sheet in "june", 3:
        assert arcs_of(read(book(May=other, June=RING), sheet=sheet, directed=True)) == ARCS
    with pytest.raises(fixmax.InputError, match="no sheet 'July'"):
        read(book(May=other), sheet="July")
    assert arcs_of(read(book(Nodes=other, Edges=RING), directed=True)) == ARCS
    assert "other sheets were not read" in said.text


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (book(data=[*HEADED, (1, 2)]), "Row 5: the weight is missing"),
        (book(data=[*HEADED, (1, 2, "=1+1")]), "Row 5: the weight .#formula with no saved value"),
        (book(data=[*HEADED, (1, None, 2)]), "Row 5 lacks"),
        (book(), "no edges"),
        (with_sheet_xml(book(data=RING), b"</sheetData>", b""), "damaged"),
        (with_sheet_xml(book(data=RING), b'<row r="3"', b'<row r="2000000000"'), "limit"),
        (with_sheet_xml(book(data=RING), b"</row>", b"<c><v>1</v></c>" * 10**5 + b"</row>"), "limit"),
    ],
)
def test_a_faulty_workbook_is_refused_by_its_cause(read, data, cause):
    with pytest.raises(fixmax.InputError, match=cause):
        read(data)


@pytest.mark.parametrize(
    ("module", "limit"), [(workbook, "MOST_SHEET_BYTES"), (workbook, "MOST_OTHER_BYTES"), (limits, "MAX_ITEMS")]
)
def test_the_limits_hold_for_a_workbook(read, monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 5)
    with pytest.raises(fixmax.InputError, match="which is the limit"):
        read(book(data=RING))


@pytest.mark.parametrize("notes", [{"Read me": [("Author", "Kim"), ("Year", 2024)]}, {"Start": [("See next",)]}])
def test_a_sheet_of_notes_is_passed_over(read, said, notes):
    assert arcs_of(read(book(**notes, Survey=RING), directed=True)) == ARCS
    assert "sheet 'Survey'" in said.text


def test_an_escaped_line_end_is_no_part_of_a_label(read):
    assert arcs_of(read(book(data=[(u, f"{v}_x000D_", w) for u, v, w in RING]), directed=True)) == ARCS


def test_a_formula_without_a_value_is_never_empty_in_silence(read):
    data = book(data=[(u, v, "=1+1") for u, v, _ in [*RING, (1, "x", 1)]])
    read(with_sheet_xml(data, b'"><f>', b'" t="str"><f>'))  # the value is an empty text
    with pytest.raises(fixmax.InputError, match="formula with no saved value"):
        read(data)
    assert not read(data, weight=None).weighted


def test_a_frame_of_edges_keeps_its_labels():
    graph = nx.grid_2d_graph(2, 3)
    assert arcs_of(fixmax.load(nx.to_pandas_edgelist(graph))) == arcs_of(fixmax.load(graph))
    frame = pd.DataFrame(RING, columns=["a", "b", "n"], index=[7, 5, 9])
    arcs = {(u, v): w for u, v, w in RING}
    assert arcs_of(fixmax.load(frame, weight="n", directed=True)) == arcs
    assert arcs_of(fixmax.load(frame.set_index(["a", "b"]), weight="n", directed=True)) == arcs
    assert arcs_of(fixmax.load(frame[["n", "b", "a"]], columns=("a", "b"), weight="n", directed=True)) == arcs
    assert arcs_of(fixmax.load(pd.DataFrame(RING), directed=True)) == arcs
    assert arcs_of(fixmax.load(pd.DataFrame(RING), columns=(1, 0), reverse=True, directed=True)) == arcs
    assert fixmax.select_seeds(pd.DataFrame({"source": [1, 1], "target": [2.0, 3.0]}), 1, 1).seeds == [1]


def test_a_frame_may_be_a_matrix():
    graph = nx.les_miserables_graph()
    assert arcs_of(fixmax.load(nx.to_pandas_adjacency(graph))) == arcs_of(fixmax.load(graph))
    assert arcs_of(fixmax.load(pd.DataFrame(1 - np.eye(3)))) == arcs_of(fixmax.load(nx.complete_graph(3)))


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"source": [1, 2], "target": [2, None]}, "Row 2 lacks"),
        ({"source": [1, 2], "target": [2, 3], "Weight": [1, np.nan]}, "Row 2: the weight is missing"),
        ({"source": [], "target": []}, "no rows"),
    ],
)
def test_a_faulty_frame_is_refused_by_its_cause(columns, cause):
    with pytest.raises(fixmax.InputError, match=cause):
        fixmax.load(pd.DataFrame(columns))
