"""What a cluster's file system and MPI-IO do to locks, open files and names."""

import errno
import fcntl
import importlib
import io
import os
import shutil
import signal
import time

import pytest
from running import LONG_REPLICA, RICH, computing, finish


@pytest.mark.parametrize("host, silence", [("node17", 8 * 3600), (os.uname().nodename, 8 * 3600),
                                           ("node17", 120)])
def test_a_lock_that_the_server_keeps_for_a_dead_node(episweep, write_job, host, silence):
    lock = write_job(f"{host} 4242\n", "job.h5.lock")
    os.utime(lock, (time.time() - silence,) * 2)
    with lock.open() as held:
        fcntl.flock(held, fcntl.LOCK_EX)
        episweep("run", write_job(RICH))
    assert not lock.exists()


@pytest.mark.light
def test_a_suspended_run_on_this_host_keeps_its_lock(episweep, write_job, tmp_path):
    with computing(episweep, write_job(LONG_REPLICA), "--threads=1") as process:
        process.send_signal(signal.SIGSTOP)
        try:
            os.utime(tmp_path / "job.h5.lock", (time.time() - 120,) * 2)
            assert "another run is writing it" in episweep("run", "job.toml", status=2).stderr
        finally:
            process.send_signal(signal.SIGCONT)
        process.terminate()
        finish(process, 3)


def test_a_colon_in_the_path_of_a_parallel_write(episweep, write_job, assert_same_datasets,
                                                 tmp_path):
    (tmp_path / "12:30").mkdir()
    episweep("run", write_job(RICH))
    episweep("run", "job.toml", "-o", "12:30/b=0:1.h5", ranks=2, env={"OMPI_MCA_io": "^ompio"})
    assert_same_datasets(tmp_path / "job.h5", tmp_path / "12:30/b=0:1.h5")
    assert os.listdir(tmp_path / "12:30") == ["b=0:1.h5"]


@pytest.mark.parametrize("command", [
    ["export"], ["show", "--at=L=6"], ["status"], ["merge", "--overwrite", "-o", "merged.h5"],
    ["fit", "--x=L", "--observable=peak"]], ids=lambda command: command[0])
def test_a_reader_starts_over_when_its_file_is_replaced(episweep, write_job, assert_same_datasets,
                                                        tmp_path, command):
    result, successor = tmp_path / "job.h5", tmp_path / "job.h5.next"
    episweep("run", write_job(RICH), "--set=L=[6, 9, 12]", "--shard=0/2", "-o", "old.h5")
    episweep("run", "job.toml", "--set=L=[6, 9, 12]", "-o", "new.h5")
    shutil.copy(tmp_path / "new.h5", result)
    expected = episweep(*command, "job.h5").stdout

    nfs = {"LD_PRELOAD": str(episweep.path.parent / "tests/libstale_file.so"),
           "STALE_FILE": str(result)}
    read = 1
    while True:  # until the command needs fewer reads
        shutil.copy(tmp_path / "old.h5", result)
        shutil.copy(tmp_path / "new.h5", successor)
        reader = episweep(*command, "job.h5", env=nfs | {"STALE_AT": str(read)}, status=None)
        if successor.exists():
            break
        assert (reader.returncode, reader.stdout) == (0, expected), (read, reader.stderr)
        if command[0] == "merge":
            assert_same_datasets(tmp_path / "new.h5", tmp_path / "merged.h5")
        read += 1 + read // 2
    assert read > 10


@pytest.mark.parametrize("stale_at", [0, 3, 30])
def test_python_opens_a_replaced_file_again(episweep, write_job, source, monkeypatch, tmp_path,
                                            stale_at):
    class GoesStale(io.FileIO):
        reads = 0

        def readinto(self, buffer):
            self.reads += 1
            if self.reads > stale_at:
                raise OSError(errno.ESTALE, os.strerror(errno.ESTALE))
            return super().readinto(buffer)

    monkeypatch.syspath_prepend(source / "analysis/python")
    package = importlib.import_module("episweep.result")
    episweep("run", write_job(RICH))
    openers = [io.FileIO, GoesStale]
    monkeypatch.setattr(package, "open", lambda *words: openers.pop()(*words), raising=False)
    assert (package.load(tmp_path / "job.h5").replicas == 40).all()
    assert not openers
