"""Third-party files in awkward forms, each with its exact value."""

import csv
import json
import shlex

import pytest

# The table counts all 6 nodes of this file, but no arc leads from 4, 5 and 6 back to the seed's triangle, and fixmax
# takes only strongly connected graphs. So the file must be read whole and refused, and the triangle give the value.
NOT_STRONGLY_CONNECTED = "directed.edges"


def test_every_case_has_its_outcome(shared, command, tmp_path, subtests):
    cases = list(csv.DictReader((shared / "inputs/cases.csv").read_text("utf-8").splitlines()))
    assert cases
    for case in cases:
        with subtests.test(case["file"]):
            (tmp_path / "seed.txt").write_text(case["seed"] or "1")
            arguments = ["estimate", shared / "inputs" / case["file"], "--seeds-file", tmp_path / "seed.txt"]
            arguments += ["-r", "1.5", "--json"]

            def is_right(result, case=case):
                found = json.loads(result.out) if result.code == 0 else {"nodes": None}
                return found["nodes"] == int(case["nodes"]) and abs(found["fp"] - float(case["fp"])) < 1e-9

            plain, options = command(*arguments), shlex.split(case["options"])
            if case["file"] == NOT_STRONGLY_CONNECTED:
                assert plain.code == 2, plain
                assert f"{case['nodes']} nodes, 8 edges, directed" in plain.err
                assert is_right(command(*arguments, "--largest-component"), case | {"nodes": 3})
            elif case["outcome"] == "read":
                assert is_right(plain), plain
            elif case["outcome"] == "refuse":
                assert plain.code == 2, plain
                assert case["options"] in plain.err
                assert "--largest-component" not in plain.err
            else:
                assert is_right(plain) or (options[0] in plain.err and plain.code == 2), plain
                assert is_right(command(*arguments, *options))


@pytest.mark.parametrize("folder", ["commands", "tables"])
def test_every_command_has_its_outcome(shared, command, monkeypatch, subtests, folder):
    monkeypatch.chdir(shared / "inputs" / folder)
    cases = list(csv.DictReader((shared / "inputs" / folder / "cases.csv").read_text("utf-8").splitlines()))
    assert cases
    for case in cases:
        with subtests.test(case["arguments"]):
            result = command(*shlex.split(case["arguments"]), "--json")
            is_right = result.code == 0 and abs(json.loads(result.out)["fp"] - float(case["fp"])) < 1e-9
            may_answer = "seeds-pandas" in case["arguments"]  # nothing shows that its first node is a header
            is_explained = bool(case["words"]) and case["words"] in result.err and result.code == 2 * (not may_answer)
            assert is_right or is_explained, result
