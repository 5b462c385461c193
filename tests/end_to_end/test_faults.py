"""Crashes, full disks and damaged files lose nothing that was saved, and pass for no result."""

import os
import random
import re
import resource
import shutil
import signal
import subprocess
import time

import h5py
import pytest
from running import (ENDLESS, RICH, computing, done_in, enough_replicas, finish, mpirun_is_mpichs,
                     ranks_of, wait_until)


def size_of(path):
    try:
        return path.stat().st_size
    except FileNotFoundError:
        return 0


def has_draft(result):
    """Whether a version of the file is being written, or was when its run died."""
    try:
        return any(size_of(draft) > 0 for draft in result.with_suffix(".h5.tmp").iterdir())
    except FileNotFoundError:
        return False


@pytest.mark.parametrize("ranks, kills", [(None, 40), (2, 10)])
def test_kill_9_at_any_moment(episweep, write_job, assert_same_datasets, datasets, tmp_path, ranks,
                              kills):
    job, result = write_job(ENDLESS), tmp_path / "job.h5"
    moments = random.Random(kills)
    drafts_left = 0
    for kill in range(kills):
        saved = done_in(result)
        with computing(episweep, job, "--checkpoint-every=0.02s", "--threads=1", ranks=ranks,
                       env={"OMPI_MCA_odls_base_sigkill_timeout": "0"}) as process:
            victim = moments.choice(ranks_of(process)) if ranks else process.pid
            if kill % 5 == 4:
                wait_until(lambda: done_in(result) > saved, process)
            time.sleep(moments.uniform(0, 0.04))
            saved = done_in(result)
            if kill % 2 == 1:
                wait_until(lambda: has_draft(result), process, pause=0.0002)
                time.sleep(moments.choice([0, moments.uniform(0, 0.004)]))
            os.kill(victim, signal.SIGKILL)
            # MPICH's mpirun now and then exits with 0 after a rank was killed.
            assert process.wait(90) != 0 or (ranks and mpirun_is_mpichs())
        drafts_left += has_draft(result)
        if result.exists():
            assert datasets(result) and done_in(result) >= saved
        else:
            assert saved == 0
    assert drafts_left > 0, "no kill fell in the middle of a write"

    replicas = enough_replicas(result)
    assert "resuming" in episweep("run", job, "--set", replicas).stderr
    episweep("run", job, "--set", replicas, "-o", "unbroken.h5")
    assert_same_datasets(tmp_path / "unbroken.h5", result)
    assert sorted(os.listdir(tmp_path)) == ["job.h5", "job.toml", "unbroken.h5"]


# A limit above the size that a run checks for beforehand strikes in the middle of the write.
@pytest.mark.parametrize("ranks", [None, 2])
@pytest.mark.parametrize("room", [0.1, 0.98])
def test_a_quota_leaves_the_last_good_file(episweep, write_job, datasets, tmp_path, ranks, room):
    job, result = write_job(ENDLESS), tmp_path / "job.h5"
    with computing(episweep, job, "--checkpoint-every=0.05s", "--threads=1", ranks=ranks) as run:
        wait_until(lambda: done_in(result) > 30, run)
        saved, limit = done_in(result), int(room * size_of(result))
        for pid in ranks_of(run) if ranks else [run.pid]:
            resource.prlimit(pid, resource.RLIMIT_FSIZE, (limit, limit))
        assert re.search(r"job\.h5: cannot write it: .* as it was last saved", finish(run, 1))
    assert datasets(result) and done_in(result) >= saved
    episweep("run", job, "--set", enough_replicas(result))


def test_a_full_disk_leaves_the_last_good_file(episweep, write_job, tmp_path,
                                               assert_same_datasets):
    private = ["unshare", "--map-root-user", "--mount", "sh", "-c"]
    mount = "mount -t tmpfs -o size=2m tmpfs disk"
    (tmp_path / "disk").mkdir()
    if not shutil.which("unshare") or subprocess.run([*private, mount], cwd=tmp_path).returncode:
        pytest.skip("cannot mount a small file system here")
    script = f"""{mount}
        "$0" run job.toml -o disk/out.h5 --threads 1 --checkpoint-every 0.3s --time-limit 60s &
        while [ ! -e disk/out.h5 ] && kill -0 $!; do sleep 0.01; done
        mount -o remount,size=$(stat -c %s disk/out.h5 | awk '{{ print int($1 * 1.3) }}') disk ||
            cat /dev/zero > disk/filler
        wait $!
        status=$?
        cp disk/out.h5 . && exit $status"""
    job = write_job(ENDLESS)
    log = episweep(prefix=[*private, script], status=1).stderr
    assert "out.h5: cannot write it: No space left on device" in log

    replicas = enough_replicas(tmp_path / "out.h5")
    episweep("run", job, "--set", replicas, "-o", "out.h5")
    episweep("run", job, "--set", replicas, "-o", "unbroken.h5")
    assert_same_datasets(tmp_path / "unbroken.h5", tmp_path / "out.h5")


@pytest.fixture(scope="module")
def sound(module_episweep):
    (module_episweep.folder / "job.toml").write_text(RICH)
    module_episweep("run", "job.toml", "--set=replicas=20")
    return module_episweep.folder / "job.h5"


def truncate(path):
    os.truncate(path, size_of(path) * 2 // 3)


def alter_chunk(name, change):
    def damage(path):
        with h5py.File(path) as file:
            chunk = file[name].id.get_chunk_info(0)
        data = bytearray(path.read_bytes())
        place = slice(chunk.byte_offset, chunk.byte_offset + chunk.size)
        data[place] = change(data[place])
        path.write_bytes(data)
    return damage


def flip_a_bit(data):
    data[len(data) // 2] ^= 1
    return data


def wipe(data):
    return bytes(len(data))


def make_foreign(path):
    with h5py.File(path, "w") as file:
        file["thesis"] = [1, 2, 3]


def make_newer(path):
    with h5py.File(path, "r+") as file:
        file.attrs["format_version"] = 3


DAMAGE = {
    "truncated": (truncate, "damaged"),
    "corrupt sums": (alter_chunk("state/sums", flip_a_bit), "damaged"),
    "foreign": (make_foreign, "not an episweep result"),
    "newer": (make_newer, "format version 3"),
    "corrupt means": (alter_chunk("peak", flip_a_bit), "damaged"),
    "wiped sums": (alter_chunk("state/sums", wipe), "damaged"),
    "empty": (lambda path: path.write_bytes(b""), "not an episweep result"),
    "text": (lambda path: path.write_text("notes\n"), "not an episweep result"),
}


@pytest.mark.light
@pytest.mark.parametrize("kind, ranks", [(kind, None) for kind in DAMAGE]
                         + [(kind, 3) for kind in list(DAMAGE)[:4]])
def test_a_bad_file_is_refused_and_left_alone(episweep, write_job, sound, tmp_path, kind, ranks):
    damage, complaint = DAMAGE[kind]
    result = shutil.copy(sound, tmp_path / "job.h5")
    damage(result)
    before = result.read_bytes()
    assert episweep("run", write_job(RICH), ranks=ranks, status=2).stderr.count(complaint) == 1
    assert complaint in episweep("merge", result, "-o", "merged.h5", status=2).stderr
    assert result.read_bytes() == before
    assert sorted(os.listdir(tmp_path)) == ["job.h5", "job.toml"]


def test_no_flipped_bit_changes_a_result(episweep, write_job, sound, assert_same_datasets,
                                         tmp_path):
    job, result = write_job(RICH), tmp_path / "job.h5"
    episweep("run", job, "-o", "unbroken.h5")
    places = random.Random(1)
    refused = 0
    for _ in range(40):
        data = bytearray(sound.read_bytes())
        # Half of the flips go where most of the metadata are.
        data[places.randrange(places.choice([8000, len(data)]))] ^= 1 << places.randrange(8)
        result.write_bytes(data)
        status = episweep("run", job, status=None).returncode
        assert status in (0, 2)
        if status == 0:
            assert_same_datasets(tmp_path / "unbroken.h5", result)
        refused += status == 2
    assert refused > 10
