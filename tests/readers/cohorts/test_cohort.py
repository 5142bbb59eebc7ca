import contextlib
import gzip
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import unseen
from unseen.readers.cohorts import shards

SAMPLES = np.array([f"s{i}" for i in range(9)])
CELLS = np.random.default_rng(5).random((4, 60, 9)) < 0.2
EXPECTED = unseen.Incidence(CELLS.reshape(-1, 9).T).spectrum


def vcf(chromosome, cells, samples=SAMPLES):
    lines = [
        "##fileformat=VCFv4.2",
        "\t".join(["#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT", *samples]),
    ]
    for position, row in enumerate(cells, 1):
        calls = "\t".join(np.where(row, "0/1", "./."))
        lines.append(f"{chromosome}\t{position}\t.\tA\tC\t.\t.\t.\tGT\t{calls}")
    return "\n".join(lines) + "\n"


@pytest.fixture
def paths(tmp_path):
    """Four chromosomes, each with its samples in another order."""
    found = [tmp_path / f"chr{k}.vcf" for k in range(4)]
    for k, path in enumerate(found):
        order = np.roll(np.arange(9), k)
        path.write_text(vcf(k, CELLS[k][:, order], SAMPLES[order]))
    return found


@pytest.mark.parametrize("workers", [None, 2])
def test_files_add_up_by_sample_name(paths, workers):
    calls = []
    data = unseen.read(paths, workers=workers, progress=lambda *call: calls.append(call))
    assert (data, data.unit_labels) == (EXPECTED, tuple(SAMPLES))
    assert data.reading.notes == (f"Missing calls, counted as absent: {(~CELLS).sum():,}.",)
    assert calls[-1] == (4, 4)
    assert all("genotypes are missing" in warning for warning in data.reading.warnings)


def test_saved_spectra_add_up_too(paths):
    for path in paths[:2]:
        unseen.read(path).spectrum.save(path)
    assert unseen.read(paths) == EXPECTED


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (vcf(9, CELLS[0], [*SAMPLES[1:], "new"]), r"only odd\.vcf has new; only chr0\.vcf has s0"),
        (vcf(9, CELLS[0])[:-9], r"odd\.vcf: line 62"),
        (
            gzip.compress(vcf(0, CELLS[0]).encode()),
            r"chr0\.vcf and odd\.vcf both hold the same data",
        ),
        (None, r"cannot open .*odd\.vcf"),
    ],
    ids=range(4),
)
def test_a_bad_file_is_named(paths, tmp_path, content, message):
    odd = tmp_path / "odd.vcf"
    if content:
        odd.write_bytes(content if isinstance(content, bytes) else content.encode())
    with pytest.raises(unseen.DataError, match=message):
        unseen.read([*paths, odd])


def test_an_error_crosses_from_a_worker(paths):
    paths[2].write_text("")
    with pytest.raises(unseen.DataError, match=r"^chr2\.vcf: the file is empty"):
        unseen.read(paths, workers=2)


def test_a_file_given_twice(paths, tmp_path):
    (link := tmp_path / "link.vcf").symlink_to(paths[1])
    with pytest.raises(unseen.DataError, match=r"link\.vcf is given twice"):
        unseen.read([*paths, link])


def test_shared_features_are_not_added(paths):
    paths[1].write_text(vcf(0, CELLS[1]))
    assert "chr0.vcf and chr1.vcf overlap" in unseen.read(paths).reading.warnings[-1]
    paths[0].write_text("site,oak,elm\nA,1,0\nB,1,1\n")
    paths[1].write_text("site,oak,ash\nA,0,1\nB,1,1\n")
    with pytest.raises(unseen.DataError, match="both hold the feature 'oak'"):
        unseen.read(paths[:2])


def until(condition):
    """The first true result of `condition`, which may raise OSError until then."""
    deadline = time.monotonic() + 120
    while time.monotonic() < deadline:
        with contextlib.suppress(OSError):
            if result := condition():
                return result
        time.sleep(0.02)
    pytest.fail("gave up waiting")


def as_pipe(path):
    """Turn a file into a pipe. The function returned waits for a reader, and opens it to write."""
    if not hasattr(os, "mkfifo"):
        pytest.skip("there are no named pipes here")
    path.unlink()
    os.mkfifo(path)
    return lambda: until(lambda: os.open(path, os.O_WRONLY | os.O_NONBLOCK))


@pytest.mark.parametrize("n_files", [1, 4])
def test_ctrl_c_stops_cleanly(paths, tmp_path, n_files):
    psutil = pytest.importorskip("psutil")
    wait_for_reader = as_pipe(paths[0])
    out = tmp_path / "out.json"
    command = [
        sys.executable,
        "-m",
        "unseen",
        "inspect",
        *paths[:n_files],
        "--workers",
        "2",
        "-o",
        out,
    ]
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        pipe = wait_for_reader()
        children = psutil.Process(process.pid).children()
        os.killpg(process.pid, signal.SIGINT)
        _, errors = process.communicate(timeout=120)
    os.close(pipe)
    assert (process.returncode, errors, out.exists()) == (130, "Stopped.\n", False)
    assert until(lambda: all(not c.is_running() or c.status() == "zombie" for c in children))


@pytest.mark.parametrize("victim", ["SIGTERM", "SIGKILL", "worker"])
def test_workers_and_their_parent_end_together(paths, victim):
    psutil = pytest.importorskip("psutil")
    wait_for_reader = as_pipe(paths[0])
    command = [sys.executable, "-m", "unseen", "inspect", *paths, "--workers", "2"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        pipe = wait_for_reader()
        children = psutil.Process(process.pid).children()
        workers = [child for child in children if "LokyProcess" in " ".join(child.cmdline())]
        if victim == "worker":
            workers[0].kill()
        else:
            process.send_signal(getattr(signal, victim))
        _, errors = process.communicate(timeout=120)
    os.close(pipe)
    assert len(workers) == 2
    assert until(lambda: all(not c.is_running() or c.status() == "zombie" for c in children))
    if victim == "worker":
        assert process.returncode == 2
        assert errors.startswith("Error: a worker died")
    else:
        assert errors == ""


def test_dask_gives_the_same_sum_and_the_same_errors(paths, cluster):
    address = cluster.scheduler.address
    data, alone = unseen.read(paths, scheduler=address), unseen.read(paths, workers=1)
    assert (data, data.unit_labels, data.reading) == (EXPECTED, alone.unit_labels, alone.reading)
    paths[3].write_text("")
    with pytest.raises(unseen.DataError, match=r"^chr3\.vcf: the file is empty"):
        unseen.read(paths, scheduler=address)


def test_a_cluster_without_workers_says_so(paths, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(shards, "WORKER_SECONDS", 1)
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with (
        distributed.LocalCluster(n_workers=0, **options) as empty,
        pytest.warns(unseen.UnseenWarning, match="no workers; waiting"),
        pytest.raises(unseen.ParameterError, match="Start some with `dask worker`"),
    ):
        unseen.read(paths, scheduler=empty.scheduler_address)


def test_a_worker_killed_midway_changes_nothing(paths, cluster):
    psutil = pytest.importorskip("psutil")
    content = paths[1].read_bytes()
    wait_for_reader = as_pipe(paths[1])
    workers = cluster.run(os.getpid)
    with ThreadPoolExecutor(1) as pool:
        result = pool.submit(unseen.read, paths, scheduler=cluster.scheduler.address)
        pipe = wait_for_reader()
        os.write(pipe, content[: len(content) // 2])
        paths[1].unlink()
        paths[1].write_bytes(content)
        # Once the other files are done, only the worker that is stuck in the pipe is busy.
        until(lambda: sum(map(len, cluster.processing().values())) == 1)
        (busy,) = (address for address, tasks in cluster.processing().items() if tasks)
        psutil.Process(workers[busy]).kill()
        assert result.result(timeout=120) == EXPECTED
    os.close(pipe)
