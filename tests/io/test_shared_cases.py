"""Third-party files in awkward forms, each with its exact value."""

import csv
import json
import shlex


def test_every_case_has_its_outcome(shared, command, tmp_path, subtests):
    cases = list(csv.DictReader((shared / "inputs/cases.csv").read_text("utf-8").splitlines()))
    assert cases
    for case in cases:
        with subtests.test(case["file"]):
            (tmp_path / "seed.txt").write_text(case["seed"])
            arguments = ["estimate", shared / "inputs" / case["file"], "--seeds-file", tmp_path / "seed.txt"]
            arguments += ["-r", "1.5", "--json"]

            def is_right(result, case=case):
                found = json.loads(result.out) if result.code == 0 else {"nodes": None}
                return found["nodes"] == int(case["nodes"]) and abs(found["fp"] - float(case["fp"])) < 1e-9

            plain, options = command(*arguments), shlex.split(case["options"])
            if case["outcome"] == "read":
                assert is_right(plain), plain
            else:
                may_answer = case["outcome"] == "warn"
                assert is_right(plain) or (options[0] in plain.err and plain.code in (2, 2 * (not may_answer))), plain
                assert is_right(command(*arguments, *options))
