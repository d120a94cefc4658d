import pytest
from snakemake.cli import get_argument_parser

from fixmax.pipeline.running import launch
from fixmax.resources import project_root


@pytest.mark.parametrize(
    ("line", "files"),
    [
        ("theory", []),
        ("theory --configfile a.yaml", ["a.yaml"]),
        ("--configfiles a.yaml b.yaml -n theory", ["a.yaml", "b.yaml"]),
        ("--configfile=a.yaml theory", ["a.yaml"]),
        ("--configfile a.yaml --configfile=b.yaml theory", ["b.yaml"]),
    ],
)
def test_quick_comes_before_the_users_own_config_files(tmp_path, monkeypatch, capsys, line, files):
    commands = []
    monkeypatch.setattr(launch, "_run_quietly", lambda command, *_: commands.append(command))
    launch.launch(tmp_path, True, False, line.split())
    parsed = get_argument_parser().parse_args(commands[0][3:])
    assert [path.name for path in parsed.configfile] == ["quick.yaml", *files]
    assert parsed.targets == ["theory"]
    assert ("your file decides" in capsys.readouterr().err) == bool(files)


@pytest.mark.parametrize(
    ("line", "profile"),
    [("", "default"), ("--workflow-profile slurm", "slurm"), ("-n --workflow-profile=slurm", "slurm")],
)
def test_the_name_of_a_profile_means_ours(tmp_path, monkeypatch, line, profile):
    commands = []
    monkeypatch.setattr(launch, "_run_quietly", lambda command, *_: commands.append(command))
    launch.launch(tmp_path, False, False, line.split())
    launch.launch(tmp_path, False, False, [*line.split(), "--workflow-profile", "./slurm"])
    ours, theirs = (get_argument_parser().parse_args(command[3:]).workflow_profile for command in commands)
    assert (ours, theirs) == (str(project_root() / "workflow/profiles" / profile), "./slurm")
