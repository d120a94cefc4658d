"""Pajek and Matrix Market files as people leave them after an edit."""

import pytest
from written import arcs_read, write

import fixmax

BANNER = "%%MatrixMarket matrix coordinate integer general\n"
ENTRIES = "2 1 5\n1 2 3\n"


@pytest.mark.parametrize("sizes", ["% 2 2 2\n", "% 2 2 2\n2 2 2\n", "% 2 2 3\n2 2 2\n"])
def test_a_size_line_may_be_a_comment(tmp_path, sizes):
    assert arcs_read(write(tmp_path, BANNER + sizes + ENTRIES)) == {("2", "1"): 5, ("1", "2"): 3}


def test_a_size_line_is_not_taken_for_a_missing_entry(tmp_path):
    with pytest.raises(fixmax.InputError, match="announces 3 entries and holds 2"):
        arcs_read(write(tmp_path, BANNER + "% 2 2 3\n2 2 3\n" + ENTRIES))


@pytest.mark.parametrize("option", ["lphi 90", "fos 12", "k1 0.5"])
def test_a_drawing_option_is_no_weight(tmp_path, option):
    assert arcs_read(write(tmp_path, f"*Vertices 2\n*Arcs\n1 2 {option}\n")) == {("1", "2"): 1}
