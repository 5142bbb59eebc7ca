"""Counting the files of a cohort: in this process, on this machine's cores, or on Dask."""

from __future__ import annotations

import contextlib
import logging
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, wait
from pathlib import Path
from typing import Any, NamedTuple

from unseen.data import Abundance, Data, Incidence, Spectrum, as_spectrum
from unseen.errors import DataError, ParameterError, UnseenError, import_extra, warn
from unseen.readers.sources.job import Job

# Below this, starting processes takes longer than reading.
_PARALLEL_BYTES = 2**22
_CONNECT_SECONDS = 10
# A cluster that adapts to its work starts workers only once it has some.
WORKER_SECONDS = 30

Reader = Callable[[Path], tuple[Data, Job]]


class Shard(NamedTuple):
    """One file's spectrum, and `marks` that no other file of the cohort may have."""

    spectrum: Spectrum
    job: Job
    marks: Sequence[object]


def count(path: Path, read: Reader) -> Shard:
    data, job = read(path)
    if isinstance(data, Abundance):
        raise DataError(
            f"{job.name} holds individuals, and only presences add up across files. Join the files "
            "into one table"
        )
    spectrum = as_spectrum(data)
    marks: list[object] = []
    if isinstance(data, Incidence) and job.format not in ("vcf", "plink"):
        marks += [label for label in data.feature_labels if not label.isdecimal()]
    # A copy under another name or compression has the same counts over the same regions.
    if job.spans or (not marks and len(spectrum.counts) > 5):
        marks.append((hash(spectrum), *sorted(job.spans.items())))
    return Shard(spectrum, job, marks)


def count_all(
    paths: Sequence[Path], read: Reader, workers: int | None, scheduler: str | None
) -> Generator[tuple[int, Shard]]:
    """Each file's position and its shard, in the order in which they finish."""
    if not scheduler and not workers and sum(p.stat().st_size for p in paths) < _PARALLEL_BYTES:
        workers = 1
    if workers == 1:
        yield from ((index, count(path, read)) for index, path in enumerate(paths))
        return
    pool = _cluster(scheduler) if scheduler else processes(workers, len(paths))
    with pool as (executor, has_workers):
        futures = {executor.submit(count, path, read): i for i, path in enumerate(paths)}
        for future in _as_completed(futures, has_workers):
            index = futures.pop(future)
            try:
                shard = future.result()
            except UnseenError as error:
                raise error from None
            except CancelledError:
                raise DataError(
                    f"{paths[index].name}: the cluster stopped before it was read"
                ) from None
            except Exception as error:
                if isinstance(error, BrokenExecutor) or type(error).__name__ == "KilledWorker":
                    raise DataError(
                        f"a worker died before {paths[index].name} was read, so nothing was added "
                        "up. It was killed, perhaps for lack of memory: try fewer --workers"
                    ) from None
                reason = f"{type(error).__name__}: {' '.join(str(error).split())[:300]}"
                raise DataError(f"{paths[index].name}: its worker failed ({reason})") from error
            yield index, shard


def _as_completed(futures: Iterable[Any], has_workers: Callable[[], bool]) -> Iterator[Any]:
    waiting, idle = set(futures), 0
    while waiting:
        done, waiting = wait(waiting, timeout=1, return_when=FIRST_COMPLETED)
        yield from done
        try:
            idle = 0 if done or has_workers() else idle + 1
        except OSError:  # The scheduler is lost, which the futures will tell.
            continue
        if idle == 1:
            warn(f"the Dask cluster has no workers; waiting up to {WORKER_SECONDS} s for one")
        if idle > WORKER_SECONDS:
            raise ParameterError(
                "the Dask cluster has no workers. Start some with `dask worker`, or leave out "
                "--scheduler"
            )


@contextlib.contextmanager
def processes(workers: int | None, n_files: int) -> Iterator[Any]:
    # Unlike multiprocessing, loky needs no __main__ guard in the caller, and can stop busy workers.
    import loky

    size = min(workers or loky.cpu_count(), n_files)
    # If we are killed, loky's tracker frees its locks. It inherits this, and so says nothing.
    sys.warnoptions.append(quiet := "ignore:resource_tracker")
    try:
        executor = loky.ProcessPoolExecutor(size, initializer=_follow, initargs=(os.getpid(),))
    finally:
        sys.warnoptions.remove(quiet)
    try:
        yield executor, lambda: True
    finally:
        executor.shutdown(kill_workers=True)


def _follow(parent: int) -> None:
    """A worker leaves Ctrl-C to its parent, and ends with it, however that ends."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":  # Elsewhere an orphan keeps its parent's number.
        threading.Thread(target=watch, daemon=True).start()


@contextlib.contextmanager
def _cluster(address: str) -> Iterator[Any]:
    distributed = import_extra("distributed", extra="cluster", purpose="--scheduler")
    try:
        client = distributed.Client(address, set_as_default=False, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise ParameterError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    # A lost scheduler is reported as one error, and not also as the client's logged tracebacks.
    log = logging.getLogger("distributed.client")
    was_disabled, log.disabled = log.disabled, True
    try:
        with client:
            # A file may change between two calls, so results are never reused.
            yield (
                client.get_executor(pure=False),
                lambda: client.status != "running" or bool(client.nthreads()),
            )
    finally:
        log.disabled = was_disabled
