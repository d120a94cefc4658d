"""A DataFrame gives what the file that it was read from gives."""

import io

import pandas as pd
import pytest
from written import arcs_read

import fixmax


def frame_of(text, **options):
    return pd.read_csv(io.StringIO(text), **options)


@pytest.mark.parametrize(
    ("text", "arcs"),
    [
        (",30,12,7\n12,1,0,2\n7,3,0,0\n30,0,4,0\n", {(12, 30): 1, (12, 7): 2, (7, 30): 3, (30, 12): 4}),
        ("id,30,12,7\n12,1,0,2\n7,3,0,0\n30,0,4,0\n", {(12, 30): 1, (12, 7): 2, (7, 30): 3, (30, 12): 4}),
        (",2,0,1\n0,1,0,2\n1,3,0,0\n2,0,4,0\n", {(0, 2): 1, (0, 1): 2, (1, 2): 3, (2, 0): 4}),
        (",0,1,2\n0,0,2,0\n1,0,0,3\n2,4,0,0\n", {(0, 1): 2, (1, 2): 3, (2, 0): 4}),
        (",08,07\n07,1,0\n08,0,2\n", {(7, 8): 1, (8, 7): 2}),
        (",07,7,x\n7,1,0,0\nx,0,2,0\n07,0,0,3\n", {("7", "07"): 1, ("x", "7"): 2, ("07", "x"): 3}),
    ],
)
def test_a_matrix_labelled_by_numbers(text, arcs):
    assert arcs_read(frame_of(text, index_col=0)) == arcs


@pytest.mark.parametrize("people", [("ann", "bo", "cy"), (101, 102, 103)])
def test_a_square_table_of_people_by_events_is_refused(people):
    text = ",x,y,z\n{},0,1,1\n{},1,0,1\n{},1,1,0\n".format(*people)
    with pytest.raises(fixmax.InputError, match="name different nodes"):
        fixmax.load(frame_of(text, index_col=0))


@pytest.mark.parametrize(
    "text",
    [
        "a,b\nb,c\nc,a\nc,d\n",
        "a,a\na,b\nb,c\nc,a\n",
        "0,1\n1,2\n2,0\n",
        "1,0\n0,2\n2,1\n",
        "9,1\n1,2\n2,3\n3,1\n",
        "x,1\n1,2\n2,3\n3,1\n",
        "1,2,1\n2,3,5\n3,1,2\n3,4,7\n4,1,6\n",
        "a,b,0.5\nb,c,1.5\nc,a,2\n",
        "0,1,1,0\n1,0,1,0\n1,1,0,1\n0,0,1,0\n",
    ],
)
def test_a_first_line_that_became_the_column_names_is_refused(text):
    with pytest.raises(fixmax.InputError, match="header=None"):
        arcs_read(frame_of(text), directed=True)


def test_names_are_taken_as_such_if_they_are_no_nodes_or_the_user_says_so():
    assert fixmax.load(frame_of("who,whom\na,b\nb,c\n")).labels == ("a", "b", "c")
    assert fixmax.load(frame_of("9,1\n1,2\n2,3\n3,1\n"), header=True).labels == (1, 2, 3)


def test_names_that_pandas_made_up_are_never_an_edge():
    assert fixmax.load(frame_of("1,2\n2,3\n3,1\n", header=None), header=False).labels == (1, 2, 3)


def test_a_first_weight_that_pandas_may_have_renamed_is_refused():
    with pytest.raises(fixmax.InputError, match="header=None"):
        fixmax.load(frame_of("1,2,1\n2,3,0.5\n3,1,2\n3,4,2\n4,1,3\n"))
