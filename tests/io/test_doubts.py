"""A layout that no rule knows is never misread in silence, nor answered with --largest-component."""

import pytest

import fixmax

TWO_PARTS = [(1, 2), (2, 3), (3, 1), (3, 4), (5, 6), (6, 7)]


def rows(pattern):
    return "".join(pattern.format(u, v) + "\n" for u, v in TWO_PARTS)


@pytest.mark.parametrize(
    "pattern",
    ["edge({}, {}).", "<{}, {}>", "[{}] {}", "{}. {}", "{}= {}", "{} ({})", "n{},,{}.5", "{} {} 7 8 9 10 11 12"],
)
def test_a_reading_in_doubt_is_not_advised_to_keep_its_largest_part(command, tmp_path, pattern):
    (path := tmp_path / "graph.txt").write_text(rows(pattern))
    for arguments, code in ("info", 0), ("select -k 1 -r 1", 2):
        result = command(*arguments.split(), path)
        assert (result.code, "may have been misread" in result.err) == (code, True), result.err
        assert "--largest-component" not in result.err
    assert "may have been misread" in command("info", path, "--largest-component").err
    assert "--largest-component" in command("info", path, "--format", "edgelist").err


@pytest.mark.parametrize("pattern", ["{} Inc.,{} Inc.", "Kim ({}),Kim ({})", "({}, 0) ({}, 0)", "C{}++ C{}++"])
def test_names_with_such_marks_raise_no_doubt(read, caplog, pattern):
    with pytest.raises(fixmax.InputError, match="--largest-component"):
        read(rows(pattern), directed=False, header=False)
    assert not caplog.text


def test_a_notice_that_offers_another_layout_is_a_doubt_too(read):
    with pytest.raises(fixmax.InputError, match="skip it with --header") as refusal:
        read("9 7\n" + rows("{}0 {}0"))
    assert "--largest-component" not in str(refusal.value)


def test_a_node_is_no_margin_just_because_it_adds_up(read, caplog):
    assert read(",a,b,c\na,0,1,1\nb,1,0,1\nc,1,1,0\n").n == 3
    assert not caplog.text
    assert read(",a,b,All\na,0,4,2\nb,4,0,2\nAll,2,2,2\n").n == 3
    assert "'All' does not hold the sums" in caplog.text
