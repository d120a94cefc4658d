"""No result is stale, or of another input than the config names."""

import json
import os

import pytest
from workflows import snakemake

pytestmark = pytest.mark.workflow
PREPARED = "results/small/networks/mine.npz"
FILES = {
    "mine.csv": "a,b\nb,c\nc,a\n",
    "costs.csv": "node,cost\na,2\n",
    "ranking.csv": "b\nc\na\n",
}
MINE = {"name": "mine", "source": "mine.csv", "costs": "costs.csv"}


@pytest.fixture
def folder(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def made(folder, name):
    return json.loads((folder / "results/small" / name).read_text())


def replace_with_an_old_date(path, text):
    path.write_text(text)
    os.utime(path, (1e9, 1e9))


def test_a_file_that_is_missing_after_a_good_run_fails_the_next(folder):
    snakemake(folder, PREPARED, networks=[MINE], budget=1)
    output = snakemake(folder, "experiment", networks=[MINE | {"source": "mien.csv"}], budget=1, fails=True)
    assert "'mien.csv' under `source`, but there is no such file" in output
    assert not (folder / "results/small/provenance.json").exists()
    (folder / "costs.csv").unlink()
    assert "'costs.csv' is neither a file nor" in snakemake(folder, PREPARED, networks=[MINE], budget=1, fails=True)


def test_the_content_decides_and_not_the_date(folder):
    snakemake(folder, PREPARED, networks=[MINE], budget=1)
    replace_with_an_old_date(folder / "mine.csv", "a,b\nb,c\nc,d\n")
    snakemake(folder, PREPARED, networks=[MINE], budget=1)
    assert made(folder, "networks/mine.summary.json")["n"] == 4
    replace_with_an_old_date(folder / "costs.csv", "node,cost\na,3\n")
    snakemake(folder, PREPARED, networks=[MINE], budget=1)
    assert made(folder, "networks/mine.constraints.json")["costs"]["a"] == 3


def test_a_ranking_is_watched_likewise(folder):
    seeds = "jobs/mine/ranking_seeds.json"
    changes = {"networks": [MINE | {"rankings": {"hunch": "ranking.csv"}}], "budget": [1, 3]}
    snakemake(folder, f"results/small/{seeds}", **changes)
    replace_with_an_old_date(folder / "ranking.csv", "a\nc\nb\n")
    snakemake(folder, f"results/small/{seeds}", **changes)
    assert [choice["seeds"] for choice in made(folder, seeds)] == [["c"], ["a", "c"]]
    (folder / "ranking.csv").unlink()
    assert "'ranking.csv' under `rankings`" in snakemake(folder, f"results/small/{seeds}", fails=True, **changes)


def test_a_label_that_yaml_makes_another_is_refused(folder):
    (folder / "mine.csv").write_text("01001,513\n513,7\n")
    (folder / "typed.yaml").write_text("networks:\n  - {name: mine, source: mine.csv, given: [01001]}\n")
    output = snakemake(folder, PREPARED, more_config=[folder / "typed.yaml"], budget=1, fails=True)
    assert 'typed.yaml, line 2: YAML reads 01001 as 513. Put it in quotes, as "01001".' in output


def test_a_network_that_cannot_be_read_fails_first_and_in_the_words_of_the_config(folder):
    (folder / "mine.csv").write_text("source,target,weight\na,b,1\nb,a,2\n")
    output = snakemake(folder, "--cores", "4", fails=True)
    assert "The network 'mine': " in output
    assert "`directed: true`" in output
    assert "--directed" not in output
    assert not (folder / "results/small/logs/check_theory").exists()


def test_profiles_in_the_callers_folder_are_not_taken_for_ours(folder):
    for name in "profiles/default", "slurm":
        (folder / name).mkdir(parents=True)
    (folder / "profiles/default/config.yaml").write_text("cores: 1\ntouch: true\n")
    snakemake(folder, PREPARED, cwd=folder, budget=1)
    assert made(folder, "networks/mine.summary.json")["n"] == 3
