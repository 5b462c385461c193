"""No output replaces an input, by whatever name, nor a file of another kind unasked."""

import os

import pytest

JOB = """
model = "sir"
network = "file"
replicas = 4

[parameters]
edges = "edges.csv"
c = [0.2, 0.4]
steps = 20
"""


@pytest.fixture
def refused(episweep, write_job, tmp_path):
    """Runs a command that must change nothing. It finds no other program, of SLURM or Python."""
    write_job("0,1\n1,2\n2,0\n", "edges.csv")
    write_job("a year's work\n", "notes.txt")
    episweep("run", write_job(JOB), "--shard=0/2", "-o", "shard.h5")

    def contents():
        return {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}

    def run(*words, **options):
        before = contents()
        log = episweep(*words, status=2, env={"PATH": "", "EPISWEEP_PYTHON": ""}, **options).stderr
        assert contents() == before
        return log
    return run


@pytest.mark.light
@pytest.mark.parametrize("link", [os.symlink, os.link])
@pytest.mark.parametrize("command, output, victims", [
    ("run job.toml --overwrite -o", "out.h5", "job.toml edges.csv"),
    ("merge shard.h5 --overwrite -o", "out.h5", "job.toml edges.csv shard.h5"),
    ("submit job.toml --tasks=2 --time=1h -o", "out.h5", "job.toml edges.csv"),
    ("scaling job.toml -o", "out.csv", "job.toml edges.csv notes.txt shard.h5"),
    ("scaling job.toml --plot", "out.png", "job.toml edges.csv notes.txt"),
    ("plot shard.h5 -o", "out.png", "job.toml shard.h5 notes.txt"),
])
def test_links_lead_to_no_loss(refused, tmp_path, link, command, output, victims):
    for victim in victims.split():
        link(tmp_path / victim, tmp_path / output)
        assert "choose another output with" in refused(*command.split(), output)
        (tmp_path / output).unlink()


@pytest.mark.light
def test_nor_does_the_name_itself(refused):
    assert "that is the input" in refused("scaling", "job.toml", "-o", "edges.csv")
    assert "job file" in refused("merge", "shard.h5", "-o", "job.toml", "--overwrite")
    assert "replace it with --overwrite" not in refused("run", "job.toml", "-o", "./edges.csv")


@pytest.mark.light
@pytest.mark.parametrize("command, victim", [
    ("export shard.h5", "shard.h5"), ("show shard.h5", "shard.h5"), ("fit shard.h5", "shard.h5"),
    ("threshold job.toml --over=c", "edges.csv")])
def test_nothing_is_printed_into_an_input(refused, tmp_path, command, victim):
    with open(tmp_path / victim, "a") as file:
        assert "redirected" in refused(*command.split(), stdout=file)


def test_a_search_makes_its_folder_in_the_place_of_no_file(refused, source, tmp_path):
    (tmp_path / "out").symlink_to("notes.txt")
    for output in ("out", "job.toml"):
        assert "cannot make this folder" in refused("threshold", source / "jobs/tome-ziff.toml",
                                                    "--over=c", "-o", output)


@pytest.mark.light
def test_submit_spares_a_job_in_the_place_of_its_copy(refused, tmp_path):
    (tmp_path / "out.shards").mkdir()
    (tmp_path / "out.shards/job.toml").write_text(JOB)
    assert "job file" in refused("submit", "job.toml", "--tasks=2", "--time=1h", "-o", "out.h5")


@pytest.mark.light
def test_overwrite_replaces_any_other_file(episweep, refused):
    assert "replace it with --overwrite" in refused("run", "job.toml", "-o", "notes.txt")
    episweep("run", "job.toml", "-o", "notes.txt", "--overwrite")
    assert "sir on file" in episweep("show", "notes.txt").stdout
