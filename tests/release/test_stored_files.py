"""What users stored with version 1 of each format opens whole. Never update the files beside this one."""

import json
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from graphs import arcs_of

import fixmax
from fixmax.io.stored import open_network
from fixmax.pipeline import provenance
from fixmax.pipeline.config import completed

HERE = Path(__file__).parent


@pytest.mark.workflow
def test_a_stored_config_runs(tmp_path):
    shutil.copy(HERE / "own.csv", tmp_path)
    summary = "results/stored/networks/own.summary.json"
    command = [sys.executable, "-m", "fixmax", "reproduce", tmp_path, "--", summary]
    done = subprocess.run([*command, "--configfile", HERE / "config_1.yaml"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    # The run checks the fingerprint, which depends on `directed`, `weight` and `reverse`.
    promised = {"network": "own", "title": "My own", "credit": "Ann and Bo", "n": 3, "arcs": 5, "k": 2}
    assert promised.items() <= json.loads((tmp_path / summary).read_text("utf-8")).items()


@pytest.mark.parametrize(
    ("spec", "file", "record"),
    [
        ("ns:toy", "toy", {"analyses": {"is_directed": True}}),
        ("ns:toy", "network", {"analyses": {"is_directed": True}}),
        ("ns:toy/Zoë (1,2)+a.b-c", "Zoë (1,2)+a.b-c", {"analyses": {"Zoë (1,2)+a.b-c": {"is_directed": True}}}),
    ],
)
def test_a_cached_download_opens_offline(tmp_path, monkeypatch, spec, file, record):
    monkeypatch.setenv("FIXMAX_OFFLINE", "1")
    monkeypatch.setenv("FIXMAX_CACHE", str(tmp_path / "cache"))
    for folder in "net/toy/files", "api/net":
        (tmp_path / "cache/v1" / folder).mkdir(parents=True)
    # The zip leaves the direction open, so the record must be read too.
    (tmp_path / "cache/v1/api/net/toy").write_text(json.dumps(record))
    with zipfile.ZipFile(tmp_path / f"cache/v1/net/toy/files/{file}.csv.zip", "w") as archive:
        archive.writestr("edges.csv", "# source, target, weight\n0,1,2\n1,0,3\n")
        archive.writestr("nodes.csv", "# index\n0\n1\n")
    network = fixmax.load(spec)
    assert (network.directed, arcs_of(network)) == (True, {("0", "1"): 2, ("1", "0"): 3})


def test_a_prepared_network_opens():
    network = open_network(HERE / "prepared_1.npz")
    assert (network.labels, network.directed, network.weighted) == (("Ann", "Bo", "Zoë"), True, True)
    assert arcs_of(network) == {
        ("Ann", "Bo"): 2,
        ("Bo", "Zoë"): 0.5,
        ("Zoë", "Ann"): 3,
        ("Ann", "Zoë"): 1,
        ("Bo", "Bo"): 4,
    }


def test_a_stored_provenance_has_no_key_that_a_new_one_lacks(tmp_path):
    old = json.loads((HERE / "provenance_1.json").read_text("utf-8"))
    config = completed(old["config"])
    assert old["config"].items() <= config.items()
    new = provenance.describe(config, old["fingerprints"], tmp_path)
    assert new["format"] == old["format"]
    assert old.keys() <= new.keys()
    assert old["versions"].keys() <= new["versions"].keys()
